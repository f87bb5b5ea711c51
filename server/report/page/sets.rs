//! The page's tables of nullable, FIRST and FOLLOW, and of the productions with PREDICT.

use rustc_hash::FxHashMap;

use super::markup::Markup;
use crate::analysis::lookahead::Words;
use crate::report::Sets;
use crate::report::listing::Piece;

pub fn of_rules(markup: &Markup<'_>, sets: &Sets<'_>) -> String {
    let listing = markup.listing;
    let row = |rule| {
        format!(
            r#"<tr id="sets-{}"{}><th scope="row">{}</th><td>{}</td><td>{}</td><td>{}</td></tr>"#,
            markup.anchor(rule),
            markup.source(&listing.document.name_range(rule)),
            markup.linked_phrase(&[Piece::Rule(rule, None)]),
            if listing.analysis.is_nullable(rule) { "yes" } else { "no" },
            set(markup, &sets.first(rule)),
            set(markup, &sets.follow(rule))
        )
    };
    let rows: Vec<_> = listing.named_rules().filter(|&rule| markup.shows(rule)).map(row).collect();
    markup.table("sets", &["Rule", "Nullable", &title(sets, "FIRST"), &title(sets, "FOLLOW")], &rows)
}

pub fn of_productions(markup: &Markup<'_>, sets: &Sets<'_>) -> String {
    let (listing, mut sources) = (markup.listing, FxHashMap::default());
    let mut rows = Vec::new();
    for (rule, index, predict, overlaps) in sets.predictions().take(markup.shown_productions) {
        let source =
            sources.entry(listing.grammar.owner(rule)).or_insert_with(|| listing.document.source(rule));
        let source = markup.source(&source.choice(listing.document, rule).productions[index].range);
        let number = listing.numbers(rule)[index];
        let mut production = markup.linked_phrase(&listing.production(rule, index));
        if index == 0 && !listing.grammar.is_named(rule) {
            let (helper, meaning) =
                (markup.piece(&Piece::Rule(rule, None)), markup.phrase(&listing.meaning(rule)));
            production += &format!(r#"<span class="aside">{helper} stands for {meaning}</span>"#);
        }
        let mut predict = set(markup, &predict);
        for (&mark, words) in &overlaps {
            let (sign, meaning) = (markup.piece(&Piece::Mark(mark)), mark.meaning());
            predict += &format!(r#"<span class="aside">{sign} {meaning} on {}</span>"#, markup.set(words));
        }
        rows.push(format!(
            r#"<tr id="production-{number}"{source}><th scope="row">{number}</th><td>{production}</td><td>{predict}</td></tr>"#
        ));
    }
    let remark = match sets.k {
        1 => "",
        _ => {
            r#"<p class="lead">These are the sets of a strong LL(k) parser. The table also tells contexts apart.</p>"#
        }
    };
    remark.to_owned() + &markup.table("productions", &["No.", "Production", &title(sets, "PREDICT")], &rows)
}

fn set(markup: &Markup<'_>, words: &Words) -> String {
    markup.set(&words.words) + if words.is_complete { "" } else { " … (too large to list)" }
}

fn title(sets: &Sets<'_>, set: &str) -> String {
    if sets.k == 1 { set.into() } else { format!("{set}<sub>{}</sub>", sets.k) }
}
