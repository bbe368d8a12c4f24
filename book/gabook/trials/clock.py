"""The clock that times a run."""

import time
from collections.abc import Callable
from functools import cache

COARSE = 1e-4  # seconds; many runs take only a few thousandths


def tick(clock: Callable[[], float]) -> float:
    """The smallest step that the clock makes. Windows reports 100 ns for one of 15.6 ms."""
    steps = []
    for _ in range(3):
        start = clock()
        while (now := clock()) == start:
            pass
        steps.append(now - start)
    return min(steps)


@cache
def run_clock() -> Callable[[], float]:
    """This thread's processor time, which other work disturbs least; if coarse, the wall clock."""
    return time.thread_time if tick(time.thread_time) < COARSE else time.perf_counter
