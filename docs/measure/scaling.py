"""Time and memory to compile one month's rules for 200 and for 2,000 fictional nurses.

Run `python docs/measure/scaling.py` on Linux. Memory is how far compiling raises the peak.
"""

import random
import resource
import time
from concurrent.futures import ProcessPoolExecutor

from nrpdsl.compile import compile_ward
from nrpdsl.language import parse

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


def measure(nurses: int) -> str:
    ward = parse(ward_text(nurses))
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    began = time.perf_counter()
    compile_ward(ward)
    seconds = time.perf_counter() - began
    kilobytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before
    return f"{nurses:6}  {seconds:7.2f}  {kilobytes / 1024:6.1f}"


def main() -> None:
    print("nurses  seconds      MB")
    # A fresh process for each size, so that neither inherits the other's peak.
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for line in pool.map(measure, (200, 2000)):
            print(line)


if __name__ == "__main__":
    main()
