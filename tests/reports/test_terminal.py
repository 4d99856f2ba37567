import io

import pytest
from rich.cells import cell_len
from rich.console import Console

import nrpdsl
from nrpdsl import Duty, Roster
from nrpdsl.reports import terminal
from nrpdsl.reports.report import Report

WARD = "period 28 days from Monday\nshift 낮 8h\nnurse Ana, 김민준\n"


def printed(width, saved=False):
    roster = Roster(("Ana", "김민준"), ((Duty(("낮",)),) * 28,) * 2)
    console = Console(file=io.StringIO(), width=width)
    terminal.show_solution(console, Report(nrpdsl.loads(WARD), roster), saved)
    return console.file.getvalue()


@pytest.mark.parametrize(("width", "blocks"), [(40, 4), (60, 2), (100, 1)])
def test_the_grid_wraps_by_weeks_and_lines_up(width, blocks):
    rows = [line for line in printed(width).splitlines() if "낮" in line]
    (length,) = set(map(cell_len, rows))
    assert len(rows) == 2 * blocks
    assert length <= width


def test_a_large_roster_is_left_out_only_when_saved(monkeypatch):
    monkeypatch.setattr(terminal, "LARGE_GRID", 10)
    assert "Ana" in printed(80)
    assert "Ana" not in printed(80, saved=True)
