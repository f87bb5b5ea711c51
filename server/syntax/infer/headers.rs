//! Tells rules from lines that only look like one, such as `Terminals: a b` and `Start = S`.
//!
//! A rule is tied to the others: they use its name, or it uses theirs in the way that a rule does.

use rustc_hash::FxHashSet;

use super::convention::Convention;
use super::heads::{self, Head, NO_ARROW, contains_word, is_evident_arrow, words};
use super::lines::Lines;
use crate::syntax::guess::is_capital_name;
use crate::syntax::scan;
use crate::syntax::spelling::{ARROWS, is_name_character};

/// Makes prose of such lines, or continuation lines where they stand inside a rule.
pub fn drop_false_heads(lines: &mut Lines<'_>) {
    let bodies = heads::bodies(&lines.masked, &lines.heads);
    let file = File::new(lines, &bodies);
    let (mut rules, mut continuations, mut prose) = (Vec::new(), Vec::new(), Vec::new());
    for (line, head) in lines.head_lines() {
        let above = rules.last().copied();
        if (!head.is_main || file.is_inside_word(head))
            && above.is_some_and(|above| file.continues(line, above))
        {
            continuations.push(line);
            continue;
        }
        let is_rule = if head.is_main {
            !file.is_header(line, head, above.is_none())
        } else {
            file.is_rule_with_other_arrow(line, head, above)
        };
        if is_rule { rules.push(line) } else { prose.push(line) }
    }
    // In the layout of the C standard, `default : statement` is an alternative.
    let is_list_layout = 2 * rules.iter().filter(|&&line| lines.body(line).is_empty()).count() > rules.len();
    for &line in continuations.iter().chain(&prose) {
        lines.heads[line] = None;
    }
    for line in prose {
        if !(is_list_layout && rules[0] < line && line < rules[rules.len() - 1]) {
            lines.masked.hide_line(Convention::Prose, line);
        }
    }
}

struct File<'a> {
    lines: &'a Lines<'a>,
    bodies: &'a str,
    used: FxHashSet<&'a str>,
    /// The names before the file's own arrow, and the last line that has one.
    main_names: FxHashSet<&'a str>,
    last_main: usize,
    lists_its_symbols: bool,
    /// Nearly all names are in angle brackets.
    is_angled: bool,
    /// All names are capitals, so they may stand inside words.
    may_run_together: bool,
    /// Nearly all rules have white space before their arrow, and after it.
    has_space_before_arrows: bool,
    has_space_after_arrows: bool,
}

impl<'a> File<'a> {
    fn new(lines: &'a Lines<'a>, bodies: &'a str) -> Self {
        let main = || lines.head_lines().filter(|(_, head)| head.is_main);
        let is_usual = |has: &dyn Fn(&Head) -> bool| {
            3 * main().filter(|(_, head)| has(head)).count() > 2 * main().count()
        };
        let mut file = Self {
            has_space_before_arrows: is_usual(&|head| head.name.end < head.arrow.start),
            has_space_after_arrows: is_usual(&|head| {
                lines.masked.text[head.arrow.end..].starts_with(char::is_whitespace)
            }),
            lines,
            bodies,
            used: words(bodies).collect(),
            main_names: main().map(|(_, head)| &lines.masked.text[head.name.clone()]).collect(),
            last_main: main().last().map_or(0, |(line, _)| line),
            lists_its_symbols: false,
            may_run_together: lines.arrow == NO_ARROW && lines.names.iter().all(|name| is_capital_name(name)),
            is_angled: 10 * lines.names.iter().filter(|name| name.starts_with('<')).count()
                >= 9 * lines.names.len(),
        };
        file.lists_its_symbols = lines.head_lines().any(|(line, head)| file.lists_symbols(line, head));
        file
    }

    /// For a line with the file's own arrow. Only `:`, `=` and the like are also found in headers.
    fn is_header(&self, line: usize, head: &Head, is_first: bool) -> bool {
        if ARROWS.contains(&&self.lines.masked.text[head.arrow.clone()]) {
            return false;
        }
        let (name, body) = (self.name(head), self.lines.body_text(line));
        let has_no_arrow = self.lines.arrow == NO_ARROW;
        if self.lists_symbols(line, head) || (has_no_arrow && self.is_angled && !name.starts_with('<')) {
            return true;
        }
        let names_start =
            self.lists_its_symbols && self.lines.names.contains(body.trim_matches(['{', '}', ' ']));
        let is_above_rule = || self.next_line(line).is_some_and(|next| self.lines.heads[next].is_some());
        let is_title =
            is_first && (matches!(body, "" | "{") && is_above_rule() || self.heads_table(line, head));
        let is_text =
            has_no_arrow && !body.is_empty() || self.lines.is_sentence(body, 5) && !name.starts_with('<');
        let is_like_remark = &self.lines.masked.text[head.name.end..head.arrow.end] == ":"
            && (matches!(name, "TODO" | "NOTE" | "FIXME")
                || self.has_space_before_arrows
                    && !self.uses_rule(body)
                    && !body.contains(['|', '"', '\'', '['])
                    && !body.is_empty()
                    && !self.is_above_bar(line));
        !self.is_used(name) && (names_start || is_title || is_like_remark || is_text && !self.uses_rule(body))
    }

