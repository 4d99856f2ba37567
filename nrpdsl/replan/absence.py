"""A sick call given on the command line."""

from nrpdsl.errors import InputError
from nrpdsl.language import dumps, parse
from nrpdsl.model.base import Origin
from nrpdsl.model.ward import Ward


def with_absence(ward: Ward, absence: str) -> Ward:
    """`PEOPLE on DAYS` becomes a rule that fixes them off."""
    who, on, days = absence.rpartition(" on ")
    if not on or len(absence.splitlines()) > 1:
        raise InputError(f'--absent {absence}: expected PEOPLE on DAYS, as in "Ana on day 3"')
    declarations = dumps(ward.with_rules(lambda rule: None))
    try:
        rules = parse(f"{declarations}\nfix {who} off on {days}\n").rules
    except InputError as error:
        raise InputError(f"--absent {absence}: {error.diagnostics[0].message}") from None
    added = (rule.model_copy(update={"origin": Origin("--absent")}) for rule in rules)
    return ward.model_copy(update={"rules": (*ward.rules, *added)})
