"""Says each contract rule once: at the top level, in a shared contract, or `for` a list."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from nrpdsl.importers.phrases import unused_name
from nrpdsl.model.base import Origin
from nrpdsl.model.rules import Count, CountTest, Hours, InARow, Rule, ShiftCount, Weekends
from nrpdsl.model.selectors import DayWord, People, ShiftName, WeekdayRange
from nrpdsl.model.ward import Contract

SATURDAY_SUNDAY = WeekdayRange(first=5, last=6)


@dataclass(eq=False)
class Terms:
    """A contract as the benchmark gives it."""

    name: str
    origin: Origin
    title: str | None = None
    weekend: WeekdayRange = SATURDAY_SUNDAY
    rules: list[Rule] = field(default_factory=list)
    # Hard limits on single shifts vary so much between people that they would part every contract.
    shift_limits: list[Rule] = field(default_factory=list)
    holders: list[str] = field(default_factory=list)


@dataclass
class Factored:
    weekend: WeekdayRange
    contracts: list[Contract]
    held: dict[str, list[str]]
    rules: list[Rule]


def factor(given: Iterable[Terms], nurses: Sequence[str], taken: Collection[str]) -> Factored:
    """`taken` holds the names of nurses and groups."""
    held = [terms for terms in given if terms.holders]
    limited: dict[Rule, set[str]] = {}
    for terms in held:
        for rule in terms.shift_limits:
            limited.setdefault(rule, set()).update(terms.holders)

    weekends = {terms.weekend for terms in held}
    weekend = next(iter(weekends)) if len(weekends) == 1 else SATURDAY_SUNDAY
    general: list[Rule] = []
    if len(held) > 1:
        for terms in [t for t in held if len(t.holders) == len(nurses) and t.weekend == weekend]:
            general += terms.rules
            held.remove(terms)
    if sorted(nurse for terms in held for nurse in terms.holders) == sorted(nurses):
        held = _merge_equal(held)
        if len(held) > 1:
            general += _take_common(held, same_weekend=len(weekends) == 1)

    members: dict[str, Terms] = {}
    names = set(taken)
    for terms in held:
        if terms.rules:
            name = unused_name(_name(terms, taken), names)
            names.add(name)
            members[name] = terms
    holders = {name: set(terms.holders) for name, terms in members.items()}
    for rule in sorted(limited, key=_capped_shift):
        who = _people(limited[rule], nurses, holders)
        if who and not who.without and len(who.names) == 1 and who.names[0] in members:
            members[who.names[0]].rules.append(rule)
        else:
            general.append(rule.model_copy(update={"people": who}))

    result = Factored(weekend, [], {nurse: [] for nurse in nurses}, general)
    for name, terms in members.items():
        own = None if terms.weekend == weekend else terms.weekend
        contract = Contract(name=name, weekend=own, rules=tuple(terms.rules), origin=terms.origin)
        result.contracts.append(contract)
        for nurse in terms.holders:
            result.held[nurse].append(name)
    return result


def _capped_shift(rule: Rule) -> str:
    """Puts the bans first, and the limits on each shift together."""
    match rule:
        case Count(test=CountTest(measure=ShiftCount(shifts=ShiftName(name=code)))):
            return code
    return ""


def _merge_equal(held: list[Terms]) -> list[Terms]:
    merged: dict[object, Terms] = {}
    for terms in held:
        first = merged.setdefault((terms.weekend, frozenset(Counter(terms.rules).items())), terms)
        if first is not terms:
            first.holders += terms.holders
    return list(merged.values())


def _take_common(held: list[Terms], same_weekend: bool) -> list[Rule]:
    common = Counter(rule for rule in held[0].rules if same_weekend or not _sees_weekend(rule))
    for terms in held[1:]:
        common &= Counter(terms.rules)
    for terms in held:
        terms.rules = list((Counter(terms.rules) - common).elements())
    return list(common.elements())


def _sees_weekend(rule: Rule) -> bool:
    if rule.on and any(isinstance(item, DayWord) for item in rule.on.items):
        return True
    if isinstance(rule, Count):
        return rule.window is not None or isinstance(rule.test.measure, Weekends)
    return isinstance(rule, InARow) and isinstance(rule.measure, Weekends)


def _name(terms: Terms, taken: Collection[str]) -> str:
    for name in (terms.name, terms.title):
        if name and name not in taken:
            return name
    for rule in terms.rules:
        match rule:
            case Count(test=test) if isinstance(test.measure, Hours) and test.bound.most:
                return f"up_to_{int(test.bound.most)}_{test.measure.unit}"
    return f"contract_{terms.name}"


def _people(
    chosen: set[str], nurses: Sequence[str], holders: Mapping[str, set[str]]
) -> People | None:
    """The shortest list, using contracts and `except`. None is everyone."""
    if len(chosen) == len(nurses):
        return None
    if len(chosen) == 1:
        return People(names=tuple(chosen))

    def listed(wanted: set[str]) -> tuple[str, ...]:
        whole = [name for name, group in holders.items() if len(group) > 1 and group <= wanted]
        rest = wanted.difference(*(holders[name] for name in whole))
        return (*whole, *(nurse for nurse in nurses if nurse in rest))

    touched = tuple(name for name, group in holders.items() if group & chosen)
    around = set[str]().union(*(holders[name] for name in touched))
    ways = [People(names=listed(chosen)), People(without=listed(set(nurses) - chosen))]
    if chosen <= around:
        ways.append(People(names=touched, without=listed(around - chosen)))
    return min(ways, key=lambda way: max(len(way.names), 1) + len(way.without) + bool(way.without))
