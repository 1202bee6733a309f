"""From bounds on variables to claims about runs: probabilities, the verdict and rewards."""

from collections import Counter
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from .model import ALMOST_SURE as ALMOST_SURE
from .model import Exit, Model
from .rationals import INF, UNIT, ZERO, Interval, Number, Rational, finite
from .rules import Block, Bounds, InvalidProof

UNEXPLORED = "P(unexplored)"
UNKNOWN = Interval(ZERO, INF)
PROBABILITY = Interval(ZERO, UNIT)


class Claims(NamedTuple):
    verdict: str
    bounds: Mapping[str, Interval]


class Proved(NamedTuple):
    model: Model
    bounds: Bounds


class Solution(Mapping[str, Interval]):
    """The claims on bare equations, which may be millions. Each is made when it is read."""

    def __init__(self, proved: Proved) -> None:
        self.proved = proved

    def __len__(self) -> int:
        return len(self.proved.model.variables)

    def __iter__(self) -> Iterator[str]:
        return map(self.claim_on, self.proved.model.variables)

    def __getitem__(self, claim: str) -> Interval:
        return self.proved.bounds[self.proved.model.variables[self.name_in(claim)]]

    @staticmethod
    def claim_on(name: str) -> str:
        return f"variable({name})"

    @staticmethod
    def name_in(claim: str) -> str:
        if not (claim.startswith("variable(") and claim.endswith(")")):
            raise KeyError(claim)
        return claim[len("variable(") : -1]


def derive(whole: Proved, sliced: Proved | None = None, verdict: str = "unknown") -> Claims:
    """All that follows from the bounds on a model and its slice, and a verdict proved apart."""
    model, bounds = whole
    if model.outcomes is None:
        return Claims("unknown", Solution(whole))
    if verdict == "unknown":
        verdict = verdict_of(whole)
    if verdict == "unknown" and sliced:
        verdict = carried_verdict(sliced)
    claimed = named_variables(whole, verdict)
    unexplored = unexplored_weight(whole, [] if model.unexplored is None else [model.unexplored])
    listed = bounds.total([outcome.variable for outcome in model.outcomes])
    ends = Interval(listed.lower, listed.upper + unexplored.upper)
    if model.unexplored is not None:
        claimed[UNEXPLORED] = capped(model, unexplored)

    for outcome in model.outcomes:
        own = bounds[outcome.variable]
        chance = Interval(own.lower, own.upper + unexplored.upper)
        if verdict in ALMOST_SURE and ends.upper is not INF:
            chance = chance.meet(Interval(1 - (ends.upper - finite(own.upper)), UNIT))
        claimed[f"P({outcome.name})"] = capped(model, chance)
    termination = Interval(UNIT, UNIT) if verdict in ALMOST_SURE else capped(model, ends)
    claimed["termination"] = termination

    if model.observes:
        claimed |= posteriors(whole, unexplored.upper, verdict)
    if (average := mean(whole, min(UNIT, unexplored.upper))) is not None:
        claimed["mean"] = average
    for reward, variable in model.on_termination.items():
        total = claimed[f"E({reward})"] = total_reward(whole, reward).meet(carried(sliced, reward))
        if verdict in ALMOST_SURE:
            claimed[f"E({reward} | termination)"] = total
        elif termination.upper > 0 and termination.lower is not INF:
            earned = bounds[variable]
            if model.unexplored is not None:
                earned = Interval(earned.lower, total.upper if reward in model.remainders else INF)
            claimed[f"E({reward} | termination)"] = earned.over(termination)
    return Claims(verdict, claimed)


def unexplored_weight(proved: Proved, exits: Block) -> Interval:
    """Weights that add up to more than 1 may multiply that of a run after it left by these."""
    weight = proved.bounds.total(exits)
    return at_least(weight) if exits and proved.model.weights == "excessive" else weight


def named_variables(proved: Proved, verdict: str) -> dict[str, Interval]:
    """An exit's is a probability. An only exit's is 1, if the whole run ends almost surely."""
    model, bounds = proved
    exits = Counter(model.exit_of if model.variables else ())
    claimed = {}
    for name, index in model.variables.items():
        entry = model.exit_of[index] if index < len(model.exit_of) else -1
        known = UNKNOWN if entry == -1 else PROBABILITY
        if entry != -1 and exits[entry] == 1 and verdict in ALMOST_SURE:
            known = Interval(UNIT, UNIT)
        claimed[Solution.claim_on(name)] = bounds[index].meet(known)
    return claimed


def is_possible(model: Model, kinds: Container[str]) -> bool:
    """Whether a listed outcome of one of the kinds has a positive probability.

    A claim with a condition bounds its quantity if that exists. This shows that it does.
    """
    return any(
        o.kind in kinds and model.system.is_positive(o.variable) for o in model.outcomes or ()
    )


def require_implied(stated: Claims, derived: Claims) -> None:
    """Accept `stated` only if it says nothing beyond `derived`, and leaves out no outcome."""
    weaker = ("unknown", "ast") if derived.verdict in ALMOST_SURE else ("unknown",)
    if stated.verdict not in (derived.verdict, *weaker):
        raise InvalidProof(f"the verdict {stated.verdict[:20]!r} does not follow")
    for name in sorted(stated.bounds.keys() ^ derived.bounds.keys()):
        raise InvalidProof(f"the claim on {name[:80]} is missing, or is about nothing in the model")
    for name, interval in stated.bounds.items():
        if not derived.bounds[name].within(interval):
            raise InvalidProof(f"the claimed bounds on {name} do not follow")


