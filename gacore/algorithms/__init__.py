"""The index of methods. Each is imported on first use."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from gacore._core.protocol import Method
from gacore._core.settings import configure, unknown

METHODS = {
    "combined": "combined.COMBINED",
    "mcga": "mcga.MCGA",
    "ga": "mcga.GA",
    "morga": "morga.MORGA",
    "brga": "morga.BRGA",
    "impga": "impga.IMPGA",
    "bga": "impga.BGA",
    "ecm": "ecm.ECM",
    "ax": "ecm.AX",
    "npga": "npga.NPGA",
}
ALL_OPTIMA = {"combined": "niching.NICHING", "npga": "npga.NPGA"}


def load(
    name: str, options: Mapping[str, Any] | None = None, index: Mapping[str, str] = METHODS
) -> Method:
    """The named method, with the user's options in place of its defaults."""
    if not isinstance(name, str) or name.lower() not in index:
        raise unknown("method", name, index)
    module, attribute = index[name.lower()].split(".")
    method = getattr(import_module(f"{__name__}.{module}"), attribute)
    return method._replace(settings=configure(method.settings, options))
