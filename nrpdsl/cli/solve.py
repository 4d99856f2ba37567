"""`nrpdsl solve`."""

from typing import TYPE_CHECKING, Annotated

import typer

import nrpdsl
from nrpdsl.cli import options
from nrpdsl.cli.outcome import Exit, print_json, tell
from nrpdsl.errors import InputError

if TYPE_CHECKING:
    from nrpdsl.reports.report import Report


def solve(
    ward_file: options.WardFile,
    backend: Annotated[str, typer.Option(metavar="NAME", help="See `nrpdsl backends`.")] = "auto",
    time_limit: options.TimeLimit = None,
    seed: Annotated[int, typer.Option(metavar="N", help="Seeds the random choices.")] = 0,
    workers: options.Workers = None,
    iterations: options.Iterations = None,
    history: options.History = None,
    start: Annotated[
        str | None, typer.Option(metavar="ROSTER", help="A roster to start from.")
    ] = None,
    param: options.Params = None,
    outputs: options.Outputs = None,
    nurse: options.Nurse = None,
    as_json: options.AsJson = False,
) -> Exit:
    """Make a roster."""
    from nrpdsl.cli.watching import interruptible, live_progress
    from nrpdsl.reports.report import Report
    from nrpdsl.rosters.outputs import calendar_owner, check_outputs
    from nrpdsl.solving.run import Watcher, run
    from nrpdsl.solving.settings import Settings

    paths = outputs or []
    parameters = options.parameter_values(param)
    settings = Settings.checked(
        backend, time_limit, workers, iterations, seed=seed, parameters=parameters
    )
    ward = nrpdsl.load(ward_file, history=history)
    first_roster = None if start is None else nrpdsl.load_roster(ward, start)
    nurse = calendar_owner(ward, nurse, paths)
    check_outputs(ward, paths, [ward_file, history] if history else [ward_file])

    def save(result: nrpdsl.Result) -> bool:
        return result.roster is None or _save(Report(ward, result.roster, result, nurse), paths)

    with interruptible() as interrupt:
        with live_progress(settings.backend) as on_progress:
            watcher = Watcher(on_progress, save if paths else None, interrupt)
            result = run(ward, settings, first_roster, watcher)
        written = save(result)
    _show(ward, result, as_json, saved=written and bool(paths))
    if result.roster is None:
        return Exit.IMPOSSIBLE if result.status == "infeasible" else Exit.NO_GOOD_ROSTER
    return Exit.DONE if written else Exit.BAD_INPUT


def _save(report: "Report", paths: list[str]) -> bool:
    """One output that fails stops neither the others nor the search."""
    from nrpdsl.rosters.outputs import save_report

    written = True
    for path in paths:
        try:
            save_report(report, path)
        except InputError as error:
            tell(str(error))
            written = False
    return written


def _show(ward: "nrpdsl.Ward", result: "nrpdsl.Result", as_json: bool, saved: bool) -> None:
    from rich.console import Console

    from nrpdsl.reports.record import failure_record, report_record
    from nrpdsl.reports.report import Report
    from nrpdsl.reports.terminal import show_solution, show_verdict

    report = None if result.roster is None else Report(ward, result.roster, result)
    if as_json:
        print_json(report_record(report) if report else failure_record(result))
        return
    console = Console()
    if report:
        show_solution(console, report, saved)
    show_verdict(console, result)
