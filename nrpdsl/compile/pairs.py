"""`together` and `apart`."""

from itertools import combinations, pairwise

from nrpdsl.compile.builder import Builder
from nrpdsl.compile.linear import Limit, Part
from nrpdsl.compile.measures import flags
from nrpdsl.compile.scope import Scope
from nrpdsl.compile.windows import single_days
from nrpdsl.model.rules import Pairing
from nrpdsl.problem import CellTerm, Penalty, Tally


def add_together(out: Builder, scope: Scope, rule: Pairing) -> None:
    """Numbers the different shifts, so that two people agree when their numbers do."""
    lookup = scope.lookup
    number: dict[tuple[str, ...], int] = {(): 0}
    weights = tuple(
        number.setdefault(duty.codes, len(number)) if lookup.names.is_work(duty) else 0
        for duty in lookup.duties
    )
    penalty = None if rule.cost is None else Penalty(rule.cost.weight, "once")
    staff = scope.staff(rule.who)
    if penalty:
        out.expect(scope.on.bit_count() * len(staff) * (len(staff) - 1) // 2)
    for day in single_days(scope):
        terms = (CellTerm((day,), weights),)
        tallies = [Tally((nurse,), terms) for nurse, days in staff.items() if days >> day & 1]
        for one, other in combinations(tallies, 2) if penalty else pairwise(tallies):
            parts = (Part(one, len(number) - 1), Part(other, len(number) - 1, -1))
            out.require(Limit(parts, 0, 0), penalty)


def add_apart(out: Builder, scope: Scope, rule: Pairing) -> None:
    lookup = scope.lookup
    staff = scope.staff(rule.who)
    shifts = [flags(lookup.with_code(code), len(lookup.duties)) for code in lookup.names.shift]
    for day in single_days(scope):
        nurses = lookup.shared([nurse for nurse, days in staff.items() if days >> day & 1])
        for weights in shifts:
            tally = Tally(nurses, (CellTerm((day,), weights),))
            out.require(Limit((Part(tally, len(nurses)),), None, 1), scope.penalty())
