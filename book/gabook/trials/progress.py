"""The progress bar of a set of trials."""

import os
import sys
from typing import Any

from tqdm import tqdm


class _InCell:
    """A line that is rewritten in place. Jupyter would show standard error as a red box."""

    encoding = "utf-8"

    def __init__(self) -> None:
        from IPython.display import display

        self.handle = display({"text/plain": ""}, raw=True, display_id=True)

    def write(self, text: str) -> None:
        self.handle.update({"text/plain": text.strip()}, raw=True)


def bar(title: str, total: int, done: int) -> tqdm:
    """A `gacore` command passes its kernels' standard error on to the terminal."""
    in_jupyter = "ipykernel" in sys.modules and "GACORE_RESULTS" not in os.environ
    place: Any = _InCell() if in_jupyter and sys.modules["IPython"].get_ipython() else None
    look: dict = {"unit": "run", "leave": False, "mininterval": 0.5}
    is_plain = place is None  # a pipe on Windows has no blocks to draw with
    return tqdm(desc=title, total=total, initial=done, file=place, ascii=is_plain, **look)
