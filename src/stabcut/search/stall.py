"""When a search under limits should give way to another solver."""

import math
from collections.abc import Iterable

import numpy as np

from stabcut.engines.limited.cutting_planes import LARGE_SET
from stabcut.search.component import ActiveComponent

# A gap has shrunk when this share of it is left.
_SHRINKING = 0.9
# A search that has lately done this share of what it had left will end in reasonable time.
_HOPEFUL_PROGRESS = 0.1
# Another solver helps most with a gap of at most so many vertices, where the bit-parallel search does not
# apply. All other runs have so many times the patience.
_NARROW_GAP, _LONGER = 3, 5


class Stall:
    """A run has stalled if it has done the work `patience`, and the later half of its work has neither shrunk
    the gap nor brought a search much nearer to its end."""

    def __init__(self, root: ActiveComponent, patience: float) -> None:
        self._root, self._patience = root, patience
        self._gap, self._shrunk_at = math.inf, 0.0

    def has_come(self, work: float, working: Iterable[ActiveComponent]) -> bool:
        root = self._root
        if (gap := root.node.bound - root.node.weight) <= _SHRINKING * self._gap:
            self._gap, self._shrunk_at = gap, work
        if work <= max(self._patience, 2 * self._shrunk_at):
            return False
        is_narrow = gap <= _NARROW_GAP * int(np.abs(root.task.graph.weights).max())
        has_search = root.attention == 1 and len(root.node.best) < LARGE_SET
        if (has_search or not is_narrow) and work <= _LONGER * self._patience:
            return False
        slots = (slot for each in working for slot in each.slots.values())
        return all(slot.history.recent_progress < _HOPEFUL_PROGRESS for slot in slots)