    /// The colon of `KEYWORD:IF`.
    fn is_inside_word(&self, head: &Head) -> bool {
        let text = &self.lines.masked.text;
        self.has_space_after_arrows
            && &text[head.arrow.clone()] == ":"
            && text[..head.arrow.start].ends_with(is_name_character)
            && text[head.arrow.end..].starts_with(is_name_character)
    }

    fn is_rule_with_other_arrow(&self, line: usize, head: &Head, above: Option<usize>) -> bool {
        let (name, body) = (self.name(head), self.lines.body_text(line));
        if is_set(body) || self.lists_symbols(line, head) {
            return false;
        }
        if name.starts_with(['<', '＜']) || self.uses_rule(body) && body.contains(['|', '"']) {
            return true;
        }
        let arrow_of = |head: &Head| &self.lines.masked.text[head.arrow.clone()];
        let has_arrow = is_evident_arrow(arrow_of(head));
        let is_like_above = above
            .and_then(|above| self.lines.heads[above].as_ref())
            .is_some_and(|other| arrow_of(other) == arrow_of(head) && !words(body).any(|word| word == name));
        let is_among_rules = above.is_some()
            && line < self.last_main
            && words(body).nth(1).is_some()
            && !self.lines.is_sentence(body, 3);
        let is_tied = self.is_used(name) && name.len() > 1
            || self.uses_rule(body) && (has_arrow || is_among_rules || is_like_above);
        is_tied && !self.main_names.contains(name)
    }

    /// Whether a line stands inside the rule that starts on the line `above`.
    fn continues(&self, line: usize, above: usize) -> bool {
        let masked = &self.lines.masked;
        let previous = (0..line).rev().map(|line| masked.content(line)).find(|content| !content.is_empty());
        let is_indented = masked.indentation(line) > masked.indentation(above);
        masked.content(line).starts_with('|')
            || !masked.is_blank(line - 1)
                && (is_indented || previous.is_some_and(|previous| previous.ends_with('|')))
    }

    /// `Terminals: a b`, `V = {S, A}`, or all the rules' names in a row.
    fn lists_symbols(&self, line: usize, head: &Head) -> bool {
        const TITLES: [&str; 12] = [
            "terminals",
            "terminales",
            "terminais",
            "terminaux",
            "variables",
            "variaveis",
            "variáveis",
            "variablen",
            "alphabet",
            "alfabeto",
            "symbols",
            "终结符",
        ];
        let (name, body) = (self.name(head), self.lines.body_text(line));
        let names = &self.lines.names;
        if self.lines.arrow == NO_ARROW && names.len() > 3 && words(body).all(|word| names.contains(word)) {
            return words(body).collect::<FxHashSet<_>>().len() + 2 >= names.len().max(5);
        }
        let title = name.to_lowercase();
        let has_title = TITLES.iter().any(|known| title.ends_with(known))
            || matches!(&*title, "tokens" | "terminal" | "nonterminal" | "non-terminal" | "keywords");
        let has_bar = body.contains(" | ") || self.is_above_bar(line);
        let is_ebnf = body.ends_with(['*', '+']) && self.uses_rule(body)
            || body.ends_with(';') && body.contains(['\'', '"']);
        !self.is_used(name)
            && (has_title && (!body.is_empty() || !name.is_ascii()) && !has_bar && !is_ebnf
                || is_set(body) && name.chars().count() <= 2)
    }

    /// `Tokens:` or `Key:` above a table, in a file whose rules have a space before their arrow.
    fn heads_table(&self, line: usize, head: &Head) -> bool {
        let is_spaced = |(_, head): &(usize, &Head)| head.name.end < head.arrow.start;
        let mut rows = (line + 1..self.lines.heads.len())
            .take_while(|&row| self.lines.heads[row].is_none() && !self.lines.masked.lines[row].is_directive);
        &self.lines.masked.text[head.name.end..head.arrow.end] == ":"
            && self.lines.body(line).is_empty()
            && self.lines.head_lines().filter(is_spaced).count() > 2 * self.lines.head_lines().count() / 3
            && rows.all(|row| !self.uses_rule(self.lines.masked.content(row)))
    }

    fn is_above_bar(&self, line: usize) -> bool {
        self.next_line(line).is_some_and(|next| self.lines.masked.content(next).starts_with('|'))
    }

    fn is_used(&self, name: &str) -> bool {
        self.used.contains(name)
            || scan::name(name) != Some(name.len()) && contains_word(self.bodies, name)
            || self.may_run_together && self.bodies.contains(name)
    }

    fn uses_rule(&self, body: &str) -> bool {
        words(body).any(|word| self.lines.names.contains(word))
            || self.may_run_together && self.lines.names.iter().any(|name| body.contains(name))
    }

    fn name(&self, head: &Head) -> &'a str {
        &self.lines.masked.text[head.name.clone()]
    }

    fn next_line(&self, line: usize) -> Option<usize> {
        (line + 1..self.lines.heads.len()).find(|&next| !self.lines.masked.content(next).is_empty())
    }
}

/// `{a, b, c}`
fn is_set(body: &str) -> bool {
    body.starts_with('{')
        && body.trim_end_matches([',', ';', '.']).ends_with('}')
        && body.contains(',')
        && !body.contains(['"', '\'', '|'])
}
