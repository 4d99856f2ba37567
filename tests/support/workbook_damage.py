"""Damages a workbook at one of three depths: its sheets, the XML of its parts, or its bytes."""

import io
import re
import zipfile
from datetime import date, datetime, time, timedelta

import openpyxl
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

from support.mutation import KINDS, as_bytes, edited

_VALUES = [
    *(None, True, 0, -1, 3, 0.8, 46473, 46473.5, 1e308, 10**30, "=B6", "=1/0", "#REF!", "#N/A"),
    *(date(2027, 3, 9), date(9999, 12, 31), datetime(2027, 3, 27, 8), time(7), timedelta(2)),
]
_FORMATS = ["@", "0%", "d mmm", "[h]:mm", "0.00"]
_ATTRIBUTES = [
    *("s", "n", "b", "d", "e", "str", "inlineStr", "hidden", "rId1", "rId2", "99999", "A0", "B6"),
    *("XFD1", "A1048576", "ZZZ99999999", "A1:XFD1048576", "B9:B6", "E6:B6", "B6:B999999", "A:A"),
]


def workbook_of(rows, title):
    book = openpyxl.Workbook()
    book.active.title = title
    for row in rows:
        book.active.append([_typed(cell) for cell in row])
    return _saved(book)


def damaged(content, random, words, noise):
    depth = random.random()
    if depth < 0.45:
        return _with_sheets_edited(content, random, words)
    if depth < 0.9:
        return _with_xml_edited(content, random, words, noise)
    at = random.randrange(len(content))
    return content[:at] + noise + content[at + random.choice([len(noise)] * 4 + [1, 10**9]) :]


def _typed(text):
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        return date.fromisoformat(text)
    return float(text) if re.fullmatch(r"\d+(\.\d+)?", text) else text or None


def _saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


def _with_sheets_edited(content, random, words):
    book = openpyxl.load_workbook(io.BytesIO(content))
    sheet = book.worksheets[0]
    for _ in range(random.choice([1, 1, 2, 3])):
        _edit_sheet(book, sheet, random, words)
    return _saved(book)


def _edit_sheet(book, sheet, random, words):
    def place():
        return random.randint(1, sheet.max_row + 1), random.randint(1, sheet.max_column + 1)

    def put(value):
        if not isinstance(cell := sheet.cell(row, column), openpyxl.cell.MergedCell):
            cell.value = value

    def hide():
        book.create_sheet()
        sheet.sheet_state = "hidden"

    def copy():
        book.active = book.copy_worksheet(sheet)

    (row, column), word = place(), ILLEGAL_CHARACTERS_RE.sub("", random.choice(words))
    cell_edits = [
        lambda: put(word),
        lambda: put(random.choice(_VALUES)),
        lambda: put(sheet.cell(*place()).value),
    ]
    sheet_edits = [
        lambda: setattr(sheet.cell(row, column), "number_format", random.choice(_FORMATS)),
        lambda: sheet.merge_cells(
            None, row, column, *(n + random.randrange(4) for n in (row, column))
        ),
        lambda: sheet.insert_rows(row, random.choice([1, 60])),
        lambda: sheet.insert_cols(column),
        lambda: sheet.delete_rows(row, random.choice([1, 1, 999])),
        lambda: sheet.delete_cols(column),
        lambda: setattr(sheet, "title", random.choice(["Key", "Breaches", " staff", "야"])),
        lambda: book.create_sheet(index=0),
        hide,
        copy,
    ]
    random.choice(cell_edits * 3 + sheet_edits)()


def _with_xml_edited(content, random, words, noise):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    name = random.choice([*parts, *["xl/worksheets/sheet1.xml"] * len(parts)])
    text = parts.pop(name).decode().replace("<row", "\n<row")
    for _ in range(random.choice([1, 1, 2, 3])):
        values = list(re.finditer(r'(?<==")[^"]*|(?<=>)[^<>\n]+(?=<)', text))
        if values and random.random() < 0.6:
            old = random.choice(values)
            new = random.choice([*words, *_ATTRIBUTES * 2, *[random.choice(values)[0]] * 30])
            text = text[: old.start()] + new + text[old.end() :]
        else:
            text = edited(text, random.choice(KINDS), random, words)
    if random.random() < 0.95:
        parts[name] = as_bytes(text, noise, random)
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return file.getvalue()
