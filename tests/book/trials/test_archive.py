"""Archives: what they hold, how they are checked, and that nothing is lost in rewriting one."""

import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from gabook import PAPERS, Archive, Study, grid, search
from gabook.build import archives, cli, plans
from gabook.chapters.suites import results
from gabook.files import SOURCES, read_yaml
from gabook.trials import archive as archive_module
from gabook.trials import runner, standard
from gabook.trials.archive import part_of
from gabook.trials.runner import Resources
from gacore import algorithms

BOOKS = [
    replace(each, experiments=each.explore(None)) if each.explore else each
    for each in plans.archives()
]
SHARED = {"problem": "rosenbrock", "max_evals": 600}


@pytest.mark.parametrize("archive", BOOKS, ids=lambda each: each.name)
def test_an_archive_holds_what_its_notebook_plans(archive):
    assert archive.held == archive.experiments, f"run `gacore archive {archive.name}`"
    assert len(archive.table) == sum(each.runs for each in archive.experiments)


@pytest.mark.parametrize("archive", BOOKS, ids=lambda each: each.name)
def test_an_archive_has_todays_code_so_that_no_build_reruns_it(archive):
    assert archive.changed_parts() == [], f"run `gacore archive {archive.name} --update`"


@pytest.mark.parametrize("archive", BOOKS, ids=lambda each: each.name)
def test_in_the_sample_each_method_meets_each_of_its_options(archive):
    def pairs(experiments):
        options = ((e, dict(e.arguments.get("options", {}))) for e in experiments)
        return {f"{part_of(e)} {item}" for e, own in options for item in [None, *own.items()]}

    assert pairs(archive.sample(0)) == pairs(archive.experiments)


FINGERPRINTS = """
from gabook.trials.design import grid
from gabook.trials.fingerprint import fingerprint
from gabook.chapters.fair_test.trials import contest
from gabook.chapters.npga.trials import traditional
trials = grid(contest, method="mcga ga morga impga combined de".split(), runs=1)
print(*map(fingerprint, trials + grid(traditional, size=[10], runs=1)))
"""


@pytest.mark.parametrize(
    ("file", "changed"),
    [
        ("algorithms/mcga.py", [0, 1, 6]),  # NPGA's chapter runs the traditional GA too
        ("_operators/islands.py", [3]),
        ("_combined/sqp.py", [4]),
        ("_core/driver.py", [0, 1, 2, 3, 4, 5, 6]),
    ],
)
def test_an_edit_changes_the_fingerprints_of_its_users_alone(file, changed, tmp_path):
    def fingerprints():
        command = [sys.executable, "-c", FINGERPRINTS]
        path = os.environ | {"PYTHONPATH": str(tmp_path)}
        return subprocess.check_output(command, cwd=tmp_path, env=path).split()

    shutil.copytree(SOURCES / "gacore", tmp_path / "gacore")
    before = fingerprints()
    with (tmp_path / "gacore" / file).open("a") as source:
        source.write("# an edit\n")
    assert [i for i, each in enumerate(fingerprints()) if each != before[i]] == changed


def test_every_method_reaches_the_chapters_that_list_them():
    indexed = {"combined", *PAPERS, *filter(None, PAPERS.values())}
    assert indexed == set(algorithms.METHODS), "add the paper to PAPERS"
    assert indexed - {"combined"} < set(plans.plan("fair-test")["METHODS"])
    assert set(PAPERS) < set(plans.plan("your-function")["p"].methods)
    assert {f"bbob/{method}" for method in PAPERS} < {each.name for each in BOOKS}


def test_the_monthly_workflow_remakes_every_archive():
    jobs = read_yaml(SOURCES / ".github" / "workflows" / "archives.yml")["jobs"]
    names = [each["archive"] for each in jobs["remake"]["strategy"]["matrix"]["include"]]
    assert sorted(names) == sorted({a.name.removeprefix("readings/").split("/")[0] for a in BOOKS})


