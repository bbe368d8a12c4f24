"""The manual's walk from a lesson's downloaded notebook to a table with the reader's variant."""

import re
import subprocess
import sys

import nbformat
import pandas as pd

from gabook import parameters
from gabook.build import editions
from gabook.files import SOURCES

COMMAND = [sys.executable, "-c", "from gabook.build.command import main; raise SystemExit(main())"]
BRIEFLY = ["-p", "runs", "5", "-p", "max_generations", "40", "--workers", "1"]


def test_the_walk(tmp_path):
    manual = (SOURCES / "docs" / "notebooks.md").read_text("utf-8")
    walk = manual.partition("## A variant beside the paper")[2].partition("\n## ")[0]
    copied = re.findall(r"`(\w+)`", re.search(r"cells that define (.*?) into", walk, re.DOTALL)[1])
    edit = re.search(r"```python\n(.*?)```", walk, re.DOTALL)[1]
    command = re.search(r"```bash\ngacore (.*)", walk)[1].split()

    lesson = nbformat.read(parameters.BOOK / "lessons" / "mcga.ipynb", 4)
    downloaded = editions.as_download(lesson, None, parameters.BOOK / "bibliography.md")
    cells = [
        cell.source
        for cell in downloaded.cells
        if any(f"def {name}(" in cell.source for name in copied)
    ]
    (tmp_path / "mine.py").write_text("\n\n".join([*cells, edit]), "utf-8")
    done = subprocess.run(
        [*COMMAND, *command, *BRIEFLY], cwd=tmp_path, capture_output=True, errors="replace"
    )
    assert done.returncode == 0, done.stderr
    assert "- mine.py:evolve against MCGA: Its " in done.stdout

    report = tmp_path / re.search(r"`(_build/\S+)/index.html`", walk)[1]
    html = (report / "book" / "mcga.html").read_text("utf-8")
    for name in re.findall(r"`(mcga-[\w.-]+)`", walk):
        assert (report / "results" / name).is_file()
        assert f'href="../results/{name}"' in html
    table = pd.read_csv(report / "results" / "mcga-variant.csv").set_index(["Function", "Method"])
    needle = table.loc["Needle"]
    assert needle.index.tolist() == ["Traditional GA", "MCGA", "mine.py:evolve"]
    assert needle.loc["MCGA", "Mean generations, printed"] == 104.68
    runs = pd.read_csv(report / "results" / "mcga-runs.csv")
    mean = runs.query("experiment == 'Variant' and function == 'f2'").nit.clip(upper=40).mean()
    assert abs(needle.loc["mine.py:evolve", "Mean generations"] - mean) < 1e-9
    assert "mine.py" not in (report / "ledger.csv").read_text("utf-8")
