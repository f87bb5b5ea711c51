"""An interpreter for Pebble, on the typed nodes of its generated parser. It runs its standard input.

llgram generate grammars/pebble.ll --lang python -o grammars/interpreters/pebble_parser.py
python3 grammars/interpreters/pebble.py < grammars/programs/orchard.pebble
"""

import operator
import sys
from collections import ChainMap
from collections.abc import Callable
from typing import Any

import pebble_parser as p

Scope = ChainMap[str, Any]
OPERATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.floordiv, "%": operator.mod,
    "^": operator.pow, "==": operator.eq, "!=": operator.ne,
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
}  # fmt: skip


class Returned(Exception):
    def __init__(self, value: Any) -> None:
        self.value = value


def run(statements: list[p.Statement], scope: Scope) -> None:
    for statement in statements:
        match statement:
            case p.Let(name=name, value=value):
                scope[name.text] = evaluate(value, scope)
            case p.Function(name=name, parameters=parameters, body=block):
                scope[name.text] = closure(parameters, block, scope)
            case p.While(condition=condition, body=block):
                while evaluate(condition, scope):
                    run([block], scope)
            case p.For(name=name, items=items, body=block):
                for item in evaluate(items, scope):
                    run(block.statements, scope.new_child({name.text: item}))
            case p.Return(value=result):
                raise Returned(result and evaluate(result, scope))
            case p.If(condition=condition, then=then, otherwise=otherwise):
                if branch := then if evaluate(condition, scope) else otherwise:
                    run([branch], scope)
            case p.Block(statements=inner):
                run(inner, scope.new_child())
            case p.Assign(place=p.Variable(text=variable), value=value):
                next(names for names in scope.maps if variable in names)[variable] = evaluate(value, scope)
            case p.Assign(place=p.Element(base=base, index=index), value=value):
                evaluate(base, scope)[evaluate(index, scope)] = evaluate(value, scope)
            case p.Assign(place=p.Slot(base=base, name=name), value=value):
                evaluate(base, scope)[name.text] = evaluate(value, scope)
            case p.Evaluate(expr=expr):
                evaluate(expr, scope)


def closure(parameters: p.Parameters, body: p.Block | p.Expr, scope: Scope) -> Callable[..., Any]:
    def call(*arguments: Any) -> Any:
        inner = scope.new_child(dict(zip([name.text for name in parameters.names], arguments, strict=True)))
        if not isinstance(body, p.Block):
            return evaluate(body, inner)
        try:
            run(body.statements, inner)
        except Returned as returned:
            return returned.value

    return call


def evaluate(expr: p.Expr, scope: Scope) -> Any:
    match expr:
        case p.Lambda(parameters=parameters, body=body):
            return closure(parameters, body, scope)
        case p.Choose(condition=condition, then=then, otherwise=otherwise):
            return evaluate(then if evaluate(condition, scope) else otherwise, scope)
        case p.Logical(left=left, op=op, right=right):
            is_or = op.token is p.Token.OR
            return is_or if evaluate(left, scope) == is_or else evaluate(right, scope)
        case p.Binary(left=left, op=op, right=right):
            return OPERATIONS[op.text](evaluate(left, scope), evaluate(right, scope))
        case p.Not(operand=operand):
            return not evaluate(operand, scope)
        case p.Negate(operand=operand):
            return -evaluate(operand, scope)
        case p.Call(callee=callee, arguments=arguments):
            return evaluate(callee, scope)(*[evaluate(argument, scope) for argument in arguments])
        case p.Index(base=base, index=index):
            return evaluate(base, scope)[evaluate(index, scope)]
        case p.Member(base=base, name=name):
            return evaluate(base, scope)[name.text]
        case p.Group(inner=inner):
            return evaluate(inner, scope)
        case p.List(items=items):
            return [evaluate(item, scope) for item in items]
        case p.Record(fields=fields):
            return {field.name.text: evaluate(field.value, scope) for field in fields}
        case p.Name():
            return scope[expr.text]
        case p.Number():
            return int(expr.text)
        case p.Text():
            return expr.text.strip('"')
        case p.Missing():
            raise ValueError("only a program with syntax errors has missing parts")


if __name__ == "__main__":
    result = p.parse(sys.stdin.read())
    if result.errors:
        sys.exit("\n".join(map(str, result.errors)))
    run(result.root().statements, Scope({"print": print, "length": len}))
