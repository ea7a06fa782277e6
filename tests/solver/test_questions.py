"""Forced vertices, starts, targets, gaps and lists of sets, each against enumeration."""

import random
from fractions import Fraction
from functools import partial
from types import SimpleNamespace

import pytest
from oracles import WEIGHTS, neighbor_sets, random_graph, stable_sets

import stabcut
from stabcut.api.solutions import solutions_with
from stabcut.api.solve import Context, solve_with
from stabcut.search.listing.searcher import Listing
from stabcut.search.strategy import Strategy

pytestmark = pytest.mark.kernels
PROBLEMS = ["stable", "clique", "cover"]
KINDS = WEIGHTS | {
    "ties": lambda rng: rng.randint(0, 2),
    "tenths": lambda rng: rng.randint(-2, 6) / 10,
    "wide": lambda rng: rng.choice([1e-9, 1, 1, 1e20]) * rng.uniform(1, 2),
}


@pytest.fixture(params=["small", "large"])
def api(request):
    """With "large", small graphs take the ways of large ones."""
    if request.param == "small":
        return stabcut
    strategy = Strategy(direct_work=0)
    listing = Listing(strategy, small_graph=-1, dense=2, sparse_search_work=100, sparse=0.45)
    return SimpleNamespace(
        solve=partial(solve_with, Context(strategy)), solutions=partial(solutions_with, listing)
    )


class Case:
    """A random question, and all answers to it with their exact values."""

    def __init__(self, rng, problem, kind):
        count = rng.randint(0, 12)
        self.graph = random_graph(rng, count, rng.uniform(0.1, 0.8), [KINDS[kind](rng) for _ in range(count)])
        self.sign = -1 if problem == "cover" else 1
        self.weights = [Fraction(weight) for weight in self.graph.weights.tolist()]
        sets = stable_sets(self.graph.complement() if problem == "clique" else self.graph)
        self.unforced = [frozenset(range(count)) - each for each in sets] if problem == "cover" else sets
        some, share = rng.choice(self.unforced), rng.choice([0, 0, 0.2, 0.5])
        self.include = {vertex for vertex in some if rng.random() < share}
        self.exclude = {vertex for vertex in range(count) if vertex not in some and rng.random() < share}
        self.values = {
            answer: sum(self.weights[vertex] for vertex in answer)
            for answer in self.unforced
            if self.include <= answer and not self.exclude & answer
        }
        self.best = self.sign * max(self.sign * value for value in self.values.values())
        self.forced = {"include": self.include or None, "exclude": self.exclude or None, "threads": 1}
        self.rounding = 0 if self.graph.has_whole_weights else Fraction(1, 10**11)

    def number(self, value):
        return int(value) if self.graph.has_whole_weights else float(value)

    def some_target(self, rng):
        value = rng.choice([self.best, rng.choice(list(self.values.values()))])
        return self.number(value + rng.choice([0, 0, 1, -1]))

    def reaches(self, value, target):
        return self.sign * (value - Fraction(target)) >= -self.rounding / 10 * abs(Fraction(target))

    def is_maximal(self, answer):
        """No vertex can join the choice without making it worse, and none that is free makes it worse."""
        for vertex, weight in enumerate(self.weights):
            is_chosen = (vertex in answer) == (self.sign > 0)
            if answer ^ {vertex} in self.values and (weight < 0) == is_chosen:
                return False
        return True


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("problem", PROBLEMS)
def test_solve_against_enumeration(problem, kind, api):
    rng = random.Random(problem + kind)
    for _ in range(50):
        case = Case(rng, problem, kind)
        target = case.some_target(rng) if rng.random() < 0.5 else None
        gap = rng.choice([None, None, 0.1, 0.5])
        start = rng.choice([None, rng.choice(case.unforced), rng.choice(list(case.values))])
        seconds = rng.choice([None, None, None, 0])
        result = api.solve(
            case.graph, problem, seconds, rng.randrange(3), start=start, target=target, gap=gap, **case.forced
        )
        value, bound = case.values[frozenset(result.solution)], Fraction(result.bound)
        assert result.value == case.number(value) and case.sign * bound >= case.sign * case.best
        if start in case.values:
            assert case.sign * value >= case.sign * case.values[start]
        if result.target_reached is not None:
            assert result.target_reached == case.reaches(case.best, target) == case.reaches(value, target)
        match result.status:
            case "optimal":
                assert abs(value - case.best) <= case.rounding * 10**5 * abs(value)
                assert (result.target_reached is None) == (target is None) or case.rounding
            case "target" | "target_impossible":
                assert result.target_reached is (result.status == "target")
            case "gap_limit":
                assert abs(value - bound) <= (gap + 1e-12) * min(abs(value), abs(bound))
            case "converged":
                assert case.rounding and abs(value) < 1e-9
            case status:
                assert (status, seconds) == ("time_limit", 0)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("problem", PROBLEMS)
def test_solutions_against_enumeration(problem, kind, api):
    rng = random.Random(kind + problem)
    for _ in range(50 if api is stabcut else 15):
        case = Case(rng, problem, kind)
        target = case.some_target(rng) if rng.random() < 0.3 else None
        gap = rng.choice([None, None, 0, 0.31])
        listed = api.solutions(case.graph, problem, target=target, gap=gap, **case.forced)
        found = list(listed)
        assert listed.status == "complete" and all(each.proven for each in found)

        wanted = {answer: value for answer, value in case.values.items() if case.is_maximal(answer)}
        if target is not None:
            wanted = {answer: value for answer, value in wanted.items() if case.reaches(value, target)}
        if gap is not None:
            share = max(Fraction(gap), case.rounding / 10)
            wanted = {
                answer: value
                for answer, value in wanted.items()
                if abs(value - case.best) <= share * min(abs(value), abs(case.best))
            }
        if kind == "tenths" and gap is not None and abs(case.best) < 1e-9:
            continue  # Rounding is all that is left of these values.
        assert sorted(map(sorted, found)) == sorted(map(sorted, wanted))
        values = [wanted[frozenset(each)] for each in found]
        assert [each.value for each in found] == list(map(case.number, values))
        for first, second in zip(values, values[1:], strict=False):
            assert case.sign * (second - first) <= case.rounding * max(abs(first), kind == "tenths")


@pytest.mark.parametrize("problem", PROBLEMS)
def test_two_vertices_in_conflict_are_named(problem):
    rng = random.Random(problem)
    for _ in range(100):
        graph = random_graph(rng, 9, 0.7 if problem == "clique" else 0.3)
        conflicts = neighbor_sets(graph.complement() if problem == "clique" else graph)
        chosen = set(rng.sample(range(9), 4))
        pairs = [f"both {u} and {v}, which" for u in chosen for v in conflicts[u] & chosen]
        start = set(range(9)) - chosen if problem == "cover" else chosen
        for options in ({"exclude" if problem == "cover" else "include": chosen}, {"start": start}):
            if not pairs:
                assert stabcut.solve(graph, problem, **options).status == "optimal"
                continue
            with pytest.raises(stabcut.InputError, match="|".join(pairs)):
                stabcut.solve(graph, problem, **options)
