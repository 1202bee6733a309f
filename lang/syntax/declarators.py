"""`int a = 1, b;` is short for `int a = 1; int b;`."""

from .tree import Node


def one_by_one(node: Node) -> list[Node]:
    """A `declaration` or a `constant` for each name. Any other node stays as it is."""
    if node.kind == "declarations":
        first, *others = node.children
    elif node.kind == "constant":
        first, others = Node("constant", node.span, node.children[:2]), list(node.children[2:])
    else:
        return [node]
    type = first.children[0].children[0]

    def with_type(other: Node) -> Node:
        untyped, *value = other.children
        variable = Node("variable", untyped.span, [type, *untyped.children])
        return Node(first.kind, other.span, [variable, *value])

    return [first, *map(with_type, others)]
