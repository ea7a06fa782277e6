"""A highspy model, read for `mip.solve`."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from stabcut._native import kernels
from stabcut.mip.analysis.linear import NamedModel
from stabcut.mip.root.highs_lp import named_model, set_start


class HighsLayer:
    def __init__(self, highs: Any) -> None:
        self._highs, self.is_whole = highs, True
        self.has_objective = not (highs.getHessianNumNz() or highs.getNumLinearObjectives())

    def read(self, stop: kernels.Stop) -> NamedModel:
        model = named_model(self._highs.getLp())
        self.is_whole = not model.semis
        return model

    def assign(self, values: Sequence[float]) -> None:
        set_start(self._highs, np.array(values))
