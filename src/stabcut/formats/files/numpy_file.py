"""NumPy's .npy, with edges or an adjacency matrix, and SciPy's sparse .npz. Neither is unpickled."""

import io
import math

import numpy as np

from stabcut.errors import InputError
from stabcut.formats.choices import Choices
from stabcut.formats.draft import Draft
from stabcut.formats.objects.arrays import from_array
from stabcut.formats.objects.matrices import from_dense, from_sparse
from stabcut.formats.source import Source


def read_numpy(source: Source, choices: Choices) -> Draft:
    stream = io.BytesIO(source.data)
    try:
        if source.data.startswith(b"PK"):
            from scipy.sparse import load_npz

            matrix = load_npz(stream)
            if hasattr(matrix, "check_format"):
                matrix.check_format()
            return from_sparse(matrix, choices.where, source.warn)
        is_old = np.lib.format.read_magic(stream) == (1, 0)
        reader = np.lib.format.read_array_header_1_0 if is_old else np.lib.format.read_array_header_2_0
        shape, _, kind = reader(stream)
        if not kind.hasobject and math.prod(shape) * max(kind.itemsize, 1) > len(source.data) - stream.tell():
            raise InputError("the array ends early: the file is cut off")
        array = np.load(io.BytesIO(source.data), allow_pickle=False)
        if choices.where or (array.ndim == 2 and array.shape[1] != 2):
            return from_dense(array, choices.where, source.warn)
        return from_array(array, prefers_edges=False)
    except InputError as error:
        raise source.error(str(error)) from None
    except Exception as error:  # NumPy passes on whatever its parser of the header raises.
        raise source.error(f"cannot read this as NumPy's format: {error!s:.200}") from None
