"""The kernels against NumPy, and the certified bounds against an independent solution."""

import itertools
import random

import mpmath
import networkx
import numpy as np
import pytest
from gmpy2 import mpq
from rpp.analysis.request.options import GUESSES, UPDATES
from rpp.analysis.search.doubles import newton
from rpp.analysis.search.doubles.ovi import Method
from rpp.analysis.search.doubles.workspace import Workspace
from rpp.analysis.search.jit import kernels
from rpp.analysis.search.jit.native import native
from rpp.analysis.search.prover import Prover
from rpp.checker.model import Model
from rpp.checker.rationals import INF
from rpp.compiler.budget import Budget
from rpp.compiler.systems.builder import SystemBuilder


def random_system(seed, size, row_sum=1, tiny=False):
    """Factor 0 is the constant 1. Some variables come out zero, and some acyclic."""
    choose, system = random.Random(seed), SystemBuilder()
    for variable in system.variables(size):
        weights = [choose.randint(1, 9) for _ in range(choose.choice([1, 2, 2, 3, 4, 5, 10]))]
        for weight in weights:
            factors = [choose.randint(1, size) * (choose.random() < 0.6) for _ in range(2)]
            scale = mpq(1, 10**40) if tiny and choose.random() < 0.3 else 1
            system.add(variable, mpq(weight, sum(weights)) * row_sum * scale, *factors)
    return system.build()


def numpy_image(system, x):
    rows = np.repeat(np.arange(system.size), np.diff(system.starts))
    terms = np.array(system.coefficients, float) * x[system.left] * x[system.right]
    return np.bincount(rows, terms, system.size)


def reference_solution(system):
    """Kleene iteration at 300 bits, with None for a variable that grows beyond all bounds."""
    with mpmath.workprec(300):
        weights = [mpmath.mpf(int(c.numerator)) / int(c.denominator) for c in system.coefficients]
        x = [mpmath.mpf(variable == 0) for variable in range(system.size)]
        for _ in range(3000):
            before = list(x)
            for variable in range(1, system.size):
                terms = system.terms(variable)
                total = sum(weights[t] * x[system.left[t]] * x[system.right[t]] for t in terms)
                x[variable] = min(mpmath.mpf(total), mpmath.mpf("1e500"))
            if all(new - old <= new * 1e-80 for new, old in zip(x, before, strict=True)):
                return [
                    None if value > 1e100 else mpq(value.man) * mpq(2) ** value.exp for value in x
                ]
    pytest.skip("too close to critical for Kleene iteration")


def proved(system, method=Method(), bits=None):  # noqa: B008
    prover = Prover(Model(system), method, 1e-7, Budget(), 10**7)
    prover.prove(range(1, system.size))
    if bits:
        prover.sharpen(bits, 10**7)
        prover.prove(range(1, system.size))
    return prover.ledger.bounds


def assert_encloses(bounds, solution, width):
    for variable, value in enumerate(solution):
        lower, upper = bounds[variable]
        if value is None:
            assert lower is INF
        else:
            assert lower <= value * (1 + mpq(1, 10**70)) and value * (1 - mpq(1, 10**70)) <= upper
            assert upper - lower <= width * max(1, value)


@pytest.mark.parametrize("seed", range(20))
def test_kernels_agree_with_numpy(seed):
    system = random_system(seed, 5 + 20 * seed)
    workspace, generator = Workspace(system), np.random.default_rng(seed)
    x = generator.random(system.size)
    x[0], x[workspace.zeros] = 1.0, 0.0
    image = numpy_image(system, x)

    for component in workspace.decompose(range(system.size)):
        members, block = workspace.members(component), workspace.extent(component)
        workspace.load(component)
        native(kernels.evaluate)(workspace.arrays, *block, x)
        np.testing.assert_allclose(workspace.arrays.scratch[slice(*block)], image[members], 1e-14)

        v = np.zeros(system.size)
        v[members] = generator.random(len(members))
        central_difference = (numpy_image(system, x + v) - numpy_image(system, x - v)) / 2
        product = newton.jacobian(workspace, component, x).times(v[members])
        np.testing.assert_allclose(product, central_difference[members], atol=1e-13)

        updated, swept, expected = x.copy(), x.copy(), x.copy()
        native(kernels.kleene)(workspace.arrays, *block, updated, 1.0)
        np.testing.assert_allclose(updated[members], image[members], rtol=1e-13)
        native(kernels.gauss_seidel)(workspace.arrays, *block, swept, 1.0)
        for variable in members:
            expected[variable] = numpy_image(system, expected)[variable]
        np.testing.assert_allclose(swept, expected, rtol=1e-11, atol=1e-140)


@pytest.mark.parametrize("seed", range(20))
def test_the_kernel_finds_the_components_that_networkx_does(seed):
    system = random_system(seed, 3 + 10 * seed)
    workspace = Workspace(system)
    workspace.decompose([1, 2])
    workspace.decompose(range(system.size))
    arrays, graph, seen = workspace.arrays, networkx.DiGraph(), {0}
    blocks = [workspace.members(component).tolist() for component in range(workspace.count)]
    for block in blocks:
        seen |= set(block)
        for variable in block:
            terms = slice(*arrays.row_starts[variable : variable + 2])
            factors = {*arrays.left[terms].tolist(), *arrays.right[terms].tolist()}
            assert factors <= seen
            graph.add_edges_from((variable, factor) for factor in factors)
    components = set(map(frozenset, networkx.strongly_connected_components(graph)))
    assert set(map(frozenset, blocks)) == components - {frozenset([0])}
    assert seen == {v for v in range(system.size) if system.positive[v]}
    assert workspace.zeros == [v for v in range(system.size) if not system.positive[v]]


@pytest.mark.parametrize("seed", range(40))
def test_bounds_enclose_an_independent_solution(seed):
    system = random_system(seed, 1 + seed % 12, mpq(4, 5), tiny=seed % 2)
    solution = reference_solution(system)
    assert_encloses(proved(system), solution, 1e-11)
    assert_encloses(proved(system, bits=200), solution, mpq(1, 10**55))


@pytest.mark.parametrize("seed", range(25))
def test_infinite_values_are_proved(seed):
    system = random_system(seed, 1 + seed % 8, mpq(9, 4))
    assert_encloses(proved(system), reference_solution(system), 1e-9)


@pytest.mark.parametrize(("update", "guess"), list(itertools.product(UPDATES, GUESSES)))
def test_every_update_works_with_every_guess(update, guess):
    for seed in range(4):
        system = random_system(seed, 10, mpq(3, 4))
        assert_encloses(proved(system, Method(update, guess)), reference_solution(system), 1e-5)


@pytest.mark.parametrize("size", [400, 4000])
def test_large_nearly_critical_components(size):
    """Each row is a x y + 1 - a, so every value is the least root of a x^2 - x + 1 - a."""
    choose, builder, a = random.Random(size), SystemBuilder(), mpq(5001, 10000)
    for variable in builder.variables(size):
        builder.add(variable, a, variable % size + 1, choose.randint(1, size))
        builder.add(variable, 1 - a)
    assert_encloses(proved(builder.build()), [1, *[(1 - a) / a] * size], 1e-9)
