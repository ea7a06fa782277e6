"""Shares a round's work among the families of cuts, by the bound that each has gained for its work."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from stabcut._arrays import Floats, Indices, Numbers

# The smallest support limit that gets its own share of the effort; the others double from here.
_FIRST_SUPPORT = 24
# A round has this many jobs whatever the number of threads, so that threads never change the result.
JOBS = 16
# What a family has gained and spent counts this much less after each of its rounds.
_MEMORY = 0.8
# And this much less after each round that it sits out, so that old failures are forgotten too.
_IDLE_MEMORY = 0.97
# Shares follow this power of the gain for the work, which favours the best family without starving the rest.
_PREFERENCE = 1.5
# One attempt at a cut starts with this work, which grows by this factor while most attempts run out.
_FIRST_ATTEMPT_WORK, _ATTEMPT_GROWTH = 1e6, 3.0
# It grows to this work, or to this share of all work so far, so that no attempt can eat a run.
_LONG_ATTEMPT_WORK, _LONG_ATTEMPT_SHARE = 5e6, 0.1
# A family that gains nothing still gets this share of the best one's effort, in case its time comes.
_EXPLORATION = 0.015
# Each family of `auto`, with the number of variants that its kernel has.
FAMILIES = {"cliques": 1, "odd_cycles": 1, "projection": 1, "regions": 2, "partitions": 1, "relifting": 6}
# These pass over every fractional vertex once, and find their own size.
_SWEEPS = ("cliques", "odd_cycles")


class Arm(NamedTuple):
    """One way to spend work: a variant of a family, under a limit on the support."""

    family: str
    variant: int
    max_support: int


class FamilyShares:
    def __init__(self, max_support: int, largest_clique: int, families: Collection[str] = FAMILIES) -> None:
        limits = [max_support]
        while limits[-1] >= 2 * _FIRST_SUPPORT:
            limits.append(limits[-1] // 2)
        sweep_limits = {"cliques": largest_clique, "odd_cycles": max_support}
        self.arms = [
            Arm(family, variant, limit)
            for family in families
            for variant in range(FAMILIES[family])
            for limit in ([sweep_limits[family]] if family in _SWEEPS else limits)
        ]
        self._gains = np.zeros(len(self.arms))
        self._work = np.zeros(len(self.arms))
        self._turns = np.zeros(len(self.arms))
        self._last_work: Numbers = np.zeros(len(self.arms))
        self._sizes = np.array([0 if arm.family in _SWEEPS else arm.max_support for arm in self.arms])
        self.attempt_work = np.full(len(self.arms), _FIRST_ATTEMPT_WORK)
        # A partition gains much at once or nothing, so it keeps a good share until one has been finished.
        self._is_promising = np.array([arm.family == "partitions" for arm in self.arms], dtype=bool)
        self._shares = np.zeros(len(self.arms))
        self._cost = np.ones(len(self.arms))
        self._total_work = 0.0

    def plan(self, tight_sizes: Numbers) -> Indices:
        """The arm of each job of the next round. Re-lifting needs tight cuts of about its size."""
        usable = np.array(
            [
                arm.family != "relifting"
                or bool(((tight_sizes <= arm.max_support) & (3 * tight_sizes >= arm.max_support)).any())
                for arm in self.arms
            ]
        )
        rates = self._gains / np.maximum(self._work, 1)
        shares = (rates / rates.max()) ** _PREFERENCE if rates.max() > 0 else np.ones(len(rates))
        shares = np.where(self._work > 0, shares + _EXPLORATION, 0.5)
        shares = np.where(self._is_promising, np.maximum(shares, 0.5), shares) * usable
        # Shares add up from round to round, so that an arm with a small one gets a job now and then.
        self._shares = shares / max(shares.sum(), 1e-9)
        turns = np.where(usable, self._turns + JOBS * self._shares, -np.inf)
        jobs = []
        for _ in range(JOBS if usable.any() else 0):
            jobs.append(int(np.argmax(turns)))
            turns[jobs[-1]] -= max(1, self._cost[jobs[-1]])
        return np.array(sorted(jobs, key=lambda arm: -self._sizes[arm]), dtype=np.int32)

    def charge(self, arms: Indices, work: Numbers, is_starved: Numbers, share: int) -> None:
        """Record the work of jobs that were meant to take `share` each, and which of them ran out."""
        self._last_work = np.bincount(arms, work, len(self.arms))
        jobs = np.bincount(arms, minlength=len(self.arms))
        # An arm may make attempts longer than its jobs, and pays for them by waiting.
        self._turns += (self._shares * self._last_work.sum() - self._last_work) / share
        self._cost = np.where(jobs, self._last_work / share / np.maximum(jobs, 1), self._cost)
        growth = np.where(2 * np.bincount(arms, is_starved, len(self.arms)) > jobs, _ATTEMPT_GROWTH, 1)
        self._is_promising &= (jobs == 0) | (growth > 1)
        longest = max(share, _LONG_ATTEMPT_WORK, self._total_work * _LONG_ATTEMPT_SHARE)
        self.attempt_work = np.where(
            jobs, np.minimum(np.maximum(self.attempt_work, share) * growth, longest), self.attempt_work
        )
        self._total_work += self._last_work.sum()
        memory = np.where(self._last_work > 0, _MEMORY, _IDLE_MEMORY)
        self._gains *= memory
        self._work = self._work * memory + self._last_work

    def reward(self, arms: Numbers, gains: Floats) -> None:
        """Credit arms with gains. Only their shares count, since all gains shrink as a run goes on."""
        if gains.sum() > 0:
            shares = np.bincount(arms, gains / gains.sum(), len(self.arms))
            self._gains += shares * self._last_work.sum()
