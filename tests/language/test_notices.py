import pytest

import nrpdsl

HEAD = "period 7 days\nshift D 07:00-19:00\nleave AL\nnurse Ana\n"


@pytest.mark.parametrize(
    ("line", "notice"),
    [
        ("shift T 9:00-5:00", "shift T lasts 20 hours"),
        ("shift T 07:00-15:00 paid 75h", "is paid 75 hours"),
        ("contract full_time { at most 3 D }", "nobody holds the contract full_time"),
        ("at most 2 S for each shift S in AL", "this rule does nothing"),
    ],
)
def test_a_likely_slip_is_accepted_with_a_notice(caplog, line, notice):
    nrpdsl.loads(HEAD + line)
    (said,) = caplog.messages
    assert said.startswith("<text>:5: ") and notice in said


def test_what_is_plainly_meant_has_no_notice(caplog, tmp_path):
    (tmp_path / "trust.nrp").write_text("contract bank { at most 3 D }")
    lines = 'include "trust.nrp"\nshift C 08:00-08:00\nshift T 15:00-09:00 paid 18h'
    (tmp_path / "ward.nrp").write_text(HEAD + lines)
    nrpdsl.load(tmp_path / "ward.nrp")
    assert not caplog.messages
