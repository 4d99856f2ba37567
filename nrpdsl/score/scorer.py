"""Scores a roster from the ward alone, so that it can check the compiler and every backend."""

from collections.abc import Iterator

from nrpdsl.language import rule_text
from nrpdsl.model import rules
from nrpdsl.model.base import Origin
from nrpdsl.model.roster import Roster
from nrpdsl.model.ward import Ward
from nrpdsl.score import cells, cover, rest, sequences, totals
from nrpdsl.score.result import Score, Violation
from nrpdsl.score.scope import Breach, Scope, scopes
from nrpdsl.score.sheet import Sheet


def score(ward: Ward, roster: Roster) -> Score:
    """Every breach of the ward's rules. Raises InputError if the roster does not fit the ward."""
    sheet = Sheet(ward, roster)
    wishes = cells.Wishes(sheet)
    violations = [
        _violation(sheet, breach, name, declaration.origin, None)
        for name, declaration, breach in cells.declaration_breaches(sheet)
    ]
    for scope in scopes(sheet):
        if breaches := list(_breaches(scope, wishes)):
            rule = scope.rule
            name = rule.label or rule_text(rule)
            violations += [_violation(sheet, b, name, rule.origin, rule.cost) for b in breaches]
    return Score(sum(violation.cost for violation in violations), tuple(violations))


def _breaches(scope: Scope, wishes: cells.Wishes) -> Iterator[Breach]:
    match rule := scope.rule:
        case rules.Assign():
            return cells.assign_breaches(scope, rule)
        case rules.Cover():
            return cover.cover_breaches(scope, rule)
        case rules.Count():
            return totals.count_breaches(scope, rule, wishes)
        case rules.Balance():
            return totals.balance_breaches(scope, rule, wishes)
        case rules.InARow():
            if isinstance(rule.measure, rules.Hours):
                return rest.hours_in_a_row_breaches(scope, rule, rule.measure)
            return sequences.run_breaches(scope, rule, rule.measure, wishes)
        case rules.Always():
            return sequences.always_breaches(scope, rule)
        case rules.Rest():
            if rule.window:
                return rest.unbroken_rest_breaches(scope, rule, rule.window)
            return rest.gap_breaches(scope, rule)
        case rules.Pairing():
            return cells.pairing_breaches(scope, rule)


def _violation(
    sheet: Sheet, breach: Breach, rule: str, origin: Origin, cost: rules.Cost | None
) -> Violation:
    whole, part = divmod(breach.amount * breach.times, breach.unit)
    return Violation(
        rule=rule,
        file=origin.file,
        line=origin.line,
        hard=cost is None,
        cost=_charge(cost, breach) if cost else 0,
        priority=cost.priority if cost else None,
        kind=breach.kind,
        nurses=tuple(sheet.nurses[nurse] for nurse in breach.nurses),
        days=tuple(breach.days),
        amount=whole + part / breach.unit if part else whole,
        message=breach.message,
    )


def _charge(cost: rules.Cost, breach: Breach) -> int:
    amount, unit = breach.amount, breach.unit
    if cost.shape == "once":
        amount = unit
    elif cost.shape == "squared":
        amount, unit = amount * amount, unit * unit
    return breach.times * ((cost.weight * amount + unit - 1) // unit)
