"""`make pdf`: join the study's pages of a built site, and print them with Chromium."""

import argparse
import json
import os
import shutil
import sys
from io import BytesIO
from pathlib import Path
from urllib.parse import urlsplit

from bs4 import BeautifulSoup, Tag
from markupsafe import Markup
from playwright.sync_api import Error, sync_playwright
from pypdf import PdfReader

from gabook.build import folders
from gabook.files import SOURCES, read_yaml

NAME = "study.pdf"
MOST_ROWS = 100  # a longer table is left to its CSV file
OLDEST_CHROMIUM = 131  # an older one leaves out the page numbers
TEXT_WIDTH = 658  # of A4 within the margins, in pixels; tables are fitted to it
LEFT_OUT = (
    "script, .headerlink, .downloads, a.download, .export, #where-to-go-next, "
    ".cell:not(.tag_solution) > details.hide, .tag_exercise > .cell_output"
)
TITLE_PAGE = Markup("""<section id="title-page">
<p class="title">{title}</p><p>By {author}</p>
<p>Version {versions[gacore]}, commit {commit}<br>Built on {date}, with seed {seed}</p>
<p>{repository}</p>
<p><b>{banner}</b></p>
<ul>{contents}</ul>
<p class="study-caption">This is the study alone, with the book's numbers for chapters, tables and
figures. The book's site, which its sources build, also has the lessons, the ledger, the manual, the
data, and the notebooks with all their code. A dagger (†) marks a reference to one of those pages.
Text and code are under the MIT licence.</p></section>""")
ENTRY = Markup('<li><a href="#{0}">{1}<span id="page-of-{0}">0</span></a></li>')
OFFER = f'<p class="downloads">Download: <a href="../{NAME}">the study as one PDF</a></p>'


def parsed(html: str) -> BeautifulSoup:
    return BeautifulSoup(html, "html.parser")


def study_pages() -> list[str]:
    parts = {part["caption"]: part["chapters"] for part in read_yaml(SOURCES / "_toc.yml")["parts"]}
    replications = [Path(chapter["file"]).name for chapter in parts["Replications"]]
    return ["index", *replications, "fair-test", "method", "bibliography"]


def on_paper(html: str, name: str, names: list[str]) -> Tag:
    """A page's text with its folds open. Ids get the page's name, so that they stay unique."""
    article = parsed(html).select("article")[0]
    for fold in article.select("details"):
        fold["open"] = ""
        files = fold.select(":scope > summary a[download$='.csv']")
        if files and len(fold.select("tr")) > MOST_ROWS:
            note = f"<p>This table is too long to print: see the site's {files[0]['download']}.</p>"
            fold.select(".study-table")[0].replace_with(parsed(note))
    for part in article.select(LEFT_OUT):
        part.extract()
    for part in article.select("[id]"):
        part["id"] = f"{name}--{part['id']}"
    for link in article.select("a[href]"):
        address = urlsplit(str(link["href"]))
        target = address.path.removesuffix(".html") or name
        if address.scheme:
            continue
        if target in names:
            link["href"] = f"#{target}--{address.fragment}".removesuffix("--")
            continue
        if address.path.endswith(".html") and "source" not in link.get_attribute_list("class"):
            link.append("†")
        link.unwrap()
    article.name = "div"
    article.attrs = {"id": name, "class": "chapter"}
    return article


def joined(site: Path, names: list[str]) -> str:
    """The first page, for its styles and scripts, with the whole study in place of its text."""
    texts = {name: (site / "book" / f"{name}.html").read_text("utf-8") for name in names}
    chapters = [on_paper(texts[name], name, names) for name in names]
    document = parsed(texts["index"])
    config = read_yaml(SOURCES / "_config.yml")
    facts = json.loads((site / "status.json").read_bytes()) | config
    banners = document.select(".bd-header-announcement__content")
    facts["banner"] = " ".join(banner.text for banner in banners)
    repository = document.select_one("a.btn-source-repository-button")
    facts["repository"] = repository["href"] if repository else ""
    entries = [ENTRY.format(each["id"], each.select("h1")[0].text) for each in chapters]
    title_page = TITLE_PAGE.format(contents=Markup().join(entries), **facts)
    article = document.select("article")[0]
    article.clear()
    article.extend([parsed(title_page), *chapters])
    document.select("title")[0].string = config["title"]
    style = Path(__file__).with_name("paper.css").read_text("utf-8")
    document.select("head")[0].append(parsed(f"<style>{style}</style>"))
    return str(document)


def printed(site: Path, chromium: str) -> bytes:
    names = study_pages()
    address = (site / "book" / "index.html").as_uri()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        if int(browser.version.partition(".")[0]) < OLDEST_CHROMIUM:
            raise ValueError(f"it needs Chromium {OLDEST_CHROMIUM} or later, not {browser.version}")
        tab = browser.new_page(viewport={"width": TEXT_WIDTH, "height": 1000})
        tab.emulate_media(media="print", color_scheme="light")
        html = joined(site, names)
        tab.route(address, lambda route: route.fulfill(body=html, content_type="text/html"))
        # Otherwise each open fold would have its table fitted again, which takes minutes.
        tab.add_init_script("addEventListener('toggle', (event) => event.stopPropagation(), true)")
        tab.goto(address, timeout=0)
        tab.evaluate("MathJax.startup.promise.then(() => document.fonts.ready).then(() => {})")
        # Chromium cannot refer to a page's number, so a first print finds those of the contents.
        draft = PdfReader(BytesIO(tab.pdf(prefer_css_page_size=True)))
        for name in names:
            index = draft.get_destination_page_number(draft.named_destinations[f"/{name}"])
            place = tab.locator(f"#page-of-{name}")
            place.evaluate("(place, index) => place.textContent = index + 1", index)
        return tab.pdf(prefer_css_page_size=True, outline=True, tagged=True)


def offer_on(first_page: Path) -> None:
    """Under the race: above it, the link would push Play off a small screen."""
    html = first_page.read_text("utf-8").replace(OFFER, "")
    before, end_of_title, after = html.rpartition("</h1>")
    after = after.replace("<section", f"{OFFER}<section", 1)
    first_page.write_text(before + end_of_title + after, encoding="utf-8")


def write(out: Path) -> Path:
    site = out.resolve() / "html"
    chromium = shutil.which(os.environ.get("CHROMIUM") or "chromium")
    if not (site / "status.json").exists():
        raise ValueError(f"{site} holds no book: run `make book` first")
    if not chromium:
        raise ValueError("the PDF needs Chromium: install it, or set CHROMIUM to its path")
    with folders.staging_in(out):
        folders.check_replaceable(site, keeping=False)
        (site / NAME).write_bytes(printed(site, chromium))
        offer_on(site / "book" / "index.html")
        folders.record(site)  # so that the next build may replace both
    return site / NAME


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("_build"), help="as for `gacore build`")
    try:
        print(write(parser.parse_args().out))
    except (ValueError, OSError) as error:
        sys.exit(f"No PDF: {error}.")
    except Error as error:
        sys.exit(f"No PDF, since Chromium failed: {error.message.splitlines()[0]}")
