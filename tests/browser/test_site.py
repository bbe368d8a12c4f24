"""The built site in Chromium, served on loopback under a sub-path. Run `make book` first."""

import json
import os
import re
from contextlib import suppress
from itertools import product
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from playwright.sync_api import TimeoutError, expect

from gabook import published
from gabook.contents import CHAPTERS, LESSONS, REPORTS
from gabook.files import SOURCES
from gabook.judge.ledger import read_ledger
from gabook.readings.rows import read_readings

SITE = Path(os.environ.get("GACORE_SITE", SOURCES / "_build" / "html")).resolve()
PAGES = sorted(
    path.relative_to(SOURCES).with_suffix(".html").as_posix()
    for pattern in ("book/*.ipynb", "book/lessons/*.ipynb", "book/*.md", "docs/*.md")
    for path in SOURCES.glob(pattern)
)
PHONE = {"width": 390, "height": 800}
DESKTOP = {"width": 1280, "height": 800}
A4 = {"width": 680, "height": 1000}  # within margins of 15 mm
CUT_CELLS = """() => [...document.querySelectorAll('article :is(th, td)')].filter(cell => {
  const edge = cell.closest('table').parentNode.getBoundingClientRect().right;
  const reach = cell.getBoundingClientRect().left + cell.scrollWidth;
  return cell.checkVisibility() && reach > Math.min(edge, innerWidth) + 2;
}).map(cell => cell.textContent)"""


def assert_tables_are_whole(page):
    for size, media in [(PHONE, "screen"), (DESKTOP, "screen"), (A4, "print")]:
        page.emulate_media(media=media)
        page.set_viewport_size(size)
        page.evaluate("Promise.allSettled(document.getAnimations().map(each => each.finished))")
        with suppress(TimeoutError):  # the assertion names the cells
            page.wait_for_function(f"!({CUT_CELLS})().length", timeout=10_000)
        assert page.evaluate(CUT_CELLS) == [], size


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_clean_and_whole(page, name):
    page.set_viewport_size(PHONE)
    page.goto(name)
    page.evaluate("window.MathJax?.startup?.promise")
    article = page.locator("article.bd-article")
    assert article.locator(".math mjx-container").count() == article.locator(".math").count()
    assert article.locator("mjx-merror, .stderr").count() == 0
    assert article.locator("table.dataframe").get_by_text("...", exact=True).count() == 0
    assert article.locator(".tag_parameters, .tag_injected-parameters").count() <= 1
    assert not re.search(rf"%\||Warning:|\bnan\b|{re.escape(str(SOURCES))}/", article.inner_text())
    for image in article.locator("img").all():
        assert " " in image.get_attribute("alt")  # without alt text, Sphinx gives the file's name
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    assert article.locator("table:not(.dataframe):visible").count() <= 7
    toggle = ":not(.tag_solution) > details.hide > summary:visible"
    in_a_row = f".tag_hide-input:not(:has(.cell_output)) + .cell{toggle}"
    assert article.locator(in_a_row).count() == 0
    licences = page.locator("footer").get_by_role("link", name="Licences")
    assert (SITE / name).parent.joinpath(licences.get_attribute("href")).exists()
    page.evaluate("document.querySelectorAll('.study-fold, .pair').forEach(f => f.open = true)")
    assert_tables_are_whole(page)


def test_any_dataframe_is_whole_and_its_cards_name_each_number(page):
    rows = pd.MultiIndex.from_product([["Rosenbrock", "Needle"], ["GA", "MCGA"]])
    columns = pd.MultiIndex.from_product([["nit", "nfev", "seconds"], ["mean", "max", "min"]])
    frame = pd.DataFrame(1234.5678, rows, columns)
    page.goto("book/status.html")
    page.locator(".text_html").first.evaluate("(e, html) => e.innerHTML = html", frame.to_html())
    assert_tables_are_whole(page)
    page.emulate_media(media="screen")
    page.set_viewport_size(PHONE)
    last = page.locator("table.dataframe.stacked tbody tr").last
    expect(last).to_have_attribute("data-label", "Needle")
    expect(last.locator("td").nth(4)).to_have_attribute("data-label", "nfev, max")
    page.goto("book/npga.html")
    page.evaluate("document.querySelectorAll('.aside').forEach(fold => fold.open = true)")
    card = page.locator("table.dataframe.stacked tbody tr").first
    assert card.locator("td").first.bounding_box()["x"] == card.bounding_box()["x"]


