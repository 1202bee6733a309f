"""What a certificate says of its variables, so that a checker needs no compiler to derive claims.

`rpp verify` does not rely on it: it requires these statements to be those of its own compilation.
"""

from .claims import Proved, verdict_of
from .model import Model
from .system import exits_by_entry


def lemma_meaning(model: Model) -> dict[str, object]:
    """All that the proof rules need."""
    return {"exits": list(exits_by_entry(model.exit_of).values())}


def model_meaning(proved: Proved) -> dict[str, object]:
    """All that the claims need, too."""
    model = proved.model
    is_endless = model.weights == "stochastic" and verdict_of(proved) == "non-ast"
    remainders = {
        reward: {"total": text(total), "left": text(left), "is_recursive": is_recursive}
        for reward, (total, left, is_recursive) in model.remainders.items()
    }
    return lemma_meaning(model) | {
        "weights": model.weights,
        "outcomes": None
        if model.outcomes is None
        else [outcome._asdict() | {"number": text(outcome.number)} for outcome in model.outcomes],
        "unexplored": model.unexplored,
        "result_range": model.result_range and list(map(text, model.result_range)),
        "observes": model.observes,
        "totals": dict(model.totals),
        "on_termination": dict(model.on_termination),
        "earned_forever": [
            reward
            for reward in model.on_termination
            if is_endless and reward in model.earned_forever
        ],
        "variables": dict(model.variables),
        "ends_later": model.ends_later,
        **({"remainders": remainders, "open_calls": model.open_calls} if remainders else {}),
    }


def text(value: object) -> str | None:
    return None if value is None else str(value)
