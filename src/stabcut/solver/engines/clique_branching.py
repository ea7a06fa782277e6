"""Branches on the cliques of a tight partition, and learns from conflicts. It asks whether a set meets the
bound, and so either finds the best set or lowers the bound by one."""

from stabcut._native import kernels
from stabcut.solver.engines.clique_partition import misses, tightness
from stabcut.solver.engines.protocol import Gain, Standing, Task

# The search counts the missed cliques and no more, so its proofs grow exponentially with their number.
_MOST_MISSES = 6


class CliqueBranching:
    name = "clique branching"

    def __init__(self, task: Task) -> None:
        self._task = task
        self._kernel: kernels.CliqueBranching | None = None
        self._question = (0, 0)

    def promise(self, standing: Standing) -> float:
        if tightness(self._task, standing) == 0 or misses(self._task, standing) > _MOST_MISSES:
            return 0
        return 2 / (1 + misses(self._task, standing))

    def advance(self, standing: Standing, work: float) -> Gain:
        task, units, partition = self._task, self._task.units, standing.partition
        assert units is not None and partition is not None
        cliques, size = int(partition.max()) + 1, standing.bound // units.unit
        if self._kernel is None or self._question != (cliques, size):
            self._question, start = (cliques, size), units.copies(standing.best)
            self._kernel = kernels.CliqueBranching(units.adjacency, partition, cliques - size, start)
        chosen, is_impossible = self._kernel.run(int(work), task.run.stop)
        if is_impossible:
            return Gain(work, bound=units.unit * (size - 1))
        return Gain(work, units.originals(chosen) if len(chosen) >= size else None, units.unit * size)
