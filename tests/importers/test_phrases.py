from hypothesis import given, settings
from hypothesis import strategies as st

from nrpdsl.importers import phrases
from nrpdsl.model.names import Names
from nrpdsl.model.ward import Period, Ward


@settings(derandomize=True, deadline=None)
@given(st.integers(1, 40), st.integers(0, 6), st.sets(st.integers(0, 6)), st.data())
def test_days_are_said_exactly(length, first_weekday, weekly, data):
    period = Period(days=length, first_weekday=first_weekday)
    chosen = data.draw(st.sets(st.integers(0, length - 1), min_size=1))
    chosen |= {day for day in range(length) if day % 7 in weekly}
    meant = Names(Ward(period=period)).days(phrases.days(period, chosen))
    assert set(meant.nonzero()[0]) == chosen