@pytest.mark.parametrize("name", published.papers())
def test_a_papers_table_has_clear_columns_and_a_key_to_each_mark(page, name):
    page.set_viewport_size(PHONE)
    page.goto(f"book/{name}.html")
    table = page.locator(".study-table:has(.pair)").first
    gaps = table.locator("td:has(.pair) + td summary").evaluate_all(
        """all => all.map(right => {
          const left = right.closest('td').previousElementSibling.querySelector('summary');
          return Math.abs(right.getBoundingClientRect().left - left.getBoundingClientRect().right);
        })"""
    )
    assert all(gap >= 7 for gap in gaps)
    key = table.locator("+ .study-caption").text_content()
    for sign in set("".join(table.locator(".sign").all_text_contents()).replace("(", "")):
        assert re.search(rf"{re.escape(sign)}\xa0[a-z ]+: \w+", key), sign


def test_one_toggle_opens_all_the_code_of_its_row(page):
    page.goto("book/ecm.html")
    first = page.locator("section > .cell:not(.joined):has(+ .joined)").first
    code = first.locator("+ .joined .cell_input")
    expect(code).to_be_hidden()
    first.locator("summary").click()
    expect(code).to_be_visible()
    first.locator("summary").click()
    expect(code).to_be_hidden()


def test_a_link_opens_the_section_that_it_points_at(page):
    page.goto("book/mcga.html")
    fold = page.locator("#which-crater > .aside")
    for _ in range(2):  # the second time, the address is already there
        page.locator("article p a[href='#which-crater']").first.click()
        expect(fold.locator("table").first).to_be_in_viewport()
        fold.locator("> summary").click()
        expect(fold.locator("table").first).to_be_hidden()


@pytest.mark.parametrize("name", [*published.papers(), "fair-test", "suites"])
def test_a_link_lands_with_its_evidence_in_view(page, name):
    pages = "".join((SITE / each).read_text("utf-8") for each in PAGES if "ledger" not in each)
    anchors = set(re.findall(rf'href="(?:\.\./|\.\./book/)?{name}\.html#([\w-]+)"', pages))
    own = (SITE / "book" / f"{name}.html").read_text("utf-8")
    anchors |= set(re.findall(r'class="reference internal" href="#([\w-]+)"', own))
    page.set_viewport_size(DESKTOP)
    for anchor in sorted(anchors):
        page.goto(f"book/{name}.html#{anchor}")
        evidence = page.locator(f"#{anchor} .cell_output :is(img, table, .outcome)")
        if evidence.count():  # its first 100 pixels show, and not just its edge
            page.wait_for_function(
                "e => (top => top > 0 && top < innerHeight - 100)(e.getBoundingClientRect().top)",
                arg=evidence.first.element_handle(),
                timeout=10_000,
            )


def test_the_guide_leads_to_the_manual_and_not_to_source(page):
    page.goto("book/lessons/what-to-use.html")
    guide = page.locator("#which-tool-for-which-problem table")
    expect(guide).to_contain_text("Whole numbers")
    assert guide.locator("a.source").count() == 0


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_figures_are_numbered_and_legible_on_a_phone(page, chapter):
    page.set_viewport_size(PHONE)
    page.goto(f"book/{chapter}.html")
    article = page.locator("article.bd-article")
    notebook = nbformat.read(SITE / "results" / f"{chapter}.ipynb", 4)
    outputs = [out for cell in notebook.cells for out in cell.get("outputs", [])]
    shares = [
        out.metadata["image/png"]["smallest_text"]
        for out in outputs
        if "image/png" in out.get("data", {})
    ]
    page.evaluate("document.querySelectorAll('.aside').forEach(fold => fold.open = true)")
    images = article.locator(".cell_output img:not(.still img)").all()
    assert min(s * i.bounding_box()["width"] for s, i in zip(shares, images, strict=True)) >= 9
    counts = {"Figure": len(images) + article.locator(".race").count()}
    counts["Table"] = article.locator("table:not(.dataframe)").count()
    for kind, count in counts.items():
        numbers = re.findall(rf"<b>{kind} (?:\d+\.)?(\d+)\.</b>", article.inner_html())
        assert list(map(int, numbers)) == list(range(1, count + 1))


