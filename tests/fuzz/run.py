"""Fuzzes a family of parsers: `python tests/fuzz/run.py GROUP SECONDS [FOLDER]`, on Unix.

GROUP is one of support.fuzzing.GROUPS. Hypothesis supplies words and bytes, which go into valid
files by random edits. The first input that fails in each place is kept in FOLDER.
"""

import logging
import re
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
from support.fuzzing import DAMAGE, refusal

SLOW_CPU_SECONDS = 5


class TooSlow(BaseException):
    """Not an Exception, which a parser might turn into a refusal."""


def too_slow(*_):
    raise TooSlow("a small input takes too long")


def kind_of(fault):
    """Roughly, the message without the user's own names and numbers."""
    return tuple(re.findall(r"(?<!\S)[a-z]{3,}\b", fault.message)[:3])


def fuzz(group, seconds, findings):
    counts, messages, end = Counter(), set(), time.monotonic() + seconds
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
                refused = refusal(group, damage, Path(folder))
                counts["refused" if refused else "accepted"] += 1
                messages.update(kind_of(fault) for fault in getattr(refused, "diagnostics", ()))
            except (Exception, TooSlow) as error:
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
    print(
        f"{group}: {counts.total()} inputs in {time.process_time() - began:.0f} CPU-seconds;",
        f"{counts['accepted']} accepted, {counts['refused']} refused",
        f"with about {len(messages)} kinds of message, {counts['failed']} failed",
    )
    return counts["failed"]


if __name__ == "__main__":
    logging.disable()
    group, seconds, findings = [*sys.argv[1:], "fuzz-findings"][:3]
    sys.exit(bool(fuzz(group, float(seconds), Path(findings))))
