"""The threads that share a search. They only ask it whether to stop; the caller does the rest."""

import logging
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from msvrp.search.budget import Budget
from msvrp.search.search import Search

logger = logging.getLogger(__name__)

_SHORTEST_STINT = 10_000

T = TypeVar("T")
Halted = Callable[[], object]
Task = Callable[[Halted], T]


class Workers:
    def __init__(self, search: Search, count: int) -> None:
        self.search = search
        self.count = count
        self.interrupted = False
        self._halt = threading.Event()
        self._threads = ThreadPoolExecutor(count, "msvrp")

    def __enter__(self) -> "Workers":
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        self._halt.set()
        self._threads.shutdown(cancel_futures=True)
        # Put off until now, so that what the workers had found is kept.
        if self.interrupted and kind is None:
            raise KeyboardInterrupt

    def perform(self, tasks: Sequence[Task[T]]) -> list[T | None]:
        """Each task's answer, or None where it failed or was never begun."""
        if self.count == 1:
            return [self._attempt(task) for task in tasks]
        futures = [self._threads.submit(self._attempt, task) for task in tasks]
        while True:
            try:
                # With a timeout, since on some systems nothing else lets Ctrl-C through.
                if not wait(futures, 0.2).not_done:
                    return [future.result() for future in futures]
            except KeyboardInterrupt:
                self.note_interrupt()

    def perform_anywhere(self, tasks: Sequence[Task[T]]) -> list[T | None]:
        """The same, for tasks and answers that can be pickled."""
        return self.perform(tasks)

    def shortest_round(self, budget: Budget) -> float:
        """The fewest iterations that are worth handing out at once."""
        return _SHORTEST_STINT * self.count

    def halted(self) -> bool:
        return self._halt.is_set() or self.search.cut_short()

    def _attempt(self, task: Task[T]) -> T | None:
        try:
            return None if self.halted() else task(self.halted)
        except KeyboardInterrupt:
            self.note_interrupt()
        except Exception as error:
            self.note_failure(error)
        return None

    def note_interrupt(self) -> None:
        self.interrupted = True
        self.search.stopped_by = "interrupt"

    def note_failure(self, error: Exception) -> None:
        if self.search.stopped_by != "error":
            self.search.stopped_by = "error"
            logger.error("a worker failed, and the search ends early: %r", error, exc_info=error)
