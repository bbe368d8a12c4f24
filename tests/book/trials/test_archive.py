"""Archives: what they hold, how they are checked, and that nothing is lost in rewriting one."""

import json
import os
import platform
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from gabook import PAPERS, Archive, Study, grid, search
from gabook.build import archives, cli, plans
from gabook.chapters.suites import results
from gabook.files import SOURCES, read_yaml
from gabook.judge import verify
from gabook.parameters import TODAY
from gabook.trials import archive as archive_module
from gabook.trials import runner, spot_checks, standard
from gabook.trials.archive import part_of
from gabook.trials.runner import Resources
from gacore import algorithms

BOOKS = plans.archives()
SHARED = {"problem": "rosenbrock", "max_evals": 600}


@pytest.fixture(scope="module", params=BOOKS, ids=lambda each: each.name)
def archive(request):
    each = request.param
    return replace(each, experiments=each.explore(None)) if each.explore else each


def test_an_archive_holds_what_its_notebook_plans(archive):
    assert archive.held == archive.experiments, f"run `gacore archive {archive.name}`"
    assert len(archive.table) == sum(each.runs for each in archive.experiments)


def test_in_the_sample_and_the_spot_checks_each_method_meets_each_of_its_options(archive):
    def pairs(experiments):
        options = ((e, dict(e.arguments.get("options", {}))) for e in experiments)
        return {f"{part_of(e)} {item}" for e, own in options for item in [None, *own.items()]}

    seeds = set(map(int, archive.facts["spot_checks"]["runs"]))
    checked = [each for each in archive.experiments if seeds & set(each.all_seeds(archive.seed))]
    assert pairs(archive.sample(0)) == pairs(checked) == pairs(archive.experiments)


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


BY_CHAPTER = """
from gabook.build.plans import plan
from gabook.contents import PAPERS
from gabook.trials.fingerprint import fingerprint
for chapter in [*PAPERS, "schema", "good-points", "fair-test"]:
    study = plan(chapter)["study"]
    every = [each for own in study.planned.values() for each in own]
    kinds = {(each.module, each.arguments.get("method")): each for each in every}
    print(chapter, *map(fingerprint, kinds.values()))
"""


def test_no_edit_to_a_readers_folders_reruns_a_papers_trial(tmp_path):
    def fingerprints():
        path = os.environ | {"PYTHONPATH": f"{tmp_path / 'book'}{os.pathsep}{SOURCES}"}
        said = subprocess.check_output([sys.executable, "-c", BY_CHAPTER], env=path, text=True)
        return set(said.splitlines())

    for folder in ("book", "data/published", "data/releases"):
        shutil.copytree(SOURCES / folder, tmp_path / folder, ignore=lambda *_: ["node_modules"])
    shutil.copy(SOURCES / "_toc.yml", tmp_path)
    before = fingerprints()
    for folder in ("yours", "variant"):
        for path in (tmp_path / "book" / "gabook" / folder).glob("*.py"):
            path.write_bytes(path.read_bytes() + b"# an edit\n")
    # The meter counts the calls of the fair test's rivals.
    assert [line.split()[0] for line in fingerprints() - before] == ["fair-test"]


def test_every_method_reaches_the_chapters_that_list_them():
    indexed = {"combined", *PAPERS, *filter(None, PAPERS.values())}
    assert indexed <= set(algorithms.METHODS)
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
    """Holds the archive `tiny`. Its spot checks run in this process, where a fault is planted."""
    monkeypatch.setattr(spot_checks, "_process", lambda: ThreadPoolExecutor(1))
    monkeypatch.setattr(archive_module, "FOLDER", tmp_path)
    monkeypatch.setenv("GACORE_CACHE", str(tmp_path / "later"))
    monkeypatch.setenv("GACORE_WORKERS", "1")
    archives.remake(tiny(), Resources(tmp_path / "cache", 1))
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
            done.fun *= factor(arguments[0])
        return done

    monkeypatch.setattr(standard, "_run", changed)


def read(archive=None, **parameters):
    study = Study("mcga", parameters)
    runs = study.archived("Tiny", archive or tiny(), afresh=3)
    return runs, study.origin()


