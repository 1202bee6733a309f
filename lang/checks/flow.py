"""The ways in which control can leave a block."""

from typing import Literal as OneOf
from typing import TypeAlias

from ..types.typed import Block, Break, Continue, If, Literal, Loop, Prob, Return, Statement
from .context import INVALID

Exit: TypeAlias = OneOf["end", "break"]


def can_fall_through(block: Block) -> bool:
    """Whether some path reaches the end of `block`, taking every `if` both ways."""
    return "end" in _block_exits(block)


def _block_exits(block: Block) -> set[Exit]:
    exits: set[Exit] = {"end"}
    for statement in block:
        if "end" not in exits:
            break
        exits = (exits - {"end"}) | _exits(statement)
    return exits


def _exits(statement: Statement) -> set[Exit]:
    match statement:
        case Return() | Continue():
            return set()
        case Break():
            return {"break"}
        case If():
            return _block_exits(statement.then) | _block_exits(statement.otherwise)
        case Prob():
            return {way for arm in statement.arms for way in _block_exits(arm)}
        case Loop(condition=Literal(value=True)):
            return {"end"} if "break" in _block_exits(statement.body) else set()
        case Loop() if statement.condition.type == INVALID:
            return set()
    return {"end"}
