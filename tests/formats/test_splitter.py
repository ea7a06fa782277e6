"""The splitter's quick way for rows of numbers, against its general one."""

import random

import pytest

from stabcut._native import scan

CELLS = ["0", "7", "23", "007", "9" * 18, "9" * 19, "9" * 30, "e", "n", "c", "#", "", "x1", "1x"]


def split(lines, separator, columns):
    found = scan.split("\n".join(lines).encode(), separator, "c#", False, False, columns, 99, [])
    return [part.tolist() for part in found[:3]], found[3]


@pytest.mark.kernels
@pytest.mark.parametrize("separator", " \t,")
def test_a_leading_blank_changes_nothing(separator):
    """Only the general way takes a row that starts with one."""
    rng = random.Random(separator)
    for _ in range(2000):
        lines = [separator.join(rng.choices(CELLS, k=rng.randint(1, 3))) for _ in range(rng.randint(1, 5))]
        columns = rng.choice([0, 1, 9])
        assert split(lines, separator, columns) == split([f" {line}" for line in lines], separator, columns)
