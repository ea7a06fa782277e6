"""Adjacency matrices that are packed into bytes."""

import numpy as np

from stabcut._arrays import Integers, Numbers


def set_bits(packed: Numbers, width: int) -> Integers:
    """The positions of the ones, where each byte holds `width` bits, the highest first."""
    filled = np.flatnonzero(packed)
    rows, columns = np.nonzero(np.unpackbits(packed[filled, None], axis=1)[:, 8 - width :])
    return filled[rows] * width + columns
