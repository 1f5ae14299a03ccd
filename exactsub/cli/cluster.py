"""An executor on a Dask cluster."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from exactsub.support.errors import InvalidInput, quoted


@contextmanager
def executor_at(address: str | None) -> Iterator[Executor | None]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise InvalidInput("--scheduler needs Dask; install exactsub with its dask extra") from None
    try:
        client = Client(address, timeout="5s", set_as_default=False)
    except (OSError, ValueError):
        raise InvalidInput(f"no Dask scheduler answers at {quoted(address)}; check the address") from None
    with client:
        if not client.nthreads():
            raise InvalidInput(f"the scheduler at {quoted(address)} has no workers; start some first")
        yield client.get_executor(pure=False)
