//! The parsing functions in Rust.

use super::Printer;
use crate::generate::code::{Block, Case, Condition, Statement};
use crate::generate::expressions::Expressions;
use crate::grammar::RuleId;

impl Printer<'_> {
    pub(super) fn functions(&mut self) {
        self.source.part("functions", 1);
        for (index, function) in self.program.functions.iter().enumerate() {
            if index > 0 {
                self.source.line("");
            }
            for line in &function.comment {
                self.comment(line);
            }
            if !function.is_called {
                self.source
                    .line("#[allow(dead_code)] // `%prefer` never takes the alternatives that call it.");
            }
            if has_lone_inner_test(&function.body) {
                self.source.line("#[allow(clippy::collapsible_match, clippy::collapsible_else_if, clippy::if_same_then_else)]");
            }
            let name = self.program.function(function.context);
            self.source.open(format!("fn {name}(&mut self, follow: Follow) {{"));
            self.source.open(format!("if !self.enter({}, follow) {{", self.rule(function.rule)));
            self.source.line("return;");
            self.source.close("}");
            self.block(&function.body, function.rule);
            self.source.line("self.leave();");
            self.source.close("}");
        }
    }

    fn block(&mut self, block: &Block, rule: RuleId) {
        for statement in block {
            match statement {
                Statement::If(conditions, then, otherwise) => {
                    self.head("if", conditions);
                    self.block(then, rule);
                    let mut otherwise = otherwise;
                    while let [Statement::If(conditions, then, next)] = &otherwise[..] {
                        self.source.dedent();
                        self.head("} else if", conditions);
                        self.block(then, rule);
                        otherwise = next;
                    }
                    if !otherwise.is_empty() {
                        self.source.dedent();
                        self.source.open("} else {");
                        self.block(otherwise, rule);
                    }
                    self.source.close("}");
                }
                Statement::While(conditions, body) => {
                    self.head(if conditions.is_empty() { "loop" } else { "while" }, conditions);
                    self.block(body, rule);
                    self.source.close("}");
                }
                Statement::Match(cases, otherwise) => {
                    self.source.open("match self.peek() {");
                    for case in cases {
                        self.case(case, rule);
                    }
                    self.arm(&["_".into()], otherwise, rule);
                    self.source.close("}");
                }
                Statement::Predict(decision, cases, otherwise) => {
                    self.source.open(format!("match self.predict({decision}) {{"));
                    for (productions, body) in cases {
                        self.arm(&productions.iter().map(usize::to_string).collect::<Vec<_>>(), body, rule);
                    }
                    self.arm(&["_".into()], otherwise, rule);
                    self.source.close("}");
                }
                simple => {
                    let call = self.simple(simple, rule);
                    self.source.line(format!("{call};"));
                }
            }
        }
    }

    fn head(&mut self, keyword: &str, conditions: &[Condition]) {
        let conditions: Vec<_> = conditions.iter().map(|condition| self.condition(condition)).collect();
        let whole = format!("{} {{", format!("{keyword} {}", conditions.join(" && ")).trim_end());
        if conditions.len() < 2 || self.source.fits(&whole) {
            return self.source.open(whole);
        }
        self.source.open(format!("{keyword} {}", conditions[0]));
        for condition in &conditions[1..] {
            self.source.line(format!("&& {condition}"));
        }
        self.source.dedent();
        self.source.open("{");
    }

    fn case(&mut self, case: &Case, rule: RuleId) {
        let (tokens, tests) = case.pattern();
        let mut patterns = tokens.map_or(vec!["_".into()], |tokens| self.token_list(tokens));
        if let (false, Some(last)) = (tests.is_empty(), patterns.last_mut()) {
            *last += &format!(" if {}", self.all(&tests));
        }
        self.arm(&patterns, &case.body, rule);
    }

    fn arm(&mut self, patterns: &[String], body: &Block, rule: RuleId) {
        let short = match &body[..] {
            [] => Some("{}".into()),
            [only] if only.blocks().is_empty() && !matches!(only, Statement::Check(_)) => {
                Some(self.simple(only, rule) + ",")
            }
            _ => None,
        };
        if let Some(whole) = short.map(|short| format!("{} => {short}", patterns.join(" | ")))
            && self.source.fits(&whole)
        {
            return self.source.line(whole);
        }
        self.source.fill(patterns, '|');
        self.source.append(" => {");
        self.source.indent();
        self.block(body, rule);
        self.source.close("}");
    }

    fn simple(&mut self, statement: &Statement, rule: RuleId) -> String {
        match statement {
            Statement::Advance => "self.advance()".into(),
            Statement::Expect(token) => format!("self.expect({})", self.token(*token)),
            Statement::Check(conditions) => {
                let tests = self.check(conditions);
                if tests.contains(" && ") { format!("_ = {tests}") } else { tests }
            }
            Statement::Call(callee, follow, Some(state)) => {
                format!(
                    "self.call({state}, Self::{}, {})",
                    self.program.function(*callee),
                    self.follow(follow)
                )
            }
            Statement::BeginOperators => "self.is_at_operand = true".into(),
            Statement::Operator(level) => format!("self.operator({}, {})", self.rule(rule), level.0),
            Statement::Prefix(level) => format!("self.set_level({})", level.0),
            Statement::Operand(follow) => {
                format!("self.operand({}, {})", self.rule(rule), self.follow(follow))
            }
            Statement::Call(callee, follow, None) => {
                format!("self.{}({})", self.program.function(*callee), self.follow(follow))
            }
            Statement::TailCall(callee) => {
                format!("self.end_with(Self::{}, follow)", self.program.function(*callee))
            }
            Statement::Repeat => format!("self.repeat({}, follow)", self.rule(rule)),
            Statement::Mark(mark) => format!("self.mark(Mark::{mark:?})"),
            Statement::Variant(number) => format!("self.variant({number})"),
            Statement::Label(label) => {
                format!("self.label = Some(Label::{})", self.program.schema.labels[&**label].camel())
            }
            Statement::Break => "break".into(),
            Statement::Continue => "continue".into(),
            Statement::If(..) | Statement::While(..) | Statement::Match(..) | Statement::Predict(..) => {
                unreachable!("it has blocks")
            }
        }
    }
}

/// Clippy wants such a test merged with the one around it, but the nesting mirrors the grammar.
fn has_lone_inner_test(block: &Block) -> bool {
    block.iter().any(|statement| {
        let (blocks, is_loop) = (statement.blocks(), matches!(statement, Statement::While(..)));
        let is_lone_test = |inner: &&Block| !is_loop && matches!(inner[..], [Statement::If(..)]);
        blocks.iter().any(is_lone_test) || blocks.into_iter().any(has_lone_inner_test)
    })
}
