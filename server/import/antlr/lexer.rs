//! Lexer rules as `%token`, `%skip`, `%more` and `%fragment` lines, each at the place of its rule.
//!
//! When two rules match the same text, ANTLR takes the earlier. So does `.ll`, except that a spelling beats
//! any pattern. A keyword that an earlier rule matches is therefore written as a pattern.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Entry, LexerRule, Role, lexer_rules};
use crate::common::{Budget, Cancellation};
use crate::grammar::{DEFAULT_MODE, Matcher, ModeCommand};
use crate::import::draft::{Commands, Item, Name};
use crate::import::expression::{Expression, elements};
use crate::import::notes::Notes;
use crate::import::pattern::{CompileError, Compiled, Compiler, NOTHING, Pattern};

const STEPS_FOR_TIES: u64 = 50_000_000;

pub struct Lexer<'rules> {
    pub compiler: Compiler<'rules>,
    rules: Vec<&'rules LexerRule>,
    modes: FxHashSet<&'rules str>,
    /// By rule, the matcher of each of its lines.
    matchers: FxHashMap<&'rules str, Compiled<Vec<Matcher>>>,
    /// The tokens that have a line, or will have one.
    declared: FxHashSet<&'rules str>,
}

impl<'rules> Lexer<'rules> {
    pub fn new(entries: &'rules [Entry], notes: &mut Notes) -> Self {
        let rules: Vec<_> = lexer_rules(entries).collect();
        let compiler = Compiler::new(&rules.iter().map(|rule| &rule.definition).collect::<Vec<_>>());
        let mode =
            |entry: &'rules Entry| if let Entry::Mode(mode) = entry { Some(mode.as_str()) } else { None };
        let modes = entries.iter().filter_map(mode).chain([DEFAULT_MODE]).collect();
        let (matchers, declared) = Default::default();
        let mut lexer = Self { compiler, rules, modes, matchers, declared };
        let mut ties = Ties {
            earlier: FxHashMap::default(),
            budget: Budget::new(STEPS_FOR_TIES, &Cancellation::default()),
        };
        for rule in lexer.rules.clone().into_iter().filter(|rule| rule.role != Role::Fragment) {
            let matchers = lexer.compile(rule, &mut ties, notes);
            lexer.declared.extend(rule.token().filter(|_| matchers.is_ok()));
            lexer.matchers.insert(&rule.definition.name.text, matchers);
        }
        lexer.keep_one_spelling_per_token();
        lexer
    }

    /// The text of the rule, if it is written as a spelling.
    pub fn spelling(&self, rule: &LexerRule) -> Option<&str> {
        match self.matchers.get(&*rule.definition.name.text)?.as_deref() {
            Ok([Matcher::Spelling(text)]) if rule.token().is_some() => Some(text),
            _ => None,
        }
    }

    /// Without a `%skip` line, the default mode of `.ll` skips white space.
    pub fn preamble(&self) -> Vec<Item> {
        let skips = |rule: &&LexerRule| {
            rule.role == Role::Skipped
                && rule.mode == DEFAULT_MODE
                && self.matchers[&*rule.definition.name.text].is_ok()
        };
        if self.rules.is_empty() || self.rules.iter().any(skips) {
            return Vec::new();
        }
        let subject = if self.modes.len() > 1 { "The default mode" } else { "The lexer" };
        let comment = Item::comment_line(&format!("{subject} skips nothing, not even white space."));
        vec![Item::BlankLine, comment, Item::skip(NOTHING)]
    }

    pub fn translate(&mut self, rule: &'rules LexerRule, notes: &mut Notes) -> Vec<Item> {
        let Name { text: name, location } = &rule.definition.name;
        let mut items = Vec::from_iter(self.compiler.fragment(name));
        match (self.matchers.get(name.as_str()).cloned(), rule.token()) {
            (None, _) => {}
            (Some(Ok(matchers)), token) => {
                let commands = self.commands(rule, notes);
                items.extend(matchers.into_iter().map(|matcher| match token {
                    Some(token) => Item::Token(Name::new(token, *location), matcher, commands.clone()),
                    None if rule.role == Role::More => Item::More(matcher, commands.clone()),
                    None => Item::Skip(matcher, commands.clone()),
                }));
            }
            (Some(Err(error)), Some(token)) if self.declared.insert(token) => {
                notes.add(*location, format!("`{token}` is declared without a pattern: {error}"));
                items.push(Item::Tokens(vec![Name::new(token, *location)]));
            }
            (Some(Err(error)), _) => {
                notes.add(*location, format!("`{name}` is left out: {error}"));
                items.push(Item::left_out(name));
            }
        }
        let last = items.pop().unwrap_or_else(|| Item::inlined(name));
        let comments = rule.definition.comments();
        if items.is_empty() {
            return last.with_comments(comments);
        }
        let mut lines = items.remove(0).with_comments(comments);
        lines.extend(items.into_iter().chain([last]));
        lines
    }

