"""HTML: each table and each preformatted text is a part. The rest of a page is prose."""

from collections.abc import Iterator
from html.parser import HTMLParser

from solver.formats.reading.containers.parts import sheet
from solver.formats.reading.found import Parsed, quoted

_MATHML = {"mtable": "table", "mtr": "tr", "mtd": "td"}
_INVISIBLE = "script", "style", "mphantom", "annotation"


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.parts: list[tuple[str, str]] = []
        self.tables: list[list[list[str]]] = []  # those that are open
        self.listing: list[str] | None = None
        self.in_cell = self.hidden = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = _MATHML.get(tag, tag)
        if tag in _INVISIBLE:
            self.hidden = True
        elif tag == "table":
            self.tables.append([])
            self.in_cell = False
        elif tag == "pre":
            self.listing = []
        elif tag == "tr" and self.tables:
            self.tables[-1].append([])
            self.in_cell = False
        elif tag in ("td", "th") and self.tables and self.tables[-1]:
            span = dict(attrs).get("colspan") or ""
            self.tables[-1][-1] += [""] * (int(span) if span.isdecimal() and len(span) < 4 else 1)
            self.in_cell = True
        elif tag == "br":
            self.handle_data("\n")

    def handle_endtag(self, tag: str) -> None:
        tag = _MATHML.get(tag, tag)
        if tag in _INVISIBLE:
            self.hidden = False
        elif tag == "table" and self.tables:
            self.parts.append(("table", sheet(self.tables.pop())))
        elif tag == "pre" and self.listing is not None:
            self.parts.append(("listing", "".join(self.listing)))
            self.listing = None
        self.in_cell &= tag not in ("td", "th", "tr", "table")

    def handle_data(self, data: str) -> None:
        if self.hidden:
            return
        if self.listing is not None:
            self.listing.append(data)
        elif self.in_cell and self.tables[-1][-1]:
            self.tables[-1][-1][-1] += data


def tables(text: str, found: Parsed) -> Iterator[tuple[str, str]]:
    page = _Page()
    page.feed(text)
    page.close()
    if page.tables or page.listing is not None:
        tag = quoted("</table>" if page.tables else "</pre>")
        raise found.refusal(0, f"{tag} is missing; is the file cut short?")
    for number, (kind, content) in enumerate(page.parts, 1):
        yield f"{kind} {number}", content
