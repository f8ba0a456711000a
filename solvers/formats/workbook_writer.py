"""Write an Excel workbook. Text is stored as text, so none of it is ever a formula."""

from __future__ import annotations

import io
import re
import zipfile
from xml.sax.saxutils import escape, quoteattr

from ..core.budget import Budget
from ..errors import UnsupportedError
from .sheet_writer import Book, Cell
from .sheets import cell_name

MOST_ROWS, MOST_COLUMNS, LONGEST_CELL = 2**20, 2**14, 2**15 - 1
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"


def workbook_bytes(book: Book, budget: Budget) -> bytes:
    """The same sheets give the same bytes."""
    paths = [f"worksheets/sheet{number}.xml" for number in range(1, len(book) + 1)]
    overrides = "".join([f'<Override PartName="/xl/{path}" ContentType="{_TYPE}.worksheet+xml"/>' for path in paths])
    listed = [f'<sheet name={quoteattr(name)} sheetId="{n}" r:id="rId{n}"/>' for n, name in enumerate(book, 1)]
    parts = {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        '<Default Extension="xml" ContentType="application/xml"/>'
        f'<Override PartName="/xl/workbook.xml" ContentType="{_TYPE}.sheet.main+xml"/>{overrides}</Types>',
        "_rels/.rels": _relations("officeDocument", ["xl/workbook.xml"]),
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_RELATIONS}"><sheets>{"".join(listed)}</sheets></workbook>',
        "xl/_rels/workbook.xml.rels": _relations("worksheet", paths),
    }
    parts |= {f"xl/{path}": _sheet(name, book[name], budget) for path, name in zip(paths, book, strict=True)}
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for path, text in parts.items():
            budget.check()
            whole = f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n{text}'
            archive.writestr(zipfile.ZipInfo(path), whole, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def _relations(kind: str, targets: list[str]) -> str:
    entries = [
        f'<Relationship Id="rId{number}" Type="{_RELATIONS}/{kind}" Target="{target}"/>'
        for number, target in enumerate(targets, 1)
    ]
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{"".join(entries)}</Relationships>'


def _sheet(name: str, rows: list[list[Cell]], budget: Budget) -> str:
    longest = [max(len(str(row[column])) for row in rows) for column in range(len(rows[0]))]
    if len(rows) > MOST_ROWS or len(longest) > MOST_COLUMNS or max(longest) > LONGEST_CELL:
        raise UnsupportedError(f"the sheet {name} is larger than Excel allows; write CSV or XCSP3 instead")
    widths = [
        f'<col min="{column}" max="{column}" width="{min(length, 80) + 3}" customWidth="1"/>'
        for column, length in enumerate(longest, 1)
    ]
    lines = []
    for line, row in enumerate(rows, 1):
        budget.check()
        cells = [_cell(cell_name(column, line), cell) for column, cell in enumerate(row) if cell != ""]
        lines.append(f'<row r="{line}">{"".join(cells)}</row>')
    return f"<worksheet {_MAIN}><cols>{''.join(widths)}</cols><sheetData>{''.join(lines)}</sheetData></worksheet>"


def _cell(reference: str, cell: Cell) -> str:
    if isinstance(cell, int):
        return f'<c r="{reference}"><v>{cell}</v></c>'
    text = re.sub(r"_(?=x[0-9A-Fa-f]{4}_)|[\0-\x1f]", lambda found: f"_x{ord(found[0]):04X}_", escape(cell))
    return f'<c r="{reference}" t="inlineStr"><is><t>{text}</t></is></c>'
