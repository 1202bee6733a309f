"""A checker of certificates that follows docs/internals/ alone, and imports nothing of rpp.

It takes a small certificate's word for what its systems mean, and checks all the rest.
A bound is a pair (lower, upper) of fractions, or of INF.
"""

import math
from fractions import Fraction
from itertools import product, zip_longest

INF = math.inf
ZERO, ONE = Fraction(0), Fraction(1)
CHANCE = ZERO, ONE
SURE = ("past", "ast", "ast-not-past")


class Invalid(Exception):
    pass


class NoAnswer(Exception):
    pass


def need(condition, what):
    if not condition:
        raise Invalid(what)


def number(text):
    digits, _, shift = text.partition("p-")
    return INF if text == "inf" else Fraction(digits) / 2 ** int(shift or 0)


def times(*factors):
    return ZERO if 0 in factors else INF if INF in factors else math.prod(factors)


def plus(*addends):
    return INF if INF in addends else sum(addends, ZERO)


def added(pairs):
    pairs = list(pairs)
    return plus(*(a for a, _ in pairs)), plus(*(b for _, b in pairs))


def meet(a, b):
    return max(a[0], b[0]), min(a[1], b[1])


# Systems and proofs


def rows_of(system):
    terms = zip(map(number, system["coefficients"]), system["left"], system["right"], strict=True)
    terms, starts = list(terms), system["starts"]
    need(all(0 <= c < INF for c, _, _ in terms), "a coefficient")
    return [terms[starts[i] : starts[i + 1]] for i in range(len(starts) - 1)]


def positives(rows):
    found, more = set(), {0}
    while more:
        found |= more
        more = {i for i, row in enumerate(rows) for c, a, b in row if c and {a, b} <= found} - found
    return found


class Proof:
    def __init__(self, written, rows=None):
        self.rows, self.meaning = rows or rows_of(written["system"]), written["meaning"]
        self.positive = positives(self.rows)
        self.lo = dict.fromkeys(range(len(self.rows)), ZERO) | {0: ONE}
        self.hi = dict.fromkeys(range(len(self.rows)), INF) | {0: ONE}
        for step in written["steps"]:
            block = step["block"]
            need(len(set(block)) == len(block) > 0 < min(block), "a block")
            witnesses = [dict(zip(block, map(number, w), strict=True)) for w in step["witnesses"]]
            need(all(0 <= x < INF for w in witnesses for x in w.values()), "a witness")
            need(getattr(self, f"rule_{step['rule']}")(block, *witnesses), step["rule"])

    def total(self, block):
        return added((self.lo[i], self.hi[i]) for i in block)

    def f(self, i, x):
        return plus(*(times(c, x[a], x[b]) for c, a, b in self.rows[i]))

    def slope(self, i, x, v):
        both_ways = [(c, *pair) for c, a, b in self.rows[i] for pair in ((a, b), (b, a))]
        return plus(*(times(c, v.get(a, 0), x[b]) for c, a, b in both_ways))

    def conclude(self, lower=(), upper=()):
        self.lo |= {i: max(self.lo[i], lower[i]) for i in lower}
        self.hi |= {i: min(self.hi[i], upper[i]) for i in upper}
        return True

    def rule_upper(self, block, u):
        x = self.hi | u
        return all(self.f(i, x) <= u[i] for i in block) and self.conclude(upper=u)

    def rule_lower(self, block, low, v):
        x = self.lo | low
        holds = all(low[i] <= self.f(i, x) and self.slope(i, x, v) < v[i] for i in block)
        return holds and self.conclude(low)

    def rule_bracket(self, block, low, u):
        x, y = self.lo | low, self.hi | u
        holds = all(low[i] <= min(u[i], self.f(i, x)) and self.f(i, y) < u[i] for i in block)
        return holds and self.conclude(low, u)

    def rule_step(self, block, low):
        return all(low[i] <= self.f(i, self.lo) for i in block) and self.conclude(low)

    def rule_mass(self, block):
        most = {i: 1 - sum(self.lo[j] for j in block if j != i) for i in block}
        holds = any(set(block) <= set(exits) for exits in self.meaning["exits"])
        return holds and self.conclude(upper=most)

    def rule_evaluate(self, block, q):
        return all(
            self.f(i, self.lo) == q[i] == self.f(i, self.hi) and self.conclude({i: q[i]}, {i: q[i]})
            for i in block
        )

    def rule_exact(self, block, q, v):
        x, y = self.lo | q, self.hi | q
        return all(
            i in self.positive
            and self.f(i, x) == q[i] == self.f(i, y)
            and v[i] > 0
            and self.slope(i, x, v) <= v[i]
            for i in block
        ) and self.conclude(q, q)

    def rule_infinite(self, block, w):
        is_linear = not any(a in w and b in w for i in block for _, a, b in self.rows[i])
        slopes = {i: self.slope(i, self.lo, w) for i in block}
        return all(
            i in self.positive and (0 < w[i] < slopes[i] or (is_linear and 0 < w[i] == slopes[i]))
            for i in block
        ) and self.conclude(dict.fromkeys(block, INF))

    def rule_spread(self, block):
        return all(
            any(
                c and {a, b} <= self.positive and INF in (self.lo[a], self.lo[b])
                for c, a, b in self.rows[i]
            )
            and self.conclude({i: INF})
            for i in block
        )


