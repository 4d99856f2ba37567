"""Gets a first roster for every benchmark instance and case in a data folder.

usage: python docs/measure/first_rosters.py DATA
"""

import csv
import sys
from collections.abc import Iterator
from pathlib import Path

import nrpdsl
from nrpdsl.solving.run import Watcher, run
from nrpdsl.solving.settings import Settings


def cases(data: Path) -> Iterator[tuple[str, list[Path]]]:
    for folder in ("curtois/instances", "curtois/xml", "ortec", "inrc1/instances"):
        yield from ((path.name, [path]) for path in sorted((data / folder).iterdir()))
    tables = [(data / "inrc2" / name).read_text() for name in ("best_known.csv", "costs.csv")]
    for case in sorted({row["case"] for t in tables for row in csv.DictReader(t.splitlines())}):
        family, history, weeks = case.split("_")
        names = [f"Sc-{family}", f"H0-{family}-{history}"]
        names += [f"WD-{family}-{week}" for week in weeks.split("-")]
        yield case, [data / "inrc2/instances" / family / f"{name}.txt" for name in names]


def first_roster(paths: list[Path]) -> str:
    try:
        ward = nrpdsl.load(*paths)
    except nrpdsl.InputError as error:
        return f"refused: {error}"
    watcher = Watcher(lambda progress: progress.cost is None or watcher.interrupt.set())
    result = run(ward, Settings.checked("auto", 30, 1, None), None, watcher)
    return f"{result.status} {result.seconds:.1f} s"


if __name__ == "__main__":
    for name, paths in cases(Path(sys.argv[1])):
        print(name, first_roster(paths), flush=True)
