//! Advice on a conflict: left-factor, inline and then factor, more lookahead, `%prefer`, or precedence
//! levels.

use super::assignment::wider_rule;
use super::description::ConflictDescriber;
use super::fixes::preference;
use super::vocabulary::subject;
use crate::analysis::counterexamples::{Ambiguity, Counterexample, RequiredLookahead};
use crate::grammar::{Role, RuleId, Symbol, TerminalId};
use crate::ide::diagnostics::Sources;
use crate::ide::wording;

const NO_REWRITE: &str = "note: llgram finds no rewrite that removes this conflict";

/// The `help:` notes of a conflict, the best first. `lost` names an input that `%prefer` would reject.
/// `is_repaired` tells whether a rewrite removes the conflict, if that is known.
pub fn for_conflict(
    describer: &ConflictDescriber<'_>,
    example: Option<&Counterexample>,
    verdict: &RequiredLookahead,
    lost: Option<&str>,
    is_repaired: Option<bool>,
) -> Vec<String> {
    let ConflictDescriber { grammar, document, conflict, .. } = describer;
    if document.analysis().left_recursive_group(conflict.rule).is_some() {
        return vec!["help: remove the left recursion first, since that moves these alternatives".into()];
    }
    let is_movable = document.pin(grammar.owner(conflict.rule)).is_none();
    let (mut remedies, mut is_factorable) = (Vec::new(), false);
    let overlap = example.map(|example| (example.productions, example.lookahead[0]));
    if let Some((productions, token)) = overlap.or_else(|| any_overlap(describer)) {
        let ambiguity = example.and_then(|example| example.ambiguity.as_ref());
        let can_rewrite = is_movable && is_repaired == Some(true);
        let adviser = Adviser { describer, productions, token, ambiguity, verdict, lost, can_rewrite };
        is_factorable = is_movable && ambiguity.is_none() && adviser.common_prefix() > 0;
        let wider = wider_rule(describer, productions);
        // The wider rule spells out the advice for two rules that share prefixes of any length.
        if wider.is_none() || !adviser.has_endless_prefix() {
            remedies = adviser.remedies(is_movable && is_repaired != Some(false));
        }
        if let Some(wider) = wider {
            let caveat = "check the left side after parsing; that rule accepts more than this one";
            remedies.push(format!("read both as {wider} and {caveat}"));
        }
    }
    let verb = if grammar.directives.lookahead > 1 { "write" } else { "add" };
    if let RequiredLookahead::DecidedBy(k) = verdict {
        remedies.push(format!("{verb} `%lookahead {k}`: {}", describer.verdict(verdict)));
    } else if !is_repaired.unwrap_or(is_factorable) {
        remedies.push(match verdict {
            RequiredLookahead::Ambiguous => {
                format!("{verb} `%lookahead *`, which makes this a warning and keeps every sentence")
            }
            _ => format!("{verb} `%lookahead *`, so that the parser looks as far ahead as it needs"),
        });
    }
    let is_stuck = is_repaired == Some(false)
        && is_movable
        && !matches!(verdict, RequiredLookahead::DecidedBy(_) | RequiredLookahead::Ambiguous);
    let stuck = is_stuck.then(|| NO_REWRITE.into());
    let note = |(index, remedy): (usize, String)| match index {
        0 => format!("help: {remedy}"),
        _ if remedy.starts_with("to ") => format!("help: or, {remedy}"),
        _ => format!("help: or {remedy}"),
    };
    stuck.into_iter().chain(remedies.into_iter().enumerate().map(note)).collect()
}

pub fn for_left_recursion(sources: &Sources<'_>, rule: RuleId) -> Vec<String> {
    let (grammar, analysis) = (sources.document.grammar(), sources.document.analysis());
    let can_keep = analysis.is_directly_left_recursive(grammar, rule) && analysis.is_productive(rule);
    let keep = can_keep.then(|| "help: or keep the rule and its trees, and add `%lookahead *`".into());
    for_operators(sources, rule).into_iter().chain(keep).collect()
}

