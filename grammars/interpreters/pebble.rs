//! An interpreter for Pebble, on the typed nodes of its generated parser. It runs its standard input.
//!
//!     llgram generate grammars/pebble.ll --lang rust -o grammars/interpreters/pebble_parser.rs
//!     rustc --edition=2021 grammars/interpreters/pebble.rs && ./pebble < grammars/programs/orchard.pebble

#[allow(dead_code)]
mod pebble_parser;

use std::{cell::RefCell, collections::HashMap, rc::Rc};

use pebble_parser::typed::{ConditionalOtherwise, Expr, Parameters, Place, Statement};

#[derive(Clone)]
enum Value<'a> {
    /// Also false and true, as 0 and 1.
    Number(i64),
    Text(String),
    List(Rc<RefCell<Vec<Value<'a>>>>),
    Record(Names<'a>),
    Function(Rc<dyn Fn(Vec<Value<'a>>) -> Outcome<'a> + 'a>),
}

/// Why a statement did not finish.
enum Stop<'a> {
    Return(Value<'a>),
    Error(String),
}

type Outcome<'a, T = Value<'a>> = Result<T, Stop<'a>>;
type Names<'a> = Rc<RefCell<HashMap<&'a str, Value<'a>>>>;
/// The innermost names come first.
type Scope<'a> = [Names<'a>];

fn nested<'a>(scope: &Scope<'a>, names: impl IntoIterator<Item = (&'a str, Value<'a>)>) -> Vec<Names<'a>> {
    [&[Rc::new(RefCell::new(names.into_iter().collect()))], scope].concat()
}

fn run<'a>(statements: impl Iterator<Item = Statement<'a>>, scope: &Scope<'a>) -> Outcome<'a> {
    let define = |name, value| scope.first().map(|names| names.borrow_mut().insert(name, value));
    for statement in statements {
        match statement {
            Statement::Let(it) => _ = define(it.name().text(), evaluate(it.value(), scope)?),
            Statement::Function(it) => {
                let body = move |scope: &Scope<'a>| run(it.body().statements(), scope);
                define(it.name().text(), closure(it.parameters(), scope, body));
            }
            Statement::While(it) => {
                while number(it.condition(), scope)? != 0 {
                    run(it.body().statements(), &nested(scope, []))?;
                }
            }
            Statement::For(it) => {
                for item in list(it.items(), scope)?.as_ref().clone().into_inner() {
                    run(it.body().statements(), &nested(scope, [(it.name().text(), item)]))?;
                }
            }
            Statement::Return(it) => {
                return Err(Stop::Return(it.value().map_or(Ok(Value::Number(0)), |value| evaluate(value, scope))?));
            }
            Statement::Conditional(first) => {
                let mut branch = Some(ConditionalOtherwise::Conditional(first));
                while let Some(ConditionalOtherwise::Conditional(it)) = branch {
                    let holds = number(it.condition(), scope)? != 0;
                    branch = if holds { Some(ConditionalOtherwise::Block(it.then())) } else { it.otherwise() };
                }
                if let Some(ConditionalOtherwise::Block(block)) = branch {
                    run(block.statements(), &nested(scope, []))?;
                }
            }
            Statement::Assign(it) => assign(it.place(), evaluate(it.value(), scope)?, scope)?,
            Statement::Evaluate(it) => _ = evaluate(it.expr(), scope)?,
            Statement::Missing(_) => {}
        }
    }
    Ok(Value::Number(0))
}

fn assign<'a>(place: Place<'a>, value: Value<'a>, scope: &Scope<'a>) -> Outcome<'a, ()> {
    match place {
        Place::Variable(it) => _ = owner(it.text(), scope)?.borrow_mut().insert(it.text(), value),
        Place::Element(it) => {
            let (items, index) = (list(it.base(), scope)?, number(it.index(), scope)?);
            *items.borrow_mut().get_mut(index as usize).ok_or_else(|| error(it.text(), "an element"))? = value;
        }
        Place::Slot(it) => _ = record(it.base(), scope)?.borrow_mut().insert(it.name().text(), value),
        Place::Missing(_) => {}
    }
    Ok(())
}

fn closure<'a>(parameters: Parameters<'a>, scope: &Scope<'a>, body: impl Fn(&Scope<'a>) -> Outcome<'a> + 'a) -> Value<'a> {
    let scope = scope.to_vec();
    Value::Function(Rc::new(move |arguments| {
        match body(&nested(&scope, parameters.names().map(|name| name.text()).zip(arguments))) {
            Err(Stop::Return(value)) => Ok(value),
            other => other,
        }
    }))
}

