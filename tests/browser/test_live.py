"""The cells that run in the reader's browser. Run `make book` first, with npm installed."""

import json
import os
import re
from pathlib import Path

import nbformat
import papermill
import pytest
from playwright.sync_api import expect

from gabook.contents import LESSONS
from gabook.files import SOURCES

SITE = Path(os.environ.get("GACORE_SITE", SOURCES / "_build" / "html")).resolve()
PATIENT = 240_000  # milliseconds; the benchmark measures speed
# For each page: a cell, an edit to it, and a wrong body for the function of its checked exercise.
PAGES = {
    "first-ga": ("mutate", ("/ 20", "/ 2"), "return population"),
    "lessons/mcga": ("mutate", ("< rate", "< rate / 2"), "return a, b"),
    "lessons/morga": ("cross", ("better + gamma", "better - gamma"), "return x"),
    "lessons/impga": ("family", (">= 0.5", ">= 0.3"), "return np.tile(a, (count, 1))"),
    "lessons/npga": ("cross", ("weight * best", "0.9 * weight * best"), "return fitness"),
    "lessons/ecm": ("form", ("factors / 2", "factors * 2"), "return children"),
    "lessons/what-to-use": ("de", ("uniform(0.5, 1)", "uniform(0.2, 0.5)"), "return members"),
    "lessons/benchmarks": ("shrink", ("(1 - pull)", "(1 - pull / 2)"), "return fun"),
    "schema": ("broods", ("any(axis=1)", "all(axis=1)"), "return kept(schema, cuts)"),
    "good-points": ("good_points", ("n + 1), r)", "n + 1), 2 * r)"), "return 0.5"),
}


class Cell:
    def __init__(self, page, name):
        self.page = page
        self.box = page.locator(f".cell.tag_id-{name}")
        self.editor = self.box.get_by_role("textbox", name="Code")
        self.output = self.box.locator(".said").first
        self.status = self.box.get_by_role("status").first

    def write(self, text):
        self.editor.press("ControlOrMeta+a")
        self.page.keyboard.insert_text(text)

    def press(self, name):
        self.box.get_by_role("button", name=name, exact=True).first.click()

    def run(self, text=None):
        if text:
            self.write(text)
        self.editor.press("Shift+Enter")
        settle(self.page)
        return self.output


def settle(page):
    expect(page.get_by_role("button", name="Stop")).to_have_count(0, timeout=PATIENT)


def sources(name):
    return {cell.id: cell for cell in nbformat.read(SOURCES / "book" / f"{name}.ipynb", 4).cells}


def last_frames(race):
    race.get_by_role("slider").press("End")
    return race.locator(".sides").inner_html()


def test_every_lesson_is_tried():
    assert set(LESSONS) < set(PAGES)


@pytest.mark.parametrize("name", PAGES)
def test_a_live_page_runs_its_code_and_checks_an_answer_and_shows_an_edit(page, name):
    edited, (old, new), wrong = PAGES[name]
    book = sources(name)
    page.goto(f"book/{name}.html")
    if "race" in book:
        expect(page.locator(".race .result").last).to_have_text(re.compile("wins.*wins"))
    exercise = next(key for key, cell in book.items() if "\nexercises." in cell.source)
    cell = Cell(page, exercise)
    expect(cell.run()).to_contain_text("returns nothing yet")
    expect(cell.run(book[exercise].source.replace('"""\n', f'"""\n    {wrong}\n'))).to_contain_text(
        "Not yet."
    )
    solution = page.locator(f".tag_id-{exercise} + .tag_solution .cell_input pre").text_content()
    assert ".answer(" not in solution
    expect(cell.run(solution)).to_have_text("That is right. Well done.")
    cell.press("Reset")

    assert book[edited].source.count(old) == 1
    if "race" not in book:
        shown = Cell(page, "broods" if name == "schema" else "evenness")
        before = shown.run().inner_text()
        assert before.strip() == shown.box.locator(".cell_output pre").text_content().strip()
        Cell(page, edited).write(book[edited].source.replace(old, new))
        assert shown.run().inner_text() != before
        return
    race = page.locator(".race").last
    one_run = re.sub(r"count=\d+, ", "", book["race"].source)  # however fast the machine is
    Cell(page, "race").run(
        re.sub(r"(?<=, )(?=zoom=|budget=|\*\*rules)", "count=1, ", one_run, count=1)
    )
    expect(race.locator(".result")).to_contain_text("1 run each")
    before = last_frames(race)
    Cell(page, edited).run(book[edited].source.replace(old, new))
    expect(race.locator(".whose")).to_contain_text("Your code")
    assert last_frames(race) != before