/// Removing left recursion from `E -> E + E` would only turn it into a conflict.
fn for_operators(sources: &Sources<'_>, rule: RuleId) -> Option<String> {
    let (document, grammar) = (sources.document, sources.document.grammar());
    let is_infix =
        |symbols: &[Symbol]| matches!(symbols, [first, _, .., last] if [*first, *last] == [rule.into(); 2]);
    let production = grammar.productions(rule).iter().position(|symbols| is_infix(symbols))?;
    if document.pin(rule).is_some() || !document.analysis().is_productive(rule) {
        return None;
    }
    let operators = document.analysis().first_of(&grammar.productions(rule)[production][1..]);
    let operator = *grammar.sorted(operators.iter()).first()?;
    let alternative = wording::excerpt(document, sources.choice(rule).productions[production].range.clone());
    let levels = format!("rewrite {} into precedence levels", wording::code(grammar.name(rule)));
    let line = wording::code(&format!("%left {}", document.spelling(operator)));
    let is_declared = !grammar.directives.precedence.is_empty();
    let declare = if is_declared { String::new() } else { format!("declare that, as in {line}, and ") };
    Some(format!("help: {alternative} does not say how operators group: {declare}{levels}"))
}

/// Two productions that one token predicts, for a conflict without an example.
fn any_overlap(describer: &ConflictDescriber<'_>) -> Option<([usize; 2], TerminalId)> {
    let ConflictDescriber { grammar, conflict, .. } = describer;
    let token = *grammar.sorted(conflict.tokens.iter()).first()?;
    let mut candidates = conflict.productions.iter().copied().filter(|&production| {
        let symbols = &grammar.productions(conflict.rule)[production];
        describer.document.analysis().predict(conflict.rule, symbols).contains(token)
    });
    Some(([candidates.next()?, candidates.next()?], token))
}

struct Adviser<'a> {
    describer: &'a ConflictDescriber<'a>,
    productions: [usize; 2],
    token: TerminalId,
    ambiguity: Option<&'a Ambiguity>,
    verdict: &'a RequiredLookahead,
    lost: Option<&'a str>,
    /// Whether llgram's rewrites are known to remove the conflict. Only then is inlining advised.
    can_rewrite: bool,
}