fn evaluate<'a>(expr: Expr<'a>, scope: &Scope<'a>) -> Outcome<'a> {
    let found = match expr {
        Expr::Lambda(it) => Some(closure(it.parameters(), scope, move |scope| evaluate(it.body(), scope))),
        Expr::Choose(it) => Some(evaluate(if number(it.condition(), scope)? != 0 { it.then() } else { it.otherwise() }, scope)?),
        Expr::Logical(it) => match (number(it.left(), scope)?, it.op().text()) {
            (left @ 0, "and") | (left @ 1.., "or") => Some(Value::Number(left)),
            _ => Some(evaluate(it.right(), scope)?),
        },
        Expr::Binary(it) => operate(evaluate(it.left(), scope)?, it.op().text(), evaluate(it.right(), scope)?),
        Expr::Not(it) => Some(Value::Number((number(it.operand(), scope)? == 0).into())),
        Expr::Negate(it) => number(it.operand(), scope)?.checked_neg().map(Value::Number),
        Expr::Call(it) => match evaluate(it.callee(), scope)? {
            Value::Function(call) => Some(call(it.arguments().map(|item| evaluate(item, scope)).collect::<Result<_, _>>()?)?),
            _ => None,
        },
        Expr::Index(it) => {
            let index = number(it.index(), scope)? as usize;
            list(it.base(), scope)?.borrow().get(index).cloned()
        }
        Expr::Member(it) => record(it.base(), scope)?.borrow().get(it.name().text()).cloned(),
        Expr::Group(it) => Some(evaluate(it.inner(), scope)?),
        Expr::List(it) => {
            let items = it.items().map(|item| evaluate(item, scope)).collect::<Result<_, _>>()?;
            Some(Value::List(Rc::new(RefCell::new(items))))
        }
        Expr::Record(it) => {
            let fields = it.fields().map(|field| Ok((field.name().text(), evaluate(field.value(), scope)?)));
            Some(Value::Record(Rc::new(RefCell::new(fields.collect::<Result<_, _>>()?))))
        }
        Expr::Name(it) => owner(it.text(), scope)?.borrow().get(it.text()).cloned(),
        Expr::Number(it) => it.text().parse().ok().map(Value::Number),
        Expr::Text(it) => Some(Value::Text(it.text().trim_matches('"').into())),
        Expr::Missing(_) => None,
    };
    found.ok_or_else(|| error(expr.text(), "defined"))
}

fn operate<'a>(left: Value<'a>, operator: &str, right: Value<'a>) -> Option<Value<'a>> {
    match (left, operator, right) {
        (Value::List(a), "+", Value::List(b)) => Some(Value::List(Rc::new([&a.borrow()[..], &b.borrow()].concat().into()))),
        (Value::Text(a), "+", Value::Text(b)) => Some(Value::Text(a + &b)),
        (Value::Number(a), _, Value::Number(b)) => Some(Value::Number(match operator {
            "+" => a.checked_add(b)?,
            "-" => a.checked_sub(b)?,
            "*" => a.checked_mul(b)?,
            "/" => a.checked_div_euclid(b)?,
            "%" => a.checked_rem_euclid(b)?,
            "^" => a.checked_pow(b.try_into().ok()?)?,
            "==" | "!=" => ((a == b) == (operator == "==")).into(),
            "<" | ">=" => ((a < b) == (operator == "<")).into(),
            _ => ((a > b) == (operator == ">")).into(),
        })),
        _ => None,
    }
}

fn owner<'a, 's>(name: &str, scope: &'s Scope<'a>) -> Outcome<'a, &'s Names<'a>> {
    scope.iter().find(|names| names.borrow().contains_key(name)).ok_or_else(|| error(name, "defined"))
}

fn number<'a>(expr: Expr<'a>, scope: &Scope<'a>) -> Outcome<'a, i64> {
    if let Value::Number(number) = evaluate(expr, scope)? { Ok(number) } else { Err(error(expr.text(), "a number")) }
}

fn list<'a>(expr: Expr<'a>, scope: &Scope<'a>) -> Outcome<'a, Rc<RefCell<Vec<Value<'a>>>>> {
    if let Value::List(items) = evaluate(expr, scope)? { Ok(items) } else { Err(error(expr.text(), "a list")) }
}

fn record<'a>(expr: Expr<'a>, scope: &Scope<'a>) -> Outcome<'a, Names<'a>> {
    if let Value::Record(fields) = evaluate(expr, scope)? { Ok(fields) } else { Err(error(expr.text(), "a record")) }
}

fn error<'a>(text: &str, wanted: &str) -> Stop<'a> {
    Stop::Error(format!("`{text}` is not {wanted}"))
}

fn print(values: Vec<Value>) -> Outcome {
    let show = |value| match value {
        Value::Number(number) => number.to_string(),
        Value::Text(text) => text,
        Value::List(_) | Value::Record(_) | Value::Function(_) => "…".into(),
    };
    println!("{}", values.into_iter().map(show).collect::<Vec<_>>().join(" "));
    Ok(Value::Number(0))
}

fn length(values: Vec<Value>) -> Outcome {
    let [Value::List(items)] = &values[..] else { return Err(error("length", "given one list")) };
    let count = items.borrow().len();
    Ok(Value::Number(count as i64))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let text = std::io::read_to_string(std::io::stdin())?;
    let parse = pebble_parser::parse(&text);
    if let Some(error) = parse.errors.first() {
        return Err(error.to_string().into());
    }
    let builtins = nested(&[], [("print", Value::Function(Rc::new(print))), ("length", Value::Function(Rc::new(length)))]);
    let outcome = run(parse.root().statements(), &builtins);
    match outcome {
        Err(Stop::Error(message)) => Err(message.into()),
        Ok(_) | Err(Stop::Return(_)) => Ok(()),
    }
}
