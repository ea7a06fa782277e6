"""Points that are far apart: a greedy choice, and a tabu search that pushes the closest ones further."""

import math
from collections.abc import Callable

import numpy as np

from stabcut._arrays import Floats, Numbers
from stabcut._native import kernels

# Gives a point's distances to all points.
Row = Callable[[int], Floats]

# The search aims this share above the best distance, since a wider aim shows it better where there is room.
_AIMS = (0.001, 0.01, 0.04)
# It keeps one aim for so many swaps for each chosen point.
_SWAPS_PER_AIM = 20
# The least overlap, as a share of the aim.
_LEAST_OVERLAP = 0.01
# A point that has left stays out for up to so many swaps.
_TENURE = 10


def greedy_choice(row: Row, size: int) -> Numbers:
    """Each next point is as far as can be from those before it. Under a metric no choice is twice as good."""
    chosen = [int(row(0).argmax())]
    nearest = row(chosen[0]).copy()
    while len(chosen) < size:
        nearest[chosen[-1]] = -math.inf
        chosen.append(int(nearest.argmax()))
        nearest = np.minimum(nearest, row(chosen[-1]))
    return np.array(chosen)


def improved(
    row: Row, start: Numbers, swaps: int, random: np.random.Generator, stop: kernels.Stop
) -> Numbers:
    """The best choice met in so many swaps.

    Two points overlap by how much closer they are than the aim. A swap takes out a point that overlaps
    others, and puts in the one that overlaps least.
    """
    chosen, best, size = start.copy(), start, len(start)
    rows = np.array([row(point) for point in chosen])
    record, barred_until = _least(rows, chosen), np.zeros(rows.shape[1])
    overlaps_any = False
    for swap in range(swaps if size < rows.shape[1] else 0):
        if swap % (_SWAPS_PER_AIM * size) == 0 or not overlaps_any:
            aim = math.nextafter(record * (1 + random.choice(_AIMS)), math.inf)
            overlaps = _overlaps(rows, aim)
            totals = overlaps.sum(axis=0)
        if stop.reached:
            break
        own = totals[chosen] - overlaps[np.arange(size), chosen]
        place = int(np.argmax(own * random.random(size)))
        totals -= overlaps[place]
        barred_until[chosen] = np.maximum(barred_until[chosen], swap + 1)
        barred_until[chosen[place]] = swap + 1 + random.integers(_TENURE)
        chosen[place] = np.argmin(np.where(barred_until > swap, math.inf, totals))
        rows[place] = row(chosen[place])
        overlaps[place] = _overlaps(rows[place], aim)
        totals += overlaps[place]
        if (least := _least(rows, chosen)) > record and len(set(chosen.tolist())) == size:
            best, record = chosen.copy(), least
        overlaps_any = least < aim
    return best


def _overlaps(distances: Floats, aim: float) -> Floats:
    overlaps: Floats = np.where(distances < aim, aim - distances + _LEAST_OVERLAP * aim, 0)
    return overlaps


def _least(rows: Floats, chosen: Numbers) -> float:
    among = rows[:, chosen]
    np.fill_diagonal(among, math.inf)
    return float(among.min())
