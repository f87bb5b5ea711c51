//! The typed nodes of a generated parser, before a language is chosen.
//!
//! A rule with one alternative is a record. A rule with several is a union, with a variant for each `%as`
//! and for each other alternative. A record has a field for each label, and for each symbol without one.
//!
//!     call : callee=ID '(' (arg (',' arg)*)? ')'      has the fields      callee: one, arg: list

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::{Name, Namer};
use crate::analysis::for_each_component;
use crate::grammar::{Grammar, Role, RuleId, Symbol, TerminalId};
use crate::run::Runner;

/// The type names that a template of some language uses itself.
const RESERVED_TYPES: &str = "Callable Deref Enum Error Exception False IndexError IntEnum Iterator Key Kind Label Leaf \
    Missing Node None Option Parse Range Rule Self Sequence Sized Skipped Some Syntax Token True UnicodeDecodeError \
    Union Vec Visitor";

#[derive(Default)]
pub struct Schema<'a> {
    /// In file order.
    pub records: Vec<Record<'a>>,
    /// Each comes after the unions that it holds.
    pub unions: Vec<Union>,
    /// Each label as written, with its identifier.
    pub labels: BTreeMap<&'a str, Name>,
    /// Each `%as` name as written, after its rule and the number of its variant.
    pub variant_names: Vec<(RuleId, usize, &'a str)>,
    /// The type of each rule.
    pub types: FxHashMap<RuleId, Type>,
    /// For each rule that is a union, the number of each production's variant.
    variant_numbers: FxHashMap<RuleId, Vec<usize>>,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Type {
    Leaf,
    Record(Name),
    Union(Name),
}

pub struct Record<'a> {
    pub name: Name,
    pub rule: RuleId,
    /// None if it is the type of the whole rule.
    pub variant: Option<usize>,
    pub fields: Vec<Field<'a>>,
}

pub struct Union {
    pub name: Name,
    /// None for the symbols that share one label.
    pub rule: Option<RuleId>,
    pub variants: Vec<Variant>,
}

pub struct Variant {
    pub name: Name,
    pub payload: Type,
    pub selector: Selector,
}

/// How a node is known to be of some variant.
#[derive(Clone, Copy)]
pub enum Selector {
    /// The parser gave it the number of this variant.
    Number,
    /// The same, for an alternative that is one rule. The payload is the node's only child.
    OnlyChild(RuleId),
    Rule(RuleId),
    AnyToken,
}

pub struct Field<'a> {
    pub name: Name,
    pub key: Key<'a>,
    pub cardinality: Cardinality,
    pub of: Type,
}

/// Which children of a node belong to a field.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Key<'a> {
    Label(&'a str),
    /// Those of this kind that have no label.
    Symbol(Symbol),
    Any,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cardinality {
    One,
    Optional,
    List,
}

impl<'a> Schema<'a> {
    pub fn new(runner: &'a Runner<'a>, rules: &[RuleId], token_names: &FxHashMap<TerminalId, Name>) -> Self {
        let grammar = runner.grammar;
        let mut builder = Builder {
            runner,
            grammar,
            token_names,
            namer: Namer::default(),
            type_names: FxHashSet::default(),
            schema: Self::default(),
        };
        // Rules are named first, so that each keeps its own name.
        let alternatives: Vec<_> = rules.iter().map(|&rule| variants_of(grammar, rule)).collect();
        for (&rule, variants) in rules.iter().zip(&alternatives) {
            let name = builder.type_name(grammar.name(rule));
            let is_record = is_token_list(grammar, rule) || matches!(variants[..], [(None, _)]);
            builder.schema.types.insert(rule, if is_record { Type::Record(name) } else { Type::Union(name) });
        }
        let mut rule_unions = FxHashMap::default();
        for (&rule, variants) in rules.iter().zip(alternatives) {
            match builder.schema.types[&rule].clone() {
                Type::Union(name) => _ = rule_unions.insert(rule, builder.rule_union(rule, name, variants)),
                Type::Record(name) => builder.record(name, rule, None, &[0]),
                Type::Leaf => unreachable!("a rule is no token"),
            }
        }
        let mut schema = builder.schema;
        let field_unions = std::mem::take(&mut schema.unions);
        let inner = |rule| {
            (0..grammar.productions(rule).len()).filter_map(move |index| only_rule(grammar, rule, index))
        };
        for_each_component(rules.iter().copied(), inner, |members| {
            schema.unions.extend(members.iter().filter_map(|rule| rule_unions.remove(rule)));
        });
        schema.unions.extend(field_unions);

        let mut namer = Namer::default();
        for field in schema.records.iter().flat_map(|record| &record.fields) {
            if let Key::Label(label) = field.key {
                schema.labels.entry(label).or_insert_with(|| namer.name(label, "label"));
            }
        }
        schema
    }

    /// The number that the parser gives the nodes of a production. A new node has 0.
    pub fn variant(&self, rule: RuleId, production: usize) -> usize {
        self.variant_numbers.get(&rule).map_or(0, |numbers| numbers[production])
    }
}

impl Type {
    pub fn name(&self) -> String {
        match self {
            Self::Leaf => "Leaf".into(),
            Self::Record(name) | Self::Union(name) => name.camel(),
        }
    }
}

impl Field<'_> {
    /// Its name, with `_` after it if that is one of the `reserved` words or a member of every typed node.
    pub fn identifier(&self, reserved: &str) -> String {
        let name = self.name.snake();
        let mut taken =
            reserved.split(' ').chain(["node", "text", "span", "is_missing", "walk", "cast", "new"]);
        if taken.any(|word| word == name) { name + "_" } else { name }
    }
}

