//! The parse table in reading order, for any lookahead: rows as in the file, and columns as the
//! terminals first appear there.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Listing;
use super::listing::{Mark, Phrase, Piece};
use crate::analysis::TokenSet;
use crate::analysis::lookahead::{ContextId, Contexts, Table, TableCell, Word};
use crate::common::{Budget, Exhausted};
use crate::grammar::{PerRule, RuleId, Symbol, TerminalId};

pub struct ParseTable<'a> {
    pub listing: &'a Listing<'a>,
    pub k: usize,
    pub rows: Vec<Row>,
    pub columns: Vec<Word>,
    column_indices: FxHashMap<Word, usize>,
    first_rows: PerRule<usize>,
    contexts: Option<Contexts>,
    context_rows: FxHashMap<ContextId, usize>,
}

pub struct Row {
    pub rule: RuleId,
    /// Set if the rule has several rows: this row's number, from 1, and its local FOLLOW set.
    pub local_follow: Option<(usize, Vec<Word>)>,
    context: Option<ContextId>,
    /// `None` for k = 1: those cells are computed on demand, since a table can be far larger than its grammar.
    cells: Option<Vec<TableCell>>,
}

/// The cells of a row that hold the same productions.
pub struct CellGroup {
    pub words: Vec<Word>,
    pub entries: Vec<Entry>,
}

/// A production in a cell, with its mark if it is not alone there.
pub type Entry = (usize, Option<Mark>);

impl<'a> ParseTable<'a> {
    pub fn new(listing: &'a Listing<'a>, k: usize, budget: &mut Budget) -> Result<Self, Exhausted> {
        if k == 1 {
            return Ok(Self::for_one_token(listing));
        }
        let Table { rows: found, contexts } = Table::new(listing.grammar, listing.analysis, k, budget)?;
        let words: FxHashSet<_> = found.iter().flat_map(|row| &row.cells).map(|cell| &cell.word).collect();
        let ranks: FxHashMap<_, usize> = terminals_in_order(listing).into_iter().zip(0..).collect();
        let rank = |word: &Word| word.iter().map(|token| ranks[token]).collect::<Vec<_>>();
        let mut columns: Vec<Word> = words.into_iter().cloned().collect();
        columns.sort_by_cached_key(rank);

        let mut by_rule = PerRule::<Vec<Row>>::new(listing.grammar.rule_capacity());
        for mut row in found {
            row.cells.sort_by_cached_key(|cell| rank(&cell.word));
            let local_follow = row.follow.map(|follow| (by_rule[row.rule].len() + 1, follow));
            let (rule, context) = (row.rule, row.context);
            by_rule[rule].push(Row { rule, local_follow, context, cells: Some(row.cells) });
        }
        let rows = listing.rules.iter().flat_map(|&rule| std::mem::take(&mut by_rule[rule])).collect();
        Ok(Self::indexed(listing, k, rows, columns, Some(contexts)))
    }

    pub fn for_one_token(listing: &'a Listing<'a>) -> Self {
        let rows =
            listing.rules.iter().map(|&rule| Row { rule, local_follow: None, context: None, cells: None });
        let columns = terminals_in_order(listing).into_iter().map(|token| Word::from_slice(&[token]));
        Self::indexed(listing, 1, rows.collect(), columns.collect(), None)
    }

