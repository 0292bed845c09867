"""Spreading calls over a Dask cluster."""

import asyncio
import pickle
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.limits import deep_stack
from lambdarho.base.target_errors import refusing
from lambdarho.execution import errors
from lambdarho_targets.extras import require

T = TypeVar("T")

_CONNECT_SECONDS = 10


def spread(calls: Sequence[Callable[[], T]], cluster: Any) -> Generator[T, None, None]:
    """The result of each call, in order. `cluster` is an address, a Dask client, or None for here.

    Call this outside `deep_stack`: pickling recurses in C.
    """
    if cluster is None:
        yield from (call() for call in calls)
        return
    with _connected(cluster) as client:
        # As bytes, a call is not searched by Dask for tasks of its own.
        futures = [data and client.submit(_call, data, pure=False) for data in map(_pickled, calls)]
        for call, future in zip(calls, futures, strict=True):
            yield _result(future) if future else call()


def _pickled(call: Callable[[], object]) -> bytes | None:
    """None if the call is nested too deeply to be sent, in which case it is made here."""
    try:
        return pickle.dumps(call)
    except RecursionError:
        return None


def _call(data: bytes) -> Any:
    # A refusal is an answer. Raised, it would be logged as a failure of the worker.
    try:
        with refusing(), deep_stack(None):
            return pickle.loads(data)(), None
    except ProgramError as error:
        return None, error


def _result(future: Any) -> Any:
    try:
        value, refusal = future.result()
    except Exception as error:  # A worker may die, lose its link, or lack a library.
        raise errors.worker_failed(error) from None
    if refusal:
        raise refusal
    return value


@contextmanager
def _connected(cluster: Any) -> Iterator[Any]:
    if not isinstance(cluster, str):
        yield cluster
        return
    with refusing():
        distributed = require("distributed", "cluster")
    try:
        # In a thread, since a notebook has an event loop running already.
        with ThreadPoolExecutor(1) as thread:
            thread.submit(asyncio.run, _knock(distributed, cluster)).result()
        client = distributed.Client(cluster, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception as error:  # Each transport has its own ways to refuse an address.
        raise errors.unreachable_scheduler(cluster, error) from None
    with client:
        if not client.nthreads():
            raise errors.no_workers(cluster)
        yield client


async def _knock(distributed: Any, address: str) -> None:
    """Try the address first: a client that failed to connect hangs at exit, with a traceback."""
    settings = distributed.Security().get_connection_args("client")
    link = await distributed.comm.connect(address, timeout=_CONNECT_SECONDS, **settings)
    await link.close()
