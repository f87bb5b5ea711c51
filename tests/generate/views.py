"""Describes a text through the typed nodes of `views.ll`."""

import sys

import views_parser as p


def show(option: p.OptionNode) -> str:
    """`mypy --strict` finds a missing return here unless the match is exhaustive."""
    match option:
        case p.Sum(left=left, right=right):
            return f"({show(left)} + {show(right)})"
        case p.OptionNodeLeftParen(option=inner):
            return f"<{show(inner)}>"
        case p.List(items=items):
            return f"[{', '.join(f'name {item.text}' if isinstance(item, p.Leaf) else item.text for item in items)}]"
        case p.Digits(token=token):
            return token.text
        case p.Missing():
            return "?"


class Sums(p.Visitor):
    """Prints the sums with their tokens, but for those in parentheses."""

    depth = 0

    def visit_sum(self, node: p.Sum) -> bool:
        print("enter", node.text)
        self.depth += 1
        return True

    def leave_sum(self, node: p.Sum) -> None:
        print("leave", node.text)
        self.depth -= 1

    def visit_option_node_left_paren(self, node: p.OptionNodeLeftParen) -> bool:
        return False

    def visit_leaf(self, leaf: p.Leaf) -> None:
        if self.depth:
            print("leaf", leaf.text)


result = p.parse(sys.stdin.read())
for item in result.root().item:
    match item:
        case p.Use(node=p.Node(start=start)):
            path = ",".join(name.text for name in item.path.id)
            alias = item.alias.text if item.alias else "-"
            comments = ",".join(comment.text for comment in result.comments_before(start))
            print(f"use pub={int(item.pub is not None)} path={path} alias={alias} comments={comments}")
        case p.NodeNode():
            print("set", "?" if item.type.is_missing else item.type.text, show(item.from_))
result.root().walk(Sums())
print("comments", len(result.comments()))
