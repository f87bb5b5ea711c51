//! Sets, languages and parse trees by repeating until nothing changes. It shares no code with the product.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use llgram::document::Document;

pub type Word = Vec<String>;
pub type Words = BTreeSet<Word>;
pub type WordsByRule = BTreeMap<String, Words>;

/// Plain productions. The first rule is the start, and a symbol without a rule is a terminal.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Plain {
    pub rules: Vec<(String, Vec<Word>)>,
}

impl Plain {
    /// The productions that llgram reads in `text`, helpers included. This is for the tests of the
    /// notation, where it is the result under test. An expected value comes from [`Self::read`].
    pub fn as_read_by_llgram(text: &str) -> Self {
        let document = Document::new(text);
        let grammar = document.grammar();
        let mut plain = Self::default();
        plain
            .rules
            .extend(grammar.starts().first().map(|&start| (grammar.name(start).to_owned(), Vec::new())));
        for (rule, index) in document.productions_in_order() {
            let symbols =
                grammar.productions(rule)[index].iter().map(|&symbol| grammar.label(symbol).into_owned());
            plain.add(&grammar.rule_label(rule), symbols.collect());
        }
        plain
    }

    pub fn add(&mut self, rule: &str, alternative: Word) {
        match self.rules.iter_mut().find(|(name, _)| name == rule) {
            Some((_, alternatives)) => alternatives.push(alternative),
            None => self.rules.push((rule.into(), vec![alternative])),
        }
    }

    pub fn start(&self) -> &str {
        &self.rules[0].0
    }

    pub fn alternatives(&self, rule: &str) -> Option<&[Word]> {
        self.rules.iter().find(|(name, _)| name == rule).map(|(_, alternatives)| &alternatives[..])
    }

    pub fn productions(&self) -> impl Iterator<Item = (&String, &Word)> {
        self.rules
            .iter()
            .flat_map(|(rule, alternatives)| alternatives.iter().map(move |alternative| (rule, alternative)))
    }

    /// FIRST_k. The empty word stands for ε.
    pub fn first(&self, k: usize) -> WordsByRule {
        self.least(|first| {
            self.productions().map(|(rule, symbols)| (rule.clone(), first_of(symbols, first, k))).collect()
        })
    }

    /// FOLLOW_k, with `$` for the end. Unreachable rules get nothing and give nothing.
    pub fn follow(&self, k: usize) -> WordsByRule {
        let first = self.first(k);
        self.least(|follow| {
            let mut found = vec![(self.start().to_owned(), Words::from([vec!["$".into()]]))];
            for (rule, symbols) in self.productions().filter(|(rule, _)| !follow[*rule].is_empty()) {
                for (position, symbol) in
                    symbols.iter().enumerate().filter(|(_, symbol)| follow.contains_key(*symbol))
                {
                    found.push((
                        symbol.clone(),
                        concat(&first_of(&symbols[position + 1..], &first, k), &follow[rule], k),
                    ));
                }
            }
            found
        })
    }

    /// For each rule that has any, the lookaheads that predict two of its alternatives.
    pub fn strong_conflicts(&self, k: usize) -> WordsByRule {
        let (first, follow) = (self.first(k), self.follow(k));
        let mut conflicts = WordsByRule::new();
        for (rule, alternatives) in &self.rules {
            let mut seen = Words::new();
            for word in alternatives
                .iter()
                .flat_map(|symbols| concat(&first_of(symbols, &first, k), &follow[rule], k))
            {
                if !seen.insert(word.clone()) {
                    conflicts.entry(rule.clone()).or_default().insert(word);
                }
            }
        }
        conflicts
    }

    pub fn left_recursive(&self) -> BTreeSet<String> {
        let first = self.first(1);
        let is_nullable =
            |symbol: &String| first.get(symbol).is_some_and(|words| words.contains(&Word::new()));
        let corners = self.closure(|symbols| {
            symbols.iter().position(|symbol| !is_nullable(symbol)).map_or(symbols.len(), |solid| solid + 1)
        });
        corners
            .into_iter()
            .filter(|(rule, corners)| corners.contains(std::slice::from_ref(rule)))
            .map(|(rule, _)| rule)
            .collect()
    }

    pub fn reachable(&self) -> BTreeSet<String> {
        let below = self.closure(Vec::len).remove(self.start()).unwrap();
        below.into_iter().flatten().chain([self.start().to_owned()]).collect()
    }

    pub fn productive(&self) -> BTreeSet<String> {
        let ends = self.least(|ends| {
            let productions = self.productions().filter(|(_, symbols)| {
                symbols.iter().all(|symbol| ends.get(symbol).is_none_or(|mark| !mark.is_empty()))
            });
            productions.map(|(rule, _)| (rule.clone(), Words::from([Word::new()]))).collect()
        });
        ends.into_iter().filter(|(_, mark)| !mark.is_empty()).map(|(rule, _)| rule).collect()
    }

    pub fn is_reduced(&self) -> bool {
        self.reachable().len() == self.rules.len() && self.productive().len() == self.rules.len()
    }

