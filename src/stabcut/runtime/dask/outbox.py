"""Workers calls to Dask in batches. Its scheduler spends more on a submission than on a task in it."""

import asyncio
import secrets
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

# Batches lie so many seconds apart for each worker, which leaves the scheduler time for everything else.
SECONDS_PER_WORKER = 1e-4
# A future that is done with waits so many seconds for a batch.
_LONGEST_KEPT = 0.1

_configuring = threading.Lock()


@contextmanager
def any_size() -> Iterator[None]:
    """Dask's advice against a large submission is of no use to our users."""
    import dask

    with _configuring, dask.config.set({"distributed.admin.large-graph-warning-threshold": 2**63}):
        yield


class _Call(NamedTuple):
    worker: str
    arguments: tuple[Any, ...]
    answer: asyncio.Future[Any]


class Outbox:
    """The calls of one function. It is for use in the client's event loop."""

    def __init__(self, client: Any, function: Callable[..., Any]) -> None:
        self._client, self._function, self._next_batch = client, function, 0.0
        self._waiting: list[_Call] = []
        self._spent: list[Any] = []

    async def submit(self, worker: str, arguments: tuple[Any, ...], workers: int) -> Any:
        """Dask's future of the call, on that one of so many workers."""
        loop = asyncio.get_running_loop()
        if not self._waiting:
            due = max(self._next_batch, loop.time())
            loop.call_at(due, self._send)
            self._next_batch = due + SECONDS_PER_WORKER * workers
        self._waiting.append(call := _Call(worker, arguments, loop.create_future()))
        return await call.answer

    def discard(self, future: Any) -> None:
        """Dask hears of it behind the next batch. Alone, the message would hold that batch up for 15 ms."""
        if not self._spent:
            asyncio.get_running_loop().call_later(_LONGEST_KEPT, self.release)
        self._spent.append(future)

    def release(self) -> None:
        while self._spent:
            self._spent.pop().release()

    def _send(self) -> None:
        import dask

        calls, self._waiting = [call for call in self._waiting if not call.answer.cancelled()], []
        places = {f"stabcut-{secrets.token_hex(16)}": [call.worker] for call in calls}
        columns = list(zip(*(call.arguments for call in calls), strict=True))
        try:
            with any_size(), dask.annotate(workers=places.get):
                futures = self._client.map(self._function, *columns, key=list(places)) if calls else []
        except Exception as error:
            for call in calls:
                call.answer.set_exception(error)
        else:
            for call, future in zip(calls, futures, strict=True):
                call.answer.set_result(future)
        self.release()
