"""A ward with awkward names, and a roster of it that breaks rules, for every output."""

import nrpdsl
from nrpdsl import Duty, Roster

TEXT = """ward "<b>x</b> & co"
period 2027-03-26 to 2027-03-29
timezone "Europe/London"
shift É "Early" 07:00-15:00 paid 7.5h
shift 야 "Night" 21:00-07:00
shift "=C" 17:00-19:00
double É+"=C"
leave AL "Annual leave" paid 8h
role charge in É
nurse Zoë, 김민지, "=1+1", "<b>x</b>"
"=2+2": cover É at least 1
"<i>rest</i>": at least 11 hours rest
request Zoë off on 2027-03-26..2027-03-27 weight 5
"""
OFF, EARLY, NIGHT, LEAVE = Duty(), Duty(("É",)), Duty(("야",)), Duty(("AL",))
WARD = nrpdsl.loads(TEXT)
ROSTER = Roster(
    ("Zoë", "김민지", "=1+1", "<b>x</b>"),
    (
        (EARLY, OFF, OFF, LEAVE),
        (OFF, NIGHT, EARLY, OFF),
        (Duty(("É", "=C")), Duty(("É",), "charge"), OFF, OFF),
        (OFF, OFF, Duty(("=C",)), NIGHT),
    ),
)