def elsewhere(folder):
    """As if made on a machine whose arithmetic this one cannot have."""
    checks = tiny().facts["spot_checks"] | {"machine": ["another", "another"]}
    record(folder, machine="another", spot_checks=checks)


def as_of_0_3(folder):
    facts = tiny().facts | {"code": {"search ga": "a"}, "confirmed": {"search ga": "b"}}
    del facts["spot_checks"]
    (folder / "tiny.json").write_text(json.dumps(facts))


def test_the_same_behaviour_needs_only_the_spot_checks_on_any_machine(folder):
    elsewhere(folder)
    runs, said = read()
    assert len(runs) == 80 and "of their spot checks" in said
    assert "sample" not in said and "other code" not in said


@pytest.mark.parametrize("prepare", [str, elsewhere, as_of_0_3])
def test_the_smallest_change_to_a_papers_method_is_a_notice(folder, monkeypatch, prepare):
    prepare(folder)
    plant(monkeypatch, lambda seed: 1.001 if seed % 2 else 0.999)
    monkeypatch.setenv("GACORE_RESULTS", str(folder / "results"))
    study = Study("first-ga", {"seed": 7}, written_for=TODAY)
    assert len(study.archived("Tiny", tiny())) == 80
    (folder / "results").mkdir()
    assert "runs of tiny are from other code" in study.finish(["Done."])
    assert "runs of tiny are from other code" in verify.unconfirmed(folder)[0]


def test_an_archive_of_an_earlier_release_is_checked_by_a_sample(folder):
    as_of_0_3(folder)
    runs, said = read()
    assert len(runs) == 80 and "40 runs again, and 40 of those" in said and "other" not in said
    assert "of 80 runs kept 80, and made 0" in archives.update(tiny(), Resources(folder / "a", 1))
    assert "spot_checks" in tiny().facts and "confirmed" not in tiny().facts


@pytest.mark.parametrize(("factor", "stale"), [((0.999, 1.001), False), ((1.5, 1.5), True)])
def test_on_another_machine_other_methods_may_diverge_but_not_drift(
    folder, monkeypatch, factor, stale
):
    elsewhere(folder)
    monkeypatch.setattr(archive_module, "PORTABLE", ())
    plant(monkeypatch, lambda seed: factor[seed % 2])
    said = read()[1]
    assert "a sample of 20 runs again, and 0 of those" in said
    assert ("are from other code" in said) == stale


@pytest.mark.parametrize("prepare", [str, as_of_0_3])
def test_an_update_remakes_what_differs_and_keeps_the_rest(folder, monkeypatch, prepare):
    before = tiny().runs()
    prepare(folder)
    plant(monkeypatch, lambda seed: 2)
    assert "of 80 runs kept 40, and made 40" in archives.update(tiny(), Resources(folder / "a", 1))
    assert (tiny().runs().error / before.error).round(3).tolist() == [1] * 40 + [2] * 40
    assert "other code" not in read()[1]


EDITED = """
import sys
from pathlib import Path
from gabook import Archive, grid
from gabook.chapters.fair_test.trials import ROTATED, contest
from gabook.build import archives
from gabook.trials import archive, spot_checks
from gabook.trials.runner import Resources
archive.FOLDER = Path()
shared = {"problem": "griewank", "placement": ROTATED, "max_evals": 2000, "tolerance": 0}
tiny = Archive("tiny", grid(contest, shared | {"options": {}}, method=["mcga", "combined"], runs=1))
if not Path("tiny.csv").exists():
    archives.remake(tiny, Resources(workers=1))
else:
    print(*spot_checks.repeat(tiny, Resources(workers=1))[1:])
"""


def test_a_rename_under_other_arithmetic_passes_and_a_change_of_behaviour_does_not(tmp_path):
    def check(**arithmetic):
        environment = os.environ | {"PYTHONPATH": str(tmp_path)} | arithmetic
        command = [sys.executable, "-c", EDITED]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).strip()

    def edit(file, old, new):
        path = tmp_path / "gacore" / file
        assert old in path.read_text("utf-8")
        path.write_text(path.read_text("utf-8").replace(old, new) + "# note\n", "utf-8")

    shutil.copytree(SOURCES / "gacore", tmp_path / "gacore")
    check()
    edit("_combined/search.py", "wide_size", "large_size")
    is_x86 = platform.machine() == "x86_64"
    assert check(**{"NPY_DISABLE_CPU_FEATURES": "X86_V3"} if is_x86 else {}) == "set() set()"
    edit("_combined/search.py", "local: bool = True", "local: bool = False")
    assert check() == "{'contest combined'} set()"