# Power series, as lists of coefficients


def series(text):
    numerators, denominator = text.split("/")
    return [Fraction(int(n, 16), int(denominator, 16)) for n in numerators.split()] or [ZERO]


def is_below(first, second):
    return all(a <= b for a, b in zip_longest(first[1:], second[1:], fillvalue=0))


def orders(rows, shifts):
    found, before = [0] + [INF] * (len(rows) - 1), None
    while found != before:
        before = list(found)
        for i, row in enumerate(rows):
            found[i] = min([found[i], *(shifts[i] + found[a] + found[b] for c, a, b in row if c)])
    return found


class SeriesProof:
    def __init__(self, written):
        rows, self.shifts = rows_of(written["system"]), written["shifts"]
        self.degree, self.scale = written["degree"], number(written["scale"])
        need(self.degree >= 0 and self.scale > 0, "the degree or the scale")
        self.origin = Proof(written, [[] if self.shifts[i] else row for i, row in enumerate(rows)])
        order = orders(rows, self.shifts)
        self.rows = [
            [(c, a, b) for c, a, b in row if c and shift + order[a] + order[b] <= self.degree]
            for row, shift in zip(rows, self.shifts, strict=True)
        ]
        self.lo, self.hi = {0: [ONE]}, {0: [ONE]}
        for step in written["series_steps"]:
            block = step["block"]
            need(len(set(block)) == len(block) > 0 < min(block), "a block")
            witnesses = [dict(zip(block, map(series, w), strict=True)) for w in step["witnesses"]]
            need(getattr(self, f"rule_{step['rule']}")(block, *witnesses), step["rule"])

    def f(self, i, x):
        if not all(a in x and b in x for _, a, b in self.rows[i]):
            return None
        shift, found = self.shifts[i], [ZERO] * (self.degree + 1)
        for c, a, b in self.rows[i]:
            first, second = ([(k, p) for k, p in enumerate(x[n]) if p] for n in (a, b))
            for (j, p), (k, q) in product(first, second):
                if shift + j + k <= self.degree:
                    found[shift + j + k] += c * self.scale**shift * p * q
        return found

    def total(self, i, first, last):
        def of(side):
            return plus(*(x / self.scale**k for k, x in enumerate(side) if first <= k <= last))

        is_bounded = last <= self.degree and i in self.hi
        return of(self.lo.get(i, [])[: self.degree + 1]), of(self.hi[i]) if is_bounded else INF

    def rule_constant(self, block):
        for i in block:
            for side, bound in (self.lo, self.origin.lo[i]), (self.hi, self.origin.hi[i]):
                if bound < INF:
                    side[i] = [bound]
            self.lo.setdefault(i, [ZERO])
        inside = {0, *block}
        return all(
            not self.shifts[i] and {a, b} <= inside for i in block for _, a, b in self.rows[i]
        )

    def rule_evaluate(self, block):
        for i, side in product(block, (self.lo, self.hi)):
            if image := self.f(i, side):
                side[i] = image
        return True

    def rule_upper(self, block, u):
        self.hi |= u
        return all(
            self.origin.hi[i] <= u[i][0] and (image := self.f(i, self.hi)) and is_below(image, u[i])
            for i in block
        )

    def rule_lower(self, block, low, v):
        self.lo |= low
        at_zero = dict.fromkeys(self.origin.lo, ZERO) | {i: x[0] for i, x in self.lo.items()}
        v = {i: constant[0] for i, constant in v.items()}
        return all(
            low[i][0] <= self.origin.lo[i]
            and (image := self.f(i, self.lo))
            and is_below(low[i], image)
            and self.origin.slope(i, at_zero, v) < v[i]
            for i in block
        )


# Operators


def difference(a, b):
    lower = ZERO if b[1] == INF else max(ZERO, plus(a[0], -b[1]))
    return lower, INF if INF in (a[1], b[0]) else a[1] - b[0]


def quotient(a, b):
    if b[1] == INF:
        return ZERO, INF
    return times(a[0], 1 / b[1]), times(a[1], 1 / b[0] if b[0] else INF)


def rate(a, b):
    if a[1] == b[1] == INF:
        raise NoAnswer
    if b[1] < INF:
        return quotient(a, b)
    return ZERO, ZERO if b[0] == INF else times(a[1], 1 / b[0] if b[0] else INF)


