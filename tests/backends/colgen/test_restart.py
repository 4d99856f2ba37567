from unittest.mock import Mock

import nrpdsl
from nrpdsl.backends.colgen.opening import start_afresh
from nrpdsl.backends.colgen.parameters import ColgenParameters
from nrpdsl.backends.colgen.team import Team
from nrpdsl.backends.colgen.worker import Worker
from nrpdsl.compile import compile_ward
from nrpdsl.solving.search import Search
from support.data import DATA, needs_data


@needs_data
def test_a_fresh_start_leaves_a_good_roster_behind():
    ward = nrpdsl.load(DATA / "curtois/instances/Instance14.txt")
    good, compiled = nrpdsl.solve(ward, "colgen", workers=1, iterations=1), compile_ward(ward)
    team = Team(compiled.problem, compiled.problem, Search(iterations=1), ColgenParameters())
    worker = Worker(team, compiled.grid(good.roster), 1, 1)
    worker.dive = Mock()
    start_afresh(worker)
    assert worker.energy > good.cost
