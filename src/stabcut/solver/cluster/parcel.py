"""What goes to a worker and back, packed so that Dask passes it on as it is."""

import pickle
import secrets
from typing import Generic, TypeVar

import numpy as np

T = TypeVar("T")


class Parcel(Generic[T]):
    """Dask would walk through the content, hash it, and unpack it in its scheduler, array by array."""

    def __init__(self, content: T) -> None:
        # An array is sent without a copy, and bytes are not.
        self._packed = np.frombuffer(pickle.dumps(content, pickle.HIGHEST_PROTOCOL), np.uint8)
        self._token = secrets.token_hex(16)

    def __dask_tokenize__(self) -> str:
        return self._token

    def __sizeof__(self) -> int:
        return self._packed.nbytes

    def open(self) -> T:
        content: T = pickle.loads(self._packed.data)
        return content
