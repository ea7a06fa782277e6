"""The settings that suit SCIP on a packing model with our cuts, lent to it one node at a time."""

import functools
import weakref
from typing import Any

import pyscipopt
from pyscipopt import SCIP_EVENTTYPE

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


@functools.cache
def _defaults() -> dict[str, object]:
    return dict(pyscipopt.Model().getParams())


class LentSettings(pyscipopt.Eventhdlr):
    """SCIP tells no plug-in that `optimize` returns. So the settings go back whenever a node is solved, and
    the user never sees them, nor has one of their own taken for ours."""

    def __init__(self, model: Any) -> None:
        self._model = weakref.ref(model)
        self._wanted: dict[str, int] = {}
        self._lent: list[str] = []
        model.includeEventhdlr(self, "stabcut", "lends settings for each node")
        self.model = None

    def start(self, model: Any) -> None:
        """Lend them from this node on, until the solve's data is freed."""
        defaults = _defaults()
        # A constraint handler separates in the same rounds as the separators do.
        own = [
            "separating/" if name.endswith("/sepafreq") else name
            for name, value in model.getParams().items()
            if value != defaults.get(name) and "/stabcut/" not in name
        ]
        for kind, settings in PACKING_SETTINGS.items():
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
