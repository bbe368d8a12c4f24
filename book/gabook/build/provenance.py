"""What a build ran on, for the status page."""

import platform
import re
import subprocess
from contextlib import suppress
from datetime import UTC, datetime
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from joblib import cpu_count

from gabook.files import IN_CHECKOUT, SOURCES
from gabook.parameters import Common
from gabook.trials.machine import versions
from gabook.trials.runner import Resources, machine_of

DESCRIBE = "git describe --always --abbrev=12 --exclude=*"


def describe(parameters: Common, resources: Resources) -> dict[str, Any]:
    return {
        "profile": parameters.profile,
        "seed": parameters.seed,
        "commit": commit(),
        "date": datetime.now(UTC).strftime("%Y-%m-%d"),
        "hardware": hardware() + (", with trials on a Dask cluster" if resources.scheduler else ""),
        "machine": machine_of(resources.scheduler),
        "cache": "warm" if any(resources.cache.glob("*.trials")) else "empty",
        "versions": versions(),
    }


def commit() -> str:
    if IN_CHECKOUT:
        with suppress(OSError, subprocess.CalledProcessError):
            command = [*DESCRIBE.split(), "--dirty=, modified"]
            return subprocess.check_output(
                command, cwd=SOURCES, encoding="utf-8", stderr=subprocess.DEVNULL
            ).strip()
    origin = (
        distribution("gacore").read_text("direct_url.json") or ""
    )  # pip notes a git install here
    found = re.search(r'"commit_id": ?"(\w{12})', origin)
    return found[1] if found else "unknown: not installed from git"


def hardware() -> str:
    processor = platform.processor() or platform.machine()
    with suppress(OSError):
        if found := re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text("utf-8")):
            processor = found[1]
    return f"{processor}, {cpu_count()} cores, {platform.system()}"
