"""Only what gacore wrote is ever removed or replaced."""

import subprocess
import sys
from pathlib import Path

import pytest

from gabook.build import folders
from gabook.trials import cache

FIRST_RELEASE = [".buildinfo", "index.html", "results/mcga-findings.txt", "_static/mathjax/a.js"]


def fill(folder, text, *names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def holds(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != folders.RECORD)
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files}


@pytest.fixture
def site(tmp_path):
    folders.swap_in(fill(tmp_path / "new", "old", "index.html", "a/gone.html"), tmp_path / "html")
    return tmp_path / "html"


def test_our_own_site_is_replaced_whole(site, tmp_path):
    folders.check_replaceable(site, keeping=False)
    folders.swap_in(fill(tmp_path / "new", "new", "index.html"), site)
    assert holds(site) == {"index.html": "new"}
    assert list(tmp_path.iterdir()) == [site]


@pytest.mark.parametrize("name", [".git/HEAD", "a/notes.txt", "index.html"])
def test_a_site_with_a_file_that_the_user_added_or_edited_is_refused(site, name):
    with pytest.raises(ValueError, match=f"did not write.*{name}"):
        folders.check_replaceable(fill(site, "mine", name), keeping=False)


def test_another_sphinx_site_is_refused(tmp_path):
    with pytest.raises(ValueError, match="did not write"):
        folders.check_replaceable(fill(tmp_path, "", ".buildinfo", "index.html"), keeping=False)


def test_a_site_of_the_first_release_is_ours_but_not_what_was_added_to_it(tmp_path):
    site = fill(tmp_path, "", *FIRST_RELEASE, ".DS_Store")
    folders.check_replaceable(site, keeping=False)
    (site / ".git").mkdir()
    with pytest.raises(ValueError, match=r"\(\.git\)"):
        folders.check_replaceable(site, keeping=False)


def test_a_report_keeps_the_users_files_and_edits(site, tmp_path):
    fill(site, "mine", "a/notes.txt", "index.html", "index.kept-1.html")
    (site / "empty").mkdir()
    folders.check_replaceable(site, keeping=True)
    said = folders.swap_in(fill(tmp_path / "new", "new", "index.html"), site)
    assert sorted(holds(site).values()) == ["mine", "mine", "mine", "new"]
    assert holds(site)["index.html"] == "new" and holds(site)["a/notes.txt"] == "mine"
    assert (site / "empty").is_dir() and "index.kept-" in said[0]


@pytest.mark.parametrize(("renames", "page"), [(1, "old"), (2, "new"), (3, "new")])
def test_a_swap_that_is_killed_loses_nothing(site, tmp_path, renames, page):
    fill(site, "mine", "a/notes.txt", "b.txt")
    script = f"""
import os, pathlib
from gabook.build import folders
done, rename = [], pathlib.Path.rename
def dying(*paths):
    done.append(rename(*paths))
    if len(done) == {renames}:
        os._exit(9)
pathlib.Path.rename = dying
folders.swap_in(pathlib.Path("new"), pathlib.Path("html"))
"""
    fill(tmp_path / "new", "new", "index.html")
    assert subprocess.call([sys.executable, "-c", script], cwd=tmp_path) == 9
    folders.check_replaceable(site, keeping=True)
    assert {"index.html": page, "a/notes.txt": "mine", "b.txt": "mine"}.items() <= holds(
        site
    ).items()


def test_only_marked_staging_folders_are_cleared(tmp_path):
    fill(tmp_path, "mine", "_staging/a.txt", "_staging-mcga/a.txt")
    fill(tmp_path, "", f"_staging-killed/{folders.SCRATCH}", "_staging-killed/book/a.ipynb")
    with pytest.raises(KeyError), folders.staging_in(tmp_path) as staging:
        raise KeyError(fill(staging, "", "a.txt"))
    assert holds(tmp_path).keys() - {folders.LOCK} == {"_staging/a.txt", "_staging-mcga/a.txt"}


def test_emptying_the_cache_removes_only_our_trials(tmp_path):
    ours = cache.path_of(tmp_path, "key")
    cache.save(ours, [{"a": 1}])
    theirs = ["notes.txt", "a/b.pickle", cache.path_of(Path(), "other").name]
    cache.empty(fill(tmp_path, "mine", *theirs))
    assert holds(tmp_path) == dict.fromkeys(theirs, "mine")
