//! Items to a grammar: resolves names, and lowers again only the rules that an edit reaches.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::annotations;
use super::directives::Declarations;
use crate::grammar::{
    Changes, Edit, Grammar, Group, PerRule, RuleId, Sequence, Symbol, Term, TerminalId, TerminalName,
};
use crate::syntax::spelling::is_empty_word;
use crate::syntax::{AlternativeNode, Item, ItemId, Reparse, SyntaxTree, TermNode, Token, TokenKind};

#[derive(Clone, Debug, Default)]
pub struct Lowering {
    pub grammar: Grammar,
    pub declarations: Declarations,
    /// For each named rule, its items in file order.
    pub definitions: PerRule<SmallVec<[ItemId; 1]>>,
    pub with_duplicates: FxHashSet<RuleId>,
    /// Every terminal that some rule writes as a bare name, and perhaps some that one once did.
    pub bare_terminals: FxHashSet<TerminalId>,
}

pub enum Update {
    Nothing,
    Changed(Changes),
    /// The edit changes what names mean all over the file. Lower the whole tree afresh.
    StartOver,
}

/// What a token in a rule stands for.
pub enum Meaning {
    Known(Symbol),
    /// A terminal that the grammar may not hold yet.
    Terminal(TerminalName),
}

impl Lowering {
    pub fn new(tree: &SyntaxTree) -> Self {
        let mut lowering = Self::default();
        let Self { grammar, declarations, definitions, with_duplicates, bare_terminals } = &mut lowering;
        let mut edit = grammar.edit();
        for item in tree.items() {
            if let Some(name) = item.rule_name() {
                let rule = edit.rule(&name);
                definitions.grow(rule.index() + 1);
                definitions[rule].push(item.id);
            }
        }
        let tokens;
        (*declarations, tokens) = Declarations::read(tree, &mut edit);
        let mut lowerer =
            RuleLowerer { tree, declarations, edit: &mut edit, with_duplicates, bare_terminals };
        for rule in definitions.ids() {
            lowerer.rule(rule, &definitions[rule]);
        }
        edit.finish();
        grammar.directives.tokens = tokens;
        declarations.resolve_directives(tree, grammar);
        lowering
    }

    pub fn update(&mut self, tree: &SyntaxTree, reparse: &Reparse) -> Update {
        let removed = || reparse.removed.iter().map(|(_, item)| item);
        let added = || reparse.added.iter().map(|&id| tree.item(id).item);
        let touches_directive = !directive_words(removed()).eq(directive_words(added()));

        let Self { grammar, declarations, definitions, with_duplicates, bare_terminals } = self;
        let mut edit = grammar.edit();
        let (mut tokens, mut reread) = (None, Vec::new());
        if !Declarations::are_alike(removed(), added()) {
            let Some((declared, affected)) = declarations.reread(tree, &mut edit) else {
                return Update::StartOver;
            };
            (tokens, reread) = (Some(declared), affected);
        }
        let Some((touched, flipped)) = reassign_items(definitions, tree, reparse, declarations, &mut edit)
        else {
            return Update::StartOver;
        };
        let symbols = flipped.into_iter().chain(reread.into_iter().map(Symbol::Terminal));
        let users = symbols
            .flat_map(|symbol| edit.grammar().uses(symbol))
            .map(|used| edit.grammar().owner(used.rule));
        let stale: BTreeSet<RuleId> = touched.into_iter().chain(users).collect();
        let (gone, kept): (Vec<_>, Vec<_>) =
            stale.into_iter().partition(|&rule| definitions[rule].is_empty());
        for rule in gone {
            edit.remove(rule);
            with_duplicates.remove(&rule);
        }
        let mut lowerer =
            RuleLowerer { tree, declarations, edit: &mut edit, with_duplicates, bare_terminals };
        for rule in kept {
            lowerer.rule(rule, &definitions[rule]);
        }
        let changes = edit.finish();
        if let Some(tokens) = tokens {
            grammar.directives.tokens = tokens;
        }

        let first_rule = tree.default_start().and_then(|name| grammar.rule_named(&name));
        let start_moved = !declarations.has_start && grammar.starts().first().copied() != first_rule;
        if touches_directive || changes.names || start_moved {
            declarations.resolve_directives(tree, grammar);
        } else if changes.rules.is_empty() {
            return Update::Nothing;
        }
        Update::Changed(changes)
    }
}

impl Declarations {
    pub fn meaning(&self, token: Token, text: &str, grammar: &Grammar) -> Meaning {
        let value = token.value(text);
        let is_quoted = token.kind.is_quoted();
        let rule = || grammar.rule_named(&value).filter(|_| !is_quoted).map(Symbol::Nonterminal);
        let alias =
            || self.spelled(&value).filter(|_| is_quoted || !self.has_matcher(&value)).map(Symbol::Terminal);
        match rule().or_else(|| alias().filter(|_| is_quoted || !matches!(&*value, "$" | "EOF"))) {
            Some(symbol) => Meaning::Known(symbol),
            None => {
                let literal = is_quoted && (value == "$" || value == "EOF" || self.has_matcher(&value));
                Meaning::Terminal(TerminalName { text: value.into(), literal })
            }
        }
    }

    /// The symbol that a token stands for, if the grammar has it.
    pub fn symbol(&self, token: Token, text: &str, grammar: &Grammar) -> Option<Symbol> {
        match self.meaning(token, text, grammar) {
            Meaning::Known(symbol) => Some(symbol),
            Meaning::Terminal(name) => grammar.terminal_named(&name).map(Symbol::Terminal),
        }
    }

