"""The list of faults.py must follow the code."""

import runpy
from pathlib import Path

import gacore


def test_each_planted_fault_still_has_its_one_place():
    faults = runpy.run_path(str(Path(__file__).with_name("faults.py")))["FAULTS"]
    for fault in faults:
        source = (Path(gacore.__file__).parent / fault.file).read_text("utf-8")
        assert source.count(fault.sound) == 1, fault.name
