"""The parts of a solve as plain `Data`, and back."""

from collections.abc import Callable

import numpy as np

from stabcut._native import kernels
from stabcut.solver.engines.protocol import Cutting, Data, Gain, Task
from stabcut.solver.parts import Part, Sum
from stabcut.solver.record import Totals
from stabcut.solver.saving import load_graph, load_relaxation, save_graph, save_relaxation
from stabcut.solver.subproblem import Split, Subproblem, Way


def save_sum(pieces: Sum) -> Data:
    split = pieces.split
    return {
        "offset": split.offset,
        "way_back": split.way.back.pack(),
        "firsts": split.way.firsts,
        "cut_short": split.cut_short,
        "passed_over": pieces.passed_over,
        "parts": [_save_part(part) for part in pieces.parts],
    }


def load_sum(data: Data, task_of: Callable[[Subproblem], Task], owner: Part | None, passed_over: int) -> Sum:
    pieces = [
        Subproblem(load_graph(part["graph"]), start=part["best"], relaxation=load_relaxation(part["cuts"]))
        for part in data["parts"]
    ]
    way = Way(kernels.WayBack.unpack(data["way_back"]), data["firsts"])
    split = Split(pieces, data["offset"], way, data["cut_short"])
    whole = Sum(split, [task_of(piece) for piece in pieces], owner, passed_over)
    for part, saved in zip(whole.parts, data["parts"], strict=True):
        cutting = saved["cutting"] and Cutting(**saved["cutting"])
        gain = Gain(0, saved["best"], saved["bound"], cutting=cutting, partition=saved["partition"])
        part.accept(gain, saved["prover"])
        if inner := saved["pieces"]:
            part.divide(load_sum(inner, task_of, part, inner["passed_over"]))
    return whole


def restore_seats(part: Part, data: Data) -> None:
    """An engine that the file does not name starts afresh."""
    for name, seat in part.seats.items():
        if saved := data["engines"].get(name):
            seat.record.totals = [Totals(*row) for row in saved["totals"].reshape(-1, 4).tolist()]
            seat.frontier.restore(saved["open"])


def _save_part(part: Part) -> Data:
    known, has_cuts = part.known, part.pieces is None and part.known.weight < part.known.bound
    return {
        "graph": save_graph(part.task.graph),
        "best": known.best,
        "bound": known.bound,
        "prover": part.prover,
        "cuts": save_relaxation(known.relaxation) if has_cuts else None,
        "cutting": known.cutting._asdict() if has_cuts and known.cutting else None,
        "partition": known.partition,
        "pieces": part.pieces and save_sum(part.pieces),
        "engines": {
            name: {"totals": np.array(seat.record.totals, np.float64).ravel(), "open": seat.frontier.saved()}
            for name, seat in part.seats.items()
            if seat.record.totals[-1].work
        },
    }
