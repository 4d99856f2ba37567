"""Repeats Goh et al.'s comparisons of tree searches: each runs until it has a first roster.

usage: python docs/measure/first_stage.py WARD SEED
"""

import sys

import nrpdsl
from nrpdsl.solving.run import Watcher, run
from nrpdsl.solving.settings import Settings

SEARCHES = [
    {"policy": "ucb", "c": 1, "decay": 1},
    {"policy": "ucb", "c": 5, "decay": 1},
    {"policy": "ucb", "c": 10, "decay": 1},
    {"policy": "ucb"},
    {"policy": "random"},
    {"policy": "simulation"},
]
TREE_ALONE = {"climb": 0, "explorations": 50_000}


def first_stage(ward: nrpdsl.Ward, seed: int, parameters: dict[str, object]) -> str:
    watcher = Watcher(lambda progress: progress.cost is None or watcher.interrupt.set())
    settings = Settings.checked("mcts-ils", 300, 1, None, seed=seed, parameters=parameters)
    result = run(ward, settings, None, watcher)
    failed, explorations = result.statistics["failed_rows"], result.statistics["explorations"]
    seconds = result.progress[0].seconds
    return f"{failed} rows failed, {explorations} explorations, {seconds:.1f} s"


if __name__ == "__main__":
    ward, seed = nrpdsl.load(sys.argv[1]), int(sys.argv[2])
    for search in SEARCHES:
        for parameters in (search, search | TREE_ALONE):
            print(parameters, first_stage(ward, seed, parameters), flush=True)
