"""Calls on the workers of a Dask cluster, through joblib."""

import importlib
import pickle
import queue
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from msvrp.errors import FieldError
from msvrp.version import __version__

T = TypeVar("T")

_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.1
_ROLL_CALL_SECONDS = 5
_LONGEST_ABSENCE_SECONDS = 120


class SchedulerError(RuntimeError):
    """The cluster failed after it had been reached."""


class Scheduler:
    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise FieldError(
                "scheduler needs the package distributed; install msvrp's extra 'dask'", "scheduler"
            ) from None
        self.address = address
        try:
            self._client: Any = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, TypeError, ValueError) as error:
            raise self._refusal(f"cannot be reached: {error}") from None
        try:
            self.threads = self._usable_threads()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._client.close()

    def call_all(
        self, calls: Sequence[Callable[[], T]], give_up: Callable[[], object] = bool
    ) -> Iterator[tuple[int, T]]:
        """Each call's index and answer as it ends. Dask repeats the calls of a lost worker."""
        answers: queue.SimpleQueue[tuple[int, T] | BaseException] = queue.SimpleQueue()
        # joblib cannot be told to stop waiting, so a thread that may be left behind does that.
        threading.Thread(target=self._collect, args=(calls, answers), daemon=True).start()
        pending, roll_call = len(calls), time.monotonic()
        last_attended = roll_call
        while pending and not give_up():
            try:
                answer = answers.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                if (now := time.monotonic()) > roll_call + _ROLL_CALL_SECONDS:
                    roll_call = now
                    last_attended = now if self._has_workers() else last_attended
                    if now > last_attended + _LONGEST_ABSENCE_SECONDS:
                        raise SchedulerError(f"{self.address} has no workers left") from None
                continue
            if isinstance(answer, BaseException):
                raise SchedulerError(f"{self.address}: {answer!r}") from answer
            pending -= 1
            yield answer

    def _collect(self, calls: Sequence[Callable[[], T]], answers: "queue.SimpleQueue[Any]") -> None:
        from joblib import Parallel, delayed, parallel_config

        try:
            with parallel_config("dask", client=self._client) as config:
                # Told of a single thread, joblib would make the calls here instead.
                config["backend"].effective_n_jobs = lambda _: 2
                parallel = Parallel(
                    -1, return_as="generator_unordered", batch_size=1, pre_dispatch="all"
                )
                # As bytes, which stay with the scheduler. joblib would move large objects to one
                # worker beforehand, and they would be lost with it.
                jobs = [
                    delayed(_call)(index, pickle.dumps(call)) for index, call in enumerate(calls)
                ]
                for answer in parallel(jobs):
                    answers.put(answer)
        except BaseException as error:
            answers.put(error)

    def _has_workers(self) -> bool:
        return self._client.status == "running" and bool(self._client.nthreads())

    def _usable_threads(self) -> int:
        try:
            self._client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError:
            raise self._refusal("has no workers; start some with 'dask worker'") from None
        for worker, version in self._client.run(_loaded_version, on_error="return").items():
            if version != __version__:
                found = f"msvrp {version}" if isinstance(version, str) else f"{version!r}"
                raise self._refusal(f"needs msvrp {__version__} on each worker; {worker}: {found}")
        return sum(self._client.nthreads().values())

    def _refusal(self, cause: str) -> FieldError:
        return FieldError(f"the scheduler {self.address} {cause}", "scheduler")


def _loaded_version() -> str:
    # Loaded now, so that the first call does not pay for it.
    importlib.import_module("joblib")
    return __version__


def _call(index: int, pickled: bytes) -> tuple[int, Any]:
    return index, pickle.loads(pickled)()
