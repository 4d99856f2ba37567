"""Every public instance converts exactly: its rosters cost what was published."""

import csv
import re
from collections import Counter
from random import Random

import pytest

from nrpdsl.files import read_text
from nrpdsl.importers import import_ward
from nrpdsl.rosters import autoroster, inrc1, inrc2
from nrpdsl.score.scorer import score
from support.benchmarks import converted, refusal, roster_of
from support.data import DATA, needs_data
from support.ortec import ortec_cost

pytestmark = needs_data


def costs(benchmark):
    with (DATA / benchmark / "costs.csv").open() as file:
        return list(csv.DictReader(file))


def curtois_rosters(number):
    paths = (DATA / "curtois" / "rosters").glob(f"Instance{number}[._]*")
    return {path: int(re.findall(r"\d+", path.name)[1]) for path in paths}


def test_all_published_rosters_are_found():
    assert sum(len(curtois_rosters(number)) for number in range(1, 25)) == 52
    assert (len(costs("inrc1")), len(costs("inrc2"))) == (108, 68)


@pytest.mark.parametrize("number", range(1, 25))
def test_curtois(number):
    forms = [f"instances/Instance{number}.txt"] + [f"xml/Instance{number}.ros"] * (number <= 19)
    for form in forms:
        ward = converted([read_text(DATA / "curtois" / form)])
        for path, cost in curtois_rosters(number).items():
            file = read_text(path)
            read = (
                autoroster.read_grid if autoroster.recognises_grid(ward, file) else autoroster.read
            )
            result = score(ward, read(ward, file))
            assert (result.feasible, result.cost) == (True, cost), (form, path.name)


@pytest.mark.parametrize("number", [1, 2, 3, 4, 5, 6, 7, 8, 11, 12])
def test_ortec(number):
    """No ORTEC roster is at hand, so random ones are scored straight from the XML."""
    path = DATA / "ortec" / f"ORTEC{number:02}.xml"
    ward = converted([read_text(path)])
    random = Random(number)
    rows = [
        "".join(random.choice("EDLN--") * random.randint(1, 4) for _ in range(31))[:31]
        for _ in ward.nurses
    ]
    result = score(ward, roster_of(ward, *map(" ".join, rows)))
    assert (result.feasible, result.cost) == (True, ortec_cost(path, rows))


@pytest.mark.parametrize(("name", "line"), [("ORTEC09.xml", 2008), ("ORTEC10.xml", 1859)])
def test_ill_formed_ortec_files_are_refused(name, line):
    file = read_text(DATA / "ortec" / name)
    assert f"{name}:{line}: not well-formed XML" in refusal(import_ward, [file])


def meaning(ward):
    """What a ward says, whatever the order of its lines and lists."""
    contracts = {c.name: (c.weekend, len(c.rules)) for c in ward.contracts}
    nurses = {n.name: (n.contracts, set(n.groups)) for n in ward.nurses}
    return ward.period, set(ward.shifts), contracts, nurses, Counter(map(type, ward.rules))


@pytest.mark.parametrize("path", sorted(DATA.glob("inrc1/instances/*.xml")), ids=lambda p: p.stem)
def test_inrc1(path):
    wards = [converted([read_text(path)]), converted([read_text(path.with_suffix(".txt"))])]
    if path.stem == "long01":
        wards.pop()  # This copy's text form switches on rules that its XML has off.
    assert meaning(wards[0]) == meaning(wards[-1])
    for row in costs("inrc1"):
        if row["instance"] == path.stem:
            file = read_text(DATA / "inrc1" / "rosters" / row["roster"])
            for ward in wards:
                result = score(ward, inrc1.read(ward, file))
                assert (result.feasible, result.cost) == (True, int(row["soft"])), row["roster"]


@pytest.mark.parametrize("case", sorted({path.stem for path in DATA.glob("inrc2/rosters/*")}))
def test_inrc2(case):
    family, history, weeks = case.split("_")
    names = [f"Sc-{family}", f"H0-{family}-{history}"]
    names += [f"WD-{family}-{week}" for week in weeks.split("-")]
    ward = converted([read_text(DATA / "inrc2/instances" / family / f"{n}.txt") for n in names])
    rows = [row for row in costs("inrc2") if row["case"] == case]
    assert rows
    for row in rows:
        files = [read_text(path) for path in (DATA / "inrc2/rosters" / row["roster"]).iterdir()]
        result = score(ward, inrc2.read(ward, files))
        assert result.feasible == (row["feasible"] == "1"), row["roster"]
        if result.feasible:
            assert result.cost == int(row["total"]), row["roster"]
