"""Reads requests of a parser's number and a text, and describes each parse, with spans in bytes."""

import importlib
import sys


def span(text: str, start: int, end: int) -> str:
    return f"{len(text[:start].encode())}..{len(text[:end].encode())}"


for request in sys.stdin.buffer.read().decode().split("\0")[:-1]:
    number, text = request.split(" ", 1)
    parse = importlib.import_module(f"parser{number}").parse(text)
    for error in parse.errors:
        print(span(text, error.start, error.end), error)
    for tree in [parse.tree] if parse.errors else [parse.tree, parse.ast()]:
        pending = [(tree, 0)]
        while pending:
            node, depth = pending.pop()
            names = node.label or "", node.kind.label, node.variant_name or ""
            print(depth, *names, span(text, node.start, node.end), node.brackets)
            pending += [(child, depth + 1) for child in reversed(node.children)]
    print(end="\0")
