//! The parsing functions in Python.

use super::{Printer, escaped, literal};
use crate::generate::code::{Block, Condition, Statement};
use crate::generate::expressions::Expressions;
use crate::grammar::RuleId;

/// Python compiles at most 20 nested loops and 100 levels of indentation.
pub fn is_too_deep(body: &Block) -> bool {
    fn depth(block: &Block, levels: fn(&Statement) -> usize) -> usize {
        let inside =
            |statement: &Statement| statement.blocks().into_iter().map(|block| depth(block, levels)).max();
        block.iter().filter_map(|statement| Some(levels(statement) + inside(statement)?)).max().unwrap_or(0)
    }
    depth(body, |statement| matches!(statement, Statement::While(..)).into()) > 19
        || depth(
            body,
            |statement| {
                if matches!(statement, Statement::Match(..) | Statement::Predict(..)) { 2 } else { 1 }
            },
        ) > 90
}

impl Printer<'_> {
    pub(super) fn functions(&mut self) {
        self.source.part("functions", 1);
        for function in &self.program.functions {
            self.source.line("");
            let name = self.program.function(function.context);
            self.source.open(format!("def {name}(self, follow: _Follow) -> None:"));
            self.docstring(&function.comment);
            self.source.open(format!("if not self.enter({}, follow):", self.rule(function.rule)));
            self.source.line("return");
            self.source.dedent();
            self.block(&function.body, function.rule);
            self.source.line("self.leave()");
            self.source.dedent();
        }
    }

    fn docstring(&mut self, lines: &[String]) {
        let lines: Vec<_> = lines.iter().map(|line| escaped(line).replace("\"\"", "\"\\\"")).collect();
        match &lines[..] {
            [only] if !only.ends_with('"') && !only.starts_with('"') => {
                self.source.line(format!("\"\"\"{only}\"\"\""))
            }
            _ => {
                self.source.line("\"\"\"");
                for line in &lines {
                    self.source.line(line);
                }
                self.source.line("\"\"\"");
            }
        }
    }

    fn block(&mut self, block: &Block, rule: RuleId) {
        for statement in block {
            self.statement(statement, rule);
        }
    }

    /// The block under the line that was just written.
    fn suite(&mut self, block: &Block, rule: RuleId) {
        self.source.indent();
        self.block(block, rule);
        if block.is_empty() {
            self.source.line("pass");
        }
        self.source.dedent();
    }

    fn statement(&mut self, statement: &Statement, rule: RuleId) {
        let line = match statement {
            Statement::Advance => "self.advance()".into(),
            Statement::Expect(token) => format!("self.expect({})", self.token(*token)),
            Statement::Check(conditions) => self.check(conditions),
            Statement::Call(callee, follow, Some(state)) => {
                format!(
                    "self.call({state}, self.{}, {})",
                    self.program.function(*callee),
                    self.follow(follow)
                )
            }
            Statement::BeginOperators => "self.is_at_operand = True".into(),
            Statement::Operator(level) => format!("self.operator({}, {})", self.rule(rule), level.0),
            Statement::Prefix(level) => format!("self.set_level({})", level.0),
            Statement::Operand(follow) => {
                format!("self.operand({}, {})", self.rule(rule), self.follow(follow))
            }
            Statement::Call(callee, follow, None) => {
                format!("self.{}({})", self.program.function(*callee), self.follow(follow))
            }
            Statement::TailCall(callee) => {
                format!("self.end_with(self.{}, follow)", self.program.function(*callee))
            }
            Statement::Repeat => format!("self.repeat({}, follow)", self.rule(rule)),
            Statement::Mark(mark) => format!("self.mark(_Mark.{})", format!("{mark:?}").to_uppercase()),
            Statement::Variant(number) => format!("self.variant({number})"),
            Statement::Label(label) => format!("self.label = {}", literal(label)),
            Statement::Break => "break".into(),
            Statement::Continue => "continue".into(),
            Statement::If(conditions, then, otherwise) => {
                self.head("if", conditions);
                self.suite(then, rule);
                let mut otherwise = otherwise;
                while let [Statement::If(conditions, then, next)] = &otherwise[..] {
                    self.head("elif", conditions);
                    self.suite(then, rule);
                    otherwise = next;
                }
                return self.last_branch("else:", otherwise, rule);
            }
            Statement::While(conditions, body) => {
                self.head("while", conditions);
                return self.suite(body, rule);
            }
            Statement::Predict(decision, cases, otherwise) => {
                self.source.open(format!("match self.predict({decision}):"));
                for (productions, body) in cases {
                    let patterns: Vec<_> = productions.iter().map(usize::to_string).collect();
                    self.source.line(format!("case {}:", patterns.join(" | ")));
                    self.suite(body, rule);
                }
                self.last_branch("case _:", otherwise, rule);
                return self.source.dedent();
            }
            Statement::Match(cases, otherwise) => {
                self.source.open("match self.peek():");
                for case in cases {
                    let (tokens, tests) = case.pattern();
                    let closing =
                        if tests.is_empty() { ":".into() } else { format!(" if {}:", self.all(&tests)) };
                    match tokens {
                        Some(tokens) => self.token_set("case ", tokens, &closing),
                        None => self.source.line(format!("case _{closing}")),
                    }
                    self.suite(&case.body, rule);
                }
                self.last_branch("case _:", otherwise, rule);
                return self.source.dedent();
            }
        };
        self.source.line(line);
    }

    fn last_branch(&mut self, head: &str, block: &Block, rule: RuleId) {
        if !block.is_empty() {
            self.source.line(head);
            self.suite(block, rule);
        }
    }

    fn head(&mut self, keyword: &str, conditions: &[Condition]) {
        let conditions: Vec<_> = conditions.iter().map(|condition| self.condition(condition)).collect();
        let test = if conditions.is_empty() { "True".into() } else { conditions.join(" and ") };
        let whole = format!("{keyword} {test}:");
        if conditions.len() < 2 || self.source.fits(&whole) {
            return self.source.line(whole);
        }
        self.source.open(format!("{keyword} ("));
        self.source.line(&conditions[0]);
        for condition in &conditions[1..] {
            self.source.line(format!("and {condition}"));
        }
        self.source.close("):");
    }
}
