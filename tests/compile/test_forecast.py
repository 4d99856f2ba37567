"""A forecast above the truth would refuse a ward that is within the limits."""

from collections import Counter
from functools import partial

import pytest

import nrpdsl
from nrpdsl.compile import forecast, passes
from nrpdsl.compile.clock import Clock
from nrpdsl.compile.samples import Sampler
from nrpdsl.compile.scope import Lookup
from nrpdsl.compile.wishes import Wishes
from support.random_wards import random_ward


@pytest.fixture
def forecast_and_truth(monkeypatch):
    monkeypatch.setattr(forecast, "FEWEST_ALIKE", 1)
    monkeypatch.setattr(forecast, "MANY_SUMS", 0)
    monkeypatch.setattr(passes, "forecast", lambda *_: None)
    monkeypatch.setattr(passes, "scaled", lambda _, built: built)

    def both(ward):
        lookup = Lookup(ward)
        wishes, clock = Wishes(lookup), Clock(lookup)
        add = partial(passes.add_rule, wishes=wishes, clock=clock)
        least = forecast.forecast(lookup, Sampler(lookup, wishes, clock), add)
        return least, passes.compile_ward(ward)

    return both


@pytest.mark.parametrize("seed", range(25))
def test_a_forecast_is_never_too_high(forecast_and_truth, seed):
    least, built = forecast_and_truth(random_ward(seed, days=30))
    assert least.size <= len(built.sums)
    assert least.worst - built.worst == Counter()


@pytest.mark.parametrize(
    "rule",
    [
        "at most 2 N in any 5 days on weekdays weight 3 squared",
        "at most 30 hours pro rata per week weight 1",
        "at most 1 weekend in any 14 days weight 2",
        "at most 1 times D then N starting Mon, Tue per week weight 2",
        "when at least 2 N require at most 1 D more than N by Cy per week weight 1",
        "cover 08:00-23:00 at least 1 weight 4",
        "at least 35 hours rest per week weight 5",
        "balance hours per week for Al, Bo",
        "together everyone weight 1",
    ],
)
def test_a_forecast_is_exact_where_nothing_is_irregular(forecast_and_truth, rule):
    head = (
        "period 6 weeks\nshift D 08:00-20:00\nshift N 20:00-08:00\nnurse Al, Bo\nnurse Cy fte 0.5"
    )
    least, built = forecast_and_truth(nrpdsl.loads(f"{head}\n{rule}"))
    assert least.size == len(built.sums) > 0
    assert least.worst == built.worst