impl Adviser<'_> {
    /// `may_factor` is false if factoring is known not to remove the conflict.
    fn remedies(&self, may_factor: bool) -> Vec<String> {
        let ConflictDescriber { grammar, document, conflict, .. } = self.describer;
        let (analysis, role) = (document.analysis(), grammar.role(conflict.rule));
        let bodies = self.bodies();
        let subject = self.describer.subject();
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
        let readers = bodies.map(|body| analysis.begins_with(body, self.token));
        match readers {
            _ if self.common_prefix() > 0 => self.factor(may_factor).into_iter().collect(),
            [true, true] => self.inline(),
            _ => self.read_or_end(),
        }
    }

    fn bodies(&self) -> [&[Symbol]; 2] {
        self.productions
            .map(|production| &*self.describer.grammar.productions(self.describer.conflict.rule)[production])
    }

    /// The two alternatives as the user wrote them.
    fn written(&self) -> [&[Symbol]; 2] {
        let ConflictDescriber { grammar, conflict, .. } = self.describer;
        self.productions
            .map(|index| grammar.written_alternatives(conflict.rule).nth(index).unwrap_or_default())
    }

    /// The length of the common prefix of the two alternatives.
    fn common_prefix(&self) -> usize {
        let (grammar, [ours, theirs]) = (self.describer.grammar, self.written());
        ours.iter()
            .zip(theirs)
            .take_while(|&(&ours, &theirs)| grammar.term(ours) == grammar.term(theirs))
            .count()
    }

    fn factor(&self, may_factor: bool) -> Option<String> {
        let ConflictDescriber { document, source, .. } = self.describer;
        let length = self.common_prefix();
        if self.written().iter().all(|symbols| symbols.len() == length) {
            return Some(format!("remove the second {}", self.describer.alternative(self.productions[1])));
        }
        let symbols = &source.productions[self.productions[0]].symbols;
        let prefix = wording::excerpt(document, symbols[0].start..symbols[length - 1].end);
        let afterwards = if self.ambiguity.is_some() { "; `%prefer` can resolve what is left" } else { "" };
        // Factoring an ambiguity leaves a conflict, but one that `%prefer` can resolve.
        let is_useful = may_factor
            || (self.ambiguity.is_some() && document.pin(document.grammar().owner(source.rule)).is_none());
        is_useful.then(|| format!("factor out the common prefix {prefix}{afterwards}"))
    }

    /// Both productions can start with the token, through different symbols.
    fn inline(&self) -> Vec<String> {
        let ConflictDescriber { grammar, sources, .. } = self.describer;
        let heads: Vec<_> = self.bodies().iter().filter_map(|body| body.first()?.nonterminal()).collect();
        let names =
            |heads: &[RuleId]| wording::listed(heads.iter().map(|&head| subject(sources, head)), 2, "and");
        if self.has_endless_prefix() {
            let [ours, theirs] = self.productions.map(|production| self.describer.alternative(production));
            return vec![format!(
                "read what {ours} and {theirs} share with one rule, and tell them apart after it"
            )];
        }
        // A rule that the other alternative can start with will become the common prefix, so it is not
        // inlined.
        let hidden: Vec<_> = match heads[..] {
            [ours, theirs] if self.left_corners(ours).contains(&theirs) => vec![ours],
            [ours, theirs] if self.left_corners(theirs).contains(&ours) => vec![theirs],
            _ => heads,
        };
        let verb = if hidden.iter().any(|&head| grammar.is_named(head)) { "inline" } else { "multiply out" };
        let document = self.describer.document;
        let first = match hidden.iter().find_map(|&head| self.left_recursive_corner(head)) {
            Some(rule) => format!("remove the left recursion of {}, ", wording::code(grammar.name(rule))),
            None => String::new(),
        };
        let is_possible = self.can_rewrite
            && !hidden.is_empty()
            && hidden.iter().all(|&head| document.pin(grammar.owner(head)).is_none());
        let inline = is_possible
            .then(|| format!("{first}{verb} {}, then factor out the common prefix", names(&hidden)));
        let earlier = format!("always take {}", self.describer.alternative(self.productions[0]));
        inline.into_iter().chain(self.ambiguity.and_then(|_| self.prefer(&earlier))).collect()
    }

    /// Whether different rules derive the same prefixes of any length, so that factoring would never end.
    fn has_endless_prefix(&self) -> bool {
        matches!(self.verdict, RequiredLookahead::Pumped(pump) if !pump.shares_a_rule)
    }

    /// A rule cannot be inlined while it starts with itself.
    fn left_recursive_corner(&self, rule: RuleId) -> Option<RuleId> {
        let analysis = self.describer.document.analysis();
        self.left_corners(rule).into_iter().find(|&corner| analysis.left_recursive_group(corner).is_some())
    }

    /// `rule`, and the first few rules through which it can start with the token.
    fn left_corners(&self, rule: RuleId) -> Vec<RuleId> {
        const MAX_RULES: usize = 64;
        let ConflictDescriber { grammar, document, .. } = self.describer;
        let (mut found, mut next) = (vec![rule], 0);
        while next < found.len().min(MAX_RULES) {
            let bodies = grammar.productions(found[next]).iter().take(MAX_RULES);
            for head in bodies.filter_map(|body| body.first()?.nonterminal()) {
                if document.analysis().first(head).contains(self.token) && !found.contains(&head) {
                    found.push(head);
                }
            }
            next += 1;
        }
        found
    }

    /// One production starts with the token, and the other is predicted by FOLLOW.
    fn read_or_end(&self) -> Vec<String> {
        let ConflictDescriber { grammar, conflict, .. } = self.describer;
        let (subject, token) = (self.describer.subject(), wording::token(grammar, self.token));
        let Some(ambiguity) = self.ambiguity else {
            if !self.can_rewrite {
                return Vec::new();
            }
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
            leaf.terminal().is_some_and(|token| self.describer.conflict.tokens.contains(token))
        };
        let leaves = &ambiguity.leaves;
        leaves.iter().filter(|leaf| is_contested(leaf)).count() > 1 && !leaves.iter().all(is_contested)
    }

    /// The token that opens the ambiguous phrase and opens it again inside, as `if` does.
    fn opening_keyword(&self, ambiguity: &Ambiguity) -> Option<TerminalId> {
        let leaves = &ambiguity.leaves;
        let keyword =
            ambiguity.trees[0].nodes.get(1)?.symbol.terminal().filter(|&keyword| keyword != self.token)?;
        leaves[1..].contains(&keyword.into()).then_some(keyword)
    }

    fn prefer(&self, aim: &str) -> Option<String> {
        let line =
            preference(self.describer.document, self.describer.conflict).filter(|_| self.lost.is_none())?;
        Some(format!("to {aim}, add {}", wording::code(&line)))
    }
}
