"""Weights as the kernels take them: whole and not negative."""

import math
from fractions import Fraction

import numpy as np

from stabcut._arrays import Integers, Numbers
from stabcut.graph import Graph

# With float weights, `optimal` means that no set is better by more than this share.
FLOAT_TOLERANCE = 1e-6
# Float weights that differ by less than this share are equal but for rounding, as 0.1 + 0.2 and 0.3 are.
FLOAT_ROUNDING = 1e-12


def whole_weights(graph: Graph) -> tuple[Integers, int]:
    """The weights times 2**exponent, rounded up and at least zero, and that exponent.

    Whole weights keep their size. Float weights are scaled to sum to about 2**60, so rounding adds less
    than 2**-59 of their sum to each.
    """
    positive = np.maximum(graph.weights, 0)
    return (positive, 0) if graph.has_whole_weights else rounded_up(positive)


def rounded_up(positive: Numbers) -> tuple[Integers, int]:
    exponent = scale_exponent(positive)
    return np.maximum(np.ceil(np.ldexp(positive, exponent)), positive > 0).astype(np.int64), exponent


def scale_exponent(positive: Numbers) -> int:
    """The power of two that brings the sum of these float weights to just below 2**60."""
    return 60 - math.frexp(positive.sum())[1]


def weight_of(graph: Graph, vertices: Numbers) -> float:
    """The total weight of these vertices: an exact int if weights are whole."""
    weights = graph.weights[vertices]
    return int(weights.sum()) if graph.has_whole_weights else math.fsum(weights)


def exact_sum(values: Numbers) -> Fraction:
    """Each correctly rounded sum leaves an error that is summed in turn, until none is left."""
    if values.dtype.kind == "i":
        return Fraction(int(values.sum()))
    terms, total = values.tolist(), Fraction(0)
    while part := math.fsum(terms):
        terms.append(-part)
        total += Fraction(part)
    return total


def float_above(value: Fraction) -> float:
    """The smallest float that is not below the value."""
    nearest = float(value)
    return nearest if nearest >= value else math.nextafter(nearest, math.inf)
