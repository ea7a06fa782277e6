"""A Pyomo model, read and strengthened in place."""

import importlib
from collections.abc import Sequence
from typing import Any

from stabcut._native import kernels
from stabcut.cuts.rows import Rows
from stabcut.errors import InputError
from stabcut.mip.analysis.linear import NamedModel
from stabcut.mip.hosts.layers import Collector, ModelColumn

# The kinds of component that leave a model no more than its rows.
_PLAIN = {"Block", "Constraint", "Expression", "Objective", "Param", "RangeSet", "Set", "Suffix", "Var"}


class PyomoLayer:
    """Only active constraints count, and none inside a disjunct. A fixed variable counts as its value."""

    def __init__(self, block: Any) -> None:
        if not block.parent_component().is_constructed():
            raise InputError("the Pyomo model is abstract; strengthen what its create_instance() returns")
        self.is_whole = self.has_objective = False
        self._block, self._pyomo = block, importlib.import_module("pyomo.core")
        self._variables: list[Any] = []

    def read(self, stop: kernels.Stop) -> NamedModel:
        try:
            return self._read(Collector(stop))
        except ValueError as error:  # Such as a parameter, or a fixed variable, with no value.
            raise InputError(f"Pyomo cannot evaluate the model: {' '.join(str(error).split())}") from None

    def append(self, cuts: Rows) -> None:
        name, rows = "stabcut", self._pyomo.ConstraintList()
        while hasattr(self._block, name):
            name += "_"
        self._block.add_component(name, rows)
        for numbers, coefficients, rhs in cuts.each():
            terms = (a * self._variables[number] for number, a in zip(numbers, coefficients, strict=True))
            rows.add(sum(terms) <= rhs)

    def assign(self, values: Sequence[float], is_optimal: bool) -> None:
        for variable, value in zip(self._variables, values, strict=True):
            variable.set_value(round(value) if variable.is_integer() else value, skip_validation=True)

    def _read(self, collector: Collector) -> NamedModel:
        block, expand = self._block, importlib.import_module("pyomo.repn").generate_standard_repn
        self.is_whole = all(part.ctype.__name__ in _PLAIN for part in block.component_objects(active=True))
        for row in block.component_data_objects(self._pyomo.Constraint, active=True):
            if (form := expand(row.body, quadratic=False)).is_linear():
                terms = zip(form.linear_vars, form.linear_coefs, strict=True)
                collector.add_row(terms, form.constant, row.lb, row.ub)
            else:
                self.is_whole = False
        self._variables = collector.variables
        objectives = list(block.component_data_objects(self._pyomo.Objective, active=True))
        if not objectives:
            return collector.model((), 0, 1, _column)
        form = expand(objectives[0].expr, quadratic=False)
        self.has_objective = len(objectives) == 1 and form.is_linear()
        self.is_whole &= self.has_objective
        terms = zip(form.linear_vars, form.linear_coefs, strict=True)
        return collector.model(terms, form.constant, 1 if objectives[0].is_minimizing() else -1, _column)


def _column(variable: Any) -> ModelColumn:
    return ModelColumn(variable.lb, variable.ub, variable.is_integer(), variable.name)
