//! An interpreter for Pebble, on the typed nodes of its generated parser. It runs its standard input.
//!
//!     llgram generate grammars/pebble.ll --lang rust -o grammars/interpreters/pebble_parser.rs
//!     rustc --edition=2021 grammars/interpreters/pebble.rs && ./pebble < grammars/programs/orchard.pebble

#[allow(dead_code)]
mod pebble_parser;
mod pebble_values;

use std::ops::ControlFlow::{self, Break, Continue};

use pebble_parser::typed::{Expr, Parameters, Place, Statement};
use pebble_values::{Scope, Value, fail};

/// Breaks with the value of a `return`.
fn run<'a>(statement: Statement<'a>, scope: &Scope<'a>) -> ControlFlow<Value<'a>> {
    let value = |expr| evaluate(expr, scope);
    match statement {
        Statement::Let(it) => scope.define(it.name().text(), value(it.value())),
        Statement::Function(it) => {
            let body = move |scope: &_| run(Statement::Block(it.body()), scope).break_value().unwrap_or_default();
            scope.define(it.name().text(), closure(it.parameters(), scope, body));
        }
        Statement::While(it) => {
            while value(it.condition()).is_true() {
                run(Statement::Block(it.body()), scope)?;
            }
        }
        Statement::For(it) => {
            for item in value(it.items()).items() {
                run(Statement::Block(it.body()), &scope.nested([(it.name().text(), item)]))?;
            }
        }
        Statement::If(it) if value(it.condition()).is_true() => run(Statement::Block(it.then()), scope)?,
        Statement::If(it) => it.otherwise().map_or(Continue(()), |otherwise| run(otherwise, scope))?,
        Statement::Return(it) => return Break(it.value().map(value).unwrap_or_default()),
        Statement::Assign(it) => match it.place() {
            Place::Variable(place) => scope.assign(place.text(), value(it.value())),
            Place::Element(place) => value(place.base()).set(value(place.index()), value(it.value())),
            Place::Slot(place) => value(place.base()).set(place.name().text().into(), value(it.value())),
            Place::Missing(_) => {}
        },
        Statement::Evaluate(it) => _ = value(it.expr()),
        Statement::Block(it) => {
            let inner = scope.nested([]);
            it.statements().try_for_each(|statement| run(statement, &inner))?;
        }
        Statement::Missing(_) => {}
    }
    Continue(())
}

fn evaluate<'a>(expr: Expr<'a>, scope: &Scope<'a>) -> Value<'a> {
    let value = |expr| evaluate(expr, scope);
    match expr {
        Expr::Lambda(it) => closure(it.parameters(), scope, move |scope| evaluate(it.body(), scope)),
        Expr::Choose(it) => value(if value(it.condition()).is_true() { it.then() } else { it.otherwise() }),
        Expr::Logical(it) => {
            let left = value(it.left());
            if left.is_true() == (it.op().text() == "or") { left } else { value(it.right()) }
        }
        Expr::Binary(it) => value(it.left()).operate(it.op().text(), value(it.right())),
        Expr::Not(it) => Value::Number((!value(it.operand()).is_true()).into()),
        Expr::Negate(it) => Value::Number(0).operate("-", value(it.operand())),
        Expr::Call(it) => value(it.callee()).call(it.arguments().map(value).collect()),
        Expr::Index(it) => value(it.base()).get(value(it.index())),
        Expr::Member(it) => value(it.base()).get(it.name().text().into()),
        Expr::Group(it) => value(it.inner()),
        Expr::List(it) => Value::list(it.items().map(value).collect()),
        Expr::Record(it) => Value::record(it.fields().map(|field| (field.name().text(), value(field.value())))),
        Expr::Name(it) => scope.get(it.text()),
        Expr::Number(it) => Value::Number(it.text().parse().unwrap_or_else(|error| fail(error))),
        Expr::Text(it) => it.text().trim_matches('"').into(),
        Expr::Missing(_) => fail("only a program with syntax errors has missing parts"),
    }
}

fn closure<'a>(parameters: Parameters<'a>, scope: &Scope<'a>, body: impl Fn(&Scope<'a>) -> Value<'a> + 'a) -> Value<'a> {
    let scope = scope.clone();
    Value::function(move |arguments| body(&scope.nested(parameters.names().map(|name| name.text()).zip(arguments))))
}

fn main() {
    let text = std::io::read_to_string(std::io::stdin()).unwrap_or_else(|error| fail(error));
    let parse = pebble_parser::parse(&text);
    if let Some(error) = parse.errors.first() {
        fail(error);
    }
    let scope = Scope::with_builtins();
    _ = parse.root().statements().try_for_each(|statement| run(statement, &scope));
}
