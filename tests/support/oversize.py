"""For each limit, files that pass it and the words that must name it.

`bulk` is how many bytes of other, valid content the files hold where they can.
"""

import io
import zipfile

from openpyxl import Workbook

from support.benchmarks import AUTOROSTER, CURTOIS, INRC1_TEXT, fixture

HEAD = "period 28 days\nshift D 8h\nnurse Ana\n"


def numbered(form, count):
    return "".join(form.format(number) for number in range(count))


def _filled(line, bulk):
    return line * (bulk // len(line))


def _ward(text, bulk=0):
    return {"ward": _filled("request Ana D on day 3\n", bulk) + text}


def _benchmark(names, *edits):
    return {"ward": fixture(names, *edits)[0].text}


def _curtois(bulk, *edits):
    heading = "SECTION_SHIFT_OFF_REQUESTS\n"
    return _benchmark(CURTOIS, (heading, heading + _filled("Cy,3,E,3\n", bulk)), *edits)


def _xml(bulk, *edits):
    request = "<DayOff><EmployeeID>Ana</EmployeeID><Day>1</Day></DayOff>\n"
    end = "</SchedulingPeriod>"
    filling = f"<DayOffRequests>{_filled(request, 2 * bulk)}</DayOffRequests>"
    return _benchmark(AUTOROSTER, (end, filling + end), *edits)


def _inrc1(bulk, *edits):
    requests = _filled("0, 2027-02-03, 4;\n", bulk)
    heading = f"DAY_ON_REQUESTS = {requests.count(';')};\n"
    return _benchmark(INRC1_TEXT, ("DAY_ON_REQUESTS = 0;\n", heading + requests), *edits)


def _workbook(sheet):
    plain, packed = io.BytesIO(), io.BytesIO()
    Workbook().save(plain)
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(packed, "w", 8, compresslevel=1) as book:
        for name in source.namelist():
            book.writestr(name, sheet if name.endswith("sheet1.xml") else source.read(name))
    return {"ward": HEAD, "roster": packed.getvalue()}


def _sheet(rows, prolog=""):
    space = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    return f'{prolog}<worksheet xmlns="{space}"><sheetData>{rows}</sheetData></worksheet>'


_LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
_DOCTYPE = f'<!DOCTYPE a [<!ENTITY e0 "ha">{_LAUGHS}]>'
_LARGE = "period 732 days\n" + numbered("nurse P{}\n", 2000)
_SHIFTS = numbered("shift S{} 8h\n", 40)
_STAFF = "P{},E=7,2400,960,4,2,2,1\n"

# Limits that show only as a ward is compiled.
_COMPILED = ("costs", "checks")

CASES = {
    "text bytes": ("20 MB", lambda _: _ward("#" * 20_000_001)),
    "XML bytes": ("50 MB", lambda _: _ward("<" * 50_000_001)),
    "nurses": ("2,000", lambda bulk: _ward(HEAD + numbered("nurse P{}\n", 2000), bulk)),
    "days": ("732", lambda bulk: _ward(HEAD.replace("28", "733"), bulk)),
    "days, rules included": (
        "732",
        lambda bulk: {
            "ward": 'include "rules"\n' + HEAD.replace("28", "733"),
            "rules": _ward("", bulk)["ward"],
        },
    ),
    "shifts": ("250", lambda bulk: _ward(HEAD + numbered("shift S{} 8h\n", 250 + bulk // 20))),
    "roles": ("250", lambda bulk: _ward(HEAD + _SHIFTS + numbered("role r{}\n", 6), bulk)),
    "cells": ("50,000,000", lambda bulk: _ward(_LARGE + _SHIFTS, bulk)),
    "one line": ("50,000", lambda bulk: _ward(f"{HEAD}nurse {'a,' * (30_000 + bulk // 2)}b")),
    "one statement": ("50,000", lambda bulk: _ward(HEAD + "nurse a,\n" * (20_000 + bulk // 9))),
    "brackets": ("32 deep", lambda _: _ward(f"{HEAD}at most 1 {'(' * 9999}D{')' * 9999}")),
    "include cycle": ("circle", lambda _: {"ward": 'include "b"', "b": 'include "ward"'}),
    "include depth": (
        "32 deep",
        lambda _: {"ward": 'include "0"'} | {str(n): f'include "{n + 1}"' for n in range(40)},
    ),
    "costs": (
        "costs could pass",
        lambda _: _ward(f"{HEAD}at most 0 minutes weight {10**15} squared"),
    ),
    "checks": (
        "3,000,000",
        lambda _: _ward(f"{_LARGE}{_SHIFTS[:120]}at most 2 S in any 9 days for each shift S"),
    ),
    "Curtois days": ("732", lambda bulk: _curtois(bulk, ("\n7\n", "\n733\n"))),
    "Curtois nurses": (
        "2,000",
        lambda bulk: _curtois(bulk, ("Ana,E", numbered(_STAFF, 2000) + "Ana,E")),
    ),
    "Curtois cells": (
        "50,000,000",
        lambda bulk: _curtois(
            bulk,
            ("\n7\n", "\n732\n"),
            ("E,480", numbered("S{},480,\n", 40) + "E,480"),
            ("Ana,E", numbered(_STAFF, 1990) + "Ana,E"),
        ),
    ),
    "INRC-I days": ("732", lambda bulk: _inrc1(bulk, ("2027-02-14", "2030-02-14"))),
    "INRC-I nurses": ("2,000", lambda bulk: _inrc1(bulk, ("EMPLOYEES 2", "EMPLOYEES 999999999"))),
    "XML days": ("732", lambda bulk: _xml(bulk, ("2027-02-14", "2030-02-14"))),
    "XML nurses": (
        "2,000",
        lambda bulk: _xml(bulk, ("<Employees>", "<Employees>" + "<Employee/>" * 2001)),
    ),
    "XML elements": ("3,000,000", lambda bulk: _ward("<a/>" * (3_000_001 + bulk // 3))),
    "XML depth": ("32 deep", lambda bulk: _ward("<a>" * (99 + bulk // 9))),
    "XML entities": ("entities", lambda _: _ward(f"{_DOCTYPE}<a>&e12;</a>")),
    "table cells": (
        "5,000,000",
        lambda bulk: {"ward": HEAD, "roster": "," * (5_000_001 + bulk // 2)},
    ),
    "workbook bytes": ("50 MB", lambda bulk: _workbook(b" " * (50_000_001 + 10 * bulk))),
    "workbook elements": ("3,000,000", lambda _: _workbook(_sheet("<row/>" * 3_000_001))),
    "workbook cells": (
        "5,000,000",
        lambda _: _workbook(_sheet(numbered('<row><c r="XFD1"><v>{}</v></c></row>', 400))),
    ),
    "workbook entities": ("entities", lambda _: _workbook(_sheet("<row>&e12;</row>", _DOCTYPE))),
}


def command_for(case, bulk, folder):
    """Writes the case's files, and gives the arguments of the command that must refuse them."""
    files = CASES[case][1](bulk)
    for name, content in files.items():
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    if "roster" in files:
        return ["score", "ward", "roster"]
    return (
        ["solve", "ward", "--backend", "cpsat", "--time-limit", "20"]
        if case in _COMPILED
        else ["check", "ward"]
    )
