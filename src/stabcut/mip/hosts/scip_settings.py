"""The settings that suit SCIP on a packing model, lent to it for one node or one presolve at a time."""

import functools
import weakref
from collections.abc import Callable
from typing import Any

import pyscipopt
from pyscipopt import SCIP_EVENTTYPE

from stabcut.mip.analysis.linear import LinearModel

# With our cuts a packing model's tree is small and its LPs are slow. Strong branching, restarts and SCIP's
# general cuts then take longer than they save.
_GENERAL_CUTS = "aggregation clique flower gomory impliedbounds mcf mixing rlt zerohalf"
# Each group is left alone as a whole if the user has a plug-in or a setting of its kind.
PACKING_SETTINGS = {
    # One more than SCIP's default rule has, so that this displaces no other.
    "branching/": {"branching/pscost/priority": 10_001},
    "separating/": {f"separating/{name}/freq": -1 for name in _GENERAL_CUTS.split()}
    | {"separating/maxrounds": 1, "separating/maxroundsroot": 2},
    "restart": {"presolving/maxrestarts": 0},
}
# Where our cuts leave under this share of the gap, SCIP's general cuts often close the rest with no tree.
_NEARLY_CLOSED = 0.01
# Probing a variable may visit every entry. With more variables times entries than this it takes seconds.
_PROBING_WORK = 100_000_000
_COMPONENTS, _PROBING = "constraints/components/", "propagating/probing/"
_DUAL_REDUCTIONS = "misc/allowstrongdualreds"
# Our own solver knows of these limits, and of no other limit or mode of SCIP's.
_HEEDED_LIMITS = ("limits/time", "limits/gap", "limits/absgap", "limits/memory")
_MODES_AND_LIMITS = ("limits/", "reoptimization/", "exact/", "constraints/countsols/")


@functools.cache
def _defaults() -> dict[str, object]:
    return dict(pyscipopt.Model().getParams())


def own_settings(model: Any) -> list[str]:
    """The names of the settings that the user has changed, or that their plug-ins have brought."""
    defaults = _defaults()
    settings = model.getParams().items()
    return [name for name, value in settings if value != defaults.get(name) and "/stabcut/" not in name]


def allows_graph(model: Any) -> bool:
    """Whether the user has no plug-in, mode or limit that a search by our own solver would pass by."""
    # Settings that turn all of SCIP's heuristics off turn ours off too.
    return model.getParam("heuristics/stabcut/freq") >= 0 and not any(
        name not in _defaults() or (name.startswith(_MODES_AND_LIMITS) and name not in _HEEDED_LIMITS)
        for name in own_settings(model)
    )


class LentSettings(pyscipopt.Eventhdlr):
    """SCIP tells no plug-in that `optimize` returns. So the settings go back whenever a node is solved, and
    the user never sees them, nor has one of their own taken for ours."""

    def __init__(self, model: Any) -> None:
        self._model = weakref.ref(model)
        self._wanted: dict[str, int] = {}
        self._lent: list[str] = []
        model.includeEventhdlr(self, "stabcut", "lends settings for each node")
        self.model = None

    def start(self, model: Any, before: float | None, after: float | None) -> None:
        """Lend them until the solve's data is freed. Our cuts took the bound from `before` to `after`."""
        defaults = _defaults()
        # A constraint handler separates in the same rounds as the separators do.
        own = ["separating/" if name.endswith("/sepafreq") else name for name in own_settings(model)]
        kinds = PACKING_SETTINGS.copy()
        if before is not None and after is not None:
            best = model.getPrimalbound()
            if abs(after - best) < _NEARLY_CLOSED * abs(before - best):
                kinds.pop("separating/", None)
        for kind, settings in kinds.items():
            if not any(kind in name for name in own):
                self._wanted |= {name: value for name, value in settings.items() if name in defaults}
        model.catchEvent(SCIP_EVENTTYPE.NODEFOCUSED | SCIP_EVENTTYPE.NODESOLVED, self)
        self._lend(model)

    def eventexec(self, event: Any) -> None:
        if (model := self._model()) is not None:
            (self._lend if event.getType() == SCIP_EVENTTYPE.NODEFOCUSED else self._take_back)(model)

    def eventexit(self) -> None:
        if (model := self._model()) is not None:
            self._take_back(model)
        self._wanted, self._lent = {}, []

    def _lend(self, model: Any) -> None:
        for name, value in self._wanted.items():
            if model.getParam(name) == _defaults()[name]:
                model.setIntParam(name, value)
                self._lent.append(name)

    def _take_back(self, model: Any) -> None:
        while self._lent:
            if model.getParam(name := self._lent.pop()) == self._wanted[name]:
                model.resetParam(name)


def slow_presolvers(linear: LinearModel) -> list[str]:
    """The plug-ins whose presolve can take longer than our solver, on this graph problem."""
    is_large = len(linear.costs) * len(linear.values) > _PROBING_WORK
    return [_COMPONENTS] + [_PROBING] * is_large


class LighterPresolve(pyscipopt.Presol):
    """Two of SCIP's presolvers can take minutes on a graph problem, and our solver would wait for them. So
    they are off for that presolve, unless the user has a setting for them. The rest stays, since what it
    fixes by symmetry helps our solver too.

    For a graph with other rows, probing and the reductions that drop optimal solutions are off too. They take
    longer than they save our solver, and SCIP might then refuse our solution.

    `graph` gives the model if our solver is to take it, and whether that is a plain graph. This plug-in
    itself never runs as a presolver.
    """

    def __init__(self, model: Any, graph: Callable[[], tuple[LinearModel, bool] | None]) -> None:
        self._model, self._graph = weakref.ref(model), graph
        self._lent: list[str] = []
        model.includePresol(self, "stabcut", "shortens the presolve of a graph problem", 0, maxrounds=0)
        self.model = None

    def presolinitpre(self) -> None:
        if (model := self._model()) is None or (found := self._graph()) is None:
            return
        (linear, is_plain), own = found, own_settings(model)
        for plugin in slow_presolvers(linear) if is_plain else (_COMPONENTS, _PROBING):
            if not any(name.startswith(plugin) for name in own):
                self._lent.append(f"{plugin}maxprerounds")
        self._lent += [_DUAL_REDUCTIONS] * (not is_plain and _DUAL_REDUCTIONS not in own)
        for name in self._lent:
            model.setParam(name, 0)

    def presolexitpre(self) -> None:
        while self._lent:
            name, model = self._lent.pop(), self._model()
            if model is not None and model.getParam(name) == 0:
                model.resetParam(name)

    def presolexit(self) -> None:
        self.presolexitpre()
