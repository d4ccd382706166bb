"""The document as the sections see it: headings, text, formulas, tables and charts."""

import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from docx.document import Document
from docx.shared import Inches

from app.charts.chart import Chart
from app.tables.formats import typeset
from app.tables.printable import printable
from app.tables.table import Table
from app.writers.report import markup
from app.writers.report.grid import GridRow, grids
from app.writers.report.markup import BOLD, KEEP_WITH_NEXT, NEW_PAGE, TAB, paragraph, run
from app.writers.report.measuring import look_of, paragraph_height
from app.writers.report.pages import Piece, paginate, sheets
from app.writers.report.pictures import USUAL_INCHES, pictures
from app.writers.report.template import TEXT_WIDTH, blank_document
from valuation.progress import Progress, reported, unwatched

MOST_ROWS = 400
_POWER = re.compile(r"\^\{(.*?)\}")
_POINTS_AN_INCH, _UNDER_A_PICTURE = 72, 3


def on_sheet(name: str) -> str:
    """Where a reader finds the whole of a table that is cut."""
    return f"on the {name} sheet of the workbook with this fingerprint"


@dataclass(eq=False, kw_only=True)
class _Paragraph(Piece):
    runs: str
    style: str


@dataclass(eq=False, kw_only=True)
class _Picture(_Paragraph):
    """It is drawn only on saving, so a layout can be tried and thrown away at little cost."""

    chart: Chart
    inches: float
    description: str


class _ContentsEntry(NamedTuple):
    heading: _Paragraph
    line: _Paragraph


