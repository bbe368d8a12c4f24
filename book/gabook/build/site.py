"""Build the book: the notebooks run into a staging folder, and Jupyter Book renders them there."""

import json
import math
import os
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

import nbformat
import pandas as pd
import yaml
from joblib import effective_n_jobs
from markupsafe import escape
from sphinx_external_toc.parsing import parse_toc_data
from tqdm import tqdm

from gabook import parameters
from gabook.build import editions, folders, one_file, plans, provenance, runtime
from gabook.build.command import LESS_COLLECTING
from gabook.build.execute import BuildError, execute, kill_kernels, prepare_kernels, rerun_of
from gabook.build.kept import Kept
from gabook.contents import CHAPTERS, LESSONS, REPORTS, SUMMARIES
from gabook.display import export, page
from gabook.files import SOURCES, read_text, read_yaml, write_json, write_table
from gabook.judge.ledger import read_ledger
from gabook.judge.verify import UNCONFIRMED
from gabook.published import in_book_order
from gabook.readings.rows import read_readings
from gabook.rerun import Rerun
from gabook.study import TOLD
from gabook.trials import cache, estimate
from gabook.trials.runner import Resources

QUICK_NOTICE = "Quick profile: fewer runs than the papers made, so these verdicts are provisional."
BIBLIOGRAPHY = {"file": "book/bibliography"}
NOT_STAGED = ("_build", "_trials", "_runtime", "gabook", "node_modules")
COUNTS = ("runs", "readings", "readings_reproduced")
OF_CLAIMS = ("ledger.csv", "readings.csv", "rules.json")
LANES = 2  # notebooks at a time: one's trials fill the cores while the other starts up or draws


def build(
    out: Path,
    values: Mapping[str, Any],
    resources: Resources,
    fresh: bool = False,
    links: Mapping[str, Any] | None = None,
) -> Path:
    """Write the site to `out/html`. The last good site stays there until the new one is whole.

    `links` are the theme's options that lead to the repository.
    """
    checked = parameters.resolve(CHAPTERS[0], values)  # every chapter takes these parameters
    values = {name: getattr(checked, name) for name in values}
    cores = effective_n_jobs(resources.workers)
    lanes = min(LANES, cores)
    with folders.staging_in(out) as staging:
        folders.check_replaceable(out / "html", keeping=False)
        if fresh:
            cache.empty(resources.cache)
        status = provenance.describe(checked, resources)
        if status["cache"] == "empty" and checked.profile == "paper":
            _warn_of(provenance.reference_seconds() / cores)
        _stage(staging, replace(resources, workers=math.ceil(cores / lanes)))
        site, kept = staging / "_site", Kept(resources.cache, status["machine"])
        seconds = _run_notebooks([*CHAPTERS, *reversed(LESSONS)], values, staging, lanes, kept)
        rerun = Rerun(CHAPTERS[0], values)
        edited = [n for n in CHAPTERS if rerun_of(n, site / "results").changes != rerun.changes]
        notices = [rerun.notice] if rerun else []
        if edited:
            notices.append(f"Saved with other settings than the book's: {page.listing(edited)}.")
        heading = {"notice": " ".join(notices)} if notices else {}
        facts = heading | {"changed": edited} | _gather(in_book_order(), site)
        write_json(site / "status.json", facts)  # no date or time yet, which would rerun each page
        with ThreadPoolExecutor(1) as beside:  # the first page alone leaves a core idle
            adding = beside.submit(_add_runtime, staging, out / "_runtime")
            seconds |= _run_notebooks(SUMMARIES[:-1], {}, staging, lanes, kept)
            status |= {"seconds": seconds, "reused": sorted(kept.reused)}
            write_json(site / "status.json", heading | status | facts)
            _run_notebooks(SUMMARIES[-1:], {}, staging, 1)
            adding.result()
        theme = _banner(" ".join(notices), checked.profile) | dict(links or {})
        _configure(staging, read_yaml(SOURCES / "_toc.yml"), theme)
        _render(staging, out / "html", "-W", "-n", "--keep-going")
    return out / "html"


