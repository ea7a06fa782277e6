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

    def read(self, stop: kernels.Stop) -> NamedModel:
        model = named_model(self._highs.getLp())
        self.is_whole = not (
            model.semis or self._highs.getHessianNumNz() or self._highs.getNumLinearObjectives()
        )
        return model

    def assign(self, values: Sequence[float], is_optimal: bool) -> None:
        set_start(self._highs, np.array(values))
