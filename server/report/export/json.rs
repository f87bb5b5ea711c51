//! The sets, the table and the steps as JSON, with a line for each rule and each production.

use std::io::{Result, Write};

use serde_json::{Map, Value, json};

use crate::analysis::lookahead::Word;
use crate::document::splice::StepText;
use crate::grammar::{RuleId, TerminalId};
use crate::report::rounds::{Cause, Gain, Iteration};
use crate::report::table::Row;
use crate::report::{Listing, ParseTable, Rounds, Sets};

/// With `rounds`, they are added under the key `steps`.
pub fn write_sets(out: &mut dyn Write, sets: &Sets<'_>, rounds: Option<&Rounds>) -> Result<()> {
    let listing = sets.listing;
    let rules = listing.named_rules().map(|rule| {
        let (first, follow) = (sets.first(rule).words, sets.follow(rule).words);
        let record = json!({
            "nullable": listing.analysis.is_nullable(rule),
            "first": words(listing, sets.k, &first),
            "follow": words(listing, sets.k, &follow),
        });
        member(listing.grammar.name(rule), &record)
    });
    let productions = listing.productions.iter().map(|&(rule, index)| {
        let mut record = production(listing, rule, index);
        record["predict"] = words(listing, sets.k, &sets.predict(rule, index).words);
        record.to_string()
    });
    write!(out, "{{\n  \"k\": {},\n  \"complete\": {}", sets.k, sets.is_complete())?;
    write_section(out, "rules", OBJECT, rules)?;
    write_section(out, "productions", ARRAY, productions)?;
    if let Some(Rounds { nullable, first, follow }) = rounds {
        let sets = [("nullable", nullable), ("first", first), ("follow", follow)];
        write_section(
            out,
            "steps",
            OBJECT,
            sets.into_iter().map(|(key, set)| member(key, &iteration(listing, set))),
        )?;
    }
    writeln!(out, "\n}}")
}

/// `grammar` is null for a step that is not shown.
pub fn write_rewrite(out: &mut dyn Write, steps: &[StepText]) -> Result<()> {
    let steps: Value =
        steps.iter().map(|step| json!({"description": step.description, "grammar": step.text})).collect();
    writeln!(out, "{:#}", json!({"steps": steps}))
}

pub fn write_table(out: &mut dyn Write, table: &ParseTable<'_>) -> Result<()> {
    let (listing, grammar) = (table.listing, table.listing.grammar);
    let label = |row: &Row| listing.text(&row.label()).into_owned();
    let key = |word: &Word| match table.k {
        1 => grammar.terminal_label(word[0]).into_owned(),
        _ => listing.word_text(word),
    };
    let cells = table.rows.iter().map(|row| {
        let numbers =
            |indices: &[usize]| indices.iter().map(|&index| listing.numbers(row.rule)[index]).collect();
        let cells: Map<_, _> =
            table.cells(row).iter().map(|cell| (key(&cell.word), numbers(&cell.productions))).collect();
        member(&label(row), &cells.into())
    });
    let overlapping = table.rows.iter().filter(|row| listing.analysis.contested_tokens(row.rule).is_some());
    let preferred = overlapping.filter_map(|row| {
        let winners: Map<_, _> = (table.cells(row).iter())
            .filter_map(|cell| Some((key(&cell.word), listing.numbers(row.rule)[cell.preferred?].into())))
            .collect();
        (!winners.is_empty()).then(|| member(&label(row), &winners.into()))
    });
    let productions =
        listing.productions.iter().map(|&(rule, index)| production(listing, rule, index).to_string());

    let starts: Value =
        grammar.starts().iter().map(|&start| label(&table.rows[table.start_row(start)])).collect();
    write!(out, "{{\n  \"k\": {},\n  \"start\": {starts}", table.k)?;
    write_section(out, "productions", ARRAY, productions)?;
    write_section(out, "cells", OBJECT, cells)?;
    write_section(out, "preferred", OBJECT, preferred)?;
    if table.has_context_rows() {
        let rows = table.rows.iter().map(|row| member(&label(row), &context(table, row)));
        write_section(out, "rows", OBJECT, rows)?;
    }
    writeln!(out, "\n}}")
}

const ARRAY: [char; 2] = ['[', ']'];
const OBJECT: [char; 2] = ['{', '}'];

fn write_section(
    out: &mut dyn Write,
    key: &str,
    [opening, closing]: [char; 2],
    lines: impl Iterator<Item = String>,
) -> Result<()> {
    write!(out, ",\n  \"{key}\": {opening}")?;
    let mut is_empty = true;
    for line in lines {
        write!(out, "{}\n    {line}", if std::mem::take(&mut is_empty) { "" } else { "," })?;
    }
    write!(out, "{}{closing}", if is_empty { "" } else { "\n  " })
}

fn iteration(listing: &Listing<'_>, iteration: &Iteration) -> Value {
    let grammar = listing.grammar;
    let record = |gain: &Gain| {
        let production = gain.production.map(|(rule, index)| listing.numbers(rule)[index]);
        let mut record =
            json!({"round": gain.round, "rule": grammar.rule_label(gain.rule), "production": production});
        record["from"] = match gain.cause {
            Cause::Nullable => return record,
            Cause::Start => Value::Null,
            Cause::First(symbol) => json!({"first": grammar.label(symbol)}),
            Cause::Follow(rule) => json!({"follow": grammar.rule_label(rule)}),
        };
        record["added"] = grammar
            .sorted(gain.added.iter())
            .into_iter()
            .map(|token| grammar.terminal_label(token))
            .collect();
        record
    };
    let gains: Value = iteration.gains.iter().map(record).collect();
    json!({"rounds": iteration.last_round, "omitted": iteration.omitted, "gains": gains})
}

fn member(key: &str, value: &Value) -> String {
    format!("{}: {value}", Value::from(key))
}

fn production(listing: &Listing<'_>, rule: RuleId, index: usize) -> Value {
    let grammar = listing.grammar;
    let symbols: Value =
        grammar.productions(rule)[index].iter().map(|&symbol| grammar.label(symbol)).collect();
    json!({"number": listing.numbers(rule)[index], "rule": grammar.rule_label(rule), "symbols": symbols})
}

/// A row's rule, what follows it there, and the rows that each of its productions leads to.
fn context(table: &ParseTable<'_>, row: &Row) -> Value {
    let listing = table.listing;
    let calls = listing.numbers(row.rule).iter().enumerate().map(|(index, number)| {
        let callees = table.callee_rows(row, index).into_iter().flatten();
        let labels = callees.map(|callee| listing.text(&table.rows[callee].label()).into_owned());
        (number.to_string(), labels.collect::<Value>())
    });
    let mut record = json!({"rule": listing.grammar.rule_label(row.rule), "calls": calls.collect::<Value>()});
    if let Some((_, follow)) = &row.local_follow {
        record["follow"] = words(listing, table.k, follow);
    }
    record
}

/// For one token a word is a string, and for more it is an array. ε is omitted, since `nullable` gives it.
fn words(listing: &Listing<'_>, k: usize, words: &[Word]) -> Value {
    let label = |&token: &TerminalId| Value::from(listing.grammar.terminal_label(token));
    let value = |word: &Word| if k == 1 { label(&word[0]) } else { word.iter().map(label).collect() };
    words.iter().filter(|word| !word.is_empty()).map(value).collect()
}
