//! The ways out of a conflict: factor, inline and then factor, more lookahead, `%prefer`, or levels.

use super::fixes::preference;
use super::narrator::Narrator;
use super::vocabulary::subject;
use crate::analysis::counterexamples::{Ambiguity, Counterexample, RequiredLookahead};
use crate::grammar::{Role, RuleId, Symbol, TerminalId};
use crate::ide::diagnostics::Sources;
use crate::ide::wording;

/// The `help:` notes of a conflict, the best first. `lost` names an input that `%prefer` would reject.
pub fn for_conflict(
    narrator: &Narrator<'_>,
    example: Option<&Counterexample>,
    verdict: &RequiredLookahead,
    lost: Option<&str>,
) -> Vec<String> {
    let Narrator { grammar, document, conflict, .. } = narrator;
    if document.analysis().left_recursive_group(conflict.rule).is_some() {
        return vec!["help: remove the left recursion first, since that moves these alternatives".into()];
    }
    let case =
        example.map(|example| (example.productions, example.lookahead[0])).or_else(|| any_case(narrator));
    let mut ways = case.map_or(Vec::new(), |(productions, token)| {
        let ambiguity = example.and_then(|example| example.ambiguity.as_ref());
        Adviser { narrator, productions, token, ambiguity, verdict, lost }.ways_out()
    });
    if let RequiredLookahead::DecidedBy(k) = verdict {
        let verb = if grammar.directives.lookahead > 1 { "write" } else { "add" };
        ways.push(format!("{verb} `%lookahead {k}`: {}", narrator.verdict(verdict)));
    }
    let note = |(index, way): (usize, String)| match index {
        0 => format!("help: {way}"),
        _ if way.starts_with("to ") => format!("help: or, {way}"),
        _ => format!("help: or {way}"),
    };
    ways.into_iter().enumerate().map(note).collect()
}

/// Removing left recursion from `E -> E + E` would only turn it into a conflict.
pub fn for_left_recursion(sources: &Sources<'_>, rule: RuleId) -> Option<String> {
    let (document, grammar) = (sources.document, sources.document.grammar());
    let is_infix =
        |symbols: &[Symbol]| matches!(symbols, [first, _, .., last] if [*first, *last] == [rule.into(); 2]);
    let production = grammar.productions(rule).iter().position(|symbols| is_infix(symbols))?;
    let operators = document.analysis().first_of(&grammar.productions(rule)[production][1..]);
    let operator = *grammar.sorted(operators.iter()).first()?;
    let alternative = wording::excerpt(document, sources.choice(rule).productions[production].range.clone());
    let levels = format!("rewrite {} into precedence levels", wording::code(grammar.name(rule)));
    Some(if grammar.directives.precedence.is_empty() {
        let line = wording::code(&format!("%left {}", document.spelling(operator)));
        format!(
            "help: {alternative} does not say how operators group: declare that, as in {line}, and {levels}"
        )
    } else {
        format!("help: {alternative} does not say how operators group: {levels}")
    })
}

/// Two productions that one token predicts, for a conflict without an example.
fn any_case(narrator: &Narrator<'_>) -> Option<([usize; 2], TerminalId)> {
    let Narrator { grammar, conflict, .. } = narrator;
    let token = *grammar.sorted(conflict.tokens.iter()).first()?;
    let mut rivals = conflict.productions.iter().copied().filter(|&production| {
        let symbols = &grammar.productions(conflict.rule)[production];
        narrator.document.analysis().predict(conflict.rule, symbols).contains(token)
    });
    Some(([rivals.next()?, rivals.next()?], token))
}

struct Adviser<'a> {
    narrator: &'a Narrator<'a>,
    productions: [usize; 2],
    token: TerminalId,
    ambiguity: Option<&'a Ambiguity>,
    verdict: &'a RequiredLookahead,
    lost: Option<&'a str>,
}

