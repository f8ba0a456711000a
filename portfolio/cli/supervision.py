"""Stopping a command within a second, whatever it is doing."""

from __future__ import annotations

import os
import select
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import portfolio
from portfolio.solvers import Budget

REASONS = {signal.SIGINT: "interrupt", signal.SIGTERM: "terminate"}
STOPS = {"time": "the time limit", "memory": "the memory limit", "interrupt": "Ctrl-C", "terminate": "SIGTERM"}
GRACE_SECONDS = 0.6


def exit_status(stopped_by: str | None) -> int:
    return 0 if stopped_by is None else 130 if stopped_by == "interrupt" else 3


def command_budget(timeout: float | None, memory: int | None) -> Budget:
    """The time limit covers the whole command, so start-up counts too."""
    budget = Budget(timeout, memory).count_whole_process()
    budget.deadline -= min(time.monotonic() - portfolio._IMPORTED_AT, 0.25)
    return budget


@contextmanager
def supervised(
    budget: Budget, last_words: Callable[[str], None], progress: Callable[[], str] | None = None
) -> Iterator[None]:
    """Signals spend the budget. If the block does not notice in time, `last_words` speaks and the process ends.

    The block polls the budget, but one call into a library can outlast the grace. So a thread watches, and hears of
    signals through a pipe, because their handlers wait for the main thread.
    """
    listening, speaking = os.pipe()
    os.set_blocking(speaking, False)
    finished = threading.Event()
    leaving = threading.Lock()
    shown = progress if sys.stderr.isatty() else None

    def watch() -> None:
        next_report = time.monotonic() + 1
        while not finished.is_set():
            if select.select([listening], [], [], 0.05)[0] and (number := os.read(listening, 1)[0]) in REASONS:
                budget.stop(REASONS[signal.Signals(number)])
            budget.spent()
            if budget.reason and not finished.wait(GRACE_SECONDS) and leaving.acquire(blocking=False):
                try:
                    last_words(budget.reason)
                    sys.stdout.flush()
                finally:
                    os._exit(exit_status(budget.reason))
            if shown and time.monotonic() > next_report:
                next_report += 0.25
                print(f"\r{shown()}\x1b[K\r", end="", file=sys.stderr, flush=True)
        if shown:
            print("\x1b[K", end="", file=sys.stderr, flush=True)

    handlers = {
        number: signal.signal(number, lambda n, _: budget.stop(REASONS[signal.Signals(n)])) for number in REASONS
    }
    wakeup = signal.set_wakeup_fd(speaking)
    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        leaving.acquire()
        finished.set()
        os.write(speaking, b"\0")
        watcher.join()
        signal.set_wakeup_fd(wakeup)
        for number, handler in handlers.items():
            signal.signal(number, handler)
        os.close(listening)
        os.close(speaking)
