"""A `Table` as Word's markup. python-docx's own tables take quadratic time to fill."""

from collections.abc import Sequence

from app.tables.table import Column, Table
from app.writers.report.fitting import Need, column_need, line_count, side_by_side, widths
from app.writers.report.markup import KEEP_WITH_NEXT, paragraph, run

_TWIPS_A_POINT = 20
_MOST_LINES_UNBROKEN = 18  # A shorter table stays on one page.
_MOST_LINES_A_ROW = 40  # Word clips a row that may not split and is taller than the page.
_GREY = '<w:color w:val="6B7482"/>'
_GAP_POINTS = 5
_GAP = f'<w:ind w:left="{_GAP_POINTS * _TWIPS_A_POINT}"/>'


def table_parts(table: Table, repeated: int, *, noted: bool) -> list[str]:
    """One table or, if it is too wide, several. With `noted`, the last stays with what follows."""
    cells = table.cells()
    needs = [
        column_need(column, [row[at] for row in cells]) for at, column in enumerate(table.columns)
    ]
    for at in range(len(needs)):
        if _follows_a_number(table.columns, at):
            needs[at] = Need(*(width + _GAP_POINTS for width in needs[at]))
    parts = side_by_side(table.columns, needs, repeated)
    return [_part(table, cells, needs, part, noted and part is parts[-1]) for part in parts]


def _follows_a_number(columns: Sequence[Column], at: int) -> bool:
    """Text that follows a right-aligned number needs a gap, or the two read as one."""
    return at > 0 and columns[at - 1].numeric and not columns[at].numeric


def _part(
    table: Table, cells: list[list[str]], needs: Sequence[Need], places: list[int], noted: bool
) -> str:
    columns = [table.columns[at] for at in places]
    gaps = [_follows_a_number(table.columns, at) for at in places]
    points = widths([needs[at] for at in places])
    twips = [int(width * _TWIPS_A_POINT) for width in points]
    rows = [[row[at] for at in places] for row in cells]
    lines = [max(map(line_count, row, points)) for row in rows]
    muted = (table.rows[table.muted] != "").tolist() if table.muted else [False] * len(rows)

    def row(texts: list[str], properties: str, keep: bool, look: str = "", cell: str = "") -> str:
        xml = "".join(
            f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{cell}</w:tcPr>'
            + paragraph(
                run(text, look),
                "TableNumber" if column.numeric else "TableText",
                KEEP_WITH_NEXT * keep + _GAP * gap,
            )
            + "</w:tc>"
            for text, column, width, gap in zip(texts, columns, twips, gaps, strict=True)
        )
        return f"<w:tr><w:trPr>{properties}</w:trPr>{xml}</w:tr>"

    titles = [column.title for column in columns]
    body = [row(titles, "<w:cantSplit/><w:tblHeader/>", True, cell='<w:vAlign w:val="bottom"/>')]
    unbroken, last = sum(lines) <= _MOST_LINES_UNBROKEN, len(rows) - 1
    for at, texts in enumerate(rows):
        whole = lines[at] <= _MOST_LINES_A_ROW
        keep = noted if at == last else unbroken or at in (0, last - 1)
        body.append(row(texts, "<w:cantSplit/>" * whole, keep and whole, _GREY * muted[at]))
    total = int(table.has_total)
    return (
        '<w:tbl><w:tblPr><w:tblStyle w:val="ReportTable"/>'
        f'<w:tblW w:w="{sum(twips)}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
        f'<w:tblLook w:val="06{2 + 4 * total}0" w:firstRow="1" w:lastRow="{total}" '
        'w:firstColumn="0" w:lastColumn="0" w:noHBand="1" w:noVBand="1"/></w:tblPr><w:tblGrid>'
        + "".join(f'<w:gridCol w:w="{width}"/>' for width in twips)
        + f"</w:tblGrid>{''.join(body)}</w:tbl>"
    )
