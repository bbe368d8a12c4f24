"""A report as one HTML file, with its pictures inside. It has no code and needs no script."""

from pathlib import Path

import nbformat
from markdown_it import MarkdownIt
from nbformat import NotebookNode

from gabook.build.editions import LOCAL_LINK
from gabook.build.sphinx_pages import numbered
from gabook.display.page import Html

PAGE = Html("""<!doctype html>
<html lang="en"><head><meta charset="utf-8"><title>{}</title>
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>
body {{ font: 16px/1.55 system-ui, sans-serif; margin: auto; max-width: 44rem; padding: 1rem; }}
img {{ display: block; margin: auto; max-width: 100%; }}
code, .notice {{ overflow-wrap: anywhere; }}
table {{ border-collapse: collapse; font-size: 0.9rem; width: 100%; }}
th, td {{ border-bottom: 1px solid #ccc; padding: 0.3rem 0.5rem; }}
li, details {{ margin: 0.4rem 0; }}
.study-table {{ overflow-x: auto; }}
.study-caption, .range {{ color: #555; font-size: 0.9em; }}
.findings {{ background: #f3f6f9; border-radius: 4px; padding: 0.2rem 1rem; }}
</style></head><body><main>
{}
</main></body></html>
""")


def write(edition: Path, target: Path) -> None:
    """`edition` is the executed notebook, as the site would show it."""
    cells = nbformat.read(edition, 4).cells
    body = "\n".join(map(_html, cells))
    title = cells[0].source.removeprefix("# ")
    target.write_text(PAGE.format(title, Html(numbered(body, ""))), encoding="utf-8")


def _html(cell: NotebookNode) -> str:
    tags = cell.metadata.get("tags", ())
    if "how-to" in tags or cell.source.startswith('<p class="downloads">'):
        return ""  # the file travels alone
    if cell.cell_type == "markdown":
        return MarkdownIt().enable("table").render(LOCAL_LINK.sub(r"\1", cell.source))
    return "".join(_shown(output) for output in cell.outputs if "data" in output)


def _shown(output: NotebookNode) -> str:
    if picture := output.data.get("image/png"):
        look = output.metadata["image/png"]
        tag = Html('<img src="data:image/png;base64,{}" alt="{}" width="{}">')
        return tag.format(picture.strip(), look["alt"], look["width"])
    return output.data.get("text/html", "")
