"""Branches on the cliques of a tight partition, and learns from conflicts. It asks whether a set meets the
bound, and so either finds the best set or lowers the bound by one."""

from stabcut._native import kernels
from stabcut.solver.engines.clique_partition import misses, tightness
from stabcut.solver.engines.protocol import Engine, Gain, Standing, Task
from stabcut.solver.reductions import NO_VERTICES

# The search counts the missed cliques and no more, so its proofs grow exponentially with their number.
_MOST_MISSES = 6


class CliqueBranching(Engine):
    name = "clique branching"

    def __init__(self, task: Task) -> None:
        super().__init__(task)
        self._kernel: kernels.CliqueBranching | None = None
        self._latest: tuple[list[int], int] | None = None

    @staticmethod
    def promise(task: Task, standing: Standing) -> float:
        if tightness(task, standing) == 0 or misses(task, standing) > _MOST_MISSES:
            return 0
        return 2 / (1 + misses(task, standing))

    def advance(self, standing: Standing, work: float) -> Gain:
        task, units, partition = self._task, self._task.units, standing.partition
        assert units is not None and partition is not None
        cliques, size = int(partition.max()) + 1, standing.bound // units.unit
        # A new partition has fewer cliques, so these two numbers tell the question.
        loan, question = standing.loan, [cliques, size]
        if loan is None or loan["question"] != question:
            loan = {"question": question, "turns": 0, "lessons": NO_VERTICES}
        if self._kernel is None or self._latest != (question, loan["turns"]):
            self._kernel = kernels.CliqueBranching(
                units.adjacency, partition, cliques - size, units.copies(standing.best)
            )
            self._kernel.teach(loan["lessons"])
        chosen, is_impossible = self._kernel.run(int(work), task.run.stop)
        self._latest = (question, loan["turns"] + 1)
        if is_impossible:
            return Gain(work, bound=units.unit * (size - 1))
        rest = loan | {"turns": loan["turns"] + 1, "lessons": self._kernel.lessons()}
        return Gain(
            work, units.originals(chosen) if len(chosen) >= size else None, units.unit * size, rest=rest
        )
