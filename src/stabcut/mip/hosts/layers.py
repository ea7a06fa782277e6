"""What the modelling layers share: their models as arrays, and advice for the objects that we do not take."""

import itertools
import math
from collections.abc import Callable, Collection, Iterable, Iterator
from typing import Any, NamedTuple, Protocol

import numpy as np

from stabcut._arrays import starts_of
from stabcut._native import kernels
from stabcut.cuts.rows import Rows
from stabcut.mip.analysis.linear import LinearModel, NamedModel, bounds
from stabcut.runtime.waiting import Stopped

Terms = Iterable[tuple[Any, float]]

_IN_PLACE = "call stabcut.mip.solve(model), or stabcut.mip.strengthen(model), which adds the cuts as rows"
_ATTACH = "call stabcut.mip.attach(model) before optimize()"
_FILE = 'then call stabcut.mip.strengthen("model.mps", "stronger.mps") and solve that file'
# Each package's name in prose, and a way that works for its models.
_LIBRARIES = {
    "highspy": ("highspy", f"with the Highs object as the model, {_IN_PLACE}"),
    "pulp": ("PuLP", f"with the LpProblem as the model, {_IN_PLACE}"),
    "pyomo": ("Pyomo", f"with a ConcreteModel of pyomo.environ as the model, {_IN_PLACE}"),
    "pyscipopt": ("PySCIPOpt", f"with the Model, {_ATTACH}"),
    "gurobipy": ("gurobipy", f"with the Model, {_ATTACH}"),
    "ortools": ("OR-Tools", f"with a CpModel, {_IN_PLACE}; export any other model as MPS, {_FILE}"),
    "networkx": ("NetworkX", "for a graph, call stabcut.solve(graph)"),
    "igraph": ("igraph", "for a graph, call stabcut.solve(graph)"),
    "stabcut": ("stabcut", "for a graph, call stabcut.solve(graph)"),
}


class Layer(Protocol):
    """A model in a modelling library. The flags hold once it has been read."""

    is_whole: bool
    has_objective: bool

    def read(self, stop: kernels.Stop) -> NamedModel:
        """Its linear rows. It may raise `Stopped`."""

    def append(self, cuts: Rows) -> None:
        """Add the cuts as rows."""


class ModelColumn(NamedTuple):
    """None is no bound."""

    lower: float | None
    upper: float | None
    is_integer: bool
    name: str = ""


class Collector:
    """Gathers rows over a library's own variables, and numbers those as they appear.

    `key` tells the variables apart. Their own `==` makes a constraint.
    """

    def __init__(self, stop: kernels.Stop, key: Callable[[Any], int] = id) -> None:
        self.variables: list[Any] = []
        self._stop, self._key = stop, key
        self._numbers: dict[int, int] = {}
        self._columns: list[int] = []
        self._values: list[float] = []
        self._lengths: list[int] = []
        self._sides: list[tuple[float, float]] = []

    def add_row(self, terms: Terms, constant: float, lower: float | None, upper: float | None) -> None:
        if self._stop.reached:
            raise Stopped
        first = len(self._values)
        for variable, value in terms:
            self._columns.append(self._number(variable))
            self._values.append(value)
        self._lengths.append(len(self._values) - first)
        least, most = _span(lower, upper)
        self._sides.append((least - constant, most - constant))

    def model(
        self, objective: Terms, offset: float, sign: int, about: Callable[[Any], ModelColumn]
    ) -> NamedModel:
        """`sign` is -1 to maximise."""
        terms = [(self._number(variable), value) for variable, value in objective]
        costs = np.zeros(len(self.variables))
        for number, value in terms:
            costs[number] += sign * value
        columns = [about(variable) for variable in self.variables]
        lower, upper = bounds([_span(each.lower, each.upper) for each in columns]).reshape(-1, 2).T
        row_lower, row_upper = bounds(self._sides).reshape(-1, 2).T
        linear = LinearModel(
            costs=costs,
            offset=sign * float(offset),
            lower=lower,
            upper=upper,
            is_integer=np.array([each.is_integer for each in columns], dtype=bool),
            starts=starts_of(np.array(self._lengths, dtype=np.int64)),
            columns=np.array(self._columns, dtype=np.int32),
            values=np.array(self._values, dtype=np.float64),
            row_lower=row_lower,
            row_upper=row_upper,
        )
        return NamedModel(linear.merged(), sign, [each.name for each in columns], [], {})

    def _number(self, variable: Any) -> int:
        number = self._numbers.setdefault(self._key(variable), len(self.variables))
        if number == len(self.variables):
            self.variables.append(variable)
        return number


def fresh_names(taken: Collection[str]) -> Iterator[str]:
    """Names for our rows."""
    return (name for number in itertools.count(1) if (name := f"stabcut_{number}") not in taken)


def is_from(model: object, package: str, name: str) -> bool:
    """Whether the object is of this class, with no need to import its package."""
    return any((_package(kind), kind.__name__) == (package, name) for kind in type(model).__mro__)


def advice_for(model: object) -> str:
    """What this object is, and how its model can get the cuts."""
    packages = [_package(kind) for kind in type(model).__mro__]
    package = next((each for each in packages if each in _LIBRARIES), packages[0])
    library, way = _LIBRARIES.get(package, (package, f"write the model as an MPS or LP file, {_FILE}"))
    origin = "" if package in ("builtins", "__main__") else f" from {library}"
    return f"{type(model).__name__}{origin}; {way}"


def _package(kind: type) -> str:
    return kind.__module__.partition(".")[0]


def _span(lower: float | None, upper: float | None) -> tuple[float, float]:
    return -math.inf if lower is None else lower, math.inf if upper is None else upper
