"""Parts a graph without weights into few cliques, of which a stable set meets each once at most."""

from stabcut._arrays import Indices
from stabcut._native import kernels
from stabcut.solver.engines.protocol import Gain, Standing, Task
from stabcut.solver.reductions import NO_VERTICES

# A partition is tight if the best set misses at most this share of its cliques.
_TIGHT = 0.15


def tight_partition(task: Task, standing: Standing) -> Indices | None:
    if standing.partition is None or task.units is None:
        return None
    is_tight = standing.floor >= (1 - _TIGHT) * task.units.unit * (int(standing.partition.max()) + 1)
    return standing.partition if is_tight else None


class CliquePartition:
    name = "clique partition"

    def __init__(self, task: Task) -> None:
        self._task = task
        self._cliques = NO_VERTICES

    def promise(self, standing: Standing) -> float:
        if self._task.units is None:
            return 0
        return 0.5 if standing.partition is None or tight_partition(self._task, standing) is not None else 0.1

    def advance(self, standing: Standing, work: float) -> Gain:
        task, units, before = self._task, self._task.units, self._cliques
        assert units is not None
        enough = standing.floor // units.unit
        self._cliques, spent = kernels.partition_into_cliques(
            units.adjacency, before, enough, int(work), task.next_seed(), task.run.stop
        )
        # The engines that use a partition start again with each new one.
        is_better = len(before) == 0 or self._cliques.max() < before.max()
        bound = units.unit * (int(self._cliques.max()) + 1)
        return Gain(spent, bound=bound, partition=self._cliques if is_better else None)
