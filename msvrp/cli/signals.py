"""Ctrl-C and SIGTERM."""

import signal
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager


class Stopped(KeyboardInterrupt):
    def __init__(self, signal: int) -> None:
        self.signal = signal


def raising_on_stop_signals() -> AbstractContextManager[None]:
    def stop(number: int) -> None:
        raise Stopped(number)

    return handling_stop_signals(stop)


@contextmanager
def handling_stop_signals(handle: Callable[[int], None]) -> Iterator[None]:
    previous = {
        number: signal.signal(number, lambda received, _: handle(received))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
