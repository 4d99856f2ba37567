"""`nrpdsl check`."""

import nrpdsl
from nrpdsl.cli import options
from nrpdsl.cli.outcome import Exit, print_json
from nrpdsl.reports.text import printable


def check(
    ward_file: options.WardFile, history: options.History = None, as_json: options.AsJson = False
) -> Exit:
    """Read a ward and report every mistake in it, without solving."""
    from nrpdsl.score.wording import counted

    ward = nrpdsl.load(ward_file, history=history)
    sizes = {
        "nurse": len(ward.nurses),
        "day": ward.period.days,
        "shift": len(ward.shifts),
        "rule": sum(1 for _ in ward.all_rules()),
    }
    if as_json:
        print_json({"status": "ok"} | {f"{noun}s": count for noun, count in sizes.items()})
    else:
        summary = ", ".join(counted(count, noun) for noun, count in sizes.items())
        print(printable(f"{ward_file}: OK: {summary}"))
    return Exit.DONE
