//! A railroad diagram for each rule. A branch carries the mark that its production has in the table.

mod track;

use rustc_hash::FxHashMap;

use super::markup::{Markup, escape};
use super::tree::Label;
use crate::common::english::number;
use crate::grammar::{Role, RuleId, Symbol};
use crate::report::ParseTable;
use crate::report::listing::Mark;

use track::Track;

/// The limit on boxes and branches in one diagram.
const MAX_PARTS: usize = 2_000;

pub fn render(markup: &Markup<'_>, table: &ParseTable<'_>) -> String {
    let (listing, marks) = (markup.listing, marks(markup, table));
    let figure = |rule| {
        let name = escape(listing.grammar.name(rule));
        let track = Builder { markup, marks: &marks, parts: 0 }.rule(rule);
        format!(
            "<figure id=\"{}\"><figcaption><var{}>{name}</var></figcaption><div class=\"canvas\">{}</div></figure>\n",
            markup.anchor(rule),
            markup.source(&listing.document.name_range(rule)),
            track.diagram(&name)
        )
    };
    let figures: Vec<_> = listing.named_rules().filter(|&rule| markup.shows(rule)).map(figure).collect();
    markup.batches("diagrams", &figures)
}

type Marks = FxHashMap<(RuleId, usize), Mark>;

fn marks(markup: &Markup<'_>, table: &ParseTable<'_>) -> Marks {
    let (grammar, analysis) = (markup.listing.grammar, markup.listing.analysis);
    let mut marks = Marks::default();
    for row in table.rows.iter().filter(|row| markup.shows(row.rule)) {
        let productions = grammar.productions(row.rule).iter().enumerate();
        let recursive =
            productions.filter(|(_, symbols)| analysis.recursive_corner(row.rule, symbols).is_some());
        if analysis.has_forbidden_left_recursion(grammar, row.rule) {
            marks.extend(recursive.map(|(production, _)| ((row.rule, production), Mark::Conflict)));
        }
        let Some(contested) = analysis.contested_tokens(row.rule) else { continue };
        for (production, mark) in
            table.cells_for(row, Some(contested)).iter().flat_map(|cell| table.entries(row, cell))
        {
            let Some(mark) = mark else { continue };
            marks.entry((row.rule, production)).and_modify(|known| *known = mark.min(*known)).or_insert(mark);
        }
    }
    marks
}

struct Builder<'a> {
    markup: &'a Markup<'a>,
    marks: &'a Marks,
    parts: usize,
}

impl Builder<'_> {
    /// Recurses as deep as groups nest.
    fn rule(&mut self, rule: RuleId) -> Track {
        let grammar = self.markup.listing.grammar;
        let count = grammar.written_alternatives(rule).count();
        let mut branches = Vec::new();
        for (production, symbols) in grammar.written_alternatives(rule).enumerate() {
            if !self.add_part() {
                branches.push(omitted(count - production));
                break;
            }
            let track = self
                .sequence(rule, production, symbols)
                .captioned(grammar.node_name(rule, production).map(|name| format!("%as {name}")));
            branches.push(track.marked(self.mark(rule, production)));
        }
        let bypass = Track::sequence(Vec::new()).marked(self.mark(rule, count));
        match grammar.role(rule) {
            Role::Named | Role::Group => Track::choice(branches),
            Role::Optional | Role::Again => Track::choice([bypass].into_iter().chain(branches).collect()),
            Role::ZeroOrMore => Track::choice(vec![bypass, Track::repeat(Track::choice(branches), None)]),
            Role::OneOrMore => {
                let again = grammar.productions(rule)[0].last().and_then(|symbol| symbol.nonterminal());
                let [round, exit] =
                    [0, 1].map(|production| again.and_then(|again| self.mark(again, production)));
                let exit = exit.map(|mark| Track::sequence(Vec::new()).marked(Some(mark)));
                Track::sequence(
                    [Track::repeat(Track::choice(branches), round)].into_iter().chain(exit).collect(),
                )
            }
        }
    }

    fn sequence(&mut self, choice: RuleId, production: usize, symbols: &[Symbol]) -> Track {
        let (markup, listing) = (self.markup, self.markup.listing);
        let mut tracks = Vec::new();
        for (position, &symbol) in symbols.iter().enumerate() {
            if !self.add_part() {
                tracks.push(omitted(symbols.len() - position));
                break;
            }
            let track = match symbol.nonterminal() {
                Some(helper) if !listing.grammar.is_named(helper) => self.rule(helper),
                rule => {
                    let target = rule.filter(|&rule| markup.shows(rule)).map(|rule| markup.anchor(rule));
                    Track::symbol(Label::of(listing, symbol), target)
                }
            };
            tracks.push(
                track.captioned(
                    listing.grammar.written_label(choice, production, position).map(str::to_owned),
                ),
            );
        }
        Track::sequence(tracks)
    }

    fn mark(&self, rule: RuleId, production: usize) -> Option<Mark> {
        self.marks.get(&(rule, production)).copied()
    }

    /// Counts one more part, and returns whether it is within the limit.
    fn add_part(&mut self) -> bool {
        self.parts += 1;
        self.parts <= MAX_PARTS
    }
}

fn omitted(count: usize) -> Track {
    Track::symbol(Label::filler(format!("… {} more", number(count))), None)
}
