"""What stabcut raises and warns about."""

import os
import sys
import warnings

_PACKAGE = os.path.dirname(__file__) + os.sep


class InputError(ValueError):
    """A graph, model, file or argument that stabcut cannot take. The message says where and why."""


class InputWarning(UserWarning):
    """Something in the input that was accepted, and that its owner should know about."""


def warn(message: str) -> None:
    """Give an `InputWarning` at the line of the user's that called stabcut."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)
