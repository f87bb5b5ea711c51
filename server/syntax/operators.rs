//! What an EBNF operator and a precedence directive mean. The grammar shares these with the tree.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Repetition {
    Once,
    Optional,
    ZeroOrMore,
    OneOrMore,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Associativity {
    Left,
    Right,
    None,
}

impl Repetition {
    /// What an operator means, before its operand or after it. Any unknown one, such as `opt`, is an option.
    pub fn of_operator(operator: &str) -> Self {
        match operator {
            "*" | "0*" => Self::ZeroOrMore,
            "+" | "1*" | "..." | "…" => Self::OneOrMore,
            _ => Self::Optional,
        }
    }

    /// The postfix operator, or nothing.
    pub fn operator(self) -> &'static str {
        match self {
            Self::Once => "",
            Self::Optional => "?",
            Self::ZeroOrMore => "*",
            Self::OneOrMore => "+",
        }
    }
}
