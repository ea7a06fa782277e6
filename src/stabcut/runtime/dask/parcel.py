"""What goes to a worker and back, packed so that Dask passes it on as it is."""

import copyreg
import io
import pickle
import secrets
from typing import Any, Generic, TypeVar

import numpy as np

T = TypeVar("T")

# The first that takes buffers.
_PROTOCOL = 5


class Parcel(Generic[T]):
    """Dask would walk through the content, hash it, and unpack it in its scheduler, array by array."""

    def __init__(self, content: T) -> None:
        pickler = pickle.Pickler(file := io.BytesIO(), _PROTOCOL)
        pickler.dispatch_table = copyreg.dispatch_table | {np.ndarray: _reduce_array}
        pickler.dump(content)
        # Dask sends an array without a copy.
        self._packed = np.frombuffer(file.getbuffer(), np.uint8)
        self._token = secrets.token_hex(16)

    def __dask_tokenize__(self) -> str:
        return self._token

    def __sizeof__(self) -> int:
        return self._packed.nbytes

    def open(self) -> T:
        content: T = pickle.loads(self._packed.data)
        return content


def _reduce_array(array: Any) -> Any:
    """Branches are many small flat arrays, for which NumPy's own way takes several times as long."""
    if array.ndim == 1 and array.flags.c_contiguous and array.dtype.kind in "biuf":
        return np.frombuffer, (pickle.PickleBuffer(array), array.dtype)
    return array.__reduce_ex__(_PROTOCOL)
