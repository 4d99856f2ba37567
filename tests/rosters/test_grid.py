import csv
import io
from datetime import date, timedelta

import pytest

import nrpdsl
from nrpdsl import Duty, InputError, Roster

WARD = """period 2027-02-01 to 2027-02-03
shift E "Early" 07:00-15:00
shift N 22:00-06:00
role charge
nurse Ana, "Zoë O'Neill"
"""
HEADER = "nurse,2027-02-01,2027-02-02,2027-02-03\n"
BODY = "Ana,E,,N\nZoë O'Neill,,E/charge,\n"
E, N, OFF = Duty(("E",)), Duty(("N",)), Duty()
ROSTER = Roster(("Ana", "Zoë O'Neill"), ((E, OFF, N), (OFF, Duty(("E",), "charge"), OFF)))


@pytest.fixture
def read(tmp_path):
    def read(text, ward=WARD):
        (tmp_path / "r.csv").write_text(text, "utf-8")
        return nrpdsl.load_roster(nrpdsl.loads(ward), tmp_path / "r.csv")

    return read


def test_the_csv_is_as_promised(tmp_path):
    nrpdsl.save_roster(nrpdsl.loads(WARD), ROSTER, tmp_path / "r.csv")
    assert (tmp_path / "r.csv").read_bytes().decode() == HEADER + BODY


@pytest.mark.parametrize(
    "text",
    [
        (HEADER + BODY).replace(",", ";"),
        (HEADER + BODY).replace(",", "\t"),
        (HEADER + BODY).replace(",", "\u00a0, ").upper(),
        "Rota, February 2027\n\n" + HEADER + ",Mon,Tue,Wed\n,,,\n" + BODY + "\nPrinted today\n",
        HEADER + "zoë o’neill,–,e / Charge,OFF\nAna,Early,-,n\n",
        "no,name,1,2,3,total\n1,Ana,E,,N,2\n2,Zoë O'Neill,,E/charge,,1\n",
        "nurse,2027-02-03,2027-02-02,2027-02-01\nAna,N,,E\nZoë O'Neill,,E/charge,\n",
    ],
)
def test_a_grid_is_read_as_people_save_it(read, text):
    assert read(text) == ROSTER


@pytest.mark.parametrize(
    "spelling",
    [
        *("0{}/02/2027", "2/{}/27", "{}.2.2027", "27-02-0{}", "2027020{}", "{}-Feb", "{}/2"),
        *('"February {}, 2027"', "2027-02-0{} 00:00:00", "2027년 2월 {}일", "day {}"),
    ],
)
def test_the_period_settles_how_dates_are_spelt(read, spelling):
    assert read(f"nurse,{','.join(map(spelling.format, (1, 2, 3)))}\n{BODY}") == ROSTER


def test_spreadsheet_serial_numbers_are_dates(read):
    assert read(f"nurse,46419,46420,46421\n{BODY}") == ROSTER


def test_a_year_of_dates_without_years(read):
    days = [date(2027, 1, 1) + timedelta(offset) for offset in range(365)]
    ward = "period 2027-01-01 to 2027-12-31\nshift E 8h\nnurse Ana\n"
    header = ",".join(f"{day.month}/{day.day}" for day in days)
    assert read(f"nurse,{header}\nAna,,E{',' * 363}\n", ward)["Ana"].index(E) == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            HEADER + BODY.replace(",N", ",NN"),
            "r.csv:2: cell D2: .*unknown shift NN; did you mean N",
        ),
        (HEADER + BODY.replace("Ana", "Anna"), "cell A2: unknown nurse Anna; did you mean Ana"),
        (HEADER + "Ana,E,,N\n", "no row for Zoë"),
        (HEADER + BODY + "ana,,,\n", "r.csv:4: .*a second row for Ana"),
        (HEADER + BODY.replace(",,N", ",N"), "3 cells, but the header has 4"),
        (HEADER + BODY.replace(",,N", ",,,N"), "5 cells, but the header has 4"),
        (HEADER + BODY + ",E,E,E\n", "without a name"),
        (HEADER.replace("-02-", "-03-") + BODY, "cell B1: 2027-03-01 is outside the period"),
        (HEADER.replace("02-03", "02-02") + BODY, "a second column"),
        (HEADER.replace("02-03", "02-33") + BODY, "no column for 2027-02-03"),
        ("", "is not a roster"),
        ('{"days": [1,\n', "r.csv:2:1: not valid JSON"),
        ('{"days": 3, "roster": []}', "is not a roster"),
    ],
)
def test_a_fault_names_its_place(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_codes_that_differ_only_in_case_are_not_guessed(read):
    ward = "period 1 days from Monday\nshift ab 8h\nshift AB 8h\nnurse Ana\n"
    assert read("nurse,1\nAna,AB\n", ward)["Ana"] == (Duty(("AB",)),)
    with pytest.raises(InputError, match="could be ab or AB"):
        read("nurse,1\nAna,Ab\n", ward)


@pytest.mark.parametrize("extension", ["csv", "json"])
def test_awkward_names_round_trip_and_stay_text(tmp_path, extension):
    names = ("=1+1", "'=1+1", "@x", "<b>x</b>", "김민준", "a,b;c", "nurse", "2")
    codes = ("-", "낮", "1")
    text = "period 3 days from Monday\n" + "".join(f'shift "{code}" 8h\n' for code in codes)
    ward = nrpdsl.loads(text + "".join(f'nurse "{name}"\n' for name in names))
    roster = Roster(names, (tuple(Duty((code,)) for code in codes),) * len(names))
    path = tmp_path / f"r.{extension}"
    nrpdsl.save_roster(ward, roster, path)
    assert nrpdsl.load_roster(ward, path) == roster
    if extension == "csv":
        rows = csv.reader(io.StringIO(path.read_text("utf-8")))
        assert not [cell for row in rows for cell in row if cell[0] in "=+-@"]
