"""Archives: what they hold, how they are checked, and that nothing is lost in rewriting one."""

import json
from dataclasses import replace

import pytest
from pandas.testing import assert_frame_equal

from gabook import PAPERS, Archive, Study, grid, search
from gabook.build import cli, plans
from gabook.chapters.suites import results
from gabook.files import SOURCES, read_yaml
from gabook.trials import archive as archive_module
from gabook.trials import runner, standard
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


@pytest.mark.parametrize("archive", [a for a in BOOKS if not a.explore], ids=lambda a: a.name)
def test_the_sample_covers_every_method_and_setting(archive):
    def settings(experiments):
        names = ("method", "options", "placement")
        return {json.dumps([each.arguments.get(n) for n in names]) for each in experiments}

    assert settings(archive.sample(0)) == settings(archive.experiments)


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
    plans.remake(tiny(), Resources(tmp_path / "cache", 1), compare=False)
    return tmp_path


def record(folder, **facts):
    path = folder / "tiny.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | facts))


def plant(monkeypatch, factor):
    """Change each error of MCGA by this factor."""
    run = standard._run

    def changed(*arguments):
        done = run(*arguments)
        done.fun *= factor(arguments[0]) if arguments[2] == "mcga" else 1
        return done

    monkeypatch.setattr(standard, "_run", changed)


def read(archive=None, **parameters):
    study = Study("mcga", parameters)
    runs = study.archived("Tiny", archive or tiny(), afresh=3)
    return runs, study.origin()


def test_the_same_code_needs_no_rerun_and_other_code_repeats_a_sample(folder):
    runs, said = read()
    assert len(runs) == 80 and "has the code that made them" in said and "sample" not in said
    record(folder, code="older")
    assert "A sample of 40, which covers" in read()[1]


def test_the_smallest_change_fails_on_the_archives_machine_and_is_said_on_another(
    folder, monkeypatch
):
    record(folder, code="older")
    plant(monkeypatch, lambda seed: 1.001 if seed % 2 else 0.999)
    with pytest.raises(AssertionError, match=r"20 of 40 reruns differ.*`gacore archive tiny`"):
        read()
    record(folder, machine="another")
    assert "could not check" in read()[1] and "20 were identical" in read()[1]


def test_a_method_that_drifts_fails_on_any_machine(folder, monkeypatch):
    record(folder, code="older", machine="another")
    plant(monkeypatch, lambda seed: 1.5)
    with pytest.raises(AssertionError, match="reruns of mcga do clearly better or worse"):
        read()


def test_only_what_the_archive_lacks_is_run_afresh(folder):
    runs, said = read(tiny(method=["ga", "ax"], tolerance=[1e-3]))
    assert runs.method.tolist() == ["ga"] * 2 + ["ax"] * 3 and "3 runs were made afresh" in said
    assert "archive in" not in read(tiny(tolerance=[1e-3]), runs=3)[1]


def test_comparing_remakes_every_run_and_writes_nothing(folder, monkeypatch):
    stored = (folder / "tiny.csv").read_bytes()
    assert "exactly: 80 of 80" in plans.remake(tiny(), Resources(folder / "a", 1), compare=True)
    plant(monkeypatch, lambda seed: 1.001)
    with pytest.raises(AssertionError, match="40 of 80 reruns differ"):
        plans.remake(tiny(), Resources(folder / "b", 1), compare=True)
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
