"""The loop: ask the policy, run the turn, and add it to the timeline. It knows no arm by name."""

from __future__ import annotations

from collections.abc import Callable

from portfolio.models import Timeline, Turn, TurnPolicy

from .arms import Arm
from .board import Board

SECONDS_ALONE = 0.05
"""An easy problem is solved before further jobs would have started."""


def run(arm: Callable[[str], Arm], policy: TurnPolicy, board: Board, timeline: Timeline, jobs: int = 1) -> None:
    """Until the board is settled, or every arm has refused."""

    def next_turn() -> Turn | None:
        with board.changed:
            while not board.settled:
                if turn := policy.next_turn(timeline):
                    return timeline.begin(turn)
                if not timeline.running:
                    break
                board.changed.wait()
        return None

    def work() -> None:
        while turn := next_turn():
            report = arm(turn.algorithm).take(turn, board)
            with board.changed:
                timeline.add(report)
                board.changed.notify_all()

    if jobs == 1:
        work()
    else:
        _in_threads(work, board, jobs)


def _in_threads(work: Callable[[], None], board: Board, jobs: int) -> None:
    """Threads are enough: kernels release the interpreter's lock, and libraries have processes of their own."""
    from concurrent.futures import ThreadPoolExecutor

    def job(delay: float) -> None:
        try:
            with board.changed:
                board.changed.wait_for(lambda: board.settled, delay)
            work()
        finally:
            board.close()

    with ThreadPoolExecutor(jobs - 1) as pool:
        others = [pool.submit(job, SECONDS_ALONE) for _ in range(jobs - 1)]
        job(0)
    for other in others:
        other.result()
