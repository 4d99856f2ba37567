import html
import json
import os
import re
import shutil
import subprocess

import pytest

import nrpdsl
from nrpdsl.reports import page
from nrpdsl.reports.report import Report
from support.boards import OFF, ROSTER, WARD

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
# The page allows no scripts, so a second page frames it and says what the browser made of it.
PROBE = """<body><iframe width=1300 height=800 srcdoc="%s" onload='
const page = this.contentDocument, all = (query) => [...page.querySelectorAll(query)];
const outline = (query) => getComputedStyle(page.querySelector(query)).outlineStyle;
document.body.textContent = JSON.stringify({
  names: all(".duties bdi").map((name) => name.textContent),
  outlines: [outline(".duties td.hard"), outline(".duties td.soft")],
  explained: all(".duties td.hard a").map((a) => page.querySelector(a.hash).cells[2].textContent),
  overflows: page.documentElement.scrollWidth > 1300,
})'></iframe>"""


def text_of(report):
    return page.write(report).decode()


def test_users_text_stays_text_and_nothing_is_fetched():
    text = text_of(Report(WARD, ROSTER))
    assert "<b>x" not in text
    assert "<i>rest" not in text
    assert "&lt;b&gt;x&lt;/b&gt;" in text
    assert not re.search(r'<script|<link|src=|url\(|href="[^#]', text)


def test_it_shows_short_cover_and_both_halves_of_a_request():
    text = text_of(Report(WARD, ROSTER))
    assert "▼0<span>/1</span>" in text
    assert '"granted">off on Sat 27 Mar<' in text
    assert '"refused">off on Fri 26 Mar<' in text
    assert "The search" not in text


def test_a_run_adds_its_progress_against_the_bound():
    progress = tuple(map(nrpdsl.Progress, (0, 1, 2), (None, 99, 9), (0, 0, 9)))
    result = nrpdsl.Result("optimal", ROSTER, None, 9, 4, "fake", progress=progress)
    text = text_of(Report(WARD, ROSTER, result))
    assert '"cost" d="M160.0 0.0H320.0V75.0H' in text
    assert '"bound" d="M0.0 150.0H160.0V150.0H320.0V75.0H' in text


@pytest.mark.parametrize(("days", "grids"), [(31, 1), (32, 2), (364, 13)])
def test_a_long_period_is_cut_into_whole_weeks(days, grids):
    ward = nrpdsl.loads(f"period {days} days\nshift D 8h\nnurse Ana")
    text = text_of(Report(ward, nrpdsl.Roster(("Ana",), ((OFF,) * days,))))
    assert text.count('<table class="grid"') == grids
    assert len(re.findall('<th scope="col" class', text)) == days


@pytest.mark.skipif(not CHROMIUM, reason="needs chromium on the PATH")
def test_a_browser_shows_it_and_prints_it_on_landscape_a4(tmp_path):
    def chromium(*arguments):
        flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync"
        flags += " --disable-background-networking --disable-component-update"
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            flags += " --no-sandbox"
        command = [CHROMIUM, *flags.split(), f"--user-data-dir={tmp_path / 'profile'}", *arguments]
        return subprocess.run(command, capture_output=True, check=True, timeout=120).stdout.decode()

    path, probe, pdf = (tmp_path / name for name in ("r.html", "probe.html", "r.pdf"))
    nrpdsl.save_roster(WARD, ROSTER, path)
    probe.write_text(PROBE % html.escape(path.read_text("utf-8")), "utf-8-sig")
    dom = chromium("--dump-dom", probe.as_uri())
    assert json.loads(html.unescape(re.search("<body>(.*)</body>", dom, re.S)[1])) == {
        "names": list(ROSTER.nurses),
        "outlines": ["solid", "dashed"],
        "explained": ["<i>rest</i>"] * 2,
        "overflows": False,
    }
    chromium(f"--print-to-pdf={pdf}", path.as_uri())
    sizes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", pdf.read_bytes())
    assert {(round(float(width)), round(float(height))) for width, height in sizes} == {(842, 595)}
