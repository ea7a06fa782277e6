"""A lifted cut with all that can be shown about it: the steps, the facet test and the paper's conditions."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Self

from stabcut.cuts.cut import Cut
from stabcut.cuts.facets.conditions import FacetConditions, facet_conditions
from stabcut.cuts.facets.dimension import FacetTest, facet_test
from stabcut.cuts.lifting import Lifting
from stabcut.errors import InputError
from stabcut.graph import Graph


@dataclass(frozen=True)
class Derivation:
    """How the `cliques` W1, ..., W(r+1) of `graph` give `cut`.

    Projecting `cliques[t]` adds `false_edges[t]`. Lifting it has the factor `factors[t]`, which the stable
    set `witnesses[t]` attains (None if no set qualifies). `test` is None if the facet test met a limit.
    """

    graph: Graph
    method: str
    cliques: tuple[tuple[Hashable, ...], ...]
    false_edges: tuple[tuple[tuple[Hashable, Hashable], ...], ...] = field(repr=False)
    factors: tuple[int, ...]
    witnesses: tuple[tuple[Hashable, ...] | None, ...] = field(repr=False)
    cut: Cut
    test: FacetTest | None
    conditions: FacetConditions
    _limit_met: str = field(repr=False)

    @classmethod
    def of(cls, graph: Graph, method: str, lifting: Lifting, seconds: float) -> Self:
        """The facet test may take these seconds."""
        test, limit_met = None, ""
        try:
            test = facet_test(graph, lifting.cut, time_limit=seconds)
        except (InputError, TimeoutError) as error:
            limit_met = str(error)
        steps = lifting.cliques, lifting.false_edges, lifting.factors, lifting.witnesses
        conditions = facet_conditions(graph, lifting.cliques)
        return cls(graph, method, *steps, lifting.cut, test, conditions, limit_met)

    @property
    def facet(self) -> bool | None:
        """Whether the cut is a facet of STAB(G), or None if that was not settled."""
        if self.test is not None:
            return self.test.facet
        return True if self.conditions.met and self.method == "strengthened" else None
