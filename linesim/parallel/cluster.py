"""Runs tasks on a Dask cluster. Its scheduler repeats the tasks of a worker that is lost."""

from collections.abc import Sequence
from concurrent.futures import CancelledError
from typing import Any

from linesim.common.errors import ScenarioError, argument, shown
from linesim.parallel.task import Call, Failure, Outcomes, attempt

SECONDS_TO_CONNECT = 10
SECONDS_FOR_FIRST_WORKER = 120


def on_cluster(calls: Sequence[Call], address: str) -> Outcomes:
    if not calls:
        return
    with _connect(address) as client:
        from distributed import as_completed

        # Wrapped, or Dask would take a tuple that starts with a function for a task of its own.
        indices = {client.submit(_WrappedCall(call), pure=False): index for index, call in enumerate(calls)}
        try:
            client.wait_for_workers(1, timeout=SECONDS_FOR_FIRST_WORKER)
        except TimeoutError:
            mend = f"Start one with `dask worker {address}`."
            raise ScenarioError("the scheduler has no workers", mend, argument("scheduler")) from None
        for future in as_completed(list(indices), loop=client.loop):
            yield indices.pop(future), _outcome(future, client)
            future.release()


class _WrappedCall:
    def __init__(self, call: Call) -> None:
        self.call = call

    def __call__(self) -> Any:
        return attempt(self.call)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        mend = "Install the extra `cluster`: in the checkout, `pip install '.[cluster]'`."
        raise ScenarioError("Dask is not installed", mend, argument("scheduler")) from None
    mend = "Give the address that `dask scheduler` prints, as tcp://HOST:PORT."
    if not isinstance(address, str) or not address.strip():
        raise ScenarioError(f"{shown(address)} is not an address", mend, argument("scheduler"))
    try:
        return Client(address, timeout=SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError, OverflowError):
        raise ScenarioError(
            f"no scheduler answers at {shown(address)}", mend, argument("scheduler")
        ) from None


def _outcome(future: Any, client: Any) -> Any:
    try:
        return future.result()
    except Exception as error:
        if isinstance(error, CancelledError) or client.status != "running":
            mend = "Start it again, and repeat the command."
            raise ScenarioError(
                "the connection to the scheduler was lost", mend, argument("scheduler")
            ) from None
        return Failure(f"{type(error).__name__}: {error}")
