"""`Data` in a zip file: one JSON member, which points into a NumPy array for each type of number."""

import json
import os
import zipfile
from pathlib import Path

import numpy as np
from numpy.lib import format as npy

from stabcut._arrays import Numbers
from stabcut._files import replacing
from stabcut.solver.engines.protocol import Data

_STATE = "state.json"
_TYPES = {"int32": "<i4", "int64": "<i8", "float64": "<f8"}


def write_data(path: Path, data: Data) -> None:
    """An array that occurs several times is stored once. The file is on the disk before it gets its name."""
    pools: dict[str, list[Numbers]] = {name: [] for name in _TYPES}
    ends, places = dict.fromkeys(_TYPES, 0), dict[int, Data]()

    def place(array: Numbers) -> Data:
        if id(array) not in places:
            name = array.dtype.name
            places[id(array)] = {name: [ends[name], ends[name] + len(array)]}
            ends[name] += len(array)
            pools[name].append(array)
        return places[id(array)]

    text = json.dumps(data, default=place, allow_nan=False)
    with replacing(path) as scratch, scratch.open("wb") as file:
        with zipfile.ZipFile(file, "w") as archive:
            archive.writestr(_STATE, text)
            for name, code in _TYPES.items():
                with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                    npy.write_array_header_1_0(
                        member, {"descr": code, "fortran_order": False, "shape": (ends[name],)}
                    )
                    for array in pools[name]:
                        member.write(np.ascontiguousarray(array, code).view(np.uint8).data)
        file.flush()
        os.fsync(file.fileno())


def read_head(path: Path) -> Data:
    """The data without its arrays."""
    with zipfile.ZipFile(path) as archive:
        return json.loads(archive.read(_STATE))


def read_data(path: Path) -> Data:
    """Each member is read to its end, where zip checks its CRC."""
    with zipfile.ZipFile(path) as archive:
        pools = {}
        for name in _TYPES:
            with archive.open(f"{name}.npy") as member:
                pools[name] = npy.read_array(member, allow_pickle=False).astype(
                    name, casting="equiv", copy=False
                )
                if member.read(1):
                    raise ValueError(f"{name}.npy is too long")

        def resolve(fields: dict[str, Data]) -> Data:
            if len(fields) != 1 or (name := next(iter(fields))) not in pools:
                return fields
            first, end = fields[name]
            if not 0 <= first <= end <= len(pools[name]):
                raise ValueError("an array is out of range")
            return pools[name][first:end]

        return json.loads(archive.read(_STATE), object_hook=resolve)
