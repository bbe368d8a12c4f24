"""Commands in awkward surroundings: odd paths, a full disk, a busy machine and other hosts."""

import errno
import math
import os
import socket
import sys
import tempfile
from contextlib import ExitStack

import nbformat
import pytest
from jupyter_client.provisioning import LocalProvisioner
from nbformat.v4 import new_code_cell, new_notebook

from gabook import published
from gabook.build import cli, provenance, site
from gabook.build.execute import execute

FULL = f"OSError({errno.ENOSPC}, {os.strerror(errno.ENOSPC)!r})"
KERNEL = {"name": "python3", "language": "python", "display_name": "Python 3"}


def notebook(path, code):
    nbformat.write(new_notebook(cells=[new_code_cell(code)], metadata={"kernelspec": KERNEL}), path)
    return path


@pytest.fixture
def sources(tmp_path, monkeypatch):
    """A book of three bare pages, whose notebook is not run."""
    root = tmp_path / "sources"
    for name in ("book/bibliography.md", "book/schema.md", "docs/other.md"):
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text("# A page\n")
    (root / "_toc.yml").write_text("format: jb-book\nroot: book/schema\n")
    (root / "_config.yml").write_bytes((site.SOURCES / "_config.yml").read_bytes())
    monkeypatch.setattr(os, "environ", os.environ.copy())
    monkeypatch.setattr(site, "SOURCES", root)
    monkeypatch.setattr(site, "_gather", lambda *_: {})
    monkeypatch.setattr(site, "_run_notebooks", lambda *_: {})
    monkeypatch.setattr(site, "rerun_of", lambda chapter, _: site.Rerun(chapter, {}))
    monkeypatch.setattr(site.estimate, "seconds_left", lambda *_: 0)
    return root


@pytest.mark.parametrize("page", ["book/ecm", "book/lessons/ecm"])
@pytest.mark.parametrize("command", [["build"], ["run", "schema"]])
def test_a_page_that_the_contents_lack_is_named_before_any_run(
    sources, tmp_path, monkeypatch, capsys, page, command
):
    contents = (published.SOURCES / "_toc.yml").read_text("utf-8")
    (sources / "_toc.yml").write_text(contents.replace(f"- file: {page}\n", "\n"), "utf-8")
    monkeypatch.setattr(published, "SOURCES", sources)
    monkeypatch.setattr(site, "_run_notebooks", lambda *_: pytest.fail("a notebook was run"))
    assert cli.main([*command, "--out", str(tmp_path / "out")]) == 2
    assert f"add the line `- file: {page}`" in capsys.readouterr().err


def test_a_glob_character_in_the_path_adds_no_pages(sources, tmp_path):
    out = tmp_path / "fit[1]"
    site.run_chapter("schema", out, {}, site.Resources(out / "_trials"))
    report = out / "run" / "schema"
    assert {page.stem for page in report.glob("*/*.html") if page.parent.name[0] != "_"} == {
        "schema",
        "bibliography",
    }


@pytest.mark.parametrize("place", ["command", "quota", "kernel", "Sphinx", "Sphinx's warning"])
def test_a_full_disk_is_named_and_is_not_bad_input(sources, tmp_path, monkeypatch, capsys, place):
    def run_notebooks(names, values, staging, lanes):
        if place == "kernel":
            execute(notebook(tmp_path / "full.ipynb", f"raise {FULL}"), {}, tmp_path)
        elif place == "Sphinx":
            (tmp_path / "jupyter_book.py").write_text(f"raise {FULL}")
            monkeypatch.setenv("PYTHONPATH", str(tmp_path))
        elif place == "Sphinx's warning":  # of a page that it could not write
            (staging / "_build/html/book").mkdir(parents=True)
            (staging / "_build/html/book/schema.html").symlink_to("/dev/full")
            monkeypatch.setattr(site.folders, "swap_in", lambda *_: pytest.fail("it was swapped"))
        else:
            number = errno.EDQUOT if place == "quota" else errno.ENOSPC
            raise OSError(number, os.strerror(number))

    if place == "Sphinx's warning" and sys.platform != "linux":
        pytest.skip("there is no device that is always full")
    monkeypatch.setattr(site, "_run_notebooks", run_notebooks)
    monkeypatch.setattr(site.folders, "NEARLY_FULL", 0 if place == "quota" else math.inf)
    status = cli.main(["run", "schema", "--out", str(tmp_path / "out")])
    said = capsys.readouterr().err.rpartition("gacore: ")[2]
    assert status == 1
    assert os.strerror(errno.EDQUOT if place == "quota" else errno.ENOSPC) in said
    assert (f"{tmp_path / 'out'} is full" in said) == (place != "quota")


@pytest.mark.skipif(os.name == "nt", reason="kernels there can only use ports")
def test_a_kernel_starts_though_another_program_takes_its_port(tmp_path, monkeypatch):
    launch = LocalProvisioner.launch_kernel

    def launch_late(self, *arguments, **keywords):
        if self.connection_info["transport"] == "tcp":
            address = "127.0.0.1", self.connection_info["shell_port"]
            taken.enter_context(socket.create_server(address))
        return launch(self, *arguments, **keywords)

    monkeypatch.setattr(LocalProvisioner, "launch_kernel", launch_late)
    with ExitStack() as taken:
        assert execute(notebook(tmp_path / "one.ipynb", "1"), {}, tmp_path).cells[0].outputs


def test_a_kernel_starts_though_the_temporary_folder_has_a_long_name(tmp_path, monkeypatch):
    (folder := tmp_path / ("long" * 25)).mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    assert execute(notebook(tmp_path / "one.ipynb", "1"), {}, tmp_path).cells[0].outputs


def test_a_kernel_may_be_slow_to_send_its_output(tmp_path):
    code = (
        "import sys, time\n"
        "sys.stdout.flush_timeout = sys.stderr.flush_timeout = 0.01\n"
        "get_ipython().kernel.iopub_thread.schedule(lambda: time.sleep(5))\n"
        "1"
    )
    assert execute(notebook(tmp_path / "slow.ipynb", code), {}, tmp_path).cells[0].outputs


@pytest.mark.parametrize(
    ("address", "button"),
    [
        ("github.com/a/b.git", True),
        ("gitlab.com/a/b", True),
        ("gitlab.com/group/subgroup/b", False),
        ("gitlab.example.org/a/b", False),
        ("github.com.example.org/a/b", False),
    ],
)
def test_the_binder_button_shows_only_where_its_link_works(address, button):
    links = provenance.links(f"https://{address}", "HEAD")
    assert links["use_repository_button"] and ("launch_buttons" in links) == button
