"""Fuzzes a family of parsers: `python tests/fuzz/run.py GROUP SECONDS [FOLDER]`, on Unix.

GROUP is language, tables, xml or text. The first input that fails in each place is kept in FOLDER.
"""

import logging
import secrets
import shutil
import signal
import sys
import tempfile
import time
import traceback
from collections import Counter
from pathlib import Path

from hypothesis import HealthCheck, Phase, given, settings

sys.path.insert(0, str(Path(__file__).parents[1]))
from support.fuzzing import DAMAGE, try_damaged

SLOW_CPU_SECONDS = 5


def too_slow(*_):
    raise RuntimeError("a small input takes too long")


def fuzz(group, seconds, findings):
    counts, end = Counter(), time.monotonic() + seconds
    signal.signal(signal.SIGPROF, too_slow)

    @settings(
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(DAMAGE)
    def batch(damage):
        if time.monotonic() > end:
            return
        # Hypothesis favours small seeds, which every batch would repeat.
        damage = (secrets.randbits(64), *damage[1:])
        with tempfile.TemporaryDirectory() as folder:
            signal.setitimer(signal.ITIMER_PROF, SLOW_CPU_SECONDS)
            try:
                counts["accepted" if try_damaged(group, damage, Path(folder)) else "refused"] += 1
            except Exception as error:
                counts["failed"] += 1
                place = traceback.extract_tb(error.__traceback__)[-1]
                kept = findings / f"{group}-{Path(place.filename).stem}-{place.lineno}"
                if not kept.exists():
                    shutil.copytree(folder, kept)
                    (kept / "fault").write_text(
                        f"{damage!a}\n{traceback.format_exc()}", "utf-8", "replace"
                    )
            finally:
                signal.setitimer(signal.ITIMER_PROF, 0)

    began = time.process_time()
    while time.monotonic() < end:
        batch()
    print(group, f"{time.process_time() - began:.1f} CPU-seconds", dict(counts))
    return counts["failed"]


if __name__ == "__main__":
    logging.disable()
    group, seconds, findings = [*sys.argv[1:], "fuzz-findings"][:3]
    sys.exit(bool(fuzz(group, float(seconds), Path(findings))))