struct Builder<'a, 'b> {
    runner: &'a Runner<'a>,
    grammar: &'a Grammar,
    token_names: &'b FxHashMap<TerminalId, Name>,
    namer: Namer,
    type_names: FxHashSet<String>,
    schema: Schema<'a>,
}

/// The `%as` name of a variant, if it has one, and its productions.
type Alternatives<'a> = (Option<&'a str>, Vec<usize>);

impl<'a> Builder<'a, '_> {
    fn type_name(&mut self, text: &str) -> Name {
        let plain = Namer::default().name(text, "rule");
        let is_reserved = RESERVED_TYPES.split_whitespace().any(|word| word == plain.camel());
        let name =
            self.namer.name(&if is_reserved { plain.snake() + "_node" } else { plain.snake() }, "rule");
        self.type_names.insert(name.camel());
        name
    }

    fn rule_union(&mut self, rule: RuleId, name: Name, alternatives: Vec<Alternatives<'a>>) -> Union {
        let (mut namer, mut variants) = (variant_namer(), Vec::new());
        let mut numbers = vec![0; self.grammar.productions(rule).len()];
        for (number, (given, productions)) in alternatives.into_iter().enumerate() {
            for &production in &productions {
                numbers[production] = number;
            }
            if let Some(given) = given {
                self.schema.variant_names.push((rule, number, given));
            }
            if let Some(inner) = only_rule(self.grammar, rule, productions[0]) {
                let (name, payload) =
                    (namer.name(self.grammar.name(inner), "rule"), self.schema.types[&inner].clone());
                variants.push(Variant { name, payload, selector: Selector::OnlyChild(inner) });
                continue;
            }
            let variant =
                namer.name(&given.map_or_else(|| self.describe(rule, productions[0]), String::from), "case");
            let is_own_name = given.is_some() && !self.type_names.contains(&variant.camel());
            let record = self.type_name(&if is_own_name {
                variant.snake()
            } else {
                format!("{}_{}", name.snake(), variant.snake())
            });
            self.record(record.clone(), rule, Some(number), &productions);
            variants.push(Variant {
                name: variant,
                payload: Type::Record(record),
                selector: Selector::Number,
            });
        }
        self.schema.variant_numbers.insert(rule, numbers);
        Union { name, rule: Some(rule), variants }
    }

    /// A name for an alternative without `%as`: its first keyword or operator, or else its first symbol.
    fn describe(&self, rule: RuleId, production: usize) -> String {
        let mut symbols = Vec::new();
        let mut pending: Vec<_> = self.grammar.productions(rule)[production].iter().rev().copied().collect();
        while let Some(symbol) = pending.pop() {
            match symbol.nonterminal().filter(|&group| !self.grammar.is_named(group)) {
                Some(group) => pending.extend(
                    self.grammar
                        .written_alternatives(group)
                        .take(1)
                        .flatten()
                        .collect::<Vec<_>>()
                        .into_iter()
                        .rev(),
                ),
                None => symbols.push(symbol),
            }
        }
        let telling = symbols.iter().find(|&&symbol| self.is_fixed(symbol) && !self.is_punctuation(symbol));
        let first = || symbols.iter().find(|&&symbol| symbol != rule.into());
        telling.or_else(first).or(symbols.first()).map_or("empty".into(), |&symbol| self.symbol_name(symbol))
    }

    fn record(&mut self, name: Name, rule: RuleId, variant: Option<usize>, productions: &[usize]) {
        let (mut namer, mut fields) = (Namer::default(), Vec::new());
        if is_token_list(self.grammar, rule) {
            let name = namer.name("token", "field");
            fields.push(Field { name, key: Key::Any, cardinality: Cardinality::One, of: Type::Leaf });
        } else {
            let mut found = either(productions.iter().map(|&index| self.occurrences(rule, index, 0)));
            found.retain(|occurrences| self.needs_field(occurrences));
            // Labels are named first, so that each keeps its own name.
            found.sort_by_key(|occurrences| !matches!(occurrences.key, Key::Label(_)));
            for Occurrences { key, least, most, symbols } in found {
                let text =
                    if let Key::Label(label) = key { label.into() } else { self.symbol_name(symbols[0]) };
                let field = namer.name(&text, "field");
                let cardinality = match (least, most) {
                    (1, 1) => Cardinality::One,
                    (0, 1) => Cardinality::Optional,
                    _ => Cardinality::List,
                };
                fields.push(Field {
                    of: self.field_type(&name, &field, &symbols),
                    name: field,
                    key,
                    cardinality,
                });
            }
        }
        self.schema.records.push(Record { name, rule, variant, fields });
    }

    /// A keyword that is always there tells nothing, and nor do the commas of a list.
    fn needs_field(&self, &Occurrences { key, least, most, .. }: &Occurrences) -> bool {
        match key {
            Key::Symbol(Symbol::Terminal(token)) if self.runner.lexicon.is_end(token) => false,
            Key::Symbol(symbol) if self.is_fixed(symbol) => {
                least != most && (most == 1 || !self.is_punctuation(symbol))
            }
            _ => true,
        }
    }

    fn field_type(&mut self, record: &Name, field: &Name, symbols: &[Symbol]) -> Type {
        let (mut namer, mut variants) = (variant_namer(), Vec::<Variant>::new());
        for symbol in symbols {
            let (text, payload, selector) = match *symbol {
                Symbol::Nonterminal(rule) => {
                    (self.grammar.name(rule), self.schema.types[&rule].clone(), Selector::Rule(rule))
                }
                Symbol::Terminal(_) => ("token", Type::Leaf, Selector::AnyToken),
            };
            if variants.iter().all(|variant| variant.payload != payload) {
                variants.push(Variant { name: namer.name(text, "rule"), payload, selector });
            }
        }
        if let [only] = &variants[..] {
            return only.payload.clone();
        }
        let name = self.type_name(&format!("{}_{}", record.snake(), field.snake()));
        self.schema.unions.push(Union { name: name.clone(), rule: None, variants });
        Type::Union(name)
    }

    /// The keys of a production without its last `dropped` symbols. It recurses over the nesting of groups.
    fn occurrences(&self, rule: RuleId, production: usize, dropped: usize) -> Vec<Occurrences<'a>> {
        let symbols = &self.grammar.productions(rule)[production];
        let part = |(position, &symbol): (usize, &Symbol)| {
            let Some(group) = symbol.nonterminal().filter(|&group| !self.grammar.is_named(group)) else {
                let key =
                    self.grammar.field(rule, production, position).map_or(Key::Symbol(symbol), Key::Label);
                return vec![Occurrences { key, least: 1, most: 1, symbols: vec![symbol] }];
            };
            let repeats = matches!(self.grammar.role(group), Role::ZeroOrMore | Role::OneOrMore);
            let rounds = (0..self.grammar.productions(group).len())
                .map(|index| self.occurrences(group, index, repeats.into()));
            let mut found = either(rounds);
            for occurrences in found.iter_mut().filter(|_| repeats) {
                occurrences.most = usize::MAX;
            }
            found
        };
        let parts = symbols[..symbols.len().saturating_sub(dropped)].iter().enumerate().flat_map(part);
        let add = |all: &mut Occurrences, more: &Occurrences| {
            (all.least, all.most) = (all.least + more.least, all.most.saturating_add(more.most));
        };
        merged(parts, add).into_iter().map(|(occurrences, _)| occurrences).collect()
    }

    fn symbol_name(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Nonterminal(rule) => self.grammar.name(rule).into(),
            Symbol::Terminal(terminal) => self.token_names[&self.runner.lexicon.token_for(terminal)].snake(),
        }
    }

    fn is_fixed(&self, symbol: Symbol) -> bool {
        symbol.terminal().is_some_and(|token| self.runner.lexicon.fixed_text(token).is_some())
    }

    fn is_punctuation(&self, symbol: Symbol) -> bool {
        symbol.terminal().is_some_and(|token| self.runner.shape().punctuation(token).is_some())
    }
}

