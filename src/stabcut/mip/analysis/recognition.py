"""Which models our own solver takes whole."""

import math
from typing import Protocol

import numpy as np

from stabcut._arrays import Floats
from stabcut.mip.analysis.conflicts import Conflicts
from stabcut.mip.analysis.dispersion import DispersionModel
from stabcut.mip.analysis.graph_model import GraphAnswer, GraphModel, Listener, is_graph
from stabcut.mip.analysis.limited_model import LimitedModel
from stabcut.mip.analysis.linear import GapLimit, LinearModel
from stabcut.mip.analysis.substitution import binary_form
from stabcut.runtime.run import Run

# Sums of larger numbers are not exact in floats, so a substitution could change the model.
_LARGEST = 1e12


class OwnModel(Protocol):
    verdict: str
    conflict_count: int

    def with_fixed(self, fixed: Floats) -> "OwnModel":
        """The same with the values that some optimal solution has, and NaN for the rest. It may ignore
        them."""

    def looks_symmetric(self) -> bool:
        """Whether a presolve that knows of symmetry would help."""

    def solve(self, run: Run, seed: int, limit: GapLimit, listener: Listener = ...) -> GraphAnswer:
        """Search until a proof, the gap limit or the stop, or until the host has better chances."""


def recognised(model: LinearModel, conflicts: Conflicts) -> OwnModel | None:
    """The caller must know that the model has no part but these rows."""
    if is_graph(model, conflicts):
        return GraphModel(model, conflicts)
    sizes = np.abs(np.append(model.costs, model.values))
    if not (sizes.max(initial=0) < _LARGEST and math.isfinite(model.offset) and model.is_binary.any()):
        return None
    found: LimitedModel | DispersionModel | None = None
    if binary := binary_form(model, conflicts):
        found = LimitedModel(model, binary)
    elif len(paid := np.flatnonzero(model.costs)) == 1 and not model.is_binary[paid[0]]:
        found = DispersionModel(model, int(paid[0]))
    return found if found and found.is_suitable() else None
