"""What engines share through a component's state, besides the cuts of a `Relaxation`."""

from typing import NamedTuple

from stabcut._arrays import Floats, Indices


class Cutting(NamedTuple):
    """Where the cutting planes stand: their bound before it is rounded, and their point."""

    bound: float
    point: Floats
    has_converged: bool


class Prices(NamedTuple):
    """What one unit of each limit is worth to the cutting planes. Their LP `is_ripe` once cuts gain
    little."""

    values: Floats
    is_ripe: bool = False


class Partition(NamedTuple):
    """The number of a clique for each vertex of the task's `units`."""

    cliques: Indices

    @property
    def size(self) -> int:
        return int(self.cliques.max()) + 1

    @property
    def mean_size(self) -> float:
        return len(self.cliques) / self.size


# Their keys in a checkpoint.
SAVED_FINDINGS = {"cutting": Cutting, "partition": Partition, "prices": Prices}
