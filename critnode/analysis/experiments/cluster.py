"""A Dask cluster as an executor."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from critnode.model.errors import CritnodeError


@contextmanager
def dask_executor(address: str, timeout: float = 10) -> Iterator[Executor]:
    """An executor on the scheduler at `address`, whose workers must have critnode installed."""
    try:
        from distributed import Client
        from distributed.comm import get_address_host_port
    except ImportError:
        raise CritnodeError('A cluster needs Dask; install it with pip install "critnode[dask]".') from None
    try:
        # Checked first, since a client with a malformed address hangs when it is closed.
        get_address_host_port(address, strict=False)
        client = Client(address, timeout=timeout, set_as_default=False)
    except (OSError, ValueError) as error:
        raise CritnodeError(
            f"No Dask scheduler answers at {address}; give the address that `dask scheduler` prints."
        ) from error
    with client:
        # Not pure, or Dask could answer with the time of an earlier, equal run.
        yield client.get_executor(pure=False)
