"""The models of modelling libraries that `mip.solve` takes."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Protocol

from stabcut._native import kernels
from stabcut.errors import InputError
from stabcut.mip.analysis.linear import NamedModel, filled_names
from stabcut.mip.hosts.cp_sat_layer import CpSatLayer
from stabcut.mip.hosts.layers import advice_for, is_from
from stabcut.mip.hosts.pulp_layer import PulpLayer
from stabcut.mip.hosts.pyomo_layer import PyomoLayer


class Solvable(Protocol):
    """It `is_whole` if what was read is all of it."""

    is_whole: bool

    def read(self, stop: kernels.Stop) -> NamedModel:
        """Its linear rows."""

    def assign(self, values: Sequence[float], is_optimal: bool) -> None:
        """Give its variables these values, in the order in which they were read."""


def layer_to_solve(model: object) -> Solvable:
    if is_from(model, "highspy", "Highs"):
        from stabcut.mip.hosts.highs_layer import HighsLayer

        return HighsLayer(model)
    if is_from(model, "pulp", "LpProblem"):
        return PulpLayer(model)
    if is_from(model, "pyomo", "BlockData"):
        return PyomoLayer(model)
    if is_from(model, "ortools", "CpModel"):
        return CpSatLayer(model)
    raise InputError(
        f"solve takes a path, or a highspy, PuLP, Pyomo or CP-SAT model, not {advice_for(model)}"
    )


def whole_model(layer: Solvable) -> NamedModel:
    """A variable whose name is empty or shared gets one from its place."""
    model = layer.read(kernels.Stop(math.inf))
    if not layer.is_whole:
        raise InputError(
            "the model is more than linear rows and one linear objective, so solve would solve another "
            "problem; stabcut.mip.strengthen(model) adds cuts for your own solver"
        )
    if not model.columns:
        raise InputError("the model has no variables")
    counts = Counter(model.columns)
    return model._replace(
        columns=filled_names([name * (counts[name] == 1) for name in model.columns], "column")
    )
