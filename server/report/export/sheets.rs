//! The sets and the parse table, as blocks.

use super::Layout;
use super::blocks::{Block, Field, Sheet, SheetKind};
use crate::analysis::lookahead::{Word, Words};
use crate::common::english::counted;
use crate::grammar::RuleId;
use crate::report::listing::{Mark, Phrase, Piece};
use crate::report::table::{Entry, Row};
use crate::report::{Listing, ParseTable, Sets};

pub(super) fn of_sets<'a>(sets: &'a Sets<'a>) -> Vec<Block<'a>> {
    let listing = sets.listing;
    let rules = listing.named_rules().map(|rule| {
        let nullable = if listing.analysis.is_nullable(rule) { "yes" } else { "no" };
        let name = Field::line(vec![Piece::Rule(rule, None)]);
        vec![name, Field::prose(nullable), set(&sets.first(rule)), set(&sets.follow(rule))]
    });
    let rules = Sheet::new(&["Rule", "Nullable", &sets.title("FIRST"), &sets.title("FOLLOW")], rules);

    let marks = sets.marks();
    let have_overlaps = !marks.is_empty();
    let productions = sets.predictions().map(move |(rule, index, predict, overlaps)| {
        let marked = overlaps.iter().map(|(&mark, words)| (vec![Piece::Mark(mark)], phrases(words)));
        let mut fields = numbered(listing, rule, index);
        fields.push(set(&predict));
        if have_overlaps {
            fields.push(Field::Sets(marked.collect()));
        }
        fields
    });
    let header = ["No.", "Production", &sets.title("PREDICT"), "Shared"];
    let productions = Sheet::new(&header[..3 + usize::from(have_overlaps)], productions);

    let mut blocks = vec![Block::Sheet(rules), Block::Sheet(productions)];
    blocks.extend(helpers(listing));
    if have_overlaps {
        let mut lines = legend(marks);
        let remark = "These are the sets of a strong LL(k) parser. The table also tells contexts apart.";
        if sets.k > 1 {
            lines.push(vec![Piece::prose(remark)]);
        }
        blocks.push(Block::Note(lines));
    }
    blocks
}

pub(super) fn of_table<'a>(table: &'a ParseTable<'a>, layout: Layout) -> Vec<Block<'a>> {
    let listing = table.listing;
    let mut blocks = Vec::new();
    if layout == Layout::Numbers {
        let productions = listing.productions.iter().map(|&(rule, index)| numbered(listing, rule, index));
        blocks.push(Block::Sheet(Sheet::new(&["No.", "Production"], productions)));
    }
    blocks.push(Block::Sheet(if layout == Layout::List { sparse(table) } else { grid(table, layout) }));
    if table.has_context_rows() {
        let contexts = table.rows.iter().filter_map(|row| {
            let (_, follow) = row.local_follow.as_ref()?;
            Some(vec![Field::line(vec![row.label()]), Field::set(phrases(follow))])
        });
        blocks.push(Block::Sheet(Sheet::new(&["Context", "Followed by"], contexts)));
    }
    blocks.extend(helpers(listing));
    blocks.push(Block::Note(conclusion(table)));
    blocks
}

pub(super) fn grid<'a>(table: &'a ParseTable<'a>, layout: Layout) -> Sheet<'a> {
    let header = std::iter::once(Field::prose("Rule"))
        .chain(table.columns.iter().map(|word| Field::line(Piece::word(word))));
    let fields = move |row: &Row| {
        let shown = |&(production, mark): &Entry| match layout {
            Layout::Numbers => marked(mark, vec![number(table.listing, row.rule, production)]),
            Layout::Grid | Layout::List => marked(mark, table.production(row, production)),
        };
        let cells =
            table.dense_cells(row).into_iter().map(|cell| Field::Lines(cell.iter().map(shown).collect()));
        std::iter::once(Field::line(vec![row.label()])).chain(cells).collect()
    };
    Sheet { kind: SheetKind::Grid, header: header.collect(), rows: Box::new(table.rows.iter().map(fields)) }
}