@pytest.mark.parametrize("claim", ["mcga.gain.f3.generations", "morga.idea.step"])
def test_a_ledger_link_opens_its_folded_table(page, claim):
    page.goto("book/ledger.html")
    page.click(f"a[href$='claim-{claim}']")
    expect(page.locator(f"[id='claim-{claim}']")).to_be_in_viewport()


def test_a_solution_is_folded_and_has_been_run(page):
    page.goto("book/lessons/mcga.html")
    result = page.locator(".tag_solution .cell_output").last
    expect(result).to_be_hidden()
    page.get_by_text("Show a solution").last.click()
    expect(result).to_contain_text(re.compile(r"\d+ generations"), use_inner_text=True)


@pytest.mark.parametrize(
    ("name", "text", "line"),
    [
        ("book/lessons/mcga", "gacore.algorithms.mcga.evolve", "def evolve("),
        ("book/first-ga", "gacore.minimize", "def minimize("),
        ("docs/api", "source", "def minimize("),
    ],
)
def test_a_library_name_links_to_its_source(page, name, text, line):
    page.goto(f"{name}.html")
    page.locator("a.source:visible", has_text=text).first.click()
    expect(page.locator(".source-file :target")).to_contain_text(line)


@pytest.mark.parametrize(
    ("name", "parts"),
    [("mcga", ["h1", "table"]), ("lessons/mcga", [".still img", ".tag_solution .cell_output"])],
)
def test_a_printed_page_has_its_tables_and_no_controls(page, name, parts):
    page.goto(f"book/{name}.html")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    article = page.locator("article.bd-article")
    expect(article.locator("table:visible")).to_have_count(article.locator("table").count())
    for shown in parts:
        expect(article.locator(shown).first).to_be_visible()
    expect(article.locator("input:visible, details.hide > summary:visible")).to_have_count(0)


def test_paper_gets_the_light_colours_and_each_number_once(page):
    def colours():
        shown = page.locator("article p, article pre span")
        return shown.evaluate_all("all => all.map(each => getComputedStyle(each).color)")

    page.goto("book/mcga.html")
    light = colours()
    page.evaluate("document.documentElement.dataset.theme = 'dark'")
    dark = colours()
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert colours() == light != dark
    cell = page.locator(".pair").first
    assert re.fullmatch(r"\S+\s+\S+\s\S+\s+\[.*\]\s+[a-z ()]+", cell.inner_text())
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert colours() == dark and not cell.evaluate("cell => cell.open")