    /// The cells that are not empty, from left to right.
    pub fn cells<'r>(&self, row: &'r Row) -> Cow<'r, [TableCell]> {
        self.cells_for(row, None)
    }

    /// Like [`Self::cells`], but may leave out cells whose word does not start with one of `tokens`.
    pub fn cells_for<'r>(&self, row: &'r Row, tokens: Option<&TokenSet>) -> Cow<'r, [TableCell]> {
        if let Some(cells) = &row.cells {
            return cells.into();
        }
        let mut cells = self.listing.analysis.row(self.listing.grammar, row.rule, tokens);
        cells.sort_by_cached_key(|cell| self.column(&cell.word));
        cells.into()
    }

    /// What each column holds in this row.
    pub fn dense_cells(&self, row: &Row) -> Vec<Vec<Entry>> {
        let mut dense = vec![Vec::new(); self.columns.len()];
        for cell in self.cells(row).iter() {
            dense[self.column(&cell.word)] = self.entries(row, cell);
        }
        dense
    }

    /// In the order of their productions.
    pub fn cell_groups(&self, row: &Row) -> Vec<CellGroup> {
        let mut groups = BTreeMap::<_, Vec<Word>>::new();
        let Listing { grammar, analysis, .. } = self.listing;
        let contested = analysis.contested_tokens(row.rule).cloned().unwrap_or_default();
        for cell in self.cells_for(row, Some(&contested)).iter() {
            groups.entry(self.entries(row, cell)).or_default().push(cell.word.clone());
        }
        // For one token, the cells with a single production come straight from its PREDICT set.
        for (production, symbols) in
            grammar.productions(row.rule).iter().enumerate().filter(|_| row.cells.is_none())
        {
            let mut tokens: Vec<_> =
                analysis.predict(row.rule, symbols).difference(&contested).iter().collect();
            tokens.sort_by_cached_key(|&token| self.column_indices[&[token][..]]);
            if !tokens.is_empty() {
                groups.insert(
                    vec![(production, None)],
                    tokens.into_iter().map(|token| Word::from_slice(&[token])).collect(),
                );
            }
        }
        groups.into_iter().map(|(entries, words)| CellGroup { words, entries }).collect()
    }

    pub fn find_column(&self, word: &Word) -> Option<usize> {
        self.column_indices.get(word).copied()
    }

    fn column(&self, word: &Word) -> usize {
        self.column_indices[word]
    }

    /// The index of the row in which a parse from this start symbol begins.
    pub fn start_row(&self, start: RuleId) -> usize {
        let position = self.listing.grammar.starts().iter().position(|&rule| rule == start);
        let context = self.contexts.as_ref().zip(position).map(|(contexts, index)| contexts.starts()[index]);
        self.row_of(start, context)
    }

    /// For each symbol of a production that is taken in `row`, the index of its own row if it is a rule.
    pub fn callee_rows(&self, row: &Row, production: usize) -> Vec<Option<usize>> {
        let contexts = self.contexts.as_ref().zip(row.context);
        let callees = contexts.map(|(contexts, context)| contexts.callees(context, production));
        let symbols = self.listing.grammar.productions(row.rule)[production].iter().enumerate();
        let row_at = |(position, symbol): (usize, &Symbol)| {
            Some(self.row_of(symbol.nonterminal()?, callees.and_then(|callees| callees[position])))
        };
        symbols.map(row_at).collect()
    }

    /// A production as it is taken in `row`, with each rule named by its own row: `S → a A[1] b`.
    pub fn production(&self, row: &Row, production: usize) -> Phrase {
        let symbols = &self.listing.grammar.productions(row.rule)[production];
        let body = symbols.iter().zip(self.callee_rows(row, production));
        let piece = |(&symbol, callee): (&Symbol, Option<usize>)| match callee {
            Some(callee) if row.context.is_some() => self.rows[callee].label(),
            _ => symbol.into(),
        };
        Piece::production(row.label(), body.map(piece))
    }

    /// Whether some rule has a row for each of several contexts.
    pub fn has_context_rows(&self) -> bool {
        self.rows.iter().any(|row| row.local_follow.is_some())
    }

    pub fn entries(&self, row: &Row, cell: &TableCell) -> Vec<Entry> {
        let is_shared = cell.productions.len() > 1;
        let mark = |production| self.listing.mark(row.rule, production, cell.preferred, self.k);
        cell.productions.iter().map(|&production| (production, is_shared.then(|| mark(production)))).collect()
    }

    /// For each mark, the number of cells in which a production has it.
    pub fn marked_cells(&self) -> BTreeMap<Mark, usize> {
        let mut counts = BTreeMap::new();
        for row in &self.rows {
            let Some(contested) = self.listing.analysis.contested_tokens(row.rule) else { continue };
            for cell in self.cells_for(row, Some(contested)).iter() {
                for mark in
                    self.entries(row, cell).into_iter().filter_map(|(_, mark)| mark).collect::<BTreeSet<_>>()
                {
                    *counts.entry(mark).or_default() += 1;
                }
            }
        }
        counts
    }

    fn row_of(&self, rule: RuleId, context: Option<ContextId>) -> usize {
        context.map_or(self.first_rows[rule], |context| self.context_rows[&context])
    }

    fn indexed(
        listing: &'a Listing<'a>,
        k: usize,
        rows: Vec<Row>,
        columns: Vec<Word>,
        contexts: Option<Contexts>,
    ) -> Self {
        let mut first_rows = PerRule::new(listing.grammar.rule_capacity());
        let mut context_rows = FxHashMap::default();
        for (index, row) in rows.iter().enumerate().rev() {
            first_rows[row.rule] = index;
            if let Some(context) = row.context {
                context_rows.insert(context, index);
            }
        }
        let column_indices = columns.iter().cloned().zip(0..).collect();
        Self { listing, k, rows, columns, column_indices, first_rows, contexts, context_rows }
    }
}

impl Row {
    pub fn label(&self) -> Piece {
        Piece::Rule(self.rule, self.local_follow.as_ref().map(|(number, _)| *number))
    }
}

fn terminals_in_order(listing: &Listing<'_>) -> Vec<TerminalId> {
    let symbols =
        listing.productions.iter().flat_map(|&(rule, index)| &listing.grammar.productions(rule)[index]);
    let mut seen = FxHashSet::from_iter([TerminalId::END]);
    let terminals = symbols.filter_map(|symbol| symbol.terminal()).filter(|&terminal| seen.insert(terminal));
    terminals.chain([TerminalId::END]).collect()
}
