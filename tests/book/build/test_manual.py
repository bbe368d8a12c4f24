import re
import runpy
from importlib.metadata import version
from types import SimpleNamespace

import nbformat
import papermill
import pytest
from PIL import Image
from sphinx_external_toc.parsing import parse_toc_yaml

from gabook import parameters
from gabook.contents import CHAPTERS, LESSONS
from gabook.files import SOURCES

LESSON_FILES = [SOURCES / "book" / f"{name}.ipynb" for name in LESSONS]
manual = SimpleNamespace(**runpy.run_path(str(SOURCES / "docs" / "generate.py")))


@pytest.mark.parametrize("path", manual.GENERATED, ids=lambda path: path.name)
def test_generated_text_is_current(path):
    assert path.read_text(encoding="utf-8") == manual.current(path), "run `make manual`"


def test_the_readme_figure_plots_the_archive():
    with Image.open(manual.FIGURE) as image:
        assert image.info["Source"] == manual.figure_digest(), "run `make manual`"


@pytest.mark.parametrize(
    "path", sorted(SOURCES.glob("book/*.ipynb")) + LESSON_FILES, ids=lambda path: path.name
)
def test_notebooks_are_stored_without_outputs(path):
    assert not any(cell.get("outputs") for cell in nbformat.read(path, 4).cells)


def test_the_pages_of_release_0_4_keep_their_addresses():
    released = "api browser commands extending library methods notebooks parameters speed"
    pages = parse_toc_yaml(SOURCES / "_toc.yml")
    assert [name for name in released.split() if f"docs/{name}" not in pages] == []


def test_the_librarys_examples_run(capsys):
    text = (SOURCES / "docs" / "library.md").read_text("utf-8")
    blocks = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    exec("\n".join(blocks), names := {})
    assert names["fit"].x == pytest.approx([0.9, 0.08], rel=0.05)
    assert capsys.readouterr().out


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_papermill_sees_every_parameter(chapter):
    """It overlooks one whose line holds a second equals sign, even in a comment."""
    seen = papermill.inspect_notebook(parameters.notebook_path(chapter))
    assert set(seen) == set(vars(parameters.resolve(chapter, {})))


@pytest.mark.parametrize("chapter", [*CHAPTERS, *LESSONS])
def test_a_notebook_records_its_version_and_imports_only_documented_names(chapter):
    manual_page = (SOURCES / "docs" / "notebooks.md").read_text("utf-8")
    cells = nbformat.read(parameters.BOOK / f"{chapter}.ipynb", 4).cells
    source = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    assert f'written_for="{version("gacore").rpartition(".")[0]}"' in source
    for module, names in re.findall(r"^from (gabook\S*) import (.*)", source, re.MULTILINE):
        if part := re.fullmatch(r"gabook\.chapters\.\w+\.(\w+)", module):
            used = [part[1]]  # the manual lists a chapter's modules, and not what they hold
        else:
            assert re.fullmatch(r"gabook(\.chapters\.\w+)?", module)
            used = re.sub(r" as \w+", "", names).split(", ")
        for name in used:
            assert re.search(rf"`{name}[`(]", manual_page), name
    library_modules = re.findall(r"^from (gacore\S*) import", source, re.MULTILINE)
    assert set(library_modules) <= {"gacore", "gacore.problems", "gacore.schema"}
