//! The typed nodes in Python.

use super::{Printer, literal};
use crate::generate::expressions::Expressions;
use crate::generate::schema::{Cardinality, Field, Key, Record, Type};
use crate::grammar::Symbol;

/// Keywords, and the names that the body of a class needs.
const KEYWORDS: &str = "and as assert async await break class continue def del elif else except finally for from \
    global if import in is lambda list nonlocal not or pass property raise return try while with yield";

impl Printer<'_> {
    pub(super) fn typed_nodes(&mut self) {
        let schema = &self.program.schema;
        self.source.part("variant_names", 1);
        for &(rule, number, name) in &schema.variant_names {
            self.source.line(format!("({}, {number}): {},", self.rule(rule), literal(name)));
        }
        self.source.part("root", 1);
        let root_type = &schema.types[&self.program.runner.grammar.starts()[0]];
        let root = root_type.name();
        self.source.open(format!("def root(self) -> {root}:"));
        self.source.line("\"\"\"The tree as typed nodes.\"\"\"");
        self.source.line(match root_type {
            Type::Union(_) => format!("return cast(\"{root}\", view(self.tree))"),
            Type::Record(_) | Type::Leaf => format!("return {root}(self.tree)"),
        });

        for record in &schema.records {
            self.record(record);
        }
        self.source.part("typed", 0);
        for (index, union) in schema.unions.iter().enumerate() {
            if index == 0 {
                self.source.line("\n");
            }
            let members: Vec<_> = union
                .variants
                .iter()
                .map(|variant| variant.payload.name())
                .chain(["Missing".into()])
                .collect();
            self.source.list(&format!("{} = Union[", union.name.camel()), &members, ',', "]");
        }
    }

    fn record(&mut self, Record { name, rule, variant, fields }: &Record) {
        let (class, method) = (name.camel(), name.snake());
        self.source.part("typed", 0);
        self.source.line("\n");
        self.source.open(format!("class {class}(Syntax):"));
        for (index, field) in fields.iter().enumerate() {
            if index > 0 {
                self.source.line("");
            }
            self.field(field);
        }
        if fields.is_empty() {
            self.source.line("pass");
        }
        self.source.part("visitor", 1);
        self.source.line(format!("def visit_{method}(self, node: {class}) -> bool: return True"));
        self.source.line(format!("def leave_{method}(self, node: {class}) -> None: ..."));
        self.source.part("records", 1);
        self.source.line(format!(
            "({}, {}): ({class}, \"{method}\"),",
            self.rule(*rule),
            variant.unwrap_or(0)
        ));
    }

    fn field(&mut self, field: &Field) {
        let key = match field.key {
            Key::Label(label) => literal(label),
            Key::Symbol(Symbol::Nonterminal(rule)) => self.rule(rule),
            Key::Symbol(Symbol::Terminal(token)) => self.token(token),
            Key::Any => "None".into(),
        };
        let of = field.of.name();
        let missing = if matches!(field.of, Type::Union(_)) { "Missing" } else { &of };
        let (result, value) = match field.cardinality {
            Cardinality::One => (of.clone(), format!("self._one({key}, {missing})")),
            Cardinality::Optional => (format!("{of} | None"), format!("self._optional({key})")),
            Cardinality::List => (format!("list[{of}]"), format!("self._list({key})")),
        };
        self.source.line("@property");
        self.source.open(format!("def {}(self) -> {result}:", field.identifier(KEYWORDS)));
        self.source.line(format!("return cast(\"{result}\", {value})"));
        self.source.dedent();
    }
}