def share(a, b):
    if INF in (a[1], b[1]):
        return CHANCE
    return a[0] / (a[0] + b[1]) if b[1] else ONE, a[1] / (a[1] + b[0]) if a[1] else ZERO


def variance(a, b):
    if INF in (a[0], b[0]):
        return INF, INF
    squares = [times(end, end) for end in b]
    return difference(a, (ZERO if b[0] <= 0 <= b[1] else min(squares), max(squares)))


def root(a):
    def rounded(end, upwards):
        scale = end.denominator * 10**2010
        square = int(end * scale**2)
        return Fraction(
            math.isqrt(square - 1) + 1 if upwards and end else math.isqrt(square), scale
        )

    return tuple(INF if end == INF else rounded(end, upwards) for upwards, end in enumerate(a))


def weighted(operands):
    if any(upper == INF for _, upper in operands):
        raise NoAnswer
    return sorted((v[0], w) for v, w in zip(operands[::2], operands[1::2], strict=True))


def mean(*operands):
    """An extreme has the upper weights on one side of some value, and the lower on the other."""
    atoms, means = weighted(operands), []
    for cut, side in product(range(len(atoms) + 1), (0, 1)):
        chosen = [(v, w[side ^ (i < cut)]) for i, (v, w) in enumerate(atoms)]
        if weight := sum(w for _, w in chosen):
            means.append(sum(v * w for v, w in chosen) / weight)
    return min(means), max(means)


def quantile(level, loose, *operands):
    atoms, loose, can, must = weighted(operands), (ZERO, loose[1]), [INF], [INF]
    if loose[1] and share(loose, added(w for _, w in atoms))[1] >= level[0]:
        raise NoAnswer
    for value, _ in atoms:
        below = added([loose, *(w for v, w in atoms if v <= value)])
        least, most = share(below, added([loose, *(w for v, w in atoms if v > value)]))
        can += [value] * (most >= level[0])
        must += [value] * (least >= level[0] and below[0] > 0)
    return min(can), min(must)


OPERATORS = {
    "sum": lambda *addends: added(addends),
    "product": lambda a, b: (times(a[0], b[0]), times(a[1], b[1])),
    "between": lambda a, b: (a[0], b[1]),
    "threshold": lambda limit, a, p, b, q: (
        a[0] if p[0] > limit[1] else ZERO,
        b[1] if q[1] <= limit[0] else INF,
    ),
    "unbounded": lambda a: (INF if a[0] == INF else ZERO, INF),
} | {
    f.__name__: f for f in (difference, quotient, rate, share, meet, variance, root, mean, quantile)
}


# Claims


def verdict_of(proof):
    meaning = proof.meaning
    if meaning["outcomes"] is None or meaning["weights"] == "excessive":
        return "unknown"
    least, most = proof.total(o["variable"] for o in meaning["outcomes"])
    if plus(most, left_out(proof)[1]) < 1:
        return "non-ast"
    if meaning["weights"] != "stochastic":
        return "unknown"
    if meaning["unexplored"] is not None:
        return "past" if "runtime" in meaning.get("remainders", {}) else "unknown"
    runtime = proof.total([meaning["totals"]["runtime"]])
    if runtime[1] < INF:
        return "past"
    return "unknown" if least < 1 else "ast-not-past" if runtime[0] == INF else "ast"


def left_out(proof):
    if proof.meaning["unexplored"] is None:
        return ZERO, ZERO
    least, most = proof.total([proof.meaning["unexplored"]])
    return least, INF if proof.meaning["weights"] == "excessive" else most


def total_of(proof, reward):
    meaning = proof.meaning
    if reward in meaning["earned_forever"] and verdict_of(proof) == "non-ast":
        return INF, INF
    least, most = proof.total([meaning["totals"][reward]])
    if meaning["unexplored"] is None:
        return least, most
    if not (rest := meaning.get("remainders", {}).get(reward)):
        return least, INF
    leaving = proof.hi[meaning["open_calls" if rest["is_recursive"] else "unexplored"]]
    return least, min(number(rest["total"]), plus(most, times(number(rest["left"]), leaving)))


