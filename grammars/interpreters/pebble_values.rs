//! Pebble's values and scopes, for `pebble.rs`. They know nothing of syntax, and Python has them built in.

use std::{cell::RefCell, collections::HashMap, fmt, rc::Rc};

type Shared<T> = Rc<RefCell<T>>;

#[derive(Clone, Default)]
pub enum Value<'a> {
    #[default]
    Nothing,
    /// Also false and true, as 0 and 1.
    Number(i64),
    Text(String),
    List(Shared<Vec<Self>>),
    Record(Shared<HashMap<String, Self>>),
    Function(Rc<dyn Fn(Vec<Self>) -> Self + 'a>),
}

/// The innermost names come last.
#[derive(Clone)]
pub struct Scope<'a>(Vec<Shared<HashMap<&'a str, Value<'a>>>>);

pub fn fail(message: impl fmt::Display) -> ! {
    eprintln!("{message}");
    std::process::exit(1)
}

impl<'a> Value<'a> {
    pub fn list(items: Vec<Self>) -> Self {
        Self::List(Rc::new(RefCell::new(items)))
    }

    pub fn record(fields: impl Iterator<Item = (&'a str, Self)>) -> Self {
        Self::Record(Rc::new(RefCell::new(fields.map(|(name, value)| (name.into(), value)).collect())))
    }

    pub fn function(body: impl Fn(Vec<Self>) -> Self + 'a) -> Self {
        Self::Function(Rc::new(body))
    }

    pub fn is_true(&self) -> bool {
        !matches!(self, Self::Nothing | Self::Number(0))
    }

    pub fn items(&self) -> Vec<Self> {
        let Self::List(items) = self else { fail(format!("{self} is no list")) };
        items.borrow().clone()
    }

    pub fn call(&self, arguments: Vec<Self>) -> Self {
        let Self::Function(body) = self else { fail(format!("{self} is no function")) };
        body(arguments)
    }

    pub fn get(&self, key: Self) -> Self {
        let found = match (self, &key) {
            (Self::List(items), &Self::Number(index)) => items.borrow().get(index as usize).cloned(),
            (Self::Record(fields), Self::Text(name)) => fields.borrow().get(name).cloned(),
            _ => None,
        };
        found.unwrap_or_else(|| fail(format!("{self} has nothing at {key}")))
    }

    pub fn set(&self, key: Self, value: Self) {
        match (self, key) {
            (Self::List(items), Self::Number(index)) if (index as usize) < items.borrow().len() => {
                items.borrow_mut()[index as usize] = value;
            }
            (Self::Record(fields), Self::Text(name)) => _ = fields.borrow_mut().insert(name, value),
            (_, key) => fail(format!("{self} has no place at {key}")),
        }
    }

    pub fn operate(self, operator: &str, right: Self) -> Self {
        let result = match (&self, operator, &right) {
            (Self::List(_), "+", Self::List(_)) => Some(Self::list([self.items(), right.items()].concat())),
            (Self::Text(a), "+", Self::Text(b)) => Some(Self::Text(format!("{a}{b}"))),
            (Self::Text(a), _, Self::Text(b)) => compare(a, operator, b).map(Self::Number),
            (&Self::Number(a), _, &Self::Number(b)) => calculate(a, operator, b).map(Self::Number),
            _ => None,
        };
        result.unwrap_or_else(|| fail(format!("{self} {operator} {right} has no value")))
    }
}

fn calculate(a: i64, operator: &str, b: i64) -> Option<i64> {
    match operator {
        "+" => a.checked_add(b),
        "-" => a.checked_sub(b),
        "*" => a.checked_mul(b),
        "/" => a.checked_div_euclid(b),
        "%" => a.checked_rem_euclid(b),
        "^" => a.checked_pow(b.try_into().ok()?),
        _ => compare(a, operator, b),
    }
}

fn compare<T: Ord>(a: T, operator: &str, b: T) -> Option<i64> {
    let holds = match operator {
        "==" => a == b,
        "!=" => a != b,
        "<" => a < b,
        "<=" => a <= b,
        ">" => a > b,
        ">=" => a >= b,
        _ => return None,
    };
    Some(holds.into())
}

impl From<&str> for Value<'_> {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Nothing => formatter.write_str("nothing"),
            Self::Number(number) => number.fmt(formatter),
            Self::Text(text) => text.fmt(formatter),
            Self::List(_) => formatter.write_str("a list"),
            Self::Record(_) => formatter.write_str("a record"),
            Self::Function(_) => formatter.write_str("a function"),
        }
    }
}

impl<'a> Scope<'a> {
    pub fn with_builtins() -> Self {
        let print = Value::function(|values| {
            println!("{}", values.iter().map(Value::to_string).collect::<Vec<_>>().join(" "));
            Value::Nothing
        });
        let length = Value::function(|values| match &values[..] {
            [list] => Value::Number(list.items().len() as i64),
            _ => fail("`length` takes one list"),
        });
        Self(Vec::new()).nested([("print", print), ("length", length)])
    }

    pub fn nested(&self, names: impl IntoIterator<Item = (&'a str, Value<'a>)>) -> Self {
        Self([&self.0[..], &[Rc::new(RefCell::new(names.into_iter().collect()))]].concat())
    }

    pub fn define(&self, name: &'a str, value: Value<'a>) {
        self.0.last().expect("there are always the builtins").borrow_mut().insert(name, value);
    }

    pub fn assign(&self, name: &'a str, value: Value<'a>) {
        self.owner(name).borrow_mut().insert(name, value);
    }

    pub fn get(&self, name: &str) -> Value<'a> {
        self.owner(name).borrow()[name].clone()
    }

    fn owner(&self, name: &str) -> &Shared<HashMap<&'a str, Value<'a>>> {
        let found = self.0.iter().rfind(|names| names.borrow().contains_key(name));
        found.unwrap_or_else(|| fail(format!("`{name}` is not defined")))
    }
}
