"""The ways of solving a subproblem, one file each. Where nothing is measured yet, the first goes first."""

from pkgutil import resolve_name

from stabcut.solver.engines.protocol import Engine

_LISTED = (
    "annealing:Annealing",
    "branch_and_bound:BranchAndBound",
    "clique_partition:CliquePartition",
    "edge_weighting:EdgeWeighting",
    "clique_branching:CliqueBranching",
    "penalty_search:PenaltySearch",
    "cutting_planes:CuttingPlanes",
    "neighbourhood_search:NeighbourhoodSearch",
    "branch_and_cut:BranchAndCut",
)


def all_engines() -> tuple[type[Engine], ...]:
    """They are not imported with this package, since their frontiers import its protocol."""
    return tuple(resolve_name(f"{__name__}.{entry}") for entry in _LISTED)
