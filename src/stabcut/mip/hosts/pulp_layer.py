"""A PuLP problem, read and strengthened in place."""

from collections.abc import Sequence
from typing import Any

from stabcut._native import kernels
from stabcut.cuts.rows import Rows
from stabcut.mip.analysis.linear import NamedModel
from stabcut.mip.hosts.layers import Collector, ModelColumn, fresh_names


class PulpLayer:
    def __init__(self, problem: Any) -> None:
        has_sos = problem.has_sos() if hasattr(problem, "has_sos") else problem.sos1 or problem.sos2
        self.is_whole, self.has_objective = not has_sos, True
        self._problem = problem
        self._variables: list[Any] = []

    def read(self, stop: kernels.Stop) -> NamedModel:
        collector, objective = Collector(stop, _key), self._problem.objective
        for row in self._rows():
            # The sense is -1 for "at most", 0 for "equal" and 1 for "at least".
            sides = (0 if row.sense >= 0 else None), (0 if row.sense <= 0 else None)
            collector.add_row(row.items(), row.constant, *sides)
        terms, offset = ((), 0) if objective is None else (objective.items(), objective.constant)
        self._variables = collector.variables
        return collector.model(terms, offset, self._problem.sense, _column)

    def append(self, cuts: Rows) -> None:
        names = fresh_names({row.name for row in self._rows()})
        for numbers, coefficients, rhs in cuts.each():
            terms = (a * self._variables[number] for number, a in zip(numbers, coefficients, strict=True))
            self._problem.addConstraint(sum(terms) <= rhs, next(names))

    def assign(self, values: Sequence[float], is_optimal: bool) -> None:
        for variable, value in zip(self._variables, values, strict=True):
            variable.varValue = value
        if hasattr(self._problem, "assignStatus"):
            # As for PuLP's own solvers: solved, and the solution optimal or only feasible.
            self._problem.assignStatus(1, 1 if is_optimal else 2)

    def _rows(self) -> list[Any]:
        rows = self._problem.constraints
        return list(rows() if callable(rows) else rows.values())  # Older releases have a dictionary.


def _key(variable: Any) -> int:
    """PuLP 4 makes a new object for a variable at each look, and gives it a number instead."""
    return int(variable.id) if hasattr(type(variable), "id") else id(variable)


def _column(variable: Any) -> ModelColumn:
    return ModelColumn(variable.lowBound, variable.upBound, variable.cat == "Integer", variable.name or "")