    fn compile(
        &mut self,
        rule: &'rules LexerRule,
        ties: &mut Ties<'rules>,
        notes: &mut Notes,
    ) -> Compiled<Vec<Matcher>> {
        let Name { text: name, location } = &rule.definition.name;
        let pattern = self.compiler.pattern(name)?;
        if pattern.reads_end {
            notes.add(*location, format!("`EOF` is left out of `{name}`, which may end there without it"));
        }
        let mut matchers = Vec::new();
        for line in self.compiler.token_pattern(&pattern)?.lines() {
            let matcher = match self.compiler.token_matcher(line) {
                Err(CompileError::NoText) => continue,
                other => other?,
            };
            if line.has_lazy_loop && !line.has_call {
                notes.add(
                    *location,
                    format!("`{name}` keeps its non-greedy loops, and so ends at its first match"),
                );
            }
            let winner =
                if let Matcher::Spelling(text) = &matcher { ties.winner(&rule.mode, text) } else { None };
            if let Some(winner) = winner.filter(|_| rule.token().is_some()) {
                notes.add(
                    *location,
                    format!(
                        "`{name}` becomes a pattern, so that the earlier `{winner}` wins over it, as in ANTLR"
                    ),
                );
            }
            ties.earlier.entry(&rule.mode).or_default().push((name, line.clone()));
            let is_plain_skip = rule.token().is_none() && rule.commands.is_empty();
            matchers.push(if winner.is_some() || is_plain_skip { as_pattern(matcher) } else { matcher });
        }
        // ANTLR takes an empty match where there is no other. That is of use only to change the mode.
        if pattern.is_nullable && rule.token().is_none() && !self.commands(rule, notes).is_empty() {
            matchers.push(Matcher::Spelling(String::new()));
        }
        if matchers.is_empty() { Err(CompileError::NoText) } else { Ok(matchers) }
    }

    /// Through `type`, a token can have several texts. A spelling would make it look like punctuation.
    fn keep_one_spelling_per_token(&mut self) {
        let mut spellings = FxHashMap::<_, FxHashSet<_>>::default();
        for rule in &self.rules {
            spellings.entry(rule.token()).or_default().insert(self.spelling(rule).map(str::to_owned));
        }
        for rule in
            self.rules.iter().filter(|rule| rule.token().is_some() && spellings[&rule.token()].len() > 1)
        {
            if let Some(Ok(matchers)) = self.matchers.get_mut(&*rule.definition.name.text) {
                *matchers = matchers.drain(..).map(as_pattern).collect();
            }
        }
    }

    fn commands(&self, rule: &LexerRule, notes: &mut Notes) -> Commands {
        let is_known = |mode: &&String| self.modes.contains(mode.as_str());
        for mode in rule.commands.iter().filter_map(ModeCommand::target).filter(|mode| !is_known(mode)) {
            notes.add(
                rule.definition.name.location,
                format!("a command is left out: there is no mode `{mode}`"),
            );
        }
        rule.commands.iter().filter(|command| command.target().iter().all(is_known)).cloned().collect()
    }
}

struct Ties<'rules> {
    /// By mode, the names and patterns of the rules so far.
    earlier: FxHashMap<&'rules str, Vec<(&'rules str, Pattern)>>,
    budget: Budget,
}

impl<'rules> Ties<'rules> {
    /// The first rule so far that may match the text. A false alarm is harmless: a pattern is always right.
    fn winner(&mut self, mode: &str, text: &str) -> Option<&'rules str> {
        let text: Vec<_> = text.chars().collect();
        let found =
            self.earlier.get(mode)?.iter().find(|(_, pattern)| pattern.may_match(&text, &mut self.budget));
        found.map(|&(name, _)| name)
    }
}

impl LexerRule {
    /// The token that the parser gets from this rule.
    pub fn token(&self) -> Option<&str> {
        match &self.role {
            Role::Token => Some(&self.definition.name.text),
            Role::Retyped(token) => Some(token),
            Role::Fragment | Role::Skipped | Role::More => None,
        }
    }

    pub fn only_literal(&self) -> Option<&str> {
        let [sequence] = &self.definition.alternatives[..] else { return None };
        if let [Expression::Literal(text)] = elements(sequence)[..] { Some(text) } else { None }
    }
}

fn as_pattern(matcher: Matcher) -> Matcher {
    Matcher::Pattern(Compiler::pattern_text(matcher))
}