fn sparse<'a>(table: &'a ParseTable<'a>) -> Sheet<'a> {
    let rows = table.rows.iter().flat_map(move |row| {
        table.cell_groups(row).into_iter().map(move |group| {
            let entry = |&(production, mark): &Entry| marked(mark, table.production(row, production));
            let productions = Field::Lines(group.entries.iter().map(entry).collect());
            vec![Field::line(vec![row.label()]), Field::set(phrases(&group.words)), productions]
        })
    });
    Sheet { kind: SheetKind::List, ..Sheet::new(&["Rule", "Lookahead", "Production"], rows) }
}

fn conclusion(table: &ParseTable<'_>) -> Vec<Phrase> {
    let (listing, k) = (table.listing, table.k);
    let marked = table.marked_cells();
    let [unresolved, resolved, later] =
        [Mark::Conflict, Mark::Preferred, Mark::Later].map(|mark| marked.get(&mark).copied().unwrap_or(0));
    let recursive = listing
        .named_rules()
        .find(|&rule| listing.analysis.has_forbidden_left_recursion(listing.grammar, rule));
    let cells = format!("{} with a conflict", counted(unresolved, "cell"));
    let conclusion = match recursive {
        Some(rule) => {
            let rest = if unresolved > 0 {
                format!("is left-recursive; {cells}.")
            } else {
                "is left-recursive.".into()
            };
            vec![Piece::prose(format!("Not LL({k}):")), Piece::Rule(rule, None), Piece::prose(rest)]
        }
        None if unresolved > 0 => vec![Piece::prose(format!("Not LL({k}): {cells}."))],
        None if later > 0 => {
            let (declared, cells) = (listing.grammar.directives.lookahead_label(), counted(later, "cell"));
            vec![Piece::prose(format!(
                "LL({declared}), with {cells} decided by more than {}.",
                counted(k, "token")
            ))]
        }
        None if resolved > 0 => {
            vec![Piece::prose(format!("LL({k}), with {} resolved by %prefer.", counted(resolved, "cell")))]
        }
        None => vec![Piece::prose(format!("LL({k}): no cell has a conflict."))],
    };
    [legend(marked.into_keys()), vec![conclusion]].concat()
}

fn legend(marks: impl IntoIterator<Item = Mark>) -> Vec<Phrase> {
    marks.into_iter().map(|mark| vec![Piece::Mark(mark), Piece::prose(mark.meaning())]).collect()
}

fn helpers<'a>(listing: &'a Listing<'a>) -> Option<Block<'a>> {
    let mut helpers =
        listing.rules.iter().copied().filter(|&rule| !listing.grammar.is_named(rule)).peekable();
    helpers.peek()?;
    let rows = helpers.map(|helper| {
        vec![Field::line(vec![Piece::Rule(helper, None)]), Field::line(listing.meaning(helper))]
    });
    Some(Block::Sheet(Sheet::new(&["Group", "Stands for"], rows)))
}

fn numbered(listing: &Listing<'_>, rule: RuleId, index: usize) -> Vec<Field> {
    vec![Field::line(vec![number(listing, rule, index)]), Field::line(listing.production(rule, index))]
}

fn number(listing: &Listing<'_>, rule: RuleId, index: usize) -> Piece {
    Piece::prose(listing.numbers(rule)[index].to_string())
}

fn marked(mark: Option<Mark>, phrase: Phrase) -> Phrase {
    mark.map(Piece::Mark).into_iter().chain(phrase).collect()
}

fn set(words: &Words) -> Field {
    let mut members = phrases(&words.words);
    if !words.is_complete {
        members.push(vec![Piece::prose("…")]);
    }
    Field::set(members)
}

fn phrases(words: &[Word]) -> Vec<Phrase> {
    words.iter().map(|word| Piece::word(word)).collect()
}
