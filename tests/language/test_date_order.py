import pytest

import nrpdsl
from nrpdsl.language import format_source

WARD = "period {} to {}\nshift D 8h\nnurse Ana\nfix Ana D on {}..{}\n"
CLEAN = WARD.format("2027-02-01", "2027-02-07", "2027-02-03", "2027-02-04")


@pytest.mark.parametrize(
    "form", ["{}/2/2027", "02/0{}/2027", "0{}.02.2027", "2027/02/0{}", "{} Feb 2027", "{}-FEB-2027"]
)
def test_other_spellings_of_dates(form):
    text = WARD.format("2027-02-01", "2027-02-07", form.format(3), form.format(4))
    assert nrpdsl.loads(text) == nrpdsl.loads(CLEAN)
    assert format_source(text) == CLEAN


@pytest.mark.parametrize("period", ["01/02/2027 to 28/02/2027", "2/1/2027 to 2/28/2027"])
def test_a_day_past_the_twelfth_settles_the_period(period):
    ward = nrpdsl.loads(f"period {period}\nshift D 8h\nnurse Ana")
    assert (str(ward.period.start), ward.period.days) == ("2027-02-01", 28)


@pytest.mark.parametrize(
    "text",
    [
        "period 4 weeks from 01/02/2027\nshift D 8h\nnurse Ana",
        "period 4 weeks from 2027-02-01\nshift D 8h\nnurse Ana joins 01/02/2027",
    ],
)
def test_what_nothing_settles_is_refused(text):
    with pytest.raises(nrpdsl.InputError, match="two ways; write 2027-02-01 or 2027-01-02"):
        nrpdsl.loads(text)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_ward_from_a_word_processor(tmp_path, encoding):
    plain = f'ward "Zoë"\n{CLEAN}at most 7.5 hours per day\n'
    typed = plain.replace('"Zoë"', "“Zoë”").replace("-", "–").replace("7.5", "7,5")
    typed = typed.replace(" ", "\u00a0\t").replace("\n", " \r\n\r\n").replace("fix", "FIX")
    (tmp_path / "w.nrp").write_bytes(typed.encode(encoding))
    assert nrpdsl.load(tmp_path / "w.nrp") == nrpdsl.loads(plain)
