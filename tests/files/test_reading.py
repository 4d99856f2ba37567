import random

import pytest

from nrpdsl import limits
from nrpdsl.errors import InputError
from nrpdsl.files import read_text

WESTERN = 'ward “Côte” – 2\nnurse "Zoë O’Neill", Åsa, Renée, Müller\n'
KOREAN = "nurse 김민준, 이서연\nshift 낮 8h\n"


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "ward.nrp"
        path.write_bytes(content)
        return read_text(path).text

    return read


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_unicode_is_read_without_a_notice(read, caplog, mark, encoding, line_end):
    text = WESTERN + KOREAN
    assert read((mark + text.replace("\n", line_end)).encode(encoding)) == text
    assert not caplog.records


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (WESTERN, "cp1252"),
        ("nurse Åsa\n", "cp1252"),
        (KOREAN, "cp949"),
        ("nurse Анна, Мария, Екатерина, Наталья\n# ночная смена\n", "cp1251"),
    ],
)
def test_a_code_page_is_read_with_a_notice(read, caplog, text, encoding):
    assert read(text.encode(encoding)) == text
    assert encoding in caplog.text


def test_xml_is_read_as_it_declares(read, caplog):
    text = '<?xml version="1.0" encoding="ISO-8859-2"?>\n<a>Łukasz</a>'
    assert read(text.encode("iso-8859-2")) == text
    assert not caplog.records


def test_a_stale_declaration_is_passed_over(read):
    text = '<?xml version="1.0" encoding="UTF-16"?>\n<a>Zoë</a>'
    assert read(text.encode()) == text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (random.Random(0).randbytes(4000), "binary"),
        (bytes(100), "binary"),
        (b"PK\x03\x04abc", "workbook"),
        (KOREAN.encode() + b"nurse Zo\xeb\n", r"ward.nrp:3: byte 0xEB"),
        (b'<?xml version="1.0" encoding="base64"?><a/>', "unknown encoding"),
    ],
    ids=["random", "zeros", "zip", "mixed", "declared"],
)
def test_what_is_not_text_is_refused(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_xml_may_be_larger_than_other_text(read, monkeypatch):
    monkeypatch.setattr(limits, "TEXT_BYTES", 10)
    assert read(b"<a>" + b" " * 20).startswith("<a>")
    with pytest.raises(InputError, match="limit for a text file"):
        read(b"#" * 11)


def test_folders_and_missing_files_are_named(tmp_path):
    (tmp_path / "ward.nrp").touch()
    with pytest.raises(InputError, match="is a folder"):
        read_text(tmp_path)
    with pytest.raises(InputError, match=r"no such file; did you mean .*ward\.nrp"):
        read_text(tmp_path / "wrad.nrp")
