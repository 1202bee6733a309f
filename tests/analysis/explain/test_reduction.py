from gmpy2 import mpq
from rpp.analysis.explain.polynomials import value_at
from rpp.analysis.explain.reduction import MOST_VARIABLES, reduced
from rpp.compiler.systems.builder import SystemBuilder


def test_a_long_chain_of_equations_is_put_in_without_recursion():
    builder = SystemBuilder()
    chain = builder.variables(MOST_VARIABLES - 10)
    builder.add(chain[:-1], left=chain[1:])
    builder.add(chain[-1:], mpq(2, 3))
    problem = reduced(builder.build(), [int(chain[0])], lambda _: False, {})
    assert not problem.equations and value_at(problem.goal, {}) == mpq(2, 3)
