"""For each family of parsers: valid files to start from, and what must hold of damaged ones."""

import re
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from random import Random
from typing import NamedTuple

from hypothesis import strategies as st

import nrpdsl
from nrpdsl.compile import compile_ward
from nrpdsl.files import read_text
from nrpdsl.importers import import_ward
from nrpdsl.language import format_source
from nrpdsl.language.vocabulary import KEYWORDS
from nrpdsl.model.names import Names
from nrpdsl.problem_cost import evaluate
from nrpdsl.reports.report import Report
from nrpdsl.rosters import autoroster, csv_grid, inrc1, inrc2, json_grid
from support import benchmarks
from support.data import ROOT
from support.mutation import KINDS, WORDS, as_bytes, edited
from support.random_wards import random_ward_text
from support.ward_text import WardText

# Larger wards are read but not compiled, which would leave time for few inputs.
_LARGEST_COMPILED = 3000
_TABLES, _TABLE_FILES = ROOT / "examples" / "tables", ("staff.csv", "requests.csv")
_EXAMPLE = ROOT / "examples" / "ward.nrp"


class Case(NamedTuple):
    """`check` takes the paths of the files, and a source of randomness."""

    check: Callable
    texts: list[str]


def check_ward(paths, random):
    ward = nrpdsl.load(*paths)
    text = nrpdsl.dumps(ward)
    assert _reread(text) == ward
    if len(ward.nurses) * ward.period.days <= _LARGEST_COMPILED:
        roster = _any_roster(ward, random)
        scored = nrpdsl.score(ward, roster)
        compiled = compile_ward(ward)
        if scored.feasible:
            found = evaluate(compiled.problem, compiled.grid(roster))
            assert found.objective == compiled.objective(scored)


def check_source(paths, random):
    check_ward(paths, random)
    text = read_text(paths[0]).text
    assert _reread(format_source(text, str(paths[0]))) == nrpdsl.load(paths[0])


def check_roster(ward, paths, _):
    roster = nrpdsl.load_roster(ward, *paths)
    assert [len(row) for row in roster.rows] == [ward.period.days] * len(ward.nurses)
    nrpdsl.score(ward, roster)


def check_history(paths, _):
    ward = nrpdsl.load(_EXAMPLE, history=paths[0])
    assert _reread(nrpdsl.dumps(ward)) == ward


def _any_roster(ward, random):
    duties = list(Names(ward).duties)
    rows = tuple(tuple(random.choices(duties, k=ward.period.days)) for _ in ward.nurses)
    return nrpdsl.Roster(tuple(nurse.name for nurse in ward.nurses), rows)


def check_tables(paths, random):
    """The staff and the requests of an example ward."""
    text = (_TABLES / "ward.nrp").read_text()
    for name, path in zip(_TABLE_FILES, paths, strict=True):
        text = text.replace(name, path.name)
    (file := paths[0].with_name("ward.nrp")).write_text(text)
    check_ward([file], random)


def _reread(text):
    try:
        return nrpdsl.loads(text)
    except nrpdsl.InputError as error:
        raise AssertionError(f"our own text is refused: {error}") from error


@cache
def _imported(names):
    return import_ward(benchmarks.fixture(names))


@cache
def _small_ward(seed):
    return nrpdsl.loads(str(WardText(seed)) if seed % 2 else random_ward_text(seed))


def _instance(names):
    return Case(check_ward, [file.text for file in benchmarks.fixture(names)])


def _language(random):
    seed = random.getrandbits(32)
    lines = str(WardText(seed)) if seed % 3 else random_ward_text(seed)
    if seed % 3 and seed % 2:
        # With few rules, more of the damaged wards are valid and go on to be compiled.
        declares = r"\s*(period|shift|leave|double|role|days|pattern|number|contract|nurse|open|})"
        kept = (x for x in lines.split("\n") if re.match(declares, x) or random.random() < 0.2)
        lines = "\n".join(kept)
    return Case(check_source, [lines])


@cache
def _table(seed, write):
    ward = _small_ward(seed)
    return write(Report(ward, _any_roster(ward, Random(seed)))).decode()


@cache
def _history():
    ward = nrpdsl.load(_EXAMPLE)
    days = ",".join(str(ward.period.day(index)) for index in range(-4, 1))
    return f"nurse,{days}\n" + "".join(f"{nurse.name},,work,,off,\n" for nurse in ward.nurses)


def _tables(random):
    if random.random() < 0.3:
        return Case(check_tables, [read_text(_TABLES / name).text for name in _TABLE_FILES])
    seed, write = random.randrange(12), random.choice([csv_grid.write] * 2 + [json_grid.write])
    check, text = partial(check_roster, _small_ward(seed)), _table(seed, write)
    if random.random() < 0.1:
        check, text = check_history, _history()
    if write is csv_grid.write:
        text = text.replace(",", random.choice(",,;\t|"))
        order = random.choice([r"\1-\2-\3", r"\3/\2/\1", r"\2/\3", r"\3", r"\3.\2.", r"Mon \3 Feb"])
        text = re.sub(r"(\d{4})-(\d\d)-(\d\d)", order, text)
    return Case(check, [text])


def _xml(random):
    if random.random() < 0.7:
        return _instance(random.choice([benchmarks.AUTOROSTER, benchmarks.INRC1_XML]))
    ward = _imported(benchmarks.AUTOROSTER)
    write = random.choice([autoroster.write, partial(inrc1.write, cost=0)])
    roster = benchmarks.roster_of(ward, "E L - N", "- E")
    return Case(partial(check_roster, ward), [write(ward, roster)])


def _text(random):
    if random.random() < 0.75:
        forms = [benchmarks.CURTOIS, benchmarks.INRC1_TEXT, benchmarks.INRC2]
        return _instance(random.choice(forms))
    if random.random() < 0.5:
        ward = _imported(benchmarks.INRC2)
        texts = inrc2.write(ward, benchmarks.roster_of(ward, "Night/Head " * 9, "- Early/Nurse"))
    else:
        ward = _imported(benchmarks.AUTOROSTER)
        rows = benchmarks.roster_of(ward, "E L - N", "- E").rows
        texts = ["\n".join("\t".join(map(str, row)) for row in rows)]
    return Case(partial(check_roster, ward), texts)


GROUPS = {"language": _language, "tables": _tables, "xml": _xml, "text": _text}
DAMAGE = st.tuples(st.integers(0, 2**64), st.text(max_size=6), st.binary(max_size=4))


def try_damaged(group, damage, folder: Path):
    """Leaves the files in the folder. Says whether they were accepted, or raises what escaped."""
    seed, word, noise = damage
    random = Random(seed)
    check, texts = GROUPS[group](random)
    words = [*WORDS, word, word, word, *(sorted(KEYWORDS) if group == "language" else ())]
    for _ in range(random.choice([1, 1, 1, 2, 2, 3, 6])):
        at = random.randrange(len(texts))
        texts[at] = edited(texts[at], random.choice(KINDS), random, words)
    paths = [folder / f"input{number}" for number in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_bytes(as_bytes(text, noise, random))
    try:
        check(paths, random)
    except nrpdsl.InputError as error:
        assert all(fault.file for fault in error.diagnostics), f"no place is given: {error}"
        return False
    return True