def test_reading_loads_no_runtime_and_an_address_carries_no_code(page):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.goto("book/lessons/mcga.html?code=print(1)&mutate=print(1)&run=1#mutate=print(1)")
    race = page.locator(".race").last
    race.get_by_label("Function").select_option(index=1)
    Cell(page, "cross").write("print(2)")
    page.reload(wait_until="networkidle")
    assert not [url for url in asked if re.search(r"pyodide|numpy|worker|\.zip", url)]
    assert not page.workers and "print(1)" not in page.locator("article").inner_text()


def test_a_race_takes_any_value_and_more_runs_and_goes_back_to_the_books(page):
    page.goto("book/lessons/benchmarks.html")
    race = page.locator(".race")
    books = last_frames(race)
    race.get_by_role("button", name="100 more runs").click()
    settle(page)
    expect(race.locator(".result")).to_contain_text("130 runs each")
    expect(race.locator(".whose")).to_contain_text("The book's code")
    for text, said in [("0", "“DE” wins"), ("0,5<b>", "type a number")]:
        race.get_by_label("Another value").fill(text)
        race.get_by_role("button", name="Race it").click()
        settle(page)
        expect(race).to_contain_text(said)
    assert "<b>" in race.get_by_label("Pull").inner_text()
    expect(race.locator(".sides")).to_be_hidden()
    race.get_by_label("Another value").fill(".5")
    race.get_by_role("button", name="Race it").click()
    expect(race.locator(".result")).to_contain_text("130 runs each")
    expect(race.locator(".said")).to_be_hidden()
    page.emulate_media(media="print")
    expect(race.locator(".whose")).to_be_visible()
    expect(race.locator(".still")).to_be_hidden()
    page.emulate_media(media="screen")

    cell = Cell(page, "shrink")
    expect(cell.run("def shrink(fun, bounds, rng, pull):\n    yield 3")).to_contain_text("a row of")
    cell.press("Reset")
    expect(race.locator(".whose")).to_be_hidden()
    assert last_frames(race) == books
    cell.run()
    cell.press("Undo")
    expect(cell.editor).to_contain_text("yield 3")
    cell.press("Reset")

    first = Cell(page, "exercise-1")
    expect(first.run("def moved(f, p):\n    return f\n# exercises.\nprint(1)")).to_contain_text(
        "Not yet"
    )
    first.write("def moved(")
    expect(Cell(page, "exercise-2").run("np.sqrt(4)")).to_have_text("2.0")
    expect(Cell(page, "exercise-2").run("moved")).to_contain_text("SyntaxError")


@pytest.mark.parametrize("name", ["mcga", "morga"])
def test_a_row_of_the_table_is_replicated_with_the_pages_code(page, name):
    page.goto(f"book/lessons/{name}.html")
    row = sources(f"lessons/{name}")["replicate"].source
    said = Cell(page, "replicate").run(re.sub(r"count=\d+", "count=3", row))
    expect(said).to_contain_text(
        re.compile(r"printed [\d.]+, the book's [\d.]+,\s+this code's.*\[")
    )
    expect(said).to_contain_text("of 3 succeed")


def test_stop_ends_a_loop_and_a_flood_and_errors_are_the_readers_own_text(page):
    page.goto("book/schema.html")
    cell = Cell(page, "grown")
    for endless in ["print('in')\nwhile True: pass", "while True: print('in <img src=x>' * 99)"]:
        cell.write(endless)
        cell.press("Run")
        expect(cell.output).to_contain_text("in", timeout=PATIENT)
        if "pass" in endless:
            expect(cell.status).to_contain_text("Stop ends it")
        cell.press("Stop")
        expect(cell.status).to_have_text("Stopped.")
        expect(cell.editor).to_contain_text("while True")
    assert len(cell.output.inner_text()) < 11_000 and not cell.output.locator("img").count()
    cell.write("def grown(x):\n    return np.linalg.inv(x)")
    said = Cell(page, "promised").run("grown(1)")
    expect(said).to_contain_text("Line 2 of the cell “grown”: return np.linalg.inv(x) LinAlgError")
    assert ".py" not in said.inner_text()
    cell.write("def grown(x):\n    return x")
    expect(Cell(page, "promised").box).to_contain_text("Press Run again")
    cell.run()
    Cell(page, "promised").run("_ = grown(1)")
    expect(page.get_by_text("Press Run again")).to_have_count(0)
    expect(cell.run("import scipy")).to_contain_text("NumPy alone")
    expect(cell.run("'<b>$x$</b>'")).to_have_text("'<b>$x$</b>'")


