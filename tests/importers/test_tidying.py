import re
from pathlib import Path

import pytest

import nrpdsl

FIXTURES = Path(__file__).parent / "fixtures"
CURTOIS = ["curtois.txt"]
TEXTS = [
    CURTOIS,
    ["inrc1.txt"],
    ["inrc2_scenario.txt", "inrc2_history.txt", *["inrc2_week.txt"] * 2],
]


@pytest.fixture
def load(tmp_path):
    def load(names, change=str, encoding="utf-8"):
        for name in names:
            (tmp_path / name).write_bytes(change((FIXTURES / name).read_text()).encode(encoding))
        return nrpdsl.load(*(tmp_path / name for name in names))

    return load


@pytest.mark.parametrize("names", TEXTS)
@pytest.mark.parametrize(
    "change",
    [
        lambda text: "Our ward, second try\n\n" + text,
        lambda text: re.sub("(?m)^[A-Z_]{5,}", lambda heading: heading[0].lower(), text),
        lambda text: text.replace(",", " , ").replace("\n", " \n\n\t"),
        lambda text: text.replace(" ", "\u00a0").replace("-", "–"),
    ],
)
def test_text_from_an_editor(load, names, change):
    assert load(names, change) == load(names)


@pytest.mark.parametrize("names", [*TEXTS, ["inrc1.xml"], ["autoroster.xml"]])
@pytest.mark.parametrize(("encoding", "line_end"), [("utf-16", "\r\n"), ("utf-8-sig", "\r")])
def test_encodings_and_line_ends(load, names, encoding, line_end):
    assert load(names, lambda text: text.replace("\n", line_end), encoding) == load(names)


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("width", [0, 7])
def test_an_instance_from_a_spreadsheet(load, separator, width):
    def resaved(text):
        rows = (row + "," * (width - row.count(",")) for row in text.splitlines())
        return "\n".join(rows).replace(",", separator)

    assert load(CURTOIS, resaved) == load(CURTOIS)


def test_a_fault_below_a_title_keeps_its_line(load):
    with pytest.raises(nrpdsl.InputError, match=r"curtois.txt:7: "):
        load(CURTOIS, lambda text: "Title\n" + text.replace("E,480,", "E,long,"))
