"""Single measurements. Each runs in a process of its own, which gives it its own peak memory."""

import gc
import json
import resource
import sys
import timeit
from collections.abc import Callable
from time import perf_counter
from typing import Any

import numpy as np
import rpp
from rpp.analysis.forms import emit, model_to_write
from rpp.analysis.request.checked_options import Settings, settings_of
from rpp.analysis.request.recipe import record
from rpp.analysis.search.doubles.workspace import Workspace
from rpp.analysis.search.jit import kernels, scale_kernels
from rpp.analysis.search.jit.native import native
from rpp.compiler.budget import Budget
from rpp.lang.source.decoding import read_source

REPEAT_FOR_SECONDS, MOST_REPEATS = 1.0, 7
Measured = dict[str, Any]


def analysis(path: str, options: dict[str, Any]) -> Measured:
    """The fastest of a few runs, with the libraries loaded beforehand."""
    import scipy.sparse.linalg  # noqa: F401

    rpp.analyze_source("{ while flip(0.5) { } }")
    runs: list[Measured] = []
    while len(runs) < MOST_REPEATS and sum(run["total"] for run in runs) < REPEAT_FOR_SECONDS:
        start = perf_counter()
        report = rpp.analyze(path, **options)
        stats = report.stats
        runs.append(
            {
                "total": perf_counter() - start,
                "stages": dict(stats.seconds),
                "size": [stats.variables, stats.terms],
                "certified": report.status == "certified",
                "megabytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
            }
        )
        del report
        gc.collect()
    return min(runs, key=lambda run: run["total"]) | {"megabytes": runs[0]["megabytes"]}


def z3_query(path: str, options: dict[str, Any]) -> Measured:
    """Only the search counts: z3 is given the lower bounds and the parsed query."""
    import z3

    solver = z3.SolverFor("QF_NRA")
    lines = emit(read_source(path), "smt2", settings_of({"eps": options["eps"]})).lines
    solver.from_string("\n".join(lines))
    solver.set("timeout", int(1000 * options["timeout"]))
    start = perf_counter()
    answer = solver.check()
    return {"total": perf_counter() - start, "certified": answer == z3.sat}


def evaluation(path: str, _options: dict[str, Any]) -> Measured:
    """f(x) by the kernel, by one NumPy expression, and by NumPy tuned to allocate nothing."""
    settings = Settings()
    _, problem = record(read_source(path), settings.shape, settings.eps)
    workspace = Workspace(model_to_write(problem, settings, Budget()).model.system)
    count = len(workspace.variables(workspace.decompose(range(workspace.size))))
    arrays, x = workspace.arrays, np.random.default_rng(0).random(workspace.size)
    native(scale_kernels.load)(arrays, 0, count)
    starts = arrays.starts[: count + 1].astype(np.intp)
    coefficients = arrays.coefficients[: starts[-1]]
    right, left = np.divmod(arrays.pairs[: starts[-1]], 1 << 32)
    rows = np.repeat(np.arange(count), np.diff(starts))
    first, second = np.empty(len(left)), np.empty(len(left))

    def terms() -> Any:
        x.take(left, out=first, mode="clip")
        x.take(right, out=second, mode="clip")
        np.multiply(first, second, out=first)
        return np.multiply(first, coefficients, out=first)

    ways = [
        lambda: np.bincount(rows, coefficients * x[left] * x[right], count),
        lambda: np.bincount(rows, terms(), count),
        lambda: np.add.reduceat(terms(), starts[:-1]),
    ]
    evaluate = native(kernels.evaluate)
    evaluate(arrays, 0, count, x)
    np.testing.assert_allclose(arrays.scratch[:count], ways[0]())
    actions = [lambda: evaluate(arrays, 0, count, x), *ways]
    # They take turns, so that a busy moment does not fall on one of them alone.
    rounds = [[best_time(action) for action in actions] for _ in range(40)]
    jit, plain, *tuned = map(min, zip(*rounds, strict=True))
    return {"total": jit, "plain": plain, "tuned": min(tuned), "size": [count, len(left)]}


def best_time(action: Callable[[], object]) -> float:
    return min(timeit.repeat(action, number=1, repeat=20))


if __name__ == "__main__":
    gc.disable()  # as the command does
    probes = {"analysis": analysis, "z3": z3_query, "evaluation": evaluation}
    probe = probes[sys.argv[1]]
    print(json.dumps(probe(sys.argv[2], json.loads(sys.argv[3]))))