    /// For each rule, every sentence of at most `length` tokens.
    pub fn languages(&self, length: usize) -> WordsByRule {
        self.least(|known| {
            let sentences = |symbols: &Word| {
                symbols.iter().fold(Words::from([Word::new()]), |heads, symbol| {
                    let mut tails: Vec<Word> = known
                        .get(symbol)
                        .map_or(vec![vec![symbol.clone()]], |words| words.iter().cloned().collect());
                    tails.sort_by_key(Vec::len);
                    let extend = |head: &Word| -> Vec<Word> {
                        let fitting = tails.iter().take_while(|tail| head.len() + tail.len() <= length);
                        fitting.map(|tail| [&head[..], tail].concat()).collect()
                    };
                    heads.iter().flat_map(extend).collect()
                })
            };
            self.productions().map(|(rule, symbols)| (rule.clone(), sentences(symbols))).collect()
        })
    }

    /// The parse trees of a sentence: 0, 1, or 2 for two or more.
    pub fn count_trees(&self, tokens: &[String]) -> usize {
        let mut counts = Counts { grammar: self, tokens, known: BTreeMap::new() };
        for (width, start) in
            (0..=tokens.len()).flat_map(|width| (0..=tokens.len() - width).map(move |start| (width, start)))
        {
            let mut has_changed = true;
            while std::mem::take(&mut has_changed) {
                for (rule, alternatives) in &self.rules {
                    let derivations = alternatives
                        .iter()
                        .map(|symbols| counts.derivations(symbols, start, start + width))
                        .sum::<usize>()
                        .min(2);
                    has_changed |=
                        counts.known.insert((rule, start, start + width), derivations).unwrap_or(0)
                            != derivations;
                }
            }
        }
        counts.known[&(self.start(), 0, tokens.len())]
    }

    /// For each rule, the rules below it through the first `reach(symbols)` symbols of each production.
    fn closure(&self, reach: impl Fn(&Word) -> usize) -> WordsByRule {
        self.least(|below| {
            let edges = self.productions().flat_map(|(rule, symbols)| {
                symbols[..reach(symbols)].iter().map(move |symbol| (rule, symbol))
            });
            let with_all_below = |symbol: &String| {
                Some(below.get(symbol)?.iter().cloned().chain([vec![symbol.clone()]]).collect())
            };
            edges.filter_map(|(rule, symbol)| Some((rule.clone(), with_all_below(symbol)?))).collect()
        })
    }

    fn least(&self, step: impl Fn(&WordsByRule) -> Vec<(String, Words)>) -> WordsByRule {
        let mut known: WordsByRule =
            self.rules.iter().map(|(rule, _)| (rule.clone(), Words::new())).collect();
        loop {
            let mut has_grown = false;
            for (rule, words) in step(&known) {
                let set = known.get_mut(&rule).unwrap();
                for word in words {
                    has_grown |= set.insert(word);
                }
            }
            if !has_grown {
                return known;
            }
        }
    }
}

/// Textbook notation, one rule to a line.
impl fmt::Display for Plain {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.rules.iter().try_for_each(|(rule, alternatives)| {
            let written: Vec<_> = alternatives
                .iter()
                .map(|symbols| if symbols.is_empty() { "ε".into() } else { symbols.join(" ") })
                .collect();
            writeln!(formatter, "{rule} -> {}", written.join(" | "))
        })
    }
}

pub fn concat(heads: &Words, tails: &Words, k: usize) -> Words {
    let (full, short): (Words, Words) = heads.iter().cloned().partition(|head| head.len() >= k);
    let joined = short
        .iter()
        .flat_map(|head| tails.iter().map(move |tail| head.iter().chain(tail).take(k).cloned().collect()));
    joined.chain(full).collect()
}

pub fn first_of(symbols: &[String], first: &WordsByRule, k: usize) -> Words {
    symbols.iter().fold(Words::from([Word::new()]), |heads, symbol| match first.get(symbol) {
        Some(tails) => concat(&heads, tails, k),
        None => concat(&heads, &Words::from([vec![symbol.clone()]]), k),
    })
}

struct Counts<'a> {
    grammar: &'a Plain,
    tokens: &'a [String],
    known: BTreeMap<(&'a str, usize, usize), usize>,
}

impl Counts<'_> {
    fn derivations(&self, symbols: &[String], start: usize, end: usize) -> usize {
        let Some((symbol, rest)) = symbols.split_first() else { return usize::from(start == end) };
        let of_symbol = |middle: usize| match self.grammar.alternatives(symbol) {
            Some(_) => self.known.get(&(symbol.as_str(), start, middle)).copied().unwrap_or(0),
            None => usize::from(middle == start + 1 && self.tokens[start] == *symbol),
        };
        (start..=end)
            .filter(|&middle| of_symbol(middle) > 0)
            .map(|middle| of_symbol(middle) * self.derivations(rest, middle, end))
            .sum()
    }
}
