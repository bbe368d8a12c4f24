"""Run a search that owns its loop, and end it whatever it does.

It runs in a thread of its own, so that one which will not stop can be left behind.
"""

import ctypes
import threading
import traceback
import zlib
from collections import deque
from collections.abc import Callable
from inspect import isgenerator
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from gabook.chapters.your_function.loading import cause

SOLVED = 1e-4  # an error that ends the run; below it, luck and rounding would swamp a comparison
ROUNDING = 1e-12  # of the box's width: a point no further outside is inside
MOST_REFUSALS = 100  # calls after the end, before the search is left to wait for ever
TIDYING = 1.0  # seconds that a search gets to leave


class _Ended(BaseException):
    """Not an `Exception`, so that it passes through `except Exception`."""


class Meter:
    def __init__(self, function: Callable, bounds: Any, budget: int, vectorized: bool) -> None:
        """`function` takes a point in each column. The search may too, if it is `vectorized`."""
        self.function = function
        self.bounds = np.array(bounds, float)
        lower, upper = np.hsplit(self.bounds, 2)
        self.lower = lower - ROUNDING * (upper - lower)
        self.upper = upper + ROUNDING * (upper - lower)
        self.budget = budget
        self.vectorized = vectorized
        self.nfev = 0
        self.outside = 0
        self.starts = 0
        self.checksum = 0  # of all points, in order
        self.best = np.inf
        self.gains: list[tuple[int, float]] = [(0, np.inf)]  # the evaluations, and the new best
        self.fault = ""
        self._refusals = 0
        self._over = threading.Event()
        self._left = threading.Event()

    def run(self, search: Callable, rng: np.random.Generator, patience: float | None) -> None:
        """Afterwards `fault` says what went wrong, if anything did."""
        thread = threading.Thread(target=self._restart, args=(search, rng), daemon=True)
        thread.start()
        try:
            seen = 0
            while not self._over.wait(patience):
                if self.nfev == seen:
                    self._end(
                        f"has not called fun for {patience:g} seconds, after {seen:,} calls. "
                        "If it needs longer between calls, raise the parameter patience"
                    )
                seen = self.nfev
        finally:
            self._over.set()
            if not self._left.wait(TIDYING):  # this ends any loop that is written in Python
                target = ctypes.c_ulong(thread.ident or 0)
                ctypes.pythonapi.PyThreadState_SetAsyncExc(target, ctypes.py_object(_Ended))

    def _restart(self, search: Callable, rng: np.random.Generator) -> None:
        def fun(x: Any) -> Any:  # not a method: a library that copies it must not copy the count
            return self._evaluate(x)

        try:
            while not self._over.is_set():
                before = self.nfev
                self.starts += 1
                with np.errstate(all="ignore"):
                    returned = search(fun, self.bounds.copy(), rng)
                    if isgenerator(returned):  # as in the lessons
                        deque(returned, maxlen=0)
                if self.nfev == before:
                    self._end(f"returned without calling fun, in start {self.starts}")
        except BaseException as error:
            self._end(f"failed after {self.nfev:,} calls of fun: {cause(error)}{_place(error)}")
        finally:
            self._left.set()

    def _end(self, fault: str = "") -> None:
        """Only the first ending counts: a search may turn ours into an error of its own."""
        if not self._over.is_set():
            self.fault = fault
            self._over.set()

    def _refuse(self) -> NoReturn:
        self._refusals += 1
        if self._refusals > MOST_REFUSALS:  # it catches everything, and tries again
            self._left.set()
            threading.Event().wait()
        raise _Ended

    def _evaluate(self, x: Any) -> Any:
        if self._over.is_set():
            self._refuse()
        points = self._read(x)
        columns = points.reshape(len(points), -1)[:, : self.budget - self.nfev]
        values = np.fmin(self.function(columns), np.inf)  # NaN ranks last
        inside = ((self.lower <= columns) & (columns <= self.upper)).all(axis=0)
        self.outside += len(values) - int(np.count_nonzero(inside))
        self.checksum = zlib.crc32(columns.tobytes(), self.checksum)
        for count, value in enumerate(values.tolist(), self.nfev + 1):
            if value < self.best:
                self.best = value
                self.gains.append((count, value))
        self.nfev += len(values)
        if self.nfev == self.budget or self.best <= SOLVED:
            self._end()
            self._refuse()
        return values if points.ndim == 2 else float(values[0])

    def _read(self, x: Any) -> np.ndarray:
        d = len(self.bounds)
        try:
            points = np.asarray(x, float)
        except (TypeError, ValueError):
            self._end(f"passed fun a {type(x).__name__} that is no array of {d} numbers")
            self._refuse()
        is_batch = points.ndim == 2 and len(points) == d and points.size > 0
        if points.shape != (d,) and not (is_batch and self.vectorized):
            batches = "" if self.vectorized else ", if you set the parameter vectorized"
            self._end(
                f"passed fun an array of shape {points.shape}. It takes one point, of shape "
                f"({d},); or n points in shape ({d}, n){batches}"
            )
            self._refuse()
        return points


def _place(error: BaseException) -> str:
    """The last line of the search's own file that the error passed through."""
    frames = traceback.extract_tb(error.__traceback__)[1:]
    own = [frame for frame in frames if frame.filename == frames[0].filename]
    return f", at line {own[-1].lineno} of {Path(own[-1].filename).name}" if own else ""
