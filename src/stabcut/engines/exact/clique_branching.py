"""Branches on the cliques of a tight partition, and learns from conflicts. It asks whether a set meets the
bound, and so either finds the best set or lowers the bound by one."""

import numpy as np

from stabcut._arrays import NO_VERTICES
from stabcut._native import kernels
from stabcut.engines.bounds.clique_partition import misses, tightness
from stabcut.engines.findings import Partition
from stabcut.engines.protocol import Engine, State, StepResult, Task
from stabcut.proof.steps import Kind, step

# The search counts the missed cliques and no more, so its proofs grow exponentially with their number.
_MOST_MISSES = 6
# Where no other search will end, it has this promise, divided by the mean size of a clique.
_LAST_HOPE = 90


class CliqueBranching(Engine):
    name = "clique branching"

    def __init__(self, task: Task) -> None:
        super().__init__(task)
        self._kernel: kernels.CliqueBranching | None = None
        self._latest: tuple[list[int], int] | None = None

    @staticmethod
    def promise(task: Task, state: State) -> float:
        if task.reasons == kernels.Reasons.IMPLIED or not (task.units and task.units.is_exact):
            return 0
        if tightness(task, state) == 0 or misses(task, state) > _MOST_MISSES:
            return 0
        if state.is_out_of_reach and misses(task, state) == 0:
            # The larger the cliques are, the longer the clauses that it learns.
            partition = state.found(Partition)
            assert partition is not None
            return max(2, _LAST_HOPE / partition.mean_size)
        return 2 / (1 + misses(task, state))

    def advance(self, state: State, work: float) -> StepResult:
        task, units, partition = self._task, self._task.units, state.found(Partition)
        assert units is not None and partition is not None
        cliques, size = partition.size, state.bound // units.unit
        # A new partition has fewer cliques, so these two numbers tell the question.
        job, question = state.job, [cliques, size]
        if job is None or job["question"] != question:
            job = {"question": question, "turns": 0, "lessons": NO_VERTICES}
        if self._kernel is None or self._latest != (question, job["turns"]):
            self._kernel = kernels.CliqueBranching(
                units.adjacency, partition.cliques, cliques - size, units.copies(state.best)
            )
            self._kernel.teach(job["lessons"])
        # A proof knows no copies. It numbers the vertices, and then the misses of the cliques.
        names = np.append(units.origins, task.graph.vertex_count + np.arange(cliques)).astype(np.int32)
        chosen, is_impossible, learnt = self._kernel.run(int(work), task.run.stop, task.reasons, names)
        self._latest, clauses = (question, job["turns"] + 1), job.get("clauses", b"") + learnt
        if is_impossible:
            rows = units.as_rows(partition.cliques)
            reason = step(Kind.CLIQUES, units.unit, rows.sizes, rows.vertices) + clauses
            return StepResult(work, bound=units.unit * (size - 1), reason=reason)
        rest = job | {"turns": job["turns"] + 1, "lessons": self._kernel.lessons(), "clauses": clauses}
        return StepResult(
            work, units.originals(chosen) if len(chosen) >= size else None, units.unit * size, rest=rest
        )