def test_edits_survive_a_reload_and_a_new_edition_and_reset_restores(page):
    page.goto("book/lessons/mcga.html")
    Cell(page, "mutate").write("mine = 1")
    Cell(page, "chances").write("mine = 2")
    expect(page.locator(".stale:visible").first).to_contain_text("the book's code")
    page.reload()
    expect(Cell(page, "mutate").editor).to_have_text("mine = 1")

    html = (SITE / "book/lessons/mcga.html").read_text("utf-8")
    edition = html.replace("tag_id-chances", "tag_id-wheel").replace(">mutate<", ">mutated<")
    page.route("**/mcga.html", lambda route: route.fulfill(body=edition, content_type="text/html"))
    page.reload()
    cell = Cell(page, "mutate")
    expect(cell.editor).to_have_text("mine = 1")
    expect(cell.status).to_contain_text("has changed since your edit")
    expect(page.locator(".panel", has_text="no longer has")).to_contain_text("mine = 2")
    cell.press("Reset")
    page.reload()
    expect(cell.editor).to_contain_text("def mutated(")


def test_no_key_and_no_button_loses_an_edit(page):
    page.goto("book/lessons/ecm.html")
    expect(page.locator(".advice")).to_contain_text(re.compile("Escape then Tab.*clear.*Download"))
    cell = Cell(page, "form")
    undo = cell.box.get_by_role("button", name="Undo")
    cell.write("mine = 1\n")
    for key in ("Tab", "Tab", "x", "Space", "Space", "y"):
        page.keyboard.press(key)
    assert cell.editor.inner_text() == "mine = 1\n        x  y"
    expect(undo).to_be_hidden()

    other = page.context.new_page()
    other.goto(page.url)
    cell.press("Reset")
    cell.press("Reset")
    expect(Cell(other, "form").editor).to_contain_text("def form")
    page.reload()
    expect(cell.editor).to_contain_text("def form")
    cell.editor.press("Tab")  # on the keyboard's way to Undo
    cell.press("Reset")
    cell.editor.press("Tab")
    cell.press("Undo")
    expect(Cell(other, "form").editor).to_contain_text("mine = 1")

    cell.press("Reset")
    cell.write("newer = 2")
    expect(undo).to_be_hidden()
    page.reload()
    expect(cell.editor).to_have_text("newer = 2")


def test_a_cell_says_what_its_own_code_did_and_the_race_is_run_as_written(page):
    book = {key: cell.source for key, cell in sources("first-ga").items()}
    page.goto("book/first-ga.html")
    race = page.locator(".race")
    cross, mutate, evolve = (Cell(page, name) for name in ("cross", "mutate", "evolve"))
    expect(race.get_by_label("Zoom")).not_to_be_checked()  # or one cannot see the members gather
    race.get_by_label("Mutation rate").select_option("1")
    mine = (
        book["race"].replace("[0.2, 0, 1]", "[0.3, 1]").replace("2000", "200, count=2, zoom=True")
    )
    Cell(page, "race").run(mine)
    expect(race.locator("option:checked")).to_have_text(["Bowl", "0.3"])
    expect(race.locator(".result")).to_contain_text("2 runs each")
    expect(race.get_by_label("Zoom")).to_be_checked()

    talking = book["cross"].replace("    return", "    print('bred', mothers.shape)\n    return")
    expect(cross.run(talking)).to_contain_text("bred (40, 2)")
    expect(cross.run()).to_contain_text("bred (40, 2)")
    expect(race).not_to_contain_text("bred (")

    said = evolve.run(book["evolve"].replace("rate=0.2", "rate=0.5"))
    for place in (said, race.locator(".whose")):
        expect(place).to_contain_text("rate=0.3, in place of your default of 0.5")
    expect(cross.output).to_contain_text("bred")
    evolve.press("Reset")

    cross.write(book["cross"].replace("return ", ""))
    said = mutate.run()
    expect(said).to_contain_text("Your `cross` returns nothing, where the book's returns the shape")
    expect(said).not_to_contain_text("of the cell")
    cross.run(book["cross"])
    expect(page.locator(".fault, .remark")).to_have_count(0)
    expect(page.get_by_text("Press Run again")).to_have_count(0)


def test_a_phone_has_no_field_to_zoom_in_on(browser, address):
    with browser.new_context(base_url=address, is_mobile=True, has_touch=True) as context:
        page = context.new_page()
        page.goto("book/lessons/ecm.html")
        fields = page.locator("article :is(.cm-content, select, input[type=text])")
        sizes = fields.evaluate_all("all => all.map(each => getComputedStyle(each).fontSize)")
        assert set(sizes) == {"16px"}


def test_play_is_in_view_on_the_first_page_and_small_discs_are_marked(page):
    page.set_viewport_size({"width": 1280, "height": 800})
    page.goto("book/index.html")
    expect(page.get_by_role("button", name="Play")).to_be_in_viewport(ratio=1)
    page.goto("book/lessons/npga.html")
    race = page.locator(".race").last
    race.get_by_label("Radius").select_option("0.1")
    last_frames(race)
    expect(race.locator(".collapsed").first).to_be_visible()