    /// The terms of an alternative without the words that spell empty.
    pub fn meaningful<'a>(
        &'a self,
        alternative: &'a AlternativeNode,
        text: &'a str,
        grammar: &Grammar,
    ) -> Vec<&'a TermNode> {
        let is_alone = alternative.terms.len() == 1 && !alternative.is_operand;
        let spells_empty = |term: &TermNode| {
            let TermNode::Symbol(token) = term else { return false };
            !token.kind.is_quoted() && (is_alone || self.has_empty_words()) && {
                let word = token.value(text);
                let by_default = is_alone && is_empty_word(&word) && !self.is_token(&word);
                (by_default || self.spells_empty(&word)) && grammar.rule_named(&word).is_none()
            }
        };
        alternative.terms.iter().filter(|term| !spells_empty(term)).collect()
    }
}

/// Moves the removed and added items out of and into their rules. Returns those rules, and the symbols
/// whose names became or ceased to be a rule's.
fn reassign_items(
    definitions: &mut PerRule<SmallVec<[ItemId; 1]>>,
    tree: &SyntaxTree,
    reparse: &Reparse,
    declarations: &Declarations,
    edit: &mut Edit<'_>,
) -> Option<(FxHashSet<RuleId>, Vec<Symbol>)> {
    let removed: FxHashSet<ItemId> = reparse.removed.iter().map(|(id, _)| *id).collect();
    let shrunk = reparse.removed.iter().filter_map(|(_, item)| edit.grammar().rule_named(&item.rule_name()?));
    let mut touched: FxHashSet<RuleId> = shrunk.collect();
    for &rule in &touched {
        definitions[rule].retain(|id| !removed.contains(id));
    }

    let mut flipped = Vec::new();
    for &id in &reparse.added {
        let Some(name) = tree.item(id).item.rule_name() else { continue };
        if edit.grammar().rule_named(&name).is_none() {
            declarations.is_plain_name(&name).then_some(())?;
            flipped.extend(edit.grammar().terminal_named(&TerminalName::bare(&*name)).map(Symbol::Terminal));
        }
        let rule = edit.rule(&name);
        definitions.grow(edit.grammar().rule_capacity());
        definitions[rule].push(id);
        touched.insert(rule);
    }
    for &rule in &touched {
        definitions[rule].sort_by_key(|&id| tree.item(id).start);
        if definitions[rule].is_empty() {
            declarations.is_plain_name(edit.grammar().name(rule)).then_some(())?;
            flipped.push(rule.into());
        }
    }

    Some((touched, flipped))
}

struct RuleLowerer<'a, 'grammar> {
    tree: &'a SyntaxTree,
    declarations: &'a Declarations,
    edit: &'a mut Edit<'grammar>,
    with_duplicates: &'a mut FxHashSet<RuleId>,
    bare_terminals: &'a mut FxHashSet<TerminalId>,
}

impl RuleLowerer<'_, '_> {
    fn rule(&mut self, rule: RuleId, items: &[ItemId]) {
        let tree = self.tree;
        let items = items.iter().map(|&id| tree.item(id).item);
        let mut alternatives = Vec::new();
        for item in items.clone() {
            for node in item.rule().into_iter().flat_map(|node| &node.alternatives) {
                alternatives.push(self.alternative(node, &item.text));
            }
        }
        self.edit.define(rule, &alternatives);
        annotations::lower(rule, items, self.declarations, self.edit);
        if has_duplicate(&alternatives) {
            self.with_duplicates.insert(rule);
        } else {
            self.with_duplicates.remove(&rule);
        }
    }

    fn alternative(&mut self, node: &AlternativeNode, text: &str) -> Sequence {
        let terms = self.declarations.meaningful(node, text, self.edit.grammar());
        let lower = |term: &TermNode| match term {
            TermNode::Symbol(token) => Term::Symbol(self.symbol(*token, text)),
            TermNode::Group(group) => Term::Group(Group {
                alternatives: group.alternatives.iter().map(|node| self.alternative(node, text)).collect(),
                repetition: group.repetition,
            }),
        };
        terms.into_iter().map(lower).collect()
    }

    fn symbol(&mut self, token: Token, text: &str) -> Symbol {
        match self.declarations.meaning(token, text, self.edit.grammar()) {
            Meaning::Known(symbol) => symbol,
            Meaning::Terminal(name) => {
                let terminal = self.edit.terminal(name);
                if token.kind == TokenKind::Name {
                    self.bare_terminals.insert(terminal);
                }
                terminal.into()
            }
        }
    }
}

fn has_duplicate(alternatives: &[Sequence]) -> bool {
    let mut sorted: SmallVec<[&Sequence; 8]> = alternatives.iter().collect();
    sorted.sort_unstable();
    let within = |term: &Term| matches!(term, Term::Group(group) if has_duplicate(&group.alternatives));
    sorted.windows(2).any(|pair| pair[0] == pair[1]) || alternatives.iter().flatten().any(within)
}

/// The directives among `items`, word by word.
pub fn directive_words<'a>(items: impl Iterator<Item = &'a Item>) -> impl Iterator<Item = &'a str> {
    items.filter(|item| item.directive().is_some()).flat_map(|item| {
        item.tokens.iter().filter(|token| !token.kind.is_trivia()).map(|token| &item.text[token.span])
    })
}
