//! Why a token is in FIRST or FOLLOW, as a chain of statements that each point into the file.

use std::ops::Range;

use super::fixes::conflicts_at;
use super::vocabulary::subject;
use crate::analysis::provenance::Reason;
use crate::document::Document;
use crate::grammar::{Role, RuleId, Symbol, TerminalId, Use};
use crate::ide::diagnostics::Sources;
use crate::ide::wording;

/// A fact, and the steps that lead to it. The user's symbols are in backticks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chain {
    /// As in "`else` is in FOLLOW(`tail`)".
    pub fact: String,
    /// Empty if the fact is that a token is not in a set.
    pub links: Vec<Link>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Link {
    pub range: Range<usize>,
    pub text: String,
}

/// Whether and why `token` is in FIRST of a named rule, and then the same for FOLLOW.
pub fn why(document: &Document, rule: RuleId, token: TerminalId) -> [Chain; 2] {
    const MAX_LINKS: usize = 200;
    let (grammar, analysis, sources) = (document.grammar(), document.analysis(), Sources::new(document));
    let sets = [
        ("FIRST", analysis.why_first(grammar, rule, token)),
        ("FOLLOW", analysis.why_follow(grammar, rule, token)),
    ];
    sets.map(|(set, reasons)| {
        let verb = if reasons.is_empty() { "is not in" } else { "is in" };
        let fact = format!("{} {verb} {set}({})", wording::token(grammar, token), subject(&sources, rule));
        Chain { fact, links: links(&sources, &reasons, MAX_LINKS) }
    })
}

/// For a hover on an alternative in conflict: why one token predicts it, and why another one too.
/// Empty if there is no conflict at `offset`.
pub fn why_conflict(document: &Document, offset: usize) -> Vec<Chain> {
    const MAX_LINKS: usize = 12;
    let (grammar, analysis, sources) = (document.grammar(), document.analysis(), Sources::new(document));
    let Some(conflict) = conflicts_at(&sources, &(offset..offset)).into_iter().next() else {
        return Vec::new();
    };
    let (rule, source) = (conflict.rule, sources.choice(conflict.rule));
    let predict = |production: usize| analysis.predict(rule, &grammar.productions(rule)[production]);
    let is_hovered = |&production: &usize| {
        let range = &source.productions[production].range;
        range.start <= offset && offset <= range.end
    };
    let hovered = conflict.productions.iter().copied().find(is_hovered).unwrap_or(conflict.productions[0]);
    let tokens = grammar.sorted(predict(hovered).intersection(&conflict.tokens).iter());
    let Some(&token) = tokens.first() else { return Vec::new() };
    let mut others = conflict.productions.iter().copied().filter(|&other| other != hovered);
    let candidate = others.find(|&other| predict(other).contains(token));

    let chain = |production: usize| {
        let (reasons, token) =
            (analysis.why_predict(grammar, rule, production, token), wording::token(grammar, token));
        let fact = match reasons.first() {
            Some(Reason::StartsWith(_)) => {
                let alternative = wording::excerpt(document, source.productions[production].range.clone());
                format!("{token} is in FIRST({alternative})")
            }
            _ => format!("{0} can be empty, and {token} is in FOLLOW({0})", subject(&sources, rule)),
        };
        Chain { fact, links: links(&sources, &reasons, MAX_LINKS) }
    };
    let mut chains: Vec<_> = [hovered].into_iter().chain(candidate).map(chain).collect();
    chains.dedup();
    chains
}

/// A chain of more than `limit` links loses its middle.
fn links(sources: &Sources<'_>, reasons: &[Reason], limit: usize) -> Vec<Link> {
    let describe =
        |reasons: &[Reason]| reasons.iter().filter_map(|&reason| link(sources, reason)).collect::<Vec<_>>();
    if reasons.len() <= limit {
        return describe(reasons);
    }
    let (head, tail) = (describe(&reasons[..limit / 2]), describe(&reasons[reasons.len() - limit / 2..]));
    let range = head.last().map_or(0..0, |link| link.range.clone());
    let text = format!("… and so on, through {}", wording::counted(reasons.len() - limit, "more production"));
    [head, vec![Link { range, text }], tail].concat()
}

/// `None` for the steps through the repetition of a `+` loop, which the user did not write.
fn link(sources: &Sources<'_>, reason: Reason) -> Option<Link> {
    let (document, grammar) = (sources.document, sources.document.grammar());
    let (rule, production, position) = match reason {
        Reason::IsStart(rule) => {
            let text = format!("{} is a start symbol, so the input can end after it", subject(sources, rule));
            return Some(Link { range: document.name_range(rule), text });
        }

        Reason::FollowedBy { site, position } => (site.rule, site.production(), position),
        Reason::StartsWith(site) | Reason::Ends(site) => (site.rule, site.production(), site.position()),
    };
    let (symbols, choice) = (&grammar.productions(rule)[production], sources.choice(rule));
    let (source, choice_name) = (&choice.productions[production], subject(sources, rule));
    let is_next_round = |position: usize| {
        position + 1 == symbols.len() && matches!(grammar.role(rule), Role::ZeroOrMore | Role::OneOrMore)
    };
    let name = |position: usize| match symbols[position] {
        Symbol::Nonterminal(_) if is_next_round(position) => format!("another round of {choice_name}"),
        Symbol::Nonterminal(rule) => subject(sources, rule),
        Symbol::Terminal(token) => wording::token(grammar, token),
    };
    let since_empty = |mut between: Range<usize>| {
        between.end -= usize::from(!between.is_empty() && is_next_round(between.end - 1));
        if between.is_empty() {
            return String::new();
        }
        let range = source.symbols[between.start].start..source.symbols[between.end - 1].end;
        format!(", since {} can be empty", wording::excerpt(document, range))
    };
    let after = |site: Use| site.position() + 1;
    let (fact, skipped) = match reason {
        _ if grammar.role(rule) == Role::Again => return None,
        Reason::Ends(_) if is_next_round(position) => return None,
        Reason::Ends(site) => {
            (format!("{} can end {choice_name}", name(position)), after(site)..symbols.len())
        }
        Reason::FollowedBy { site, .. } => (
            format!("{} can be followed by {}", name(site.position()), name(position)),
            after(site)..position,
        ),
        _ => (format!("{choice_name} can start with {}", name(position)), 0..position),
    };
    // A group is named by its text, which shows the alternative already.
    let within = match grammar.is_named(rule) {
        true if symbols.len() > 1 => format!(" in {}", wording::excerpt(document, source.range.clone())),
        _ => String::new(),
    };
    Some(Link {
        range: source.symbols[position].clone(),
        text: format!("{fact}{within}{}", since_empty(skipped)),
    })
}
