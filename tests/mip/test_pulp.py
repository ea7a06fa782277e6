"""PuLP 3, which pip installs on Python 3.11, and PuLP 4, which it installs on later ones."""

import pulp
import pytest

import stabcut


def hole(count):
    problem = pulp.LpProblem("hole", pulp.LpMaximize)
    x = [problem.add_variable(f"x{v}", cat="Binary") for v in range(count)]
    problem += pulp.lpSum(x)
    for v in range(count):
        problem += x[v] + x[(v + 1) % count] <= 1
    return problem, x


@pytest.mark.parametrize("count", [5, 7, 21])
def test_a_variable_is_the_same_in_each_row(count):
    problem, _ = hole(count)
    result = stabcut.mip.strengthen(problem)
    assert (result.bound_before, result.bound_after) == (count / 2, count // 2)
    problem.solve(pulp.HiGHS(msg=False, mip=False))
    assert problem.objective.value() == pytest.approx(count // 2)
