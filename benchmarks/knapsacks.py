"""Knapsacks with conflicts, in the text of Bettinelli, Cacchiani and Malaguti's instances."""

import lzma
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

import stabcut


class Knapsack(NamedTuple):
    graph: stabcut.Graph
    sizes: np.ndarray
    capacity: int

    def write_model(self, path: Path) -> None:
        """As an LP file, with one row for each conflict."""
        profits, sizes = (
            "\n".join(f"+{a} x{item}" for item, a in enumerate(each))
            for each in (self.graph.weights, self.sizes)
        )
        pairs = "\n".join(
            f"x{tail} + x{head} <= 1" for tail, head in zip(*self.graph.edge_arrays(), strict=True)
        )
        names = "\n".join(f"x{item}" for item in range(len(self.sizes)))
        path.write_text(
            f"Maximize\n{profits}\nSubject To\n{sizes} <= {self.capacity}\n{pairs}\nBinary\n{names}\nEnd\n"
        )


def read_knapsack(path: Path, seed: int = 1) -> Knapsack:
    """The items are shuffled, so that no result leans on the file's order."""
    head, items, pairs = re.split(
        r"param\s*:\s*V.*:=|set E\s*:=", lzma.decompress(path.read_bytes()).decode()
    )
    rows, ends = (np.array(re.findall(r"\d+", part), dtype=np.int64) for part in (items, pairs))
    numbers, profits, sizes = rows.reshape(-1, 3)[np.random.default_rng(seed).permutation(len(rows) // 3)].T
    tails, heads = np.argsort(numbers)[ends.reshape(-1, 2).T - numbers.min()]
    capacity = int(re.findall(r"param c\s*:=\s*(\d+)", head)[0])
    return Knapsack(stabcut.Graph.from_arrays(len(numbers), tails, heads, profits), sizes, capacity)