def test_only_what_the_archive_lacks_is_run_afresh(folder):
    runs, said = read(tiny(method=["ga", "ax"], tolerance=[1e-3]))
    assert runs.method.tolist() == ["ga"] * 2 + ["ax"] * 3 and "3 runs were made afresh" in said
    assert "are read from" not in read(tiny(tolerance=[1e-3]), runs=3)[1]


def test_comparing_remakes_every_run_and_writes_nothing(folder, monkeypatch):
    stored = (folder / "tiny.csv").read_bytes()
    assert "exactly: 80 of 80" in archives.compare(tiny(), Resources(folder / "a", 1))
    plant(monkeypatch, lambda seed: 1.001)
    with pytest.raises(AssertionError, match="stale for mcga: 40 of 80"):
        archives.compare(tiny(), Resources(folder / "b", 1))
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
    (folder / "tiny.csv").write_text("\r\n".join(lines), "utf-8-sig", newline="")
    assert_frame_equal(tiny().table, whole)  # as a spreadsheet saves it
    (folder / "tiny.csv").write_text("\n".join(lines[:-1]))
    for action in (tiny().runs, tiny().check_replaceable):
        with pytest.raises(ValueError, match="has changed since gacore wrote it"):
            action()
    (folder / "tiny.json").unlink()
    with pytest.raises(ValueError, match="no record of writing"):
        tiny().check_replaceable()


@pytest.mark.fixed_seed
def test_a_suite_of_the_first_release_is_read_and_its_runs_repeat(tmp_path, monkeypatch):
    monkeypatch.setattr(archive_module, "FOLDER", SOURCES / "tests" / "released" / "0.1")
    archive = results.on_bbob("random", "random", function=[1, 2], dimension=[2], instances=2)
    assert archive.runs().seed.tolist() == [10201, 10202, 20201, 20202]
    again = runner.run_trials(archive.experiments, 0, Resources(tmp_path, 1))
    assert archive.identical(again).tolist() == [True] * 4
    other = [replace(each, arguments={"method": "de"}) for each in archive.experiments]
    assert Archive(archive.name, other, archive.results).held == []


def test_a_notebook_that_cannot_be_planned_stops_only_its_own_archives(monkeypatch):
    cells = plans.parameters.cells
    monkeypatch.setattr(
        plans.parameters,
        "cells",
        lambda name, *rest: "mine" if name == "schema" else cells(name, *rest),
    )
    assert len(plans.archives("bbob/random")) == 1
    for names in ([], ["schema"]):
        with pytest.raises(ValueError, match=r"schema\.ipynb.*'mine' is not defined"):
            plans.archives(*names)


@pytest.mark.parametrize(("every", "stale"), [(1, True), (5, False)])
def test_with_other_libraries_a_method_is_stale_if_most_checks_differ(folder, every, stale):
    checks = tiny().facts["spot_checks"]
    assert checks["machine"][0] != checks["machine"][1]
    checks["machine"][1] = "other versions"
    checks["runs"] |= dict.fromkeys(list(checks["runs"])[::every], "600 another")
    record(folder, spot_checks=checks)
    _, found, doubtful = spot_checks.repeat(tiny(), Resources(folder / "a", 1))
    assert (bool(found), bool(doubtful)) == (stale, not stale)


def test_a_misspelt_archive_is_named():
    with pytest.raises(ValueError, match="Did you mean 'bbob/random'"):
        plans.archives("bbob/randon")


def test_a_result_that_a_trial_lacks_is_stored_alike_with_or_without_other_trials():
    matrix = Archive("any", results=("seed", "points"), explore=list)
    together = pd.DataFrame([{"seed": 1}, {"seed": 2, "points": "[]"}])
    assert matrix.as_stored(together[["seed"]]).points[0] == matrix.as_stored(together).points[0]
