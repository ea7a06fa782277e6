"""The ways of solving a subproblem, one file each. Where nothing is measured yet, the first goes first."""

from stabcut.solver.engines.annealing import Annealing
from stabcut.solver.engines.branch_and_bound import BranchAndBound
from stabcut.solver.engines.branch_and_cut import BranchAndCut
from stabcut.solver.engines.clique_branching import CliqueBranching
from stabcut.solver.engines.clique_partition import CliquePartition
from stabcut.solver.engines.cutting_planes import CuttingPlanes
from stabcut.solver.engines.edge_weighting import EdgeWeighting
from stabcut.solver.engines.neighbourhood_search import NeighbourhoodSearch
from stabcut.solver.engines.penalty_search import PenaltySearch
from stabcut.solver.engines.protocol import Engine

ENGINES: tuple[type[Engine], ...] = (
    Annealing,
    BranchAndBound,
    CliquePartition,
    EdgeWeighting,
    CliqueBranching,
    PenaltySearch,
    CuttingPlanes,
    NeighbourhoodSearch,
    BranchAndCut,
)
