"""Other people's machines: their arithmetic, their clocks and their Pythons."""

import math
import os
import platform
import shutil
import subprocess
import sys
import time
from itertools import count

import numpy as np
import pytest

from gabook.files import SOURCES
from gabook.trials import clock, machine, standard


def probe_in_a_new_process(name="probe", **environment):
    script = f"from gabook.trials import machine; print(machine.{name}())"
    command = [sys.executable, "-c", script]
    return subprocess.check_output(command, env=os.environ | environment, text=True).strip()


def test_the_probe_does_not_depend_on_the_process_or_its_threads():
    assert probe_in_a_new_process(OMP_NUM_THREADS="1") == machine.probe()


@pytest.mark.skipif(platform.machine() != "x86_64", reason="the switches name x86 processors")
def test_the_basics_do_not_depend_on_vector_instructions_or_the_blas():
    other = {"NPY_DISABLE_CPU_FEATURES": "X86_V3", "OPENBLAS_CORETYPE": "Nehalem"}
    assert probe_in_a_new_process("basics", **other) == machine.basics()


def test_the_basics_tell_one_bit_of_the_c_librarys_exponential(monkeypatch):
    usual, exp = machine.basics(), math.exp
    monkeypatch.setattr(math, "exp", lambda x: math.nextafter(exp(x), 0))
    assert machine.basics.__wrapped__() != usual


def test_the_probe_tells_another_version_of_a_library(monkeypatch):
    usual = machine.probe()
    monkeypatch.setattr(machine, "library_versions", lambda: "1.0")
    assert machine.probe.__wrapped__() != usual


def test_the_probe_tells_one_bit_of_a_sine(monkeypatch):
    usual, sin = machine.probe(), np.sin
    monkeypatch.setattr(np, "sin", lambda x: np.nextafter(sin(x), 2))
    assert machine.probe.__wrapped__() != usual


@pytest.mark.parametrize(("step", "chosen"), [(1 / 64, "perf_counter"), (1e-7, "thread_time")])
def test_a_coarse_processor_clock_gives_way_to_the_wall_clock(monkeypatch, step, chosen):
    calls = count()
    monkeypatch.setattr(time, "thread_time", lambda: next(calls) // 50 * step)
    assert clock.run_clock.__wrapped__() is getattr(time, chosen)


def test_a_short_run_has_a_time_under_the_clock_of_windows(monkeypatch):
    monkeypatch.setattr(time, "thread_time", lambda: time.perf_counter() * 64 // 1 / 64)
    monkeypatch.setattr(standard, "run_clock", clock.run_clock.__wrapped__)
    assert all(standard.search(seed, "rosenbrock", "ga", 200)["seconds"] > 0 for seed in range(5))


@pytest.mark.skipif(os.name == "nt", reason="the other Python is a shell script")
def test_a_venv_of_another_python_is_neither_used_nor_deleted(tmp_path):
    shutil.copy(SOURCES / "tasks.py", tmp_path)
    (other := tmp_path / ".venv" / "bin" / "python").parent.mkdir(parents=True)
    other.write_text("#!/bin/sh\necho 3.99.0 in elsewhere\n")
    other.chmod(0o755)
    command = [sys.executable, tmp_path / "tasks.py", "test"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 1 and ".venv has 3.99.0" in done.stderr and other.exists()