def verdict_of(proved: Proved) -> str:
    model, bounds = proved
    if model.outcomes is None or model.weights == "excessive":
        return "unknown"
    exits = [outcome.variable for outcome in model.outcomes]
    if bounds.total(exits if model.unexplored is None else [*exits, model.unexplored]).upper < 1:
        return "non-ast"
    if model.weights != "stochastic":
        return "unknown"
    if model.unexplored is not None:
        return "past" if "runtime" in model.remainders else "unknown"
    runtime = bounds[model.totals["runtime"]]
    if runtime.upper is not INF:
        return "past"
    if bounds.total(exits).lower == 1:
        return "ast-not-past" if runtime.lower is INF else "ast"
    return "unknown"


def carried_verdict(sliced: Proved) -> str:
    """A run of the program is a run of its slice, or is cut short by an error."""
    verdict = verdict_of(sliced)
    if not sliced.model.ends_later or verdict == "past":
        return verdict
    return "ast" if verdict in ALMOST_SURE else "unknown"


def total_reward(proved: Proved, reward: str) -> Interval:
    model, bounds = proved
    endless = model.weights == "stochastic" and verdict_of(proved) == "non-ast"
    if endless and reward in model.earned_forever:
        return Interval(INF, INF)
    total = bounds[model.totals[reward]]
    if model.unexplored is None:
        return total
    if reward not in model.remainders:
        return at_least(total)
    most, left, is_recursive = model.remainders[reward]
    leaving = model.open_calls if is_recursive else model.unexplored
    beyond = INF if leaving is None else bounds[leaving].upper * left
    return Interval(total.lower, min(most, total.upper + beyond))


def carried(sliced: Proved | None, reward: str) -> Interval:
    if sliced is None:
        return UNKNOWN
    total = total_reward(sliced, reward)
    return Interval(ZERO, total.upper) if sliced.model.ends_later else total


def posteriors(proved: Proved, unexplored: Number, verdict: str) -> dict[str, Interval]:
    """P / (P + rest), where the rest is all else that is not rejected, endless runs too.

    Bounding the rest by a sum, and not only by 1 - P - P(rejected), keeps the quotient
    narrow when the evidence is tiny.
    """
    model, bounds = proved
    outcomes = model.outcomes or ()
    rejected = bounds.total([o.variable for o in outcomes if o.kind == "rejected"])
    kept = bounds.total([o.variable for o in outcomes if o.kind != "rejected"])
    returned = [outcome for outcome in outcomes if outcome.kind == "return"]
    if kept.upper is INF or rejected.upper is INF or unexplored is INF:
        return {f"posterior({outcome.name})": PROBABILITY for outcome in returned}
    found = {}
    if model.unexplored is not None:  # this bounds the posterior of any value that is not listed
        share = unexplored / (unexplored + finite(kept.lower)) if unexplored else ZERO
        found["posterior(unexplored)"] = Interval(ZERO, share)
    for outcome in returned:
        least, most = bounds[outcome.variable].finite()
        rest_least = max(finite(kept.lower) - least, 1 - most - rejected.upper - unexplored)
        rest_most = 1 - least - finite(rejected.lower)
        if verdict in ALMOST_SURE:
            rest_most = min(rest_most, kept.upper - most + unexplored)
        most += unexplored
        found[f"posterior({outcome.name})"] = Interval(
            least / (least + rest_most) if least else ZERO,
            most / (most + rest_least) if most else ZERO,
        )
    return found


def mean(proved: Proved, unexplored: Number) -> Interval | None:
    """The expected returned number, given that the run returns."""
    model, bounds = proved
    returned: Sequence[Exit] = [o for o in model.outcomes or () if o.kind == "return"]
    if not returned:
        return None if model.unexplored is None else model.result_range
    atoms: list[tuple[Rational, Interval]] = []
    for outcome in returned:
        chance = capped(model, bounds[outcome.variable])
        if outcome.number is None or chance.upper is INF:
            return None
        atoms.append((outcome.number, chance))
    if model.unexplored is not None:
        if model.result_range is None:
            return None
        atoms += [(extreme, Interval(ZERO, unexplored)) for extreme in model.result_range.finite()]
    return Interval(least_mean(atoms), -least_mean((-value, chance) for value, chance in atoms))


def least_mean(atoms: Iterable[tuple[Rational, Interval]]) -> Rational:
    """The least mean of weights within their bounds: raise just those of the values below it."""
    ordered = sorted(((value, *chance.finite()) for value, chance in atoms), key=lambda a: a[0])
    weight = sum((least for _, least, _ in ordered), ZERO)
    moment = sum((value * least for value, least, _ in ordered), ZERO)
    for value, least, most in ordered:
        if weight and value * weight >= moment:
            break
        weight += most - least
        moment += value * (most - least)
    return moment / weight if weight else ordered[0][0]


def missing_mass(proved: Proved, exits: Block, verdict: str) -> Interval:
    """The probability that a reachable entry takes none of its listed `exits`."""
    if verdict in ALMOST_SURE:
        return Interval(ZERO, ZERO)
    if proved.model.weights == "excessive":
        return PROBABILITY
    least, most = proved.bounds.total(exits).meet(PROBABILITY).finite()
    return Interval(1 - most, 1 - least)


def capped(model: Model, chance: Interval) -> Interval:
    return chance if model.weights == "excessive" else chance.meet(PROBABILITY)


def at_least(interval: Interval) -> Interval:
    return Interval(interval.lower, INF)
