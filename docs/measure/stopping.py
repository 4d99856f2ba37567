"""Stops every backend on one ward by its time limit, by Ctrl-C and by SIGTERM, on Unix.

usage: python docs/measure/stopping.py WARD [BACKEND...]

Each run is stopped after 12 s. The one with SIGTERM begins from a given roster, so that it has one
to write however slow the backend is.
"""

import json
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SECONDS = 12
BACKENDS = ["auto", "colgen", "cpsat", "mcts-ils", "vns", "ip-vns", "harmony", "sp-mcts"]


def stopped(ward: str, output: Path, options: list[str], stop: signal.Signals | None) -> str:
    output.unlink(missing_ok=True)
    limit = str(600 if stop else SECONDS)
    command = ["solve", ward, "--json", "-o", str(output), "--time-limit", limit, *options]
    began = time.monotonic()
    process = subprocess.Popen(
        [sys.executable, "-m", "nrpdsl", *command],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    )
    if stop:
        time.sleep(SECONDS)
        process.send_signal(stop)
    record = json.loads(process.communicate()[0])
    late = time.monotonic() - began - SECONDS
    if "errors" in record:
        return f"refused: {record['errors'][0]['message']}"
    searched = "" if stop else f" ({record['seconds'] - SECONDS:+.1f} s to a scored roster)"
    written = f"wrote cost {record['cost']}" if output.exists() else "no roster"
    return f"ended {late:+.1f} s{searched}, {written}"


if __name__ == "__main__":
    ward, *chosen = sys.argv[1:]
    with tempfile.TemporaryDirectory() as folder:
        first, output = Path(folder, "first.csv"), Path(folder, "roster.csv")
        print("start:", stopped(ward, first, ["--backend", "mcts-ils"], None))
        for backend in chosen or BACKENDS:
            for stop in (None, signal.SIGINT, signal.SIGTERM):
                start = ["--start", str(first)] if stop == signal.SIGTERM else []
                outcome = stopped(ward, output, ["--backend", backend, *start], stop)
                print(f"{backend:9}{stop.name if stop else 'limit':8}{outcome}", flush=True)