impl Adviser<'_> {
    fn ways_out(&self) -> Vec<String> {
        let Narrator { grammar, document, conflict, .. } = self.narrator;
        let (analysis, role) = (document.analysis(), grammar.role(conflict.rule));
        let bodies = self.bodies();
        let subject = self.narrator.subject();
        if bodies.iter().all(|body| analysis.all_nullable(body)) && self.common_prefix() == 0 {
            match role {
                Role::ZeroOrMore | Role::Again => {
                    return vec![format!("make each round of {subject} read a token")];
                }
                Role::Optional if bodies[1].is_empty() => {
                    return vec![format!("{subject} can be empty anyway, so it need not be optional")];
                }
                _ if self.ambiguity.is_some() => {
                    let only_one = format!("let only one alternative of {subject} be empty");
                    return [only_one].into_iter().chain(self.prefer("let the earlier one win")).collect();
                }
                _ => {}
            }
        }
        let readers = bodies.map(|body| analysis.first_of(body).contains(self.token));
        match readers {
            _ if self.common_prefix() > 0 => vec![self.factor()],
            [true, true] => self.inline(),
            _ => self.read_or_end(),
        }
    }

    fn bodies(&self) -> [&[Symbol]; 2] {
        self.productions
            .map(|production| &*self.narrator.grammar.productions(self.narrator.conflict.rule)[production])
    }

    /// How many written symbols the two alternatives start with alike.
    fn common_prefix(&self) -> usize {
        let Narrator { grammar, conflict, .. } = self.narrator;
        let [ours, theirs] =
            self.productions.map(|production| grammar.written_alternatives(conflict.rule).nth(production));
        let pairs = ours.unwrap_or_default().iter().zip(theirs.unwrap_or_default());
        pairs.take_while(|&(&ours, &theirs)| grammar.term(ours) == grammar.term(theirs)).count()
    }

    fn factor(&self) -> String {
        let Narrator { grammar, document, conflict, source, .. } = self.narrator;
        let length = self.common_prefix();
        let is_whole = |&production: &usize| {
            grammar
                .written_alternatives(conflict.rule)
                .nth(production)
                .is_some_and(|body| body.len() == length)
        };
        if self.productions.iter().all(is_whole) {
            return format!("remove the second {}", self.narrator.alternative(self.productions[1]));
        }
        let symbols = &source.productions[self.productions[0]].symbols;
        let prefix = wording::excerpt(document, symbols[0].start..symbols[length - 1].end);
        let afterwards = if self.ambiguity.is_some() { "; `%prefer` can settle what is left" } else { "" };
        format!("factor out the common prefix {prefix}{afterwards}")
    }

    /// Both read the token, each through a symbol of its own.
    fn inline(&self) -> Vec<String> {
        let Narrator { grammar, sources, .. } = self.narrator;
        let heads: Vec<_> = self.bodies().iter().filter_map(|body| body.first()?.nonterminal()).collect();
        let names =
            |heads: &[RuleId]| wording::listed(heads.iter().map(|&head| subject(sources, head)), 2, "and");
        if matches!(self.verdict, RequiredLookahead::Pumped(pump) if !pump.shares_a_rule) {
            let [ours, theirs] = self.productions.map(|production| self.narrator.alternative(production));
            return vec![format!(
                "read what {ours} and {theirs} share with one rule, and tell them apart after it"
            )];
        }
        // A rule that the other alternative can start with is the prefix to be, and stays.
        let hidden: Vec<_> = match heads[..] {
            [ours, theirs] if self.starts_with(ours, theirs) => vec![ours],
            [ours, theirs] if self.starts_with(theirs, ours) => vec![theirs],
            _ => heads,
        };
        let verb = if hidden.iter().any(|&head| grammar.is_named(head)) { "inline" } else { "multiply out" };
        let inline = format!("{verb} {}, then factor out the common prefix", names(&hidden));
        let earlier = format!("always take {}", self.narrator.alternative(self.productions[0]));
        [inline].into_iter().chain(self.ambiguity.and_then(|_| self.prefer(&earlier))).collect()
    }

    /// Whether `rule` has `corner` among its first few left corners.
    fn starts_with(&self, rule: RuleId, corner: RuleId) -> bool {
        const MOST_RULES: usize = 64;
        let Narrator { grammar, document, .. } = self.narrator;
        let (mut found, mut next) = (vec![rule], 0);
        while next < found.len().min(MOST_RULES) {
            let bodies = grammar.productions(found[next]).iter().take(MOST_RULES);
            for head in bodies.filter_map(|body| body.first()?.nonterminal()) {
                if document.analysis().first(head).contains(self.token) && !found.contains(&head) {
                    found.push(head);
                }
            }
            next += 1;
        }
        found.contains(&corner)
    }

    /// One reads the token, and the other leaves it to what follows the choice.
    fn read_or_end(&self) -> Vec<String> {
        let Narrator { grammar, conflict, .. } = self.narrator;
        let (subject, token) = (self.narrator.subject(), wording::token(grammar, self.token));
        let Some(ambiguity) = self.ambiguity else {
            return vec![if grammar.is_named(conflict.rule) {
                format!("inline {subject} where {token} follows it, then factor out the common prefix")
            } else {
                format!("join {subject} with what follows it, then factor out the common prefix")
            }];
        };
        if ambiguity.is_nested && self.is_operator(ambiguity) {
            let levels = format!(
                "split {} into precedence levels, so that {token} takes operands of the next level",
                wording::code(grammar.name(conflict.rule))
            );
            return [levels].into_iter().chain(self.prefer(&format!("group {token} to the right"))).collect();
        }
        if let Some(lost) = self.lost {
            return vec![format!(
                "rewrite the rules so that this sentence has one tree; `%prefer` would make the parser reject {lost}"
            )];
        }
        let aim = match self.opening_keyword(ambiguity) {
            Some(keyword) => format!("bind {token} to the nearest {}", wording::token(grammar, keyword)),
            None => format!("let {subject} read as much as it can"),
        };
        self.prefer(&aim).into_iter().collect()
    }

    /// Whether the trees group operands around two tokens of the conflict, as in `a + b + c`.
    fn is_operator(&self, ambiguity: &Ambiguity) -> bool {
        let is_contested = |leaf: &Symbol| {
            leaf.terminal().is_some_and(|token| self.narrator.conflict.tokens.contains(token))
        };
        let leaves = &ambiguity.trees[0].leaves;
        leaves.iter().filter(|leaf| is_contested(leaf)).count() > 1 && !leaves.iter().all(is_contested)
    }

    /// The token that opens the ambiguous phrase and opens it again inside, as `if` does.
    fn opening_keyword(&self, ambiguity: &Ambiguity) -> Option<TerminalId> {
        let leaves = &ambiguity.trees[0].leaves;
        let keyword =
            ambiguity.trees[0].nodes.get(1)?.symbol.terminal().filter(|&keyword| keyword != self.token)?;
        leaves[1..].contains(&keyword.into()).then_some(keyword)
    }

    fn prefer(&self, aim: &str) -> Option<String> {
        let line =
            preference(self.narrator.document, self.narrator.conflict).filter(|_| self.lost.is_none())?;
        Some(format!("to {aim}, add {}", wording::code(&line)))
    }
}