def test_an_edit_in_the_first_format_opens(page):
    page.goto("book/lessons/ecm.html")
    edit = json.dumps({"source": "mine = 1", "book": "def form(): ..."})
    page.evaluate("edit => localStorage.setItem('gacore:1:lessons/ecm:form', edit)", edit)
    page.evaluate("localStorage.setItem('gacore:1:lessons/ecm:impact', '{broken')")
    page.reload()
    expect(Cell(page, "form").editor).to_have_text("mine = 1")
    expect(Cell(page, "impact").editor).to_contain_text("def impact")


def test_the_download_has_the_edits_and_runs(page, tmp_path):
    page.goto("book/first-ga.html")
    Cell(page, "exercise-1").write(
        "def tournament(population, values, rng):\n    return population"
    )
    with page.expect_download() as started:
        page.get_by_role("link", name="with your edits").click()
    started.value.save_as(tmp_path / "mine.ipynb")
    nbformat.validate(nbformat.read(tmp_path / "mine.ipynb", 4))
    done = papermill.execute_notebook(
        tmp_path / "mine.ipynb", None, {"profile": "quick"}, progress_bar=False, cwd=tmp_path
    )
    (mine,) = [cell for cell in done.cells if cell.id == "exercise-1"]
    assert "Compare their values" in mine.outputs[0].data["text/html"]


@pytest.mark.parametrize("missing", ["worker.js*", "*.wasm", "numpy.zip"])
def test_without_its_runtime_a_page_says_what_to_do(browser, address, missing):
    with browser.new_context(base_url=address) as context:
        context.route(f"**/{missing}", lambda route: route.fulfill(status=404))
        page = context.new_page()
        page.goto("book/schema.html")
        expect(Cell(page, "grown").run()).to_contain_text("could not be loaded")


@pytest.mark.parametrize(
    "lack",
    [
        "WebAssembly.instantiateStreaming = async () => { throw new RangeError('Out of memory') }",
        "delete self.DecompressionStream",
        "delete self.WebAssembly",
    ],
)
def test_if_python_cannot_start_the_page_names_the_browsers_that_work(browser, address, lack):
    worker = f"{lack};{(SITE / '_static/live/worker.js').read_text('utf-8')}"
    with browser.new_context(base_url=address) as context:
        context.route(
            "**/worker.js*",
            lambda route: route.fulfill(body=worker, content_type="text/javascript"),
        )
        page = context.new_page()
        page.goto("book/schema.html")
        cell = Cell(page, "grown")
        cell.press("Run")
        expect(cell.output).to_contain_text("Safari 16.4")


def test_with_storage_blocked_or_from_a_file_the_page_is_whole(browser, address):
    with browser.new_context(base_url=address) as context:
        page = context.new_page()
        page.goto((SITE / "book/lessons/ecm.html").as_uri())
        expect(page.locator(".advice")).to_contain_text("make serve")
        expect(page.locator("pre", has_text="def evolve")).to_be_visible()
        expect(page.get_by_role("button", name="Run")).to_have_count(0)
        block = "{get() { throw new DOMException('', 'SecurityError') }}"
        page.add_init_script(f"Object.defineProperty(window, 'localStorage', {block})")
        page.goto("book/lessons/ecm.html")
        expect(page.locator(".advice")).to_contain_text("download the notebook")
        Cell(page, "form").write("mine = 1")
        expect(Cell(page, "form").editor).to_have_text("mine = 1")
        expect(page.locator(".race .marks circle").first).to_be_visible()


def test_the_keyboard_passes_through_an_editor_and_paper_gets_the_code(page):
    page.goto("book/lessons/mcga.html")
    cell = Cell(page, "mutate")
    cell.write("mine = 1")
    for key in ("ArrowLeft", "ArrowRight", "Shift+Home", "Escape", "Tab"):
        page.keyboard.press(key)
    expect(cell.box.get_by_role("button", name="Run")).to_be_focused()
    page.emulate_media(media="print")
    expect(page.get_by_role("button", name=re.compile("Run|Reset|Race|runs"))).to_have_count(0)
    expect(cell.box.locator("pre:visible")).to_have_text("mine = 1")
    expect(Cell(page, "cross").box.locator("pre:visible")).to_contain_text("def cross")


def test_the_site_stays_under_75_megabytes_and_its_pdf_under_12():
    pdf = (SITE / "study.pdf").stat().st_size
    assert sum(path.stat().st_size for path in SITE.rglob("*") if path.is_file()) - pdf < 75e6
    assert pdf < 12e6
