"""Time and memory to read, compile, score and export a month for 200 and 2,000 fictional nurses.

Run `python docs/measure/scaling.py` on Linux. Memory is how far the step raises the peak.
"""

import multiprocessing
import random
import resource
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import nrpdsl
from nrpdsl.compile import compile_ward

RULES = """
period 2027-03-01 to 2027-03-31
timezone "Europe/London"
shift E 07:00-15:00
shift L 13:30-21:30
shift N 21:00-07:30 paid 10h
leave AL paid 7.5h
role charge for senior
between 140 and 180 hours pro rata allowing for leave
at least 11 hours rest
at least 35 hours unbroken rest per week
at most 60 hours in any 7 days
at most 5 work in a row
at least 2 off in a row weight 10
at most 2 weekends weight 30
never N then off then work weight 20
cover S at least {need} for each shift S
cover S/charge at least 1 for each shift S
cover 07:00-19:00 at least {need} weight 50 priority high
balance N weight 5
"""


def ward_text(nurses: int) -> str:
    """Each nurse has her own history, leave and requests."""
    rng = random.Random(0)
    lines = [RULES.format(need=nurses // 6)]
    for number in range(nurses):
        name, leave = f"P{number}", rng.randint(1, 28)
        group = " is senior" if number % 4 == 0 else ""
        lines += [
            f"nurse {name}{group} fte {rng.choice([0.6, 0.8, 1])}",
            f"history {name}: {', '.join(rng.choices(['E', 'L', 'N', 'off'], k=7))}",
            f"fix {name} AL on day {leave}..day {leave + 2}",
            f"request {name} off on day {rng.randint(1, 31)}",
            f"request {name} not N on day {rng.randint(1, 31)}",
        ]
    return "\n".join(lines)


def steps(nurses: int, folder: Path) -> dict[str, Callable[[], object]]:
    """The roster is a rotation, so some of each nurse's rules are broken."""
    (folder / "ward.nrp").write_text(ward_text(nurses))
    ward = nrpdsl.load(folder / "ward.nrp")
    rotation = [nrpdsl.Duty(tuple(code.split())) for code in ("E", "E", "L", "L", "N", "", "")]
    rows = tuple(tuple(rotation[(n + day) % 7] for day in range(31)) for n in range(nurses))
    roster = nrpdsl.Roster(tuple(nurse.name for nurse in ward.nurses), rows)
    return {
        "read the ward": partial(nrpdsl.load, folder / "ward.nrp"),
        "compile": partial(compile_ward, ward),
        "score": partial(nrpdsl.score, ward, roster),
        **{
            f"export .{form}": partial(nrpdsl.save_roster, ward, roster, folder / f"roster.{form}")
            for form in ("csv", "xlsx", "html")
        },
        "read .csv": partial(nrpdsl.load_roster, ward, folder / "roster.csv"),
        "read .xlsx": partial(nrpdsl.load_roster, ward, folder / "roster.xlsx"),
    }


def measure(name: str, nurses: int, step: Callable[[], object]) -> None:
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    began = time.perf_counter()
    step()
    seconds = time.perf_counter() - began
    kilobytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before
    print(f"{name:14}{nurses:6}  {seconds:7.2f}  {kilobytes / 1024:6.1f}", flush=True)


def main() -> None:
    print(f"{'step':14}nurses  seconds      MB", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        # Pays for the imports.
        for step in steps(6, Path(folder)).values():
            step()
        for nurses in (200, 2000):
            for name, step in steps(nurses, Path(folder)).items():
                # A process for each step, so that none inherits another's peak.
                process = multiprocessing.get_context("fork").Process(
                    target=measure, args=(name, nurses, step)
                )
                process.start()
                process.join()


if __name__ == "__main__":
    main()