/// How often the children with one key occur in a part of a rule, and their symbols.
struct Occurrences<'a> {
    key: Key<'a>,
    least: usize,
    most: usize,
    symbols: Vec<Symbol>,
}

/// The occurrences in a choice among alternatives.
fn either<'a>(alternatives: impl ExactSizeIterator<Item = Vec<Occurrences<'a>>>) -> Vec<Occurrences<'a>> {
    let count = alternatives.len();
    let widen = |all: &mut Occurrences, more: &Occurrences| {
        (all.least, all.most) = (all.least.min(more.least), all.most.max(more.most))
    };
    let finish =
        |(all, seen): (Occurrences<'a>, _)| if seen < count { Occurrences { least: 0, ..all } } else { all };
    merged(alternatives.flatten(), widen).into_iter().map(finish).collect()
}

/// One entry for each key, in order of appearance, with the number of parts that had it.
fn merged<'a>(
    parts: impl Iterator<Item = Occurrences<'a>>,
    combine: impl Fn(&mut Occurrences, &Occurrences),
) -> Vec<(Occurrences<'a>, usize)> {
    let (mut merged, mut indices) = (Vec::<(Occurrences, usize)>::new(), FxHashMap::default());
    for part in parts {
        let index = *indices.entry(part.key).or_insert(merged.len());
        match merged.get_mut(index) {
            Some((all, seen)) => {
                combine(all, &part);
                all.symbols.extend(part.symbols);
                *seen += 1;
            }
            None => merged.push((part, 1)),
        }
    }
    merged
}

