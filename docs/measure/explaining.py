"""Wall time, start-up included, to explain planted conflicts and to replan an absence.

Run `python docs/measure/explaining.py Instance13.txt`, with that instance of Curtois's benchmark.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import nrpdsl

EXAMPLE = Path(__file__).parents[2] / "examples" / "three-shift.nrp"
# None of these is found by counting.
IN_EXAMPLE = {
    "one nurse": "fix Keira N on 2027-03-09\nfix Keira E on 2027-03-11",
    "across nurses": "fix Amara, Bilal, Dmitri off on 2027-03-11\n"
    "fix Esther, Farah not E on 2027-03-11\nfix Gareth N on 2027-03-10",
}
IN_INSTANCE = {
    "one nurse": "fix DP work on day 15..day 20",
    "across nurses": "cover work at least 70 on weekends",
}


def timed(title: str, *arguments: object) -> None:
    command = [sys.executable, "-m", "nrpdsl", *map(str, arguments), "--json"]
    began = time.monotonic()
    record = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
    seconds = time.monotonic() - began
    sizes = {key: len(record[key]) for key in ("conflict", "remedy", "changes") if key in record}
    proofs = [key for key in ("minimal", "smallest", "fewest") if record.get(key)]
    print(f"{title}: {seconds:.1f} s, {record['status']}, {sizes}, proven: {proofs}", flush=True)


def main(instance: str, folder: Path) -> None:
    file, roster = folder / "ward.nrp", folder / "roster.csv"
    example = nrpdsl.load(EXAMPLE)
    timed("check, example", "check", EXAMPLE)
    for ward, plants in ((example, IN_EXAMPLE), (nrpdsl.load(instance), IN_INSTANCE)):
        for title, rules in plants.items():
            file.write_text(f"{nrpdsl.dumps(ward)}\n{rules}\n", encoding="utf-8")
            timed(f"explain, {ward.name}, {title}", "explain", file)
    published = nrpdsl.solve(example, time_limit=3).roster
    assert published is not None
    nrpdsl.save_roster(example, published, roster)
    # The first who works on all three days, 10 to 12 March.
    ill = next(n for n in published.nurses if {*map(str, published[n][9:12])} <= {"E", "L", "N"})
    absence = f"{ill} on 2027-03-10..2027-03-12"
    timed("replan, example", "replan", EXAMPLE, roster, "--from", "2027-03-10", "--absent", absence)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], Path(scratch))
