"""`nrpdsl bench`."""

from pathlib import Path
from typing import Annotated

import typer

from nrpdsl.cli import options
from nrpdsl.cli.outcome import Exit, tell
from nrpdsl.errors import InputError


def bench(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Wards or benchmarks.")],
    backend: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Repeatable, or a list with commas. Default: auto."),
    ] = None,
    seeds: Annotated[
        str, typer.Option(metavar="N|LIST", help="A number of seeds from 0, or a list: 1,4,7-9.")
    ] = "1",
    time_limit: options.TimeLimit = None,
    workers: options.Workers = None,
    iterations: options.Iterations = None,
    param: options.Params = None,
    best_known: Annotated[
        str | None, typer.Option(metavar="CSV", help="Each instance's name and best known cost.")
    ] = None,
    results: Annotated[
        str, typer.Option(metavar="FILE", help="Each run is added here, and never run again.")
    ] = "bench.jsonl",
    outputs: Annotated[
        list[str] | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="A .md table or .svg plot. Default: both, beside the results.",
        ),
    ] = None,
) -> Exit:
    """Compare backends over instances and seeds. Run it again to resume."""
    from nrpdsl.bench import plan, summary
    from nrpdsl.bench.best_known import read_best_known
    from nrpdsl.bench.journal import Journal
    from nrpdsl.bench.outputs import check_outputs, save_outputs
    from nrpdsl.cli.watching import interruptible, live_progress
    from nrpdsl.reports.text import printable
    from nrpdsl.solving.run import Watcher

    parameters = options.parameter_values(param)
    runs = plan.settings(backend or ["auto"], seeds, time_limit, workers, iterations, parameters)
    known = read_best_known(best_known) if best_known else {}
    journal = Journal(results)
    paths = outputs or [str(Path(results).with_suffix(suffix)) for suffix in (".md", ".svg")]
    check_outputs(paths, [*files, results, *([best_known] if best_known else [])])
    records, status = [], Exit.DONE
    with interruptible() as interrupt:
        for name, file in plan.instances(files).items():
            try:
                for job in plan.jobs(name, file, runs):
                    if (record := journal.find(job)) is None:
                        with live_progress(printable(str(job))) as on_progress:
                            record = job.run(Watcher(on_progress, interrupt=interrupt))
                        if interrupt.is_set():
                            break
                        journal.append(record)
                        tell(f"{job}: {record.outcome}")
                    records.append(record)
            except InputError as error:
                tell(str(error))
                status = Exit.BAD_INPUT
            if interrupt.is_set():
                tell("interrupted; the same command resumes")
                status = Exit.UNFINISHED
                break
    if groups := summary.grouped(records, known):
        print(summary.markdown(groups), end="")
        save_outputs(groups, paths)
    return status
