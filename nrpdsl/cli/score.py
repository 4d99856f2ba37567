"""`nrpdsl score`."""

from nrpdsl.cli import options
from nrpdsl.cli.inputs import ward_and_roster
from nrpdsl.cli.outcome import Exit, print_json


def score(
    ward_file: options.WardFile,
    roster_files: options.RosterFiles,
    history: options.History = None,
    as_json: options.AsJson = False,
) -> Exit:
    """Score any roster, rule by rule."""
    from rich.console import Console

    from nrpdsl.reports.record import report_record
    from nrpdsl.reports.report import Report
    from nrpdsl.reports.terminal import show_score

    report = Report(*ward_and_roster(ward_file, roster_files, history))
    if as_json:
        print_json(report_record(report))
    else:
        show_score(Console(), report)
    return Exit.DONE if report.score.feasible else Exit.NO_GOOD_ROSTER
