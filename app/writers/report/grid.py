"""A `Table` as Word's markup. python-docx's own tables take quadratic time to fill."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from app.tables.table import Column, Table
from app.writers.report.fitting import PADDING, WidthRange, column_need, side_by_side, widths
from app.writers.report.markup import BOLD, KEEP_WITH_NEXT, paragraph, run
from app.writers.report.measuring import TWIPS_A_POINT, line_count, look_of, paragraph_height
from app.writers.report.pages import Piece

_ROW_EDGES = 4.1  # points: the margins and the rule that Report Table gives a row
_MOST_LINES_UNBROKEN = 18  # A shorter table stays on one page.
_MOST_LINES_A_ROW = 20  # A taller one goes on in another row, so that a page can end between them.
_GREY = '<w:color w:val="6B7482"/>'
_GAP_POINTS = 5
_GAP = f'<w:ind w:left="{_GAP_POINTS * TWIPS_A_POINT}"/>'


@dataclass(eq=False, kw_only=True)
class GridRow(Piece):
    grid: "PageTable"
    xml: str
    is_total: bool


def grids(table: Table, repeated: int, *, noted: bool) -> list["PageTable"]:
    """One table or, if it is too wide, several. With `noted`, the last stays with what follows."""
    cells = table.cells()
    needs = [
        column_need(column, [row[at] for row in cells]) for at, column in enumerate(table.columns)
    ]
    for at in range(len(needs)):
        if _follows_a_number(table.columns, at):
            needs[at] = WidthRange(*(width + _GAP_POINTS for width in needs[at]))
    parts = side_by_side(table.columns, needs, repeated)
    return [
        PageTable(
            table,
            table.title + f", part {number} of {len(parts)}" * (len(parts) > 1),
            {at: needs[at] for at in part},
            [[row[at] for at in part] for row in cells],
            noted=noted and number == len(parts),
        )
        for number, part in enumerate(parts, 1)
    ]


def _follows_a_number(columns: Sequence[Column], at: int) -> bool:
    """Text that follows a right-aligned number needs a gap, or the two read as one."""
    return at > 0 and columns[at - 1].numeric and not columns[at].numeric


class PageTable:
    """Some of a table's columns, as wide as the page. `needs` are by the columns' places."""

    def __init__(
        self,
        table: Table,
        title: str,
        needs: dict[int, WidthRange],
        cells: list[list[str]],
        *,
        noted: bool,
    ) -> None:
        self.title, self.continued = title, f"{title} (continued)"
        self._columns = [table.columns[at] for at in needs]
        self._gaps = [_follows_a_number(table.columns, at) for at in needs]
        self._points = widths(list(needs.values()))
        self._twips = [int(width * TWIPS_A_POINT) for width in self._points]
        self.rows = list(self._rows(table, cells, noted))

    def xml(self, rows: Sequence[GridRow]) -> str:
        """A table of the rows that are on one page, under the headings."""
        twips, total = self._twips, int(rows[-1].is_total)
        headings = self._row([each.title for each in self._columns], keep=True, is_heading=True)
        return (
            '<w:tbl><w:tblPr><w:tblStyle w:val="ReportTable"/>'
            f'<w:tblW w:w="{sum(twips)}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
            f'<w:tblLook w:val="06{2 + 4 * total}0" w:firstRow="1" w:lastRow="{total}" '
            'w:firstColumn="0" w:lastColumn="0" w:noHBand="1" w:noVBand="1"/></w:tblPr><w:tblGrid>'
            + "".join(f'<w:gridCol w:w="{width}"/>' for width in twips)
            + f"</w:tblGrid>{headings}{''.join(row.xml for row in rows)}</w:tbl>"
        )

    def _rows(self, table: Table, cells: list[list[str]], noted: bool) -> Iterator[GridRow]:
        line, last = look_of("TableText").line, len(cells) - 1
        titles = [column.title for column in self._columns]
        headings = line * self._lines(titles, bold=True) + _ROW_EDGES + 2
        reopening = paragraph_height(self.continued, "CaptionContinued") + headings
        none = [False] * len(cells)
        muted = (table.rows[table.muted] != "").tolist() if table.muted else none
        subtotal = table.rows["subtotal"].tolist() if "subtotal" in table.rows else none
        unbroken = sum(map(self._lines, cells[: _MOST_LINES_UNBROKEN + 1])) <= _MOST_LINES_UNBROKEN
        for at, whole in enumerate(cells):
            is_total = table.has_total and at == last
            keep = noted if at == last else unbroken or at in (0, last - 1) or subtotal[at + 1]
            for part, texts in enumerate(portions := self._portions(whole)):
                is_first, leads = at == part == 0, keep and part == len(portions) - 1
                lines = self._lines(texts, bold=is_total or subtotal[at])
                yield GridRow(
                    grid=self,
                    xml=self._row(texts, BOLD * subtotal[at] + _GREY * muted[at], keep=leads),
                    is_total=is_total,
                    height=line * lines + _ROW_EDGES + headings * is_first,
                    leads=leads,
                    reopening=0 if is_first else reopening,
                )

    def _lines(self, texts: Sequence[str], *, bold: bool = False) -> int:
        size = look_of("TableText").size
        return max(
            line_count(text, width - PADDING - _GAP_POINTS * gap + 0.5, size, bold=bold)
            for text, width, gap in zip(texts, self._points, self._gaps, strict=True)
        )

    def _portions(self, texts: list[str]) -> list[list[str]]:
        """The row, or for a very tall one, several that share its words between them."""
        if (lines := self._lines(texts)) <= _MOST_LINES_A_ROW:
            return [texts]
        most = max(len(max(texts, key=len).split(" ")) * _MOST_LINES_A_ROW // lines, 1)
        cut = (
            [" ".join(words[at : at + most]) for at in range(0, len(words), most)]
            for words in (text.split(" ") for text in texts)
        )
        return [list(row) for row in zip_longest(*cut, fillvalue="")]

    def _row(
        self, texts: Sequence[str], look: str = "", *, keep: bool, is_heading: bool = False
    ) -> str:
        align = '<w:vAlign w:val="bottom"/>' * is_heading
        cells = "".join(
            f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{align}</w:tcPr>'
            + paragraph(
                run(text, look),
                "TableNumber" if column.numeric else "TableText",
                KEEP_WITH_NEXT * keep + _GAP * gap,
            )
            + "</w:tc>"
            for text, column, width, gap in zip(
                texts, self._columns, self._twips, self._gaps, strict=True
            )
        )
        return f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * is_heading}</w:trPr>{cells}</w:tr>"