def tiny(**axes):
    axes = {"method": ["ga", "mcga"], "tolerance": [10.0**-k for k in range(3, 23)]} | axes
    return Archive("tiny", grid(search, SHARED, runs=2, **axes))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Holds the archive `tiny`."""
    monkeypatch.setattr(archive_module, "FOLDER", tmp_path)
    monkeypatch.setenv("GACORE_CACHE", str(tmp_path / "later"))
    monkeypatch.setenv("GACORE_WORKERS", "1")
    archives.remake(tiny(), Resources(tmp_path / "cache", 1), compare=False)
    return tmp_path


def record(folder, **facts):
    path = folder / "tiny.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | facts))


def plant(monkeypatch, factor):
    """Change each error of MCGA by this factor."""
    run = standard._run

    def changed(*arguments):
        done = run(*arguments)
        if arguments[2] == "mcga":
            best = done.progress.best
            done.progress.best = best._replace(fun=best.fun * factor(arguments[0]))
        return done

    monkeypatch.setattr(standard, "_run", changed)


def read(archive=None, **parameters):
    study = Study("mcga", parameters)
    runs = study.archived("Tiny", archive or tiny(), afresh=3)
    return runs, study.origin()


def test_the_same_code_needs_no_rerun_on_any_machine(folder):
    record(folder, machine="another")
    runs, said = read()
    assert len(runs) == 80 and "has the code that made them" in said and "sample" not in said


def test_only_the_method_whose_code_has_changed_is_sampled(folder):
    record(folder, code=tiny().facts["code"] | {"search mcga": "older"})
    assert "a sample of 20 again, and 20 of those gave" in read()[1]
    record(folder, code="one digest for all, as version 0.2 wrote it")
    assert "a sample of 40 again" in read()[1]


@pytest.mark.parametrize("machine", [{}, {"machine": "another"}])
def test_changed_code_with_the_smallest_change_is_stale_on_any_machine(
    folder, monkeypatch, machine
):
    record(folder, code="older", **machine)
    plant(monkeypatch, lambda seed: 1.001 if seed % 2 else 0.999)
    with pytest.raises(AssertionError, match=r"stale, since 20 of 40.*`gacore archive tiny --upd"):
        read()


def test_the_same_code_on_another_machine_may_diverge_but_not_drift(folder, monkeypatch):
    record(folder, machine="another")
    with monkeypatch.context() as patch:
        plant(patch, lambda seed: 1.001 if seed % 2 else 0.999)
        assert "40 of 80" in archives.remake(tiny(), Resources(folder / "a", 1), compare=True)
    plant(monkeypatch, lambda seed: 1.5)
    with pytest.raises(AssertionError, match="reruns of mcga do clearly better or worse"):
        archives.remake(tiny(), Resources(folder / "b", 1), compare=True)


def test_an_update_remakes_what_differs_and_only_confirms_the_rest(folder, monkeypatch):
    before = tiny().runs()
    record(folder, code={"search ga": "older", "search mcga": "older"})
    plant(monkeypatch, lambda seed: 2)
    assert "kept 40 runs, and made 40" in archives.update(tiny(), Resources(folder / "a", 1))
    after = tiny()
    assert (after.runs().error / before.error).round(3).tolist() == [1] * 40 + [2] * 40
    assert after.facts["code"]["search ga"] == "older" != after.facts["code"]["search mcga"]
    assert list(after.facts["confirmed"]) == ["search ga"] and not after.changed_parts()
    assert "Earlier code made some of them" in read()[1]


def test_only_what_the_archive_lacks_is_run_afresh(folder):
    runs, said = read(tiny(method=["ga", "ax"], tolerance=[1e-3]))
    assert runs.method.tolist() == ["ga"] * 2 + ["ax"] * 3 and "3 runs were made afresh" in said
    assert "are read from" not in read(tiny(tolerance=[1e-3]), runs=3)[1]


def test_comparing_remakes_every_run_and_writes_nothing(folder, monkeypatch):
    stored = (folder / "tiny.csv").read_bytes()
    assert "exactly: 80 of 80" in archives.remake(tiny(), Resources(folder / "a", 1), compare=True)
    plant(monkeypatch, lambda seed: 1.001)
    with pytest.raises(AssertionError, match="40 of 80 reruns differ"):
        archives.remake(tiny(), Resources(folder / "b", 1), compare=True)
    assert (folder / "tiny.csv").read_bytes() == stored


def test_an_interrupted_rewrite_leaves_the_old_archive_and_resumes(folder, monkeypatch, capsys):
    stored = [(folder / name).read_bytes() for name in ("tiny.csv", "tiny.json")]
    done, run_chunk = [], runner._run_chunk

    def stopping(*arguments):
        done.append(arguments[0])
        if len(done) == 10:
            raise KeyboardInterrupt
        return run_chunk(*arguments)

    monkeypatch.setattr(runner, "_run_chunk", stopping)
    monkeypatch.setattr(plans, "archives", lambda: [tiny()])
    command = ["archive", "--out", str(folder / "out"), "--workers", "1"]
    assert cli.main([*command, "--fresh"]) == 130
    assert [(folder / name).read_bytes() for name in ("tiny.csv", "tiny.json")] == stored
    assert cli.main(command) == 0 and len(done) == 41


def test_an_edited_table_is_neither_read_nor_replaced(folder):
    lines = (folder / "tiny.csv").read_text().splitlines()
    whole = tiny().table
    (folder / "tiny.csv").write_text("\r\n".join(lines).replace(",", ";"), "utf-16", newline="")
    assert_frame_equal(tiny().table, whole)  # as a spreadsheet saves it
    (folder / "tiny.csv").write_text("\n".join(lines[:-1]))
    for action in (tiny().runs, tiny().check_replaceable):
        with pytest.raises(ValueError, match="has changed since gacore wrote it"):
            action()
    (folder / "tiny.json").unlink()
    with pytest.raises(ValueError, match="no record of writing"):
        tiny().check_replaceable()


def test_a_suite_of_the_first_release_is_read_and_its_runs_repeat(tmp_path, monkeypatch):
    monkeypatch.setattr(archive_module, "FOLDER", SOURCES / "tests" / "released" / "0.1")
    archive = results.on_bbob("random", "random", function=[1, 2], dimension=[2], instances=2)
    assert archive.runs().seed.tolist() == [10201, 10202, 20201, 20202]
    again = runner.run_trials(archive.experiments, 0, Resources(tmp_path, 1))
    assert archive.check(again, "this machine") == 4
    other = [replace(each, arguments={"method": "de"}) for each in archive.experiments]
    assert Archive(archive.name, other, archive.results).held == []


def test_a_misspelt_archive_is_named():
    with pytest.raises(ValueError, match="Did you mean 'bbob/random'"):
        plans.archives("bbob/randon")


def test_a_result_that_a_trial_lacks_is_stored_alike_with_or_without_other_trials():
    matrix = Archive("any", results=("seed", "points"), explore=list)
    together = pd.DataFrame([{"seed": 1}, {"seed": 2, "points": "[]"}])
    assert matrix.as_stored(together[["seed"]]).points[0] == matrix.as_stored(together).points[0]
