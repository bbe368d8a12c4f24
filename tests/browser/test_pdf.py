"""The study as one file. Run `make book` and `make pdf` first."""

import json
import os
import re
import runpy
import shutil
import unicodedata
from pathlib import Path

import pytest
from bs4 import BeautifulSoup
from pypdf import PdfReader

from gabook.build import folders
from gabook.files import SOURCES

SITE = Path(os.environ.get("GACORE_SITE", SOURCES / "_build" / "html")).resolve()
STUDY = "index mcga schema morga impga good-points npga ecm fair-test method bibliography"
WRITER = runpy.run_path(SOURCES / "book" / "pdf" / "write.py")


def letters(text):
    """Paper breaks lines elsewhere, and joins some letters."""
    return re.sub(r"\W", "", unicodedata.normalize("NFKC", text))


def article(name):
    html = (SITE / "book" / f"{name}.html").read_text("utf-8")
    return BeautifulSoup(html, "html.parser").article


@pytest.fixture(scope="module")
def pdf():
    return PdfReader(SITE / "study.pdf")


def test_it_holds_every_section_and_caption_and_no_control(pdf):
    pages = [page.extract_text() for page in pdf.pages]
    for number, text in enumerate(pages[1:], 2):
        assert text.split()[0] == str(number)
    whole = "\n".join(pages)
    plain = letters(whole)
    for name in STUDY.split():
        parts = article(name).select("section:not(#where-to-go-next) > :is(h1, h2, h3)")
        parts += article(name).select(".study-caption > b, summary > b")
        assert [part.text for part in parts if letters(part.text) not in plain] == []
    assert "Every cell, with the four controls" in whole and "fair-test-map.csv" in whole
    solutions = [each for name in STUDY.split() for each in article(name).select(".answer p")]
    assert solutions and all(letters(each.text)[:40] in plain for each in solutions)
    assert "By generations" in pages[1] and len(pdf.pages[1].images) == 1  # the race
    controls = r"Show code|Show a solution|Open this section|Open a cell|Press Play|Download|▼"
    assert re.findall(controls, whole) == []
    assert re.findall(r"\\[(\[]|\\frac", whole) == []  # the maths is typeset


def test_the_title_page_and_the_bookmarks_lead_to_each_chapter(pdf):
    status = json.loads((SITE / "status.json").read_bytes())
    title_page = letters(pdf.pages[0].extract_text())
    assert letters(f"{status['versions']['gacore']}, commit {status['commit']}") in title_page
    chapters = [each for each in pdf.outline if not isinstance(each, list)]
    for name, bookmark in zip(STUDY.split(), chapters, strict=True):
        title, index = letters(article(name).h1.text), pdf.get_destination_page_number(bookmark)
        assert letters(bookmark.title) == title
        assert letters(pdf.pages[index].extract_text()).startswith(f"{index + 1}{title}")
        assert f"{title}{index + 1}" in title_page
    sections = [each for group in pdf.outline if isinstance(group, list) for each in group]
    titles = [letters(each.title) for each in sections if not isinstance(each, list)]
    headings = [article(name).select(":not(#where-to-go-next) > h2") for name in STUDY.split()]
    assert titles == [letters(each.text) for own in headings for each in own]


def test_links_stay_inside_it_or_lead_to_the_web(pdf):
    links = [each.get_object() for page in pdf.pages for each in page.get("/Annots", [])]
    outside = [link["/A"]["/URI"] for link in links if "/A" in link]
    assert outside and all(address.startswith(("https://", "http://")) for address in outside)
    inside = {link["/Dest"] for link in links if "/Dest" in link}
    assert inside <= set(pdf.named_destinations)
    # Chromium drops a link whose target it cannot find, and says nothing.
    joined = BeautifulSoup(WRITER["joined"](SITE, STUDY.split()), "html.parser")
    wanted = {f"/{link['href'][1:]}" for link in joined.select("article a[href^='#']")}
    assert wanted == inside and "/fair-test--can-we-overturn-it" in inside


def test_the_first_page_offers_it_once_and_a_build_may_replace_it(page):
    page.goto("book/index.html")
    address = page.get_by_role("link", name="the study as one PDF").evaluate("link => link.href")
    assert page.request.get(address).body().startswith(b"%PDF")
    folders.check_replaceable(SITE, keeping=False)


def test_the_title_page_names_the_repository_and_any_other_settings(tmp_path):
    (tmp_path / "book").mkdir()
    shutil.copy(SITE / "status.json", tmp_path)
    (tmp_path / "book" / "index.html").write_text(
        '<head><title></title></head><p class="bd-header-announcement__content">seed = &lt;7</p>'
        '<a class="btn-source-repository-button" href="https://example.org/a/b"></a>'
        '<article><h1>First</h1><a href="lessons/mcga.html">lesson</a></article>'
    )
    text = BeautifulSoup(WRITER["joined"](tmp_path, ["index"]), "html.parser").article.text
    assert "seed = <7" in text and "https://example.org/a/b" in text and "lesson†" in text


def test_without_a_book_or_a_browser_it_says_what_to_do(tmp_path, monkeypatch):
    with pytest.raises(ValueError, match="holds no book: run `make book`"):
        WRITER["write"](tmp_path)
    monkeypatch.setenv("CHROMIUM", str(tmp_path / "absent"))
    with pytest.raises(ValueError, match="needs Chromium"):
        WRITER["write"](SITE.parent)
