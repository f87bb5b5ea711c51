//! The plan under `%lookahead *`. A choice that one token decides stays a test of that token, and any
//! other becomes a decision of adaptive prediction.

use rustc_hash::{FxHashMap, FxHashSet};

use super::atn::{Alternatives, NetworkBuilder};
use super::{Arm, ChoicePlan, Level, Operators, Plan, has_nullable_body, is_left_recursive};
use crate::analysis::TokenSet;
use crate::analysis::lookahead::Contexts;
use crate::common::{Budget, Exhausted};
use crate::grammar::{Role, RuleId, TerminalId};
use crate::run::Runner;
use crate::run::prediction::{ACCEPT, OTHERWISE};

/// The bits that the token sets of the network may take: 256 MB.
const MAX_SET_BITS: usize = 1 << 31;

pub(super) fn plan(runner: &Runner, budget: &mut Budget) -> Result<Plan, Exhausted> {
    let Runner { grammar, analysis, .. } = *runner;
    let contexts = Contexts::one_per_rule(grammar, analysis, budget)?;
    let mut preferred = FxHashMap::<_, TokenSet>::default();
    for preference in &grammar.directives.preferences {
        preferred.entry(preference.rule).or_default().insert(preference.token);
    }
    let mut builder =
        Builder { runner, network: NetworkBuilder::new(runner), preferred, must_read: must_read(runner) };
    let (mut choices, mut operators) = (Vec::new(), FxHashMap::default());
    for rule in contexts.ids().map(|context| contexts.rule(context)) {
        budget.spend(grammar.productions(rule).len())?;
        let alternatives = std::mem::take(&mut builder.network.choices[rule]);
        let (first, otherwise) = (builder.network.first(&[rule.into()]), super::otherwise(runner, rule));
        choices.push(builder.choice(rule, alternatives, first, otherwise));
        if let Some(suffixes) = builder.network.suffixes.remove(&rule) {
            operators.insert(rule, builder.operators(rule, suffixes));
        }
    }
    let operands = std::mem::take(&mut builder.network.operands);
    let network = builder.network.finish();
    if network.as_ref().is_some_and(|network| network.sets.len() * grammar.terminal_capacity() > MAX_SET_BITS)
    {
        return Err(Exhausted);
    }
    Ok(Plan { contexts, network, choices, operators, operands })
}

struct Builder<'a> {
    runner: &'a Runner<'a>,
    network: NetworkBuilder<'a>,
    /// The tokens of each rule's `%prefer` lines.
    preferred: FxHashMap<RuleId, TokenSet>,
    must_read: FxHashSet<RuleId>,
}