class Report:
    def __init__(self, title: str, subject: str, fingerprint: str) -> None:
        self._title, self._subject, self._fingerprint = title, printable(subject), fingerprint
        self._pieces: list[Piece] = []
        self._captions: Counter[str] = Counter()
        self._section = self._subsection = 0
        self._entries: list[_ContentsEntry] = []
        self._contents_at: int | None = None

    def text(self, text: str, style: str = "BodyText", *, leads: bool = False) -> None:
        """A paragraph. One that `leads` stays on the page of what it introduces."""
        self._add(text, run(typeset(text)), style, leads=leads)

    def bullets(self, texts: Iterable[str]) -> None:
        items = list(texts)
        for at, text in enumerate(items):
            self.text(text, "ListBullet", leads=at == len(items) - 2)  # The last is never alone.

    def facts(self, facts: Mapping[str, str]) -> None:
        for name, text in facts.items():
            self._add(text, run(name, BOLD) + TAB + run(printable(text)), "Fact")

    def step(self, name: str, text: str, *formulas: str, style: str = "BodyText") -> None:
        """A paragraph under a bold name, and its formulas, in which ^{…} is a power."""
        runs = run(f"{name}. ", BOLD) + run(typeset(text))
        wider = "n" * (len(name) // 10)  # Bold letters are a tenth wider.
        self._add(f"{name}{wider}. {text}", runs, style, leads=bool(formulas))
        for formula in formulas:
            pieces = enumerate(_POWER.split(formula))
            runs = "".join(run(piece, markup.RAISED * (at % 2)) for at, piece in pieces if piece)
            self._add(_POWER.sub(r"\1", formula), runs, "Formula")

    def contents(self) -> None:
        """The list goes here. It is filled in on saving."""
        self._add("Contents", run("Contents"), "TOCHeading", leads=True).wants_page = True
        self._contents_at = len(self._pieces)

    def section(self, title: str) -> None:
        self._section, self._subsection = self._section + 1, 0
        self._heading(1, str(self._section), title)

    def subsection(self, title: str) -> None:
        self._subsection += 1
        self._heading(2, f"{self._section}.{self._subsection}", title)

    def table(
        self,
        table: Table,
        note: str = "",
        whole: str = "",
        repeated: int = 1,
        most: int = MOST_ROWS,
    ) -> None:
        """A table under its caption; nothing if it has no rows.

        One that says where the `whole` of it can be found is cut at `most` rows. One that is too
        wide comes in parts, each with the first `repeated` columns.
        """
        if not (count := len(table.rows)):
            return
        if whole and count > most:
            title = f"{table.title} (the first {most} of {count:,})"
            table = replace(table, title=title, rows=table.rows.head(most), has_total=False)
            cut = f"This table is cut at {most} of its {count:,} rows. All are {whole}."
            note = f"{cut} {note}".strip()
        for grid in grids(table, repeated, noted=bool(note)):
            self._caption("Table", grid.title)
            self._pieces += grid.rows
        if note:
            self.text(note, "TableNote")

    def chart(self, chart: Chart, description: str, inches: float = USUAL_INCHES) -> None:
        """`description` is for readers who cannot see it."""
        self._caption("Figure", chart.title)
        self._pieces.append(
            _Picture(
                height=inches * _POINTS_AN_INCH + _UNDER_A_PICTURE + look_of("Figure").around,
                runs="",
                style="Figure",
                chart=chart,
                inches=inches,
                description=printable(f"{chart.title}. {description}"),
            )
        )

    def page_count(self) -> int:
        return sum(map(sheets, self._pages()))

    def save(self, path: Path, progress: Progress = unwatched) -> None:
        pages = self._pages()
        document = blank_document(self._title, self._subject, self._fingerprint, self.page_count())
        self._draw_pictures(document, progress)
        progress(1, "Saving")
        self._number_contents(pages)
        xml = "".join(part for at, page in enumerate(pages) for part in _page_xml(page, at > 0))
        document.element.body[:0] = markup.elements(xml)
        # Through memory, so that a full disk raises one plain OSError.
        file = io.BytesIO()
        document.save(file)
        path.write_bytes(file.getvalue())

    def _pages(self) -> list[list[Piece]]:
        if (at := self._contents_at) is None:
            return paginate(self._pieces)
        lines = [entry.line for entry in self._entries]
        return paginate([*self._pieces[:at], *lines, *self._pieces[at:]])

    def _draw_pictures(self, document: Document, progress: Progress) -> None:
        pieces = [piece for piece in self._pieces if isinstance(piece, _Picture)]
        wanted = list(dict.fromkeys((each.chart, each.inches) for each in pieces))
        files = pictures(reported(wanted, progress, "Drawing the charts"))
        drawn = dict(zip(wanted, files, strict=True))
        for number, each in enumerate(pieces, 1):
            file = drawn[each.chart, each.inches]
            inline = document.part.new_pic_inline(file, TEXT_WIDTH, Inches(each.inches))
            # Without these, LibreOffice pushes the picture into the margin.
            inline.attrib.update(dict.fromkeys(("distT", "distB", "distL", "distR"), "0"))
            inline.docPr.attrib.update(
                {"id": str(number), "name": f"Figure {number}", "descr": each.description}
            )
            each.runs = f"<w:r><w:drawing>{inline.xml}</w:drawing></w:r>"

    def _number_contents(self, pages: Sequence[Sequence[Piece]]) -> None:
        page_of, number = {}, 1
        for page in pages:
            page_of.update(dict.fromkeys(page, number))
            number += sheets(page)
        for bookmark, entry in enumerate(self._entries, 1):
            entry.line.runs = markup.linked(entry.line.runs, bookmark, page_of[entry.heading])
        if self._entries:
            first, last = self._entries[0].line, self._entries[-1].line
            first.runs = markup.field_start(r'TOC \o "1-2" \h \z \u') + first.runs
            last.runs += markup.FIELD_END

    def _heading(self, level: int, number: str, title: str) -> None:
        runs = run(title := printable(title))
        marked = markup.bookmarked(runs, len(self._entries) + 1)
        heading = self._add(title, marked, f"Heading{level}", leads=True)
        heading.wants_page = self._contents_at is not None and not self._entries
        height = paragraph_height(f"{title} . . . 000", style := f"TOC{level}")
        line = _Paragraph(height=height, runs=run(number) + TAB + runs, style=style)
        self._entries.append(_ContentsEntry(heading, line))

    def _caption(self, kind: str, title: str) -> None:
        self._captions[kind] += 1
        number = markup.field(rf"SEQ {kind} \* ARABIC", self._captions[kind])
        runs = run(f"{kind} ") + number + run(f". {printable(title)}")
        self._add(f"{kind} {self._captions[kind]}. {title}", runs, "Caption", leads=True)

    def _add(self, text: str, runs: str, style: str, *, leads: bool = False) -> _Paragraph:
        added = _Paragraph(
            height=paragraph_height(text, style), leads=leads, runs=runs, style=style
        )
        self._pieces.append(added)
        return added


def _page_xml(page: Sequence[Piece], breaks: bool) -> Iterator[str]:
    for grid, pieces in groupby(
        page, lambda each: each.grid if isinstance(each, GridRow) else None
    ):
        if grid is None:
            for each in pieces:
                assert isinstance(each, _Paragraph)
                layout = KEEP_WITH_NEXT * each.leads + NEW_PAGE * (breaks and each is page[0])
                yield paragraph(each.runs, each.style, layout)
            continue
        rows = [each for each in pieces if isinstance(each, GridRow)]
        if rows[0] is page[0]:
            yield paragraph(run(printable(grid.continued)), "CaptionContinued", NEW_PAGE)
        yield grid.xml(rows)
