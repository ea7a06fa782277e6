"""The arguments of a run that is saved or spread over a cluster."""

import os
from functools import partial
from typing import Any, NamedTuple

from stabcut._arguments import check_number
from stabcut._files import PathLike
from stabcut.errors import InputError
from stabcut.graph import Graph
from stabcut.solver.checkpoint.keeper import Checkpoint
from stabcut.solver.cluster.crew import cluster_crew
from stabcut.solver.crew import Crew
from stabcut.solver.question import Question
from stabcut.solver.stable import Means

# A crash then costs little, and saving well under a hundredth of the time.
_SECONDS_BETWEEN_SAVES = 60


class LongRun(NamedTuple):
    path: PathLike | None
    every: float
    cluster: object

    @classmethod
    def checked(cls, path: PathLike | None, every: float | None, cluster: object) -> "LongRun":
        if path is not None and not (isinstance(path, str | os.PathLike) and os.fspath(path)):
            raise InputError(f"the checkpoint must be the path of a file, not {path!r:.60}")
        if every is None:
            return cls(path, _SECONDS_BETWEEN_SAVES, cluster)
        if path is None:
            raise InputError("the time between checkpoints is given, but no checkpoint file")
        return cls(path, check_number("the time between checkpoints", every, 0), cluster)

    def means(self, question: Question, searched: Graph[Any]) -> Means:
        return Means(
            None if self.path is None else Checkpoint(self.path, self.every, question, searched),
            Crew if self.cluster is None else partial(cluster_crew, self.cluster),
        )