def run_chapter(
    chapter: str, out: Path, values: Mapping[str, Any], resources: Resources, fresh: bool = False
) -> Rerun:
    """Write the executed notebook, its results and a page to `out/run/<chapter>`."""
    checked = parameters.resolve(chapter, parameters.saved(chapter) | dict(values))
    values = {name: getattr(checked, name) for name in values}
    report = out / "run" / chapter
    with folders.staging_in(out) as staging:
        folders.check_replaceable(report, keeping=True)
        if fresh:
            cache.empty(resources.cache)
        status = provenance.describe(checked, resources)
        _stage(staging, resources)
        # Only the notebook's process runs a reader's code, and a cluster's pace is not ours.
        if chapter not in REPORTS and not resources.scheduler:
            with suppress(Exception):  # an edited plan may need other cells; its run will tell
                planned = plans.plan(chapter, **vars(checked))["study"].to_run()
                _warn_of(estimate.seconds_left(planned, checked.seed, resources))
        _run_notebooks([chapter], values, staging, 1)
        site = staging / "_site"
        rerun = rerun_of(chapter, site / "results")
        status |= {name: (rerun.usual | rerun.changes)[name] for name in ("seed", "profile")}
        status["changed"] = sorted(rerun.changes.keys() - {"seed", "profile"})
        write_json(site / "status.json", rerun.heading | status | _gather([chapter], site, rerun))
        if chapter in REPORTS:
            for name in OF_CLAIMS:  # a report has none, so these would be empty
                (site / name).unlink()
                (site / "results" / f"{chapter}-{name}").unlink()
            one_file.write(staging / "book" / f"{chapter}.ipynb", site / "index.html")
            _publish(site, report)
        else:
            contents = {"format": "jb-book", "root": f"book/{chapter}", "chapters": [BIBLIOGRAPHY]}
            _configure(staging, contents, _banner(rerun.notice, status["profile"]))
            _render(staging, report)  # links to the other chapters are plain text here
    return rerun


def _add_runtime(staging: Path, cache: Path) -> None:
    folder = staging / "book" / "_static" / "live"
    try:
        if LESSONS:
            runtime.add(folder, cache)
    except runtime.UnavailableError as error:
        shutil.rmtree(folder, ignore_errors=True)
        tqdm.write(f"The lessons get no Run buttons, since {error}.", sys.stderr)


def _warn_of(seconds: float) -> None:
    if warning := estimate.warning(seconds):
        tqdm.write(warning, sys.stderr)


def _banner(notice: str, profile: str) -> dict[str, Any]:
    quick = f" {QUICK_NOTICE}" if profile == "quick" else ""
    return {"announcement": str(escape(notice + quick))} if notice else {}


def _stage(staging: Path, resources: Resources) -> None:
    def not_sources(folder: str, names: list[str]) -> list[str]:
        """A build folder may lie among the sources."""
        hidden = [name for name in names if name[0] == "." or name in NOT_STAGED]
        return hidden + [name for name in names if folders.is_output(Path(folder, name))]

    in_book_order()  # a page that the contents lack must fail before any run
    for folder in ("book", "docs"):
        shutil.copytree(
            SOURCES / folder, staging / folder, ignore=not_sources, copy_function=shutil.copyfile
        )
    (staging / "_site" / "results").mkdir(parents=True)
    prepare_kernels(resources.environment() | {"GACORE_RESULTS": str(staging / "_site")})


def _configure(staging: Path, contents: dict[str, Any], theme: Mapping[str, Any]) -> None:
    write_json(staging / "_toc.yml", contents)  # JSON is YAML
    config = read_yaml(SOURCES / "_config.yml")
    config["execute"] = {"execute_notebooks": "off"}
    # `only_build_toc_files` takes the folder's path for a pattern, and so fails in "fit[1]".
    pages = parse_toc_data(contents)
    config["sphinx"]["config"]["include_patterns"] = [
        name + suffix for name in [*pages, *pages.globs()] for suffix in ("", ".*")
    ]
    config["sphinx"]["config"]["html_extra_path"] = ["_site"]
    config["sphinx"]["config"]["html_theme_options"].update(theme)
    (staging / "_config.yml").write_text(yaml.safe_dump(config), encoding="utf-8")


