"""`nrpdsl backends`."""

from nrpdsl.cli.outcome import Exit, tell
from nrpdsl.errors import InputError


def backends() -> Exit:
    """List the solvers, each with the parameters that --param can set."""
    from rich.console import Console

    from nrpdsl.reports.terminal import say
    from nrpdsl.solving.registry import ALIASES, backend_names, find_backend

    console = Console()
    for name in backend_names():
        try:
            backend = find_backend(name)
        except InputError as error:
            tell(str(error))
            continue
        aliases = "".join(f" (or {alias})" for alias in ALIASES if ALIASES[alias] == name)
        say(console, name + aliases, "bold")
        say(console, f"  {backend.summary}")
        say(console, f"  --iterations counts: {backend.iteration}")
        fields = backend.parameters.model_fields
        settings = [f"{key}={field.get_default()}" for key, field in fields.items()]
        width = max(map(len, settings), default=0)
        for setting, field in zip(settings, fields.values(), strict=True):
            say(console, f"  --param {setting:{width}}  {field.description or ''}".rstrip())
        say(console, "")
    return Exit.DONE
