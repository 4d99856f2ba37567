"""Files as each released version read and wrote them. Those files are never edited."""

import json
from collections import Counter
from pathlib import Path

import pytest

import nrpdsl

# Beside NAME.nrp stand what `dumps` made of it, and one roster in each format that loads back.
WARDS = sorted(Path(__file__).parent.glob("*/*-printed.nrp"))
each_ward = pytest.mark.parametrize(
    "stem",
    [str(path).removesuffix("-printed.nrp") for path in WARDS],
    ids=lambda stem: "/".join(Path(stem).parts[-2:]),
)


def breaches(record):
    return Counter(
        (Path(v["file"]).name, v["line"], v["hard"], v["cost"], *v["nurses"], *v["days"])
        for v in record["violations"]
    )


@each_ward
def test_a_ward_opens_whole(stem):
    assert nrpdsl.load(f"{stem}.nrp") == nrpdsl.load(f"{stem}-printed.nrp")


@each_ward
@pytest.mark.parametrize("extension", ["csv", "json", "xlsx"])
def test_a_roster_opens_whole_and_scores_the_same(cli, stem, extension):
    then = json.loads(Path(f"{stem}-roster.json").read_bytes())
    ward, roster = f"{stem}.nrp", f"{stem}-roster.{extension}"
    opened = nrpdsl.load_roster(nrpdsl.load(ward), roster)
    assert {name: list(map(str, opened[name])) for name in opened.nurses} == then["roster"]
    now = json.loads(cli(["score", ward, roster, "--json"]).stdout)
    assert now["cost_by_priority"] == then["cost_by_priority"]
    assert breaches(now) == breaches(then)
