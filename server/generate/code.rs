//! The bodies of the parsing functions, in a form that each language prints in its own way.

use smol_str::SmolStr;

use crate::analysis::TokenSet;
use crate::analysis::lookahead::ContextId;
use crate::grammar::{RuleId, TerminalId};
use crate::run::ast_inference::Mark;
use crate::run::plan::Level;

/// A larger set is written as bits, and not as a list of tokens.
pub const MAX_LISTED_TOKENS: usize = 100;

pub type Block = Vec<Statement>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Statement {
    /// Read a token that has been tested.
    Advance,
    Expect(TerminalId),
    /// Evaluate conditions only to report errors and to recover.
    Check(Vec<Condition>),
    /// With the state that adaptive prediction returns to, if it needs one.
    Call(ContextId, Follow, Option<u32>),
    /// A call that is the last thing a rule does, and takes no stack.
    TailCall(ContextId),
    /// The rule of this function stands last in its own production, so the loop repeats.
    Repeat,
    Mark(Mark),
    /// The current node is of this variant of its rule's type.
    Variant(usize),
    /// The next child has this label.
    Label(SmolStr),
    /// The loop of a left-recursive rule begins with an operand.
    BeginOperators,
    /// A left-recursive production begins, past its left operand.
    Operator(Level),
    /// Another production begins that has a right operand.
    Prefix(Level),
    /// The right operand, which the loop reads in its next round.
    Operand(Follow),
    /// All the conditions must hold.
    If(Vec<Condition>, Block, Block),
    /// Without conditions, only `Break` ends it.
    While(Vec<Condition>, Block),
    /// On the next token, with the block for any other.
    Match(Vec<Case>, Block),
    /// On the production that a decision of adaptive prediction gives, with the block for any other.
    Predict(u32, Vec<(Vec<usize>, Block)>, Block),
    Break,
    Continue,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    Is(Set),
    /// The tokens after the next one.
    Ahead(Vec<Set>),
    /// Whether an optional part starts here. It recovers if what follows does not either.
    At(Set, Follow),
    /// Whether a required part starts here, after recovery if it does not.
    Require(Set, Follow),
    /// Whether this decision gives this production.
    Predicts(u32, usize),
    /// Whether the loop of a left-recursive rule is to read an operand.
    Operand,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Case {
    pub tokens: Set,
    pub ahead: Vec<Set>,
    pub body: Block,
}

/// A set of tokens, in its shortest written form.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Set {
    Tokens(Vec<TerminalId>),
    First(RuleId),
    /// An index in [`super::program::Program::constants`].
    Constant(usize),
}

/// What stands between a point and the end of its rule: one entry for each production around the
/// point, outermost first.
pub type Follow = Vec<Rest>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rest {
    pub first: Set,
    pub is_nullable: bool,
}

/// A production, and the tokens on which it is taken.
pub struct Route {
    pub tokens: TokenSet,
    pub ahead: Vec<TokenSet>,
    pub production: usize,
}

impl Case {
    /// The tokens that its pattern lists, and the tests that follow. A large set is tested, not listed.
    pub fn pattern(&self) -> (Option<&[TerminalId]>, Vec<Condition>) {
        let (listed, mut tests) = match &self.tokens {
            Set::Tokens(tokens) => (Some(&tokens[..]), Vec::new()),
            set => (None, vec![Condition::Is(set.clone())]),
        };
        if !self.ahead.is_empty() {
            tests.push(Condition::Ahead(self.ahead.clone()));
        }
        (listed, tests)
    }
}

impl Statement {
    pub fn blocks(&self) -> Vec<&Block> {
        match self {
            Self::If(_, then, otherwise) => vec![then, otherwise],
            Self::While(_, body) => vec![body],
            Self::Match(cases, otherwise) => cases.iter().map(|case| &case.body).chain([otherwise]).collect(),
            Self::Predict(_, cases, otherwise) => {
                cases.iter().map(|(_, body)| body).chain([otherwise]).collect()
            }
            _ => Vec::new(),
        }
    }
}

/// The statements of a block at any depth, in no set order.
pub fn statements(block: &Block) -> impl Iterator<Item = &Statement> {
    let mut pending = Vec::from_iter(block);
    std::iter::from_fn(move || {
        pending.pop().inspect(|next| pending.extend(next.blocks().into_iter().flatten()))
    })
}

/// An `if`, merged with one that is all of its body.
pub fn branch(mut conditions: Vec<Condition>, mut then: Block, otherwise: Block) -> Block {
    if let [Statement::If(inner, body, inner_otherwise)] = &then[..]
        && *inner_otherwise == otherwise
    {
        conditions.extend_from_slice(inner);
        then = body.clone();
    }
    if conditions.is_empty() {
        then
    } else if then == otherwise {
        while conditions.pop_if(|last| matches!(last, Condition::Is(_))).is_some() {}
        (!conditions.is_empty()).then_some(Statement::Check(conditions)).into_iter().chain(then).collect()
    } else {
        vec![Statement::If(conditions, then, otherwise)]
    }
}

/// A loop, with the test that it starts with moved into its head.
pub fn repetition(mut conditions: Vec<Condition>, mut body: Block) -> Block {
    if let [Statement::If(inner, round, otherwise)] = &body[..]
        && *otherwise == [Statement::Break]
    {
        conditions.extend_from_slice(inner);
        body = round.clone();
    }
    vec![Statement::While(conditions, body)]
}
