"""Models that make the least distance as large as they can.

One variable is the whole objective, and each row that has it caps it, by an amount that depends on at most
two binary variables. For a value of that variable, these rows only forbid some states of their pairs. What is
left is a graph with limits, so the optimum is found by bisection.
"""

import math
from contextlib import suppress

import numpy as np

from stabcut._arrays import Floats, starts_of
from stabcut.mip.analysis.graph_model import SILENT, GraphAnswer, Listener
from stabcut.mip.analysis.limited_model import LimitedModel
from stabcut.mip.analysis.linear import GapLimit, LinearModel
from stabcut.mip.analysis.substitution import binary_form
from stabcut.runtime.run import Run
from stabcut.search.bottleneck import Bracket, widest

# The states of two binary variables.
_STATES = np.array([(0, 0), (0, 1), (1, 0), (1, 1)])
# A cap within this of a whole number is that number for an integer variable, as it is for the solvers.
_INTEGRALITY = 1e-6


class Declined(Exception):
    """At some threshold the model is no graph with limits."""


class DispersionModel:
    """Its `column` is turned so that the objective wants it large."""

    verdict = "the model asks for the largest least distance, so stabcut's own solver took it"

    def __init__(self, model: LinearModel, column: int) -> None:
        self._model, self._column, self._sign = model, column, -int(np.sign(model.costs[column]))
        rows, is_own = model.entry_rows, model.columns == column
        capping, own = rows[is_own], self._sign * model.values[is_own]
        self._is_capping = np.bincount(capping, minlength=len(model.row_lower)) > 0
        is_partner = self._is_capping[rows] & ~is_own
        counts = np.bincount(rows[is_partner], minlength=len(model.row_lower))[capping]
        sides, others = np.where(
            own > 0,
            [model.row_upper[capping], model.row_lower[capping]],
            [model.row_lower[capping], model.row_upper[capping]],
        )
        self._has_form = bool(
            len(capping)
            and counts.max() <= 2
            and np.isinf(others).all()
            and np.isfinite(sides).all()
            and model.is_binary[model.columns[is_partner]].all()
        )
        if not self._has_form:
            return
        # A row with fewer partners has -1 for the others.
        self._pairs, values = np.full((len(capping), 2), -1), np.zeros((len(capping), 2))
        owners = np.repeat(np.arange(len(capping)), counts)
        places = owners, np.arange(len(owners)) - starts_of(counts)[owners]
        self._pairs[places], values[places] = model.columns[is_partner], model.values[is_partner]
        least, most = sorted([self._sign * model.lower[column], self._sign * model.upper[column]])
        caps = np.minimum(
            (sides[:, None] - values[:, :1] * _STATES[:, 0] - values[:, 1:] * _STATES[:, 1]) / own[:, None],
            most,
        )
        self._caps: Floats = np.floor(caps + _INTEGRALITY) if model.is_integer[column] else caps
        self._least = float(self._caps[self._caps >= least].min(initial=math.inf))
        self.conflict_count = len(capping)

    def with_fixed(self, fixed: Floats) -> "DispersionModel":
        return self

    def looks_symmetric(self) -> bool:
        return False

    def is_suitable(self) -> bool:
        if not (self._has_form and math.isfinite(self._least)):
            return False
        middle = self._at(float(np.median(self._caps.min(axis=1))))
        return middle is not None and middle.is_suitable()

    def solve(self, run: Run, seed: int, limit: GapLimit, listener: Listener = SILENT) -> GraphAnswer:
        def answer(known: Bracket[Floats]) -> GraphAnswer:
            cost, offset = abs(float(self._model.costs[self._column])), self._model.offset
            return GraphAnswer(known.best, offset - cost * known.value, offset - cost * known.bound)

        def trial(known: Bracket[Floats], threshold: float, work: float) -> Bracket[Floats]:
            if (model := self._at(threshold)) is None:
                raise Declined
            found = model.solve(run, seed, GapLimit(), work=work)
            if found.x is not None:
                known = self._with_solution(known, found.x)
                if listener.solution:
                    listener.solution(found.x)
            elif found.bound == math.inf:
                below = self._caps[(self._caps < threshold) & (self._caps >= self._least)]
                known = known._replace(bound=float(below.max(initial=-math.inf)))
            listener.progress(*answer(known)[1:], "bisection")
            latest.append(known)
            return known

        latest = [Bracket[Floats](None, -math.inf, float(self._caps.max(axis=1).min()))]
        with suppress(Declined):
            widest(latest[0], self._least, trial, run.stop, lambda known: answer(known).is_within(limit))
        return answer(latest[-1])

    def _with_solution(self, known: Bracket[Floats], x: Floats) -> Bracket[Floats]:
        states = np.where(self._pairs < 0, 0, x[self._pairs]).astype(np.int64)
        value = float(self._caps[np.arange(len(states)), 2 * states[:, 0] + states[:, 1]].min())
        x[self._column] = self._sign * value
        return known._replace(best=x, value=value)

    def _at(self, threshold: float) -> LimitedModel | None:
        """The model with no objective, and a clause against each state whose cap is below the threshold."""
        model = self._model
        rows, states = np.nonzero(self._caps < threshold)
        is_real = ((self._pairs[rows] >= 0) | (_STATES[states] == 0)).all(axis=1)
        pairs, states = self._pairs[rows[is_real]], _STATES[states[is_real]]
        stays, is_member = ~self._is_capping, pairs >= 0
        lower, upper = model.lower.copy(), model.upper.copy()
        lower[self._column] = upper[self._column] = 0
        fixed = model._replace(
            costs=0 * model.costs,
            lower=lower,
            upper=upper,
            starts=starts_of(np.append(np.diff(model.starts)[stays], is_member.sum(axis=1))),
            columns=np.append(model.columns[stays[model.entry_rows]], pairs[is_member]).astype(np.int32),
            values=np.append(model.values[stays[model.entry_rows]], 2.0 * states[is_member] - 1),
            row_lower=np.append(model.row_lower[stays], np.full(len(pairs), -np.inf)),
            row_upper=np.append(model.row_upper[stays], states.sum(axis=1) - 1.0),
        )
        return (binary := binary_form(fixed)) and LimitedModel(fixed, binary)
