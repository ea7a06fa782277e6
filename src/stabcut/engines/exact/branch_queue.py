"""The open branches of branch and bound, as a stack from which each step takes a few."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from stabcut._arrays import NO_VERTICES, Indices, starts_of
from stabcut.engines.exact.branch_proof import BranchProof, Entry
from stabcut.engines.protocol import Frontier, State, StepResult, Task, Workers
from stabcut.tree.saving import Data

# Towards the end a step gets this share of each worker's remaining work, so that all end together, but at
# least the second share of its own work.
_LAST_STEPS, _SHORT_STEP = 0.3, 0.3
# At the start, when little is known of the branches, it gets what each worker has done, or this share.
# Shorter steps would come back before the last of many workers has had its first.
_FIRST_STEPS = 0.5
# The end is near when each worker has work for fewer steps than this.
_FEW_STEPS = 4
# A new start is worth the loss of this share of the search.
_LITTLE = 0.1
# Branches with about as many candidates take about as long. A class of them spans this factor, in which the
# work of a hard search about doubles. Its guess moves this share of the way to each new branch's work.
_CLASS_WIDTH, _NEWEST_WORK = 1.1, 0.2
# So the work grows with this power of the candidates.
_GROWTH = math.log(2, _CLASS_WIDTH)


class Sizes(NamedTuple):
    """The whole graph is first searched in one piece with `first_work`, which is enough for most small ones.
    With so many `branches`, the share that is closed says how far the search is. One is searched for at most
    `longest_search` at a time, so a checkpoint is never far behind."""

    first_work: int = 10_000_000
    branches: int = 256
    longest_search: int = 400_000_000


class Branch(NamedTuple):
    """The stable sets with all of `taken`, and otherwise only `candidates`.

    `share` is its guessed share of the whole search. It `may_be_symmetric` if all branches above it were.
    """

    taken: Indices
    candidates: Indices
    share: float = 1.0
    may_be_symmetric: bool = False


class Job(NamedTuple):
    """Search these branches, the last first and each with `patience`, or else `split_into` so many.

    One that outlasts the patience is split if the job `needs_branches`, or if it `is_patient` and the search
    has got nowhere. With the first, the patience is for all branches together.
    """

    branches: list[Branch]
    patience: int
    split_into: int = 0
    is_patient: bool = False
    needs_branches: bool = False


class Rest(NamedTuple):
    """Of the sets of a job, these branches hold all that weigh more than `cutoff`.

    `works` are those of the job's searches, in their order. The `entries` prove that, if reasons are wanted.
    """

    branches: list[Branch]
    cutoff: int
    works: Sequence[int] = ()
    has_outlasted: bool = False
    entries: Sequence[Entry] = ()


class BranchQueue(Frontier):
    sizes = Sizes()

    def __init__(self, task: Task) -> None:
        super().__init__(task)
        self._open: list[Branch] = []
        self._jobs: dict[int, Job] = {}
        self._cutoff, self._patience, self._split_at = 0, self.sizes.first_work, (0, 0)
        # For each class, the work of a branch, and how many are open or assigned.
        self._works, self._counts = dict[int, float](), Counter[int]()
        self._left, self._proof = 0.0, BranchProof()

    @property
    def has_job(self) -> bool:
        return bool(self._open) or not self._jobs

    def assign(self, state: State, work: float, workers: Workers) -> Job:
        root = Branch(NO_VERTICES, np.arange(self._task.graph.vertex_count, dtype=np.int32))
        # What was closed under a higher cutoff, as of an earlier run's target, proves too little.
        if not (self._open or self._jobs) or self._cutoff > state.cutoff + state.slack:
            self._start([root])
        elif self._should_start_again(state.cutoff):
            self._start([root := root._replace(may_be_symmetric=True)])
            self._open.clear()
            self._split_at = (state.cutoff, self._patience)
            return self._noted(Job([root], self._patience, max(self.sizes.branches, 2 * workers.total)))
        work, is_scarce = (
            self._shared(work, state.work, workers.total) if workers.total > 1 else (work, False)
        )
        branches, guess = list[Branch](), 0.0
        while self._open and guess < work:
            branches.append(self._open.pop())
            guess += self._guess(_class_of(branches[-1]), work)
        patience = int(work) if is_scarce else max(self._patience, int(work))
        return self._noted(Job(branches[::-1], patience, 0, patience >= self.sizes.longest_search, is_scarce))

    def merge(self, job: Job, result: StepResult) -> StepResult:
        if self._jobs.pop(id(job), None) is None:
            return result
        rest: Rest = result.rest
        self._open += rest.branches
        self._proof.add(rest.entries)
        self._counts.subtract(map(_class_of, job.branches))
        self._counts.update(map(_class_of, rest.branches))
        self._cutoff = max(self._cutoff, rest.cutoff)
        # A search that was cut short tells little of how long it takes.
        for branch, work in zip(
            reversed(job.branches), rest.works[: len(rest.works) - rest.has_outlasted], strict=False
        ):
            guess = self._works.get(size := _class_of(branch), work)
            self._works[size] = guess + _NEWEST_WORK * (work - guess)
        if rest.has_outlasted and job.patience >= self._patience:
            self._patience = min(3 * self._patience, self.sizes.longest_search)
        if not (self._open or self._jobs):
            return result._replace(bound=self._cutoff, reason=self._proof.reason, progress=1)
        closed = _share(job.branches) - _share(rest.branches)
        progress, self._left = closed / self._left, max(self._left - closed, 1e-12)
        return result._replace(progress=progress)

    def saved(self) -> Data:
        branches = self._open + [branch for job in self._jobs.values() for branch in job.branches]
        lists = [vertices for branch in branches for vertices in branch[:2]]
        return {
            "floor": self._cutoff,
            "patience": self._patience,
            "split_at": list(self._split_at),
            "starts": starts_of(np.array([len(vertices) for vertices in lists], dtype=np.int64)),
            "vertices": np.concatenate([NO_VERTICES, *lists]),
            "shares": np.array([branch.share for branch in branches], dtype=np.float64),
            "symmetric": np.array([branch.may_be_symmetric for branch in branches], dtype=np.int32),
            "proof": self._proof.saved(),
        }

    def restore(self, data: Data) -> None:
        self._cutoff, self._patience = int(data["floor"]), int(data["patience"])
        self._split_at = (int(data["split_at"][0]), int(data["split_at"][1]))
        lists = np.split(data["vertices"], data["starts"][1:])[:-1]
        shares, flags = data["shares"], data.get("symmetric", np.zeros_like(data["shares"])) > 0
        self._open = [
            Branch(*row) for row in zip(lists[::2], lists[1::2], shares.tolist(), flags.tolist(), strict=True)
        ]
        self._proof = BranchProof(data.get("proof", ()))
        self._left, self._counts = _share(self._open), Counter(map(_class_of, self._open))

    def _start(self, branches: list[Branch]) -> None:
        """Jobs that are still out will bring only their sets."""
        self._open, self._jobs, self._cutoff, self._left = branches, {}, 0, 1.0
        self._counts, self._proof = Counter(map(_class_of, branches)), BranchProof()

    def _shared(self, work: float, done: float, workers: int) -> tuple[float, bool]:
        """The work of a step beside others, and whether more branches are needed to keep all workers busy."""
        each = sum(count * self._guess(size, work) for size, count in self._counts.items() if count) / workers
        is_scarce = len(self._open) < 2 * workers or each < _FEW_STEPS * work
        fair = max(min(_LAST_STEPS * each, max(done / workers, _FIRST_STEPS * work)), _SHORT_STEP * work)
        return min(fair, work), is_scarce and len(self._open[-1].taken) > 0

    def _guess(self, size: int, work: float) -> float:
        """The work of a branch of this class, or else as the nearest class that is known suggests."""
        if size in self._works:
            return self._works[size]
        near = min(self._works, key=lambda known: abs(known - size), default=None)
        return work if near is None else self._works[near] * 2.0 ** (size - near)

    def _should_start_again(self, cutoff: int) -> bool:
        """A better set makes for fewer branches, and more patience for a finer split."""
        is_coarse = self._counts.total() < self.sizes.branches / 2 and self._split_at[1] < self._patience
        return (self._split_at[0] < cutoff or is_coarse) and self._left > 1 - _LITTLE

    def _noted(self, job: Job) -> Job:
        self._jobs[id(job)] = job
        return job


def shared_out(share: float, branches: list[Branch]) -> list[Branch]:
    """These branches with parts of the share, by the work that their sizes suggest."""
    works = [(len(branch.candidates) + 1) ** _GROWTH for branch in branches]
    total = sum(works)
    return [branch._replace(share=share * work / total) for branch, work in zip(branches, works, strict=True)]


def _class_of(branch: Branch) -> int:
    return int(math.log(len(branch.candidates) + 1, _CLASS_WIDTH))


def _share(branches: list[Branch]) -> float:
    return sum(branch.share for branch in branches)