def _run_notebooks(
    names: Sequence[str],
    values: Mapping[str, Any],
    staging: Path,
    lanes: int,
    kept: Kept | None = None,
) -> dict[str, float]:
    """The seconds that each took. The first failure stops them all."""
    results = staging / "_site" / "results"
    made_by = {"version": version("gacore"), "commit": provenance.commit()}

    def run(name: str) -> tuple[str, float]:
        start, source = time.monotonic(), staging / "book" / f"{name}.ipynb"
        bibliography = staging / "book" / "bibliography.md"
        if name in LESSONS:  # without outputs, for a student to fill
            download = editions.as_download(nbformat.read(source, 4), None, bibliography)
            nbformat.write(download, results / f"lesson-{source.name}")
        own = Path(mkdtemp(dir=results.parent))  # so that we know which files this notebook wrote
        executed = kept.execute(name, source, values, own) if kept else execute(source, values, own)
        executed.metadata["gacore"] = made_by
        for file in set(own.iterdir()) - set(own.glob(export.STAGED)):
            file.replace(results / file.name)
        rerun = rerun_of(name, results) if name in CHAPTERS else None
        if rerun is not None:
            download = editions.as_download(executed, rerun, bibliography)
            nbformat.write(download, results / source.name)
        noted = results / f"{name.replace('lessons/', 'lesson-')}{UNCONFIRMED}"
        notices = read_text(noted).splitlines() if noted.exists() else []
        shown = editions.as_page(executed, name, rerun, notices)
        travels_alone = name in REPORTS and len(names) == 1
        root = None if travels_alone else "../" * (name.count("/") + 1)
        editions.move_exports(shown, own, results, root)
        shutil.rmtree(own)
        nbformat.write(shown, source)
        seconds = time.monotonic() - start
        how = "reused" if kept and name in kept.reused else f"done in {seconds:.0f} s"
        tqdm.write(f"{name}: {how}", sys.stderr)
        return name, seconds

    with ThreadPoolExecutor(lanes) as pool:
        jobs = [pool.submit(run, name) for name in names]
        try:
            return dict(job.result() for job in as_completed(jobs))
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            while any(job.running() for job in jobs):
                kill_kernels()
                time.sleep(0.1)


def _gather(chapters: Sequence[str], site: Path, rerun: Rerun | None = None) -> dict[str, Any]:
    """Join the chapters' verdicts, rules and findings. Returns what they say of their archives."""

    def each(ending: str) -> list[Path]:
        return [site / "results" / f"{name}{ending}" for name in chapters]

    ledger = pd.concat(map(read_ledger, each("-ledger.csv"))).astype(dict.fromkeys(COUNTS, "Int64"))
    readings = pd.concat(map(read_readings, each("-readings.csv"))).astype({"runs": "Int64"})
    write_table(site / "ledger.csv", rerun.beside_the_book(ledger) if rerun else ledger)
    write_table(site / "readings.csv", rerun.marked(readings) if rerun else readings)
    rules: dict[str, Any] = {}
    for path in each("-rules.json"):
        rules |= json.loads(read_text(path))
    write_json(site / "rules.json", rules)
    findings = (read_text(path).splitlines() for path in each("-findings.txt"))
    write_json(site / "findings.json", dict(zip(chapters, findings, strict=True)))
    archives = {}
    stale = []
    for name, path in zip(chapters, each(TOLD), strict=True):
        told = json.loads(read_text(path))
        path.unlink()
        stale += told["stale"]
        if told["archives"]:
            archives[name] = told["archives"]
    return {"archives": archives, "stale": sorted(set(stale))}


def _render(staging: Path, target: Path, *flags: str) -> None:
    tqdm.write("Rendering the pages", sys.stderr)
    folder = staging.resolve()
    launcher = f"{LESS_COLLECTING}; from jupyter_book.cli.main import main; main()"
    sphinx = subprocess.run(
        [sys.executable, "-c", launcher, "build", ".", "-q", *flags],
        cwd=folder,  # Jupyter Book fails if that lies on another drive than the current folder
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        env=os.environ | {"PYTHONIOENCODING": "utf-8", "NO_COLOR": "1"},
    )
    if sphinx.returncode:
        plain = re.sub(r"\x1b\[[0-9;]*m", "", sphinx.stderr)
        warnings, _, trace = plain.replace(f"{folder}{os.sep}", "").partition("Traceback")
        cause = warnings.strip() or " ".join(trace.strip().splitlines()[-1:])
        raise BuildError(f"Sphinx failed, or gave a warning: {cause}", sphinx.stderr)
    _publish(staging / "_build" / "html", target)


def _publish(folder: Path, target: Path) -> None:
    for renamed in folders.swap_in(folder, target):
        tqdm.write(renamed, sys.stderr)
