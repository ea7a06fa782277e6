"""An OR-Tools `CpModel`, read from its protocol message and strengthened in place."""

from collections.abc import Sequence
from typing import Any

from stabcut._native import kernels
from stabcut.cuts.rows import Rows
from stabcut.mip.analysis.linear import NamedModel
from stabcut.mip.hosts.layers import Collector, ModelColumn, fresh_names

# CP-SAT writes a missing side as the least or largest 64-bit integer, less a constant.
_INFINITE = 2**62


class CpSatLayer:
    """Linear constraints that always hold count, and so do clauses and implications. A domain is its hull."""

    def __init__(self, model: Any) -> None:
        self.is_whole, self.has_objective = False, True
        self._model = model
        self._numbers: list[int] = []

    def read(self, stop: kernels.Stop) -> NamedModel:
        proto, collector = self._model.proto, Collector(stop)
        # The collector tells variables apart by their identity, which a number keeps only in a list.
        numbers = list(range(len(proto.variables)))

        def add_literals(literals: Sequence[int], least: int | None, most: int | None) -> None:
            terms = [(numbers[max(each, ~each)], 1 if each >= 0 else -1) for each in literals]
            collector.add_row(terms, sum(each < 0 for each in literals), least, most)

        def terms_of(part: Any, scale: float = 1) -> list[tuple[int, float]]:
            pairs = zip(part.vars, part.coeffs, strict=True)
            return [(numbers[max(v, ~v)], scale * (a if v >= 0 else -a)) for v, a in pairs]

        # A model with holes in a domain, or with assumptions, is more than its rows.
        self.is_whole = not len(proto.assumptions) and all(len(each.domain) == 2 for each in proto.variables)
        for row in proto.constraints:
            unless = [~each for each in row.enforcement_literal]
            if _has(row, "bool_or"):
                add_literals([*row.bool_or.literals, *unless], 1, None)
            elif _has(row, "bool_and"):
                for literal in row.bool_and.literals:
                    add_literals([literal, *unless], 1, None)
            elif unless:
                self.is_whole = False
            elif _has(row, "at_most_one"):
                add_literals(list(row.at_most_one.literals), None, 1)
            elif _has(row, "exactly_one"):
                add_literals(list(row.exactly_one.literals), 1, 1)
            elif _has(row, "linear"):
                collector.add_row(terms_of(row.linear), 0, *_hull(row.linear.domain))
                self.is_whole &= len(row.linear.domain) == 2
            else:
                self.is_whole = False
        terms, offset, sign = list[tuple[int, float]](), 0.0, 1
        if _has(proto, "floating_point_objective"):
            goal = proto.floating_point_objective
            terms, offset, sign = terms_of(goal), goal.offset, -1 if goal.maximize else 1
        elif _has(proto, "objective"):
            goal, scale = proto.objective, proto.objective.scaling_factor or 1
            terms, offset, sign = terms_of(goal, scale), scale * goal.offset, -1 if scale < 0 else 1
            self.is_whole &= not len(goal.domain)
        self._numbers = collector.variables
        # A variable that is in no row needs a value too.
        terms += [(number, 0) for number in numbers]
        return collector.model(
            terms,
            offset,
            sign,
            lambda v: ModelColumn(*_hull(proto.variables[v].domain), True, proto.variables[v].name),
        )

    def assign(self, values: Sequence[float], is_optimal: bool) -> None:
        self._model.clear_hints()
        for number, value in zip(self._numbers, values, strict=True):
            self._model.add_hint(self._model.get_int_var_from_proto_index(number), round(value))

    def append(self, cuts: Rows) -> None:
        model = self._model
        names = fresh_names({row.name for row in model.proto.constraints})
        for columns, coefficients, rhs in cuts.each():
            variables = [model.get_int_var_from_proto_index(self._numbers[column]) for column in columns]
            total = sum(a * variable for a, variable in zip(coefficients, variables, strict=True))
            model.add(total <= rhs).with_name(next(names))


def _has(message: Any, field: str) -> bool:
    """Merely to read a field can set it. Before OR-Tools 9.15 the messages are those of protobuf."""
    return bool(
        message.HasField(field) if hasattr(message, "HasField") else getattr(message, f"has_{field}")()
    )


def _hull(domain: Sequence[int]) -> tuple[int | None, int | None]:
    ends = list(domain) or [-_INFINITE, _INFINITE]
    return (ends[0] if ends[0] > -_INFINITE else None), (ends[-1] if ends[-1] < _INFINITE else None)
