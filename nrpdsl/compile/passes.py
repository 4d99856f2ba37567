"""Sends each rule to the pass for its form."""

from nrpdsl.compile import balance, cells, cover, pairs, rest, runs, totals
from nrpdsl.compile.builder import Builder
from nrpdsl.compile.clock import Clock
from nrpdsl.compile.compiled import Compiled, Source
from nrpdsl.compile.priorities import scaled
from nrpdsl.compile.scope import Lookup, Scope
from nrpdsl.compile.wishes import Wishes
from nrpdsl.model import rules
from nrpdsl.model.ward import Ward


def compile_ward(ward: Ward) -> Compiled:
    """Raises InputError for a ward whose size or costs pass a limit."""
    lookup = Lookup(ward)
    out = Builder(lookup)
    wishes = Wishes(lookup)
    clock = Clock(lookup)
    for rule, contract in ward.all_rules():
        out.begin(Source(rule, contract))
        if rule.cost and not rule.cost.weight:
            continue
        for binding in lookup.names.bindings(rule):
            _add_rule(out, Scope(lookup, rule, contract, binding), wishes, clock)
    cells.add_bars(out, lookup, wishes)
    out.flush()
    return scaled(lookup, out)


def _add_rule(out: Builder, scope: Scope, wishes: Wishes, clock: Clock) -> None:
    match rule := scope.rule:
        case rules.Assign():
            cells.add_assignment(out, scope, rule)
        case rules.Cover():
            cover.add_cover(out, scope, rule, clock)
        case rules.Count():
            totals.add_total(out, scope, rule, wishes)
        case rules.InARow(measure=rules.Hours()):
            rest.add_hours_in_a_row(out, scope, rule, clock)
        case rules.InARow():
            runs.add_run(out, scope, rule, wishes)
        case rules.Always():
            runs.add_always(out, scope, rule)
        case rules.Rest(window=None):
            rest.add_rest(out, scope, rule, clock)
        case rules.Rest():
            rest.add_unbroken_rest(out, scope, rule, clock)
        case rules.Pairing(kind="together"):
            pairs.add_together(out, scope, rule)
        case rules.Pairing():
            pairs.add_apart(out, scope, rule)
        case rules.Balance():
            balance.add_balance(out, scope, rule, wishes)