impl Builder<'_> {
    fn choice(
        &mut self,
        rule: RuleId,
        Alternatives { entries, exit }: Alternatives,
        mut first: TokenSet,
        otherwise: Option<usize>,
    ) -> ChoicePlan {
        let (mut arms, mut read, mut has_overlap) = (Vec::new(), TokenSet::default(), false);
        for &(production, _) in &entries {
            let tokens = self.first(rule, production);
            has_overlap |= read.intersects(&tokens);
            read.union_with(&tokens);
            arms.push(Arm { tokens, guards: Vec::new(), production });
        }
        // The tokens that the choice can either read, or leave to what follows it.
        let optional =
            otherwise.map_or_else(TokenSet::default, |_| self.network.tokens_at(exit).intersection(&read));
        let at_end = self.runner.production_at_end(rule).filter(|_| otherwise.is_none());

        let decision = (has_overlap || !optional.is_empty()).then(|| {
            let mut candidates = Vec::new();
            for (arm, (production, steps)) in arms.iter().zip(entries) {
                let state = self.network.add_entry(rule, arm.tokens.clone(), steps);
                candidates.push((arm.tokens.clone(), state, production as u32));
            }
            // Reading nothing has the rank of the empty production, or the last rank on a greedy token.
            let greedy = self.greedy_tokens(rule, &optional);
            candidates.push((optional.difference(&greedy), exit, otherwise.unwrap_or(0) as u32));
            candidates.push((greedy, exit, OTHERWISE));
            if let Some(production) = at_end {
                candidates.push((TokenSet::from_iter([TerminalId::END]), ACCEPT, production as u32));
            }
            self.network.add_decision(candidates)
        });
        if let Some(arm) = arms.iter_mut().find(|arm| Some(arm.production) == at_end) {
            first.insert(TerminalId::END);
            arm.tokens.insert(TerminalId::END);
        }
        arms.retain(|arm| !arm.tokens.is_empty());
        ChoicePlan { decision, ..ChoicePlan::new(first, arms, otherwise) }
    }

    fn greedy_tokens(&self, rule: RuleId, optional: &TokenSet) -> TokenSet {
        match self.preferred.get(&self.runner.grammar.owner(rule)) {
            _ if self.must_read.contains(&rule) => optional.clone(),
            Some(preferred) => optional.intersection(preferred),
            None => TokenSet::default(),
        }
    }

    fn operators(&mut self, rule: RuleId, suffixes: Alternatives) -> Operators {
        let grammar = self.runner.grammar;
        let mut first = TokenSet::default();
        for &(production, _) in &suffixes.entries {
            first.union_with(&self.first(rule, production));
        }
        let count = grammar.productions(rule).len();
        let has_operand = |production| self.ends_in_operand(rule, production);
        let climbs = (0..count).any(has_operand);
        let levels = (0..count).map(|production| {
            let is_suffix = is_left_recursive(rule, &grammar.productions(rule)[production]);
            if climbs && (is_suffix || has_operand(production)) {
                self.levels(rule, production)
            } else {
                Vec::new()
            }
        });
        Operators {
            levels: levels.collect(),
            choice: self.choice(rule, suffixes, first, Some(count)),
            climbs,
        }
    }

    /// Recurses over the nesting of groups.
    fn ends_in_operand(&self, rule: RuleId, production: usize) -> bool {
        let grammar = self.runner.grammar;
        let last = grammar.productions(rule)[production].last().and_then(|last| last.nonterminal());
        self.network.operands.contains(&(rule, production))
            || last.filter(|&last| matches!(grammar.role(last), Role::Group | Role::Optional)).is_some_and(
                |group| (0..grammar.productions(group).len()).any(|inner| self.ends_in_operand(group, inner)),
            )
    }

    /// The level of an operation is that of its `%prec`, else of its first token, else of the last
    /// terminal in the production that has one.
    fn levels(&self, rule: RuleId, production: usize) -> Vec<(TokenSet, Level)> {
        let grammar = self.runner.grammar;
        let (declared, written) =
            (grammar.prec_level(rule, production), grammar.production_level(rule, production));
        let mut levels = std::collections::BTreeMap::<Level, TokenSet>::new();
        for token in self.first(rule, production).iter() {
            let level = declared.or_else(|| grammar.token_level(token)).or(written);
            levels.entry(Level::new(level)).or_default().insert(token);
        }
        levels.into_iter().map(|(level, tokens)| (tokens, level)).collect()
    }

    /// The first tokens of a production, past its left operand and without the symbol that repeats a loop.
    fn first(&self, rule: RuleId, production: usize) -> TokenSet {
        let grammar = self.runner.grammar;
        let symbols = &grammar.productions(rule)[production];
        self.network.first(match grammar.role(rule) {
            Role::ZeroOrMore | Role::OneOrMore => &symbols[..symbols.len() - 1],
            _ => &symbols[usize::from(is_left_recursive(rule, symbols))..],
        })
    }
}

/// The nullable rules that can make up a whole round of a loop. They must read a token whenever the input
/// allows, or the loop could repeat forever.
fn must_read(runner: &Runner) -> FxHashSet<RuleId> {
    let Runner { grammar, analysis, .. } = *runner;
    let mut pending: Vec<_> = grammar.rules().filter(|&rule| has_nullable_body(runner, rule)).collect();
    let mut found = FxHashSet::default();
    while let Some(rule) = pending.pop() {
        if found.insert(rule) {
            let empty = grammar.productions(rule).iter().filter(|symbols| analysis.all_nullable(symbols));
            pending.extend(empty.flatten().filter_map(|symbol| symbol.nonterminal()));
        }
    }
    found
}
