//! The typed nodes in Rust.

use super::Printer;
use crate::generate::expressions::Expressions;
use crate::generate::schema::{Cardinality, Field, Key, Record, Selector, Union};
use crate::grammar::{RuleId, Symbol};

const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else enum extern false \
    final fn for gen if impl in let loop macro match mod move mut override priv pub ref return static struct super trait \
    true try type typeof unsafe unsized use virtual where while yield";

impl Printer<'_> {
    pub(super) fn typed_nodes(&mut self) {
        let (program, schema) = (self.program, &self.program.schema);
        for (label, name) in &schema.labels {
            self.source.part("label_variants", 1);
            self.source.line(format!("{},", name.camel()));
            self.source.part("label_names", 3);
            self.source.line(format!("Label::{} => {label:?},", name.camel()));
        }
        self.source.part("variant_names", 1);
        for &(rule, number, name) in &schema.variant_names {
            self.source.line(format!("({}, {number}, {name:?}),", self.rule(rule)));
        }
        self.source.part("root", 1);
        let root = schema.types[&program.runner.grammar.starts()[0]].name();
        self.source.open(format!("pub fn root(&self) -> typed::{root}<'_> {{"));
        self.source.line(format!("typed::{root}::new(typed::Syntax::of(self.tree.root()))"));
        self.source.close("}");

        self.source.part("typed", 1);
        for union in &schema.unions {
            self.union(union);
        }
        for record in &schema.records {
            self.record(record);
        }
        self.source.line("");
        self.source.open("visitor! {");
        for Record { name, rule, variant, .. } in &schema.records {
            let (rule, variant, method) = (program.rule(*rule).camel(), variant.unwrap_or(0), name.snake());
            self.source
                .line(format!("{rule} {variant} => {}, visit_{method}, leave_{method};", name.camel()));
        }
        self.source.close("}");
    }

    fn union(&mut self, union: &Union) {
        let name = union.name.camel();
        let variants = union
            .variants
            .iter()
            .map(|variant| format!("{}({})", variant.name.camel(), variant.payload.name()));
        self.source.line("");
        self.source.open(format!("choice!({name} {{"));
        self.source.fill(&variants.collect::<Vec<_>>(), ',');
        self.source.close("});");
        self.cast(&name, union.rule);
        self.source.open(format!("impl<'a> {name}<'a> {{"));
        self.source.open("pub(super) fn new(syntax: Syntax<'a>) -> Self {");
        self.source.open(if union.rule.is_some() {
            "match syntax.variant() {"
        } else {
            "match syntax.kind() {"
        });
        for (number, variant) in union.variants.iter().enumerate() {
            let (pattern, syntax) = match variant.selector {
                Selector::Number => (number.to_string(), "syntax".into()),
                Selector::OnlyChild(rule) => {
                    (number.to_string(), format!("syntax.one(Key::Rule({}))", self.rule(rule)))
                }
                Selector::Rule(rule) => (format!("Kind::Rule({})", self.rule(rule)), "syntax".into()),
                Selector::AnyToken => ("Kind::Token(_)".into(), "syntax".into()),
            };
            let (variant, payload) = (variant.name.camel(), variant.payload.name());
            self.source.line(format!("Some({pattern}) => Self::{variant}({payload}::new({syntax})),"));
        }
        self.source.line("_ => Self::Missing(syntax.missing()),");
        for _ in 0..3 {
            self.source.close("}");
        }
    }

    fn record(&mut self, record: &Record) {
        let name = record.name.camel();
        self.source.line("");
        self.source.line(format!("record!({name});"));
        self.cast(&name, record.variant.is_none().then_some(record.rule));
        if !record.fields.is_empty() {
            self.source.open(format!("impl<'a> {name}<'a> {{"));
            for field in &record.fields {
                self.field(field);
            }
            self.source.close("}");
        }
    }

    fn cast(&mut self, name: &str, rule: Option<RuleId>) {
        if let Some(rule) = rule {
            self.source.line(format!("cast!({name}, {});", self.program.rule(rule).camel()));
        }
    }

    fn field(&mut self, field: &Field) {
        let key = match field.key {
            Key::Label(label) => format!("Key::Label(Label::{})", self.program.schema.labels[label].camel()),
            Key::Symbol(Symbol::Nonterminal(rule)) => format!("Key::Rule({})", self.rule(rule)),
            Key::Symbol(Symbol::Terminal(token)) => format!("Key::Token({})", self.token(token)),
            Key::Any => "Key::Any".into(),
        };
        let of = field.of.name();
        let (result, body) = match field.cardinality {
            Cardinality::One => (format!("{of}<'a>"), format!("{of}::new(self.0.one({key}))")),
            Cardinality::Optional => {
                (format!("Option<{of}<'a>>"), format!("self.0.optional({key}).map({of}::new)"))
            }
            Cardinality::List => {
                (format!("impl Iterator<Item = {of}<'a>>"), format!("self.0.list({key}).map({of}::new)"))
            }
        };
        self.source.open(format!("pub fn {}(self) -> {result} {{", field.identifier(KEYWORDS)));
        self.source.line(body);
        self.source.close("}");
    }
}
