"""The one way in which this package calls Numba."""

import inspect
import zlib
from collections.abc import Callable
from pathlib import Path

from numba import njit
from numba.extending import is_jitted


def compiled(function: Callable) -> Callable:
    """Compile on first call, and keep the machine code on disk.

    Numba's cache notices edits to the function's own file only. Its files are named after the
    function, so that name gets a checksum of each other file whose compiled code is imported.
    """
    imported = [f for f in function.__globals__.values() if is_jitted(f)]
    origins = {
        f.py_func.__qualname__.encode() + Path(inspect.getfile(f.py_func)).read_bytes()
        for f in imported
        if f.py_func.__module__ != function.__module__
    }
    if origins:
        function.__qualname__ += f"_{zlib.crc32(b''.join(sorted(origins))):08x}"
    try:
        return njit(cache=True, error_model="numpy")(function)
    except RuntimeError:  # no writable folder for the cache
        return njit(error_model="numpy")(function)
