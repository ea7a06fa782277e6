"""What the warning about loops must add for a cover."""

import re
import threading
import warnings
from collections.abc import Callable
from typing import Any

from stabcut._convert.parts import warn
from stabcut.errors import InputWarning
from stabcut.formats import weighted_graph
from stabcut.graph import Graph

_LOOP_NOTE = re.compile(r"ignored [\d,]+ loop")
# To catch warnings is to change the state of the process, which two calls must not do at once.
_CATCHING = threading.RLock()


def graph_for(problem: str, graph: object, weights: Any) -> Graph[Any]:
    if problem != "cover" or isinstance(graph, Graph):
        return weighted_graph(graph, weights)
    return read_for_a_cover(lambda: weighted_graph(graph, weights), "include=")


def read_for_a_cover(read: Callable[[], Graph[Any]], option: str) -> Graph[Any]:
    """Pass on the warnings of reading a graph. That about loops also names the `option` that covers them."""
    with _CATCHING, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        graph = read()
    advice = f"; loops stay uncovered unless you name their vertices with {option}"
    for each in caught:
        if each.category is InputWarning:
            warn(f"{each.message}{advice if _LOOP_NOTE.search(str(each.message)) else ''}")
        else:
            warnings.warn_explicit(each.message, each.category, each.filename, each.lineno)
    return graph
