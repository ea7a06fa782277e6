"""Parts a graph without weights into few cliques, of which a stable set meets each once at most."""

from stabcut._native import kernels
from stabcut.solver.engines.protocol import Engine, Gain, Standing, Task
from stabcut.solver.reductions import NO_VERTICES

# A partition is of use if the best set misses at most this share of its cliques.
_MOST_MISSED = 0.15
# It is half as tight if the bound shows that every set misses one of its cliques, and this share of them
# more.
_SURELY_MISSED = 0.001
# A partition as small as the best set is about one part in so many of the way to a proof.
_WORTH = 16


def misses(task: Task, standing: Standing) -> int:
    """How many cliques of the partition a set misses that meets the bound."""
    assert standing.partition is not None and task.units is not None
    return int(standing.partition.max()) + 1 - standing.bound // task.units.unit


def tightness(task: Task, standing: Standing) -> float:
    """From 0, if there is no partition of use, to 1 if a set may still meet all of its cliques."""
    if standing.partition is None or task.units is None:
        return 0
    cliques = int(standing.partition.max()) + 1
    if standing.floor < (1 - _MOST_MISSED) * task.units.unit * cliques:
        return 0
    return 1 / (1 + misses(task, standing) / (1 + _SURELY_MISSED * cliques))


class CliquePartition(Engine):
    name = "clique partition"

    @staticmethod
    def promise(task: Task, standing: Standing) -> float:
        if task.units is None:
            return 0
        return 1 if standing.partition is None else max(0.1, tightness(task, standing))

    def advance(self, standing: Standing, work: float) -> Gain:
        task, units = self._task, self._task.units
        before = NO_VERTICES if standing.loan is None else standing.loan
        assert units is not None
        enough = standing.floor // units.unit
        cliques, spent = kernels.partition_into_cliques(
            units.adjacency, before, enough, int(work), task.next_seed(), task.run.stop
        )
        # The engines that use a partition start again with each new one.
        is_better = len(before) == 0 or cliques.max() < before.max()
        bound = units.unit * (int(cliques.max()) + 1)
        # Another engine may have this bound already, but those that use the partition need it too.
        gap = int(before.max()) + 1 - enough if len(before) else 0
        progress = (1 - (bound // units.unit - enough) / gap) / _WORTH if gap > 0 else 0
        return Gain(
            spent, bound=bound, progress=progress, partition=cliques if is_better else None, rest=cliques
        )