fn variants_of(grammar: &Grammar, rule: RuleId) -> Vec<Alternatives<'_>> {
    let mut variants: Vec<Alternatives> = Vec::new();
    for production in 0..grammar.productions(rule).len() {
        let name = grammar.node_name(rule, production);
        match name.and_then(|_| variants.iter_mut().find(|(known, _)| *known == name)) {
            Some((_, productions)) => productions.push(production),
            None => variants.push((name, vec![production])),
        }
    }
    variants
}

/// The only symbol of a production that has no `%as` and no label.
fn only_symbol(grammar: &Grammar, rule: RuleId, production: usize) -> Option<Symbol> {
    let is_plain =
        grammar.node_name(rule, production).is_none() && grammar.field(rule, production, 0).is_none();
    match *grammar.productions(rule)[production] {
        [only] if is_plain => Some(only),
        _ => None,
    }
}

fn only_rule(grammar: &Grammar, rule: RuleId, production: usize) -> Option<RuleId> {
    only_symbol(grammar, rule, production)?.nonterminal().filter(|&inner| grammar.is_named(inner))
}

/// Whether a rule only picks one of some tokens, like `sign : '+' | '-'`. Its record has the field `token`.
fn is_token_list(grammar: &Grammar, rule: RuleId) -> bool {
    let count = grammar.productions(rule).len();
    count > 1
        && (0..count).all(|index| matches!(only_symbol(grammar, rule, index), Some(Symbol::Terminal(_))))
}

fn variant_namer() -> Namer {
    let mut namer = Namer::default();
    namer.name("missing", "case");
    namer
}