def claims_of(model, sliced):
    meaning, verdict, claims = model.meaning, verdict_of(model), {}
    if verdict == "unknown" and sliced:
        verdict = verdict_of(sliced)
        if sliced.meaning["ends_later"] and verdict != "past":
            verdict = "ast" if verdict in SURE else "unknown"
    for name, i in meaning["variables"].items():
        exits = next((exits for exits in meaning["exits"] if i in exits), None)
        known = (ONE, ONE) if exits == [i] and verdict in SURE else CHANCE if exits else (ZERO, INF)
        claims[f"variable({name})"] = meet(model.total([i]), known)
    if meaning["outcomes"] is not None:
        claims |= probabilities(model, verdict in SURE)
    for reward, i in meaning["on_termination"].items():
        total = total_of(model, reward)
        if sliced:
            least, most = total_of(sliced, reward)
            total = meet(total, (ZERO if sliced.meaning["ends_later"] else least, most))
        claims[f"E({reward})"], earned, ends = total, model.total([i]), claims["termination"]
        if meaning["unexplored"] is not None:
            earned = earned[0], total[1] if reward in meaning.get("remainders", {}) else INF
        if ends[1] > 0 and ends[0] < INF:
            given = total if verdict in SURE else quotient(earned, ends)
            claims[f"E({reward} | termination)"] = given
    return verdict, claims


def probabilities(model, is_sure):
    meaning, outcomes, loose = model.meaning, model.meaning["outcomes"], (ZERO, left_out(model)[1])
    cap = (ZERO, INF) if meaning["weights"] == "excessive" else CHANCE

    def weight(some):
        return model.total(o["variable"] for o in some)

    claims = {"termination": (ONE, ONE) if is_sure else meet(added([weight(outcomes), loose]), cap)}
    kept = [o for o in outcomes if o["kind"] != "rejected"]
    rejected = weight(o for o in outcomes if o not in kept)
    for outcome in outcomes:
        own, name = added([weight([outcome]), loose]), outcome["name"]
        others = added([loose, weight(o for o in outcomes if o != outcome)])
        known = difference((ONE, ONE), others) if is_sure else cap
        claims[f"P({name})"] = meet((max(own[0], known[0]), own[1]), cap)
        if meaning["observes"] and outcome["kind"] == "return":
            least, most = added([loose, weight(o for o in kept if o != outcome)])
            rest = difference((ONE, ONE), added([own, rejected]))
            claims[f"posterior({name})"] = share(own, meet(rest, (least, most if is_sure else ONE)))
    if meaning["unexplored"] is not None:
        claims["P(unexplored)"] = meet(left_out(model), cap)
        if meaning["observes"]:
            claims["posterior(unexplored)"] = ZERO, share(loose, weight(kept))[1]
    returned = [o for o in outcomes if o["kind"] == "return"]
    atoms = [(o["number"], meet(weight([o]), cap)) for o in returned]
    if meaning["unexplored"] is not None:
        atoms += [(end, meet(loose, CHANCE)) for end in meaning["result_range"] or [None]]
    if atoms and all(value is not None for value, _ in atoms):
        claims["mean"] = mean(*(part for v, w in atoms for part in ((number(v),) * 2, w)))
    return claims


class Certificate:
    """Raises Invalid, unless all that the parsed JSON states follows from its proofs."""

    def __init__(self, document):
        need((document["format"], document["version"]) == ("rpp-certificate", 2), "the format")
        self.proofs = {
            key: SeriesProof(lemma) if "shifts" in lemma else Proof(lemma)
            for key, lemma in document["lemmas"].items()
        } | dict(zip(("model", "slice"), map(Proof, document["proofs"]), strict=False))
        verdict, self.claims = claims_of(self.proofs["model"], self.proofs.get("slice"))
        stated = document["claims"]
        need(stated["verdict"] in (verdict, "unknown", verdict in SURE and "ast"), "the verdict")
        need(stated["bounds"].keys() == self.claims.keys(), "the names of the claims")
        for name, bounds in stated["bounds"].items():
            self.compare(name, bounds, ["claim", name])
        for question, answer in document["answers"].items():
            if answer["bounds"]:
                self.compare(question, answer["bounds"], answer["expression"])

    def compare(self, name, stated, expression):
        try:
            lower, upper = self.bounds(expression)
        except NoAnswer:
            raise Invalid(name) from None
        need(number(stated[0]) <= lower and upper <= number(stated[1]), name)

    def bounds(self, expression):
        match expression:
            case ["number", text]:
                return number(text), number(text)
            case ["claim", name]:
                return self.claims[name]
            case ["variables", key, *block]:
                return self.proofs[key].total(block)
            case ["coefficients", key, *part]:
                return self.proofs[key].total(*part)
            case ["given", a, b] if self.is_positive(a) and self.bounds(a)[1] < INF:
                return self.bounds(b)
            case ["given" | "undecided", *_]:
                raise NoAnswer
        return OPERATORS[expression[0]](*map(self.bounds, expression[1:]))

    def is_positive(self, expression):
        operator, *operands = expression
        if operator == "variables" and self.proofs[operands[0]].positive & set(operands[1:]):
            return True
        first, second = operands[:1], operands[1:]
        counting = {"sum": operands, "meet": operands, "between": first, "share": first}
        counting["given"] = second
        return self.bounds(expression)[0] > 0 or any(
            map(self.is_positive, counting.get(operator, ()))
        )
