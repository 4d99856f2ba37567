import pytest

import nrpdsl
from support.scoring import ROOT

WARDS = sorted(path for path in (ROOT / "examples").glob("*.nrp") if path.stem != "working-time")


@pytest.mark.parametrize("path", WARDS, ids=lambda path: path.stem)
def test_example_has_a_roster_that_keeps_its_hard_rules_at_some_cost(path):
    ward = nrpdsl.load(path)
    result = nrpdsl.solve(ward, backend="mcts-ils", workers=1, iterations=20)
    scored = nrpdsl.score(ward, result.roster)
    assert scored.feasible
    assert scored.cost > 0


def test_the_working_time_rules_are_included():
    labels = {rule.label for rule in nrpdsl.load(ROOT / "examples" / "three-shift.nrp").rules}
    assert {"Daily rest", "Weekly rest"} <= labels
