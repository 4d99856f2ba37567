"""Writes a workbook's cells: their styles, text that stays text, and formulas with results."""

import io
import re
import zipfile
from datetime import date
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.worksheet.worksheet import Worksheet

from nrpdsl.reports.text import printable
from nrpdsl.rosters.table import guarded

_UNCALCULATED = re.compile(rb'(<c r="(\w+)"[^>]*><f>[^<]*</f>)(?:<v ?/>|<v></v>)')
_EDGES = {
    "": Side("thin", "C3C9D2"),
    "soft": Side("mediumDashed", "6B3D00"),
    "hard": Side("thick", "A3160C"),
}


def fill(colour: str) -> PatternFill:
    return PatternFill("solid", fgColor=colour, bgColor=colour)


def new_workbook() -> Workbook:
    """With named styles. One for the grid may be followed by `weekend`, then `soft` or `hard`."""
    book = Workbook()
    left = Alignment("left", "center", indent=1)
    centre = Alignment("center", "center", shrink_to_fit=True)
    wrapped = Alignment("left", "center", wrap_text=True, indent=1)

    def font(size: int = 10, bold: bool = False, colour: str = "1B2430") -> Font:
        return Font("Calibri", size, bold, color=colour)

    def add(name: str, edge: str | None = "", /, **parts: Any) -> None:
        side = Side() if edge is None else _EDGES[edge]
        book.add_named_style(NamedStyle(name, border=Border(side, side, side, side), **parts))

    add("ward", None, font=font(16, True))
    add("remark", None, font=font(colour="4C5766"))
    add("section", None, font=font(11, True))
    add("text", font=font(), alignment=wrapped)
    add("head", font=font(10, True, "FFFFFF"), fill=fill("24344D"), alignment=left)
    for weekend, dark, pale in (("", "24344D", None), (" weekend", "5A6B86", "ECEEF2")):
        heading = {"font": font(9, True, "FFFFFF"), "fill": fill(dark), "alignment": centre}
        add(f"day{weekend}", **heading)
        add(f"date{weekend}", **heading, number_format="d mmm")
        shade = {"fill": fill(pale) if pale else PatternFill(), "alignment": centre}
        add(f"need{weekend}", font=font(colour="4C5766"), **shade)
        for edge in _EDGES:
            ending = f"{weekend} {edge}".rstrip()
            # As text, or Excel would make a date of a code such as 7-3.
            add(f"duty{ending}", edge, font=font(13, True), number_format="@", **shade)
            add(f"figure{ending}", edge, font=font(11), **shade)
    for edge in _EDGES:
        add(f"name {edge}".rstrip(), edge, font=font(12, True), alignment=left)
    return book


class Cells:
    def __init__(self, sheet: Worksheet) -> None:
        self.sheet = sheet
        self.results: dict[str, float] = {}

    def put(self, row: int, column: int, value: str | float | date | None, style: str) -> None:
        cell = self.sheet.cell(row, column)
        cell.style = style
        if isinstance(value, str):
            if value:
                cell.value = printable(value) if style == "text" else value
                cell.data_type = "s"
                # Keeps it text when someone edits the cell.
                cell.quotePrefix = guarded(value) != value
        else:
            cell.value = value

    def formula(self, row: int, column: int, formula: str, result: float, style: str) -> None:
        cell = self.sheet.cell(row, column, f"={formula}")
        cell.style = style
        self.results[cell.coordinate] = result


def saved(book: Workbook, first_sheet: Cells) -> bytes:
    """Adds the formulas' results, which openpyxl cannot store and previews do not calculate."""

    def with_result(match: re.Match[bytes]) -> bytes:
        return match[1] + f"<v>{first_sheet.results[match[2].decode()]}</v>".encode()

    draft, final = io.BytesIO(), io.BytesIO()
    book.save(draft)
    with zipfile.ZipFile(draft) as source, zipfile.ZipFile(final, "w") as target:
        for entry in source.infolist():
            content = source.read(entry)
            if entry.filename == "xl/worksheets/sheet1.xml":
                content = _UNCALCULATED.sub(with_result, content)
            target.writestr(entry, content)
    return final.getvalue()