def test_the_licences_are_those_of_what_the_site_ships(page):
    def text_of(name):
        title = page.locator("summary b", has_text=re.compile(f"^{re.escape(name)}$"))
        return page.locator(".licence", has=title).locator("pre").text_content()

    page.set_viewport_size(PHONE)
    page.goto("search.html")
    page.locator("footer").get_by_role("link", name="Licences").click()
    assert text_of("This book, and gacore") == (SOURCES / "LICENSE").read_text("utf-8")
    assert "Apache License" in text_of("MathJax")
    (lock,) = SITE.glob("_static/live/*/pyodide-lock.json")
    python = json.loads(lock.read_bytes())["info"]["python"]
    assert "PYTHON SOFTWARE FOUNDATION LICENSE" in text_of(f"CPython {python}")
    numpy = re.search(r"numpy==(\S+)", (SOURCES / "book/live/wheels.txt").read_text("utf-8"))[1]
    assert all(part in text_of(f"NumPy {numpy}") for part in ("NumPy Developers", "pocketfft"))
    packages = json.loads((SOURCES / "book/live/package-lock.json").read_bytes())["packages"]
    for path, package in packages.items():
        if path and not package.keys() & {"dev", "optional"}:
            name = path.removeprefix("node_modules/").replace("pyodide", "Pyodide")
            assert re.search("Permission|Mozilla", text_of(f"{name} {package['version']}"))
    assert min(map(len, page.locator(".licence pre").all_text_contents())) > 500
    sources = page.locator(".licence p a").all_text_contents()
    assert len(sources) == page.locator(".licence").count() - 1
    assert all(source.startswith("https://") for source in sources)
    page.evaluate("document.querySelectorAll('.licence').forEach(fold => fold.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


def test_maths_is_typeset(page):
    page.goto("book/lessons/mcga.html")
    expect(page.locator("div.math mjx-mfrac").first).to_be_visible()


@pytest.mark.parametrize(
    ("word", "chapters"),
    [
        ("discrepancy", ["good-points"]),
        ("Rosenbrock", ["mcga", "morga", "ecm"]),
        ("tournament", ["first-ga"]),
        ("premature", ["first-ga", "lessons/morga"]),
        ("Center bias", ["your-method", "lessons/benchmarks"]),
        ("CENTRE BIAS", ["your-method", "lessons/benchmarks"]),
        ("tournament-premature", ["first-ga"]),  # no page has it whole
    ],
)
def test_search(page, word, chapters):
    page.goto(f"search.html?q={word}")
    for chapter in chapters:
        expect(
            page.locator(f"#search-results a[href*='book/{chapter}.html']").first
        ).to_be_visible()


@pytest.mark.parametrize("name", ["L-BFGS-B", "L-BFGS"])
def test_a_search_keeps_a_hyphenated_name_whole(page, name):
    page.goto(f"search.html?q={name.capitalize()}")
    expect(page.locator(".search-summary")).to_contain_text("finished")
    links = page.locator("#search-results li > a")
    found = {link.get_attribute("href").partition("?")[0] for link in links.all()}
    having = [each for each in PAGES if name in (SITE / each).read_text("utf-8")]
    assert {address.partition("sub-path/")[2] for address in found} == set(having)
    links.first.click()
    expect(page.locator("mark").first).to_have_text(name)


def test_a_name_of_the_library_is_found_in_any_case(page):
    page.goto("search.html?q=optimizer")
    expect(page.locator("#search-results a[href$='#gacore.Optimizer']")).to_be_visible()


@pytest.mark.parametrize(
    ("query", "name", "word"),
    [("extinction+founders", "morga", "founder"), ("center+bias", "lessons/benchmarks", "centre")],
)
def test_a_search_result_opens_at_its_marked_match(page, query, name, word):
    page.goto(f"search.html?q={query}")
    expect(page.locator("#search-results .context").first).to_be_visible()
    assert "Show code" not in page.locator("#search-results").inner_text()
    page.locator(f"#search-results a[href*='book/{name}.html']").first.click()
    page.wait_for_load_state()
    page.wait_for_function(
        "[...document.querySelectorAll('mark')].some(mark => mark.checkVisibility() && "
        "mark.getBoundingClientRect().top > 0 && mark.getBoundingClientRect().top < innerHeight)"
    )
    assert page.evaluate("scrollY") > 1000 and page.locator("mark", has_text=word).count()


def test_a_search_opens_the_fold_of_its_match(page):
    page.goto("book/morga.html?highlight=lifetimes+founders")
    expect(page.locator("mark", has_text="founders").first).to_be_in_viewport()


def test_a_search_for_a_printed_number_leads_to_its_range(page):
    page.set_viewport_size(PHONE)
    page.goto("search.html?q=150.93")
    expect(page.locator(".search-summary")).to_contain_text("did not match")  # the search is over
    expect(page.locator(".search-summary")).to_be_hidden()
    page.get_by_role("link", name="in the ledger").click()
    rows = page.locator("#ledger-table tbody tr:visible")
    expect(rows).to_have_count(1)
    rows.get_by_role("link").click()
    cell = page.locator(".pair", has_text="150.93")
    page.wait_for_url("**/mcga.html#*")
    page.evaluate("window.MathJax?.startup?.promise")  # after which the page opens the cell again
    expect(cell.locator(".range")).to_be_in_viewport()
    cell.locator("summary").click()
    expect(cell.locator(".range")).to_be_hidden()


def test_the_ledger_finds_a_number_with_or_without_its_comma(page):
    page.goto("book/ledger.html")
    for text in ("4376", "4,376"):
        page.get_by_role("searchbox", name="Find").fill(text)
        expect(page.locator("#ledger-table tbody tr:visible")).to_contain_text(["4376"])


def test_after_back_the_controls_and_what_they_show_agree(page):
    page.goto("book/ledger.html")
    page.select_option("select[name=Paper]", "ECM")
    page.goto("book/index.html")
    page.get_by_label("Function").select_option(index=1)
    page.goto("book/method.html")
    page.go_back()
    expect(page.get_by_label("Function")).to_have_value("0")
    page.go_back()
    expect(page.locator("select[name=Paper]")).to_have_value("ECM")
    expect(page.locator("#ledger-table tbody tr:visible").first).to_contain_text("ECM")


def test_on_a_phone_every_card_names_its_group(page):
    page.set_viewport_size(PHONE)
    page.goto("book/morga.html")
    page.evaluate("document.querySelectorAll('.study-fold').forEach(fold => fold.open = true)")
    expect(page.locator("table.stacked .again").first).to_be_visible()


def test_a_race_names_its_winners_and_marks_a_collapsed_box(page):
    page.goto("book/lessons/impga.html")
    race = page.locator(".race").last
    race.get_by_label("Values times").select_option("1000")
    race.get_by_role("slider").press("End")
    expect(race.locator(".result")).to_contain_text(re.compile("By generations.*By evaluations"))
    expect(race.locator(".collapsed").first).to_be_visible()
    expect(race.locator(".sides")).not_to_contain_text("zoom")


def test_the_phone_menu_leads_to_a_chapter(page):
    page.set_viewport_size(PHONE)
    page.goto("book/index.html")
    page.locator("button.primary-toggle:visible").click()
    page.locator("dialog[open] a[href='schema.html']").click()
    expect(page).to_have_url(re.compile("book/schema"))


def test_the_ledger_filters(page):
    ledger = read_ledger(SITE / "ledger.csv")
    page.goto("book/ledger.html")
    rows = page.locator("#ledger-table tbody tr:visible")
    expect(rows).to_have_count(len(ledger))
    page.select_option("select[name=Paper]", "MCGA")
    page.select_option("select[name=Verdict]", "reproduced")
    expect(rows).to_have_count(len(ledger.query("paper == 'mcga' and verdict == 'reproduced'")))


def test_a_claim_opens_under_each_reading(page):
    claim = "mcga.headline.generations"
    readings = read_readings(SITE / "readings.csv").query("id == @claim")
    page.goto("book/ledger.html")
    page.click(f"[data-claim='{claim}']")
    shown = page.locator("tr.readings li")
    expect(shown.locator(".verdict")).to_have_text(readings.verdict.tolist())
    expect(shown.locator("small")).to_have_text(readings.reading.tolist())
    page.select_option("select[name=Paper]", "ECM")
    expect(shown).to_have_count(0)


def test_each_ledger_row_links_to_its_place(page):
    page.goto("book/ledger.html")
    links = page.locator("#ledger-table td a").evaluate_all(
        "all => all.map(a => a.getAttribute('href'))"
    )
    assert len(links) == len(read_ledger(SITE / "ledger.csv"))
    for name, anchor in (link.split("#") for link in links):
        assert (SITE / "book" / name).read_text(encoding="utf-8").count(f'id="{anchor}"') == 1, (
            anchor
        )


@pytest.mark.parametrize("name", [*published.papers(), *LESSONS])
def test_a_lesson_or_a_replication_is_short(page, name):
    page.set_viewport_size({"width": 1280, "height": 900})
    page.goto(f"book/{name}.html")
    page.evaluate("window.MathJax?.startup?.promise")
    assert page.evaluate("document.documentElement.scrollHeight") <= 9000
    if name not in LESSONS:
        table = page.locator(".study-table:has(.pair)").first
        expect(table).to_be_visible()
        assert table.evaluate("table => table.scrollWidth <= table.clientWidth + 1")


def test_code_scrolls_on_a_phone(page):
    page.set_viewport_size(PHONE)
    page.goto("book/lessons/mcga.html")
    code = page.locator(".cm-scroller", has_text="def evolve")
    expect(code.get_by_role("textbox")).to_have_css("white-space", "pre")
    assert code.evaluate("pre => (pre.scrollLeft = 50, pre.scrollLeft)") > 0


@pytest.mark.parametrize("name", ["index", "first-ga", *LESSONS])
def test_every_heat_of_a_race_plays(page, name):
    page.set_viewport_size(PHONE)
    page.goto(f"book/{name}.html")
    races = page.locator(".race")
    assert sum(races.evaluate_all("all => all.map(race => race.outerHTML.length)")) < 1e6
    race = races.last
    menus = race.locator("select").all()
    choices = [range(menu.locator("option").count()) for menu in menus]
    seen = []
    for *indices, is_moved in product(*choices, [False, True]):
        for menu, index in zip(menus, indices, strict=True):
            menu.select_option(index=index)
        race.get_by_label("Optimum off centre").set_checked(is_moved)
        race.get_by_role("slider").press("Home")
        start = race.locator(".sides").inner_html()
        race.get_by_role("slider").press("End")
        seen.append(race.locator(".sides").inner_html())
        drawn = re.sub(r'href="[^"]*"', "", race.locator(".live").inner_html())
        assert seen[-1] != start and "NaN" not in drawn
        expect(race.locator(".side span")).to_contain_text(["succeed"] * 2)
    assert len(set(seen)) == len(seen)


@pytest.mark.parametrize("motion", ["reduce", "no-preference"])
def test_a_race_is_played_by_keyboard(page, motion):
    page.emulate_media(reduced_motion=motion)
    page.goto("book/index.html")
    race = page.locator(".race")
    slider = race.get_by_role("slider")
    expect(slider).to_have_value("0")
    slider.press("ArrowRight")
    expect(race.locator(".side span")).to_contain_text(["Generation 1,"] * 2)
    race.get_by_role("button", name="Play").press("Enter")
    expect(slider).not_to_have_value("1")
    race.get_by_role("button", name="Pause").press("Space")
    expect(race.get_by_role("button", name="Play")).to_be_visible()
    race.get_by_role("radio", name="Generations").press("ArrowRight")
    expect(race.locator(".curves")).to_contain_text("Evaluations")
    expect(page).to_have_url(re.compile("book/index"))


def test_a_race_needs_no_server(browser):
    with browser.new_context(offline=True) as context:
        tab = context.new_page()
        tab.goto((SITE / "book" / "index.html").as_uri())
        expect(tab.locator(".race .marks circle").first).to_be_visible()


def test_downloads(page):
    def download(name, text):
        page.goto(name)
        with page.expect_download() as started:
            page.get_by_role("link", name=text).first.click()
        return started.value.path()

    assert read_ledger(download("book/ledger.html", "ledger.csv")).id.is_unique
    assert len(read_readings(download("book/ledger.html", "readings.csv"))) > 10_000
    assert nbformat.read(download("book/mcga.html", "executed notebook"), 4).cells[-1].outputs
    assert "seed" in download("book/mcga.html", "per-run results").read_text().splitlines()[0]
    assert "def evolve" in download("book/lessons/mcga.html", "this notebook").read_text("utf-8")
    assert download("book/bibliography.html", "BibTeX").read_text("utf-8").startswith("@misc")


@pytest.mark.parametrize("chapter", [*published.papers(), *REPORTS])
def test_tables_and_figures_can_leave(page, chapter):
    page.goto(f"book/{chapter}.html")
    addresses = page.locator(".export a").evaluate_all("links => links.map(link => link.href)")
    assert {address[-4:] for address in addresses} == {".csv", ".tex", ".pdf"}
    assert all(page.request.get(address).ok for address in addresses)


def test_every_address_of_a_release_still_answers():
    lists = list(SOURCES.glob("tests/released/*/addresses.txt"))
    assert lists
    lost = []
    for address in [each for path in lists for each in path.read_text("utf-8").split()]:
        file, _, anchor = address.partition("#")
        path = SITE / file
        if not path.exists() or (anchor and f'id="{anchor}"' not in path.read_text("utf-8")):
            lost.append(address)
    assert not lost
