"""One copy of a rule, with the people and days that it covers."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from nrpdsl.model.names import Binding
from nrpdsl.model.roster import SOME_WORK
from nrpdsl.model.rules import Rule
from nrpdsl.model.selectors import Pattern, People, ShiftName, Shifts, ShiftWord
from nrpdsl.model.ward import Contract
from nrpdsl.score.days import DaySet
from nrpdsl.score.result import Kind
from nrpdsl.score.sheet import Among, Duties, Members, Sheet
from nrpdsl.score.wording import days_text


class Breach(NamedTuple):
    kind: Kind
    nurses: Sequence[int]
    days: Sequence[int]
    amount: int
    message: str
    # How much of `amount` makes one of the rule's units: 60 for hours kept as minutes.
    unit: int = 1
    # The number of equal breaches that this stands for.
    times: int = 1


class Scope:
    def __init__(
        self, sheet: Sheet, rule: Rule, contract: Contract | None, among: Among, binding: Binding
    ) -> None:
        self.sheet = sheet
        self.calendar = sheet.calendar
        self.rule = rule
        self.contract = contract
        self.among = among
        self.binding = binding
        self.weekend = sheet.names.weekend(contract)
        self.on = sheet.calendar.chosen(rule.on, contract)

    def narrowed(self, people: People | None) -> Among:
        return self.among if people is None else (people, *self.among)

    def members(self, people: People | None = None) -> Members:
        return self.sheet.members(self.narrowed(people))

    def select(self, shifts: Shifts) -> Duties:
        return self.sheet.names.select(shifts, self.binding)

    def steps(self, pattern: Pattern) -> list[Duties]:
        return [self.select(step) for step in self.sheet.names.steps(pattern)]

    def starts(self, pattern: Pattern) -> DaySet:
        return self.calendar.chosen(pattern.starting, self.contract)

    def when(self, days: Sequence[int]) -> str:
        return days_text(self.sheet.ward.period, days)

    def shifts_text(self, shifts: Shifts) -> str:
        if isinstance(shifts, ShiftName):
            return self.binding.get(shifts.name, shifts.name)
        if isinstance(shifts, ShiftWord):
            return shifts.word
        chosen = self.select(shifts) - {SOME_WORK}
        duties = [duty for duty in self.sheet.names.duties if duty in chosen]
        # A shift's name already stands for its roles.
        plain = [duty for duty in duties if not duty.role or duty._replace(role=None) not in chosen]
        return " or ".join(str(duty) or "free" for duty in plain) or "no duty"

    def pattern_text(self, pattern: Pattern) -> str:
        return " then ".join(map(self.shifts_text, self.sheet.names.steps(pattern)))


def scopes(sheet: Sheet, *kinds: type) -> Iterator[Scope]:
    """Every copy of every rule, or of those of some kinds."""
    holders = {
        contract.name: (People(names=(contract.name,)),) for contract in sheet.ward.contracts
    }
    for rule, contract in sheet.ward.all_rules():
        if not kinds or isinstance(rule, kinds):
            among: Among = holders[contract.name] if contract else ()
            if rule.people:
                among = (rule.people, *among)
            for binding in sheet.names.bindings(rule) if rule.each else ({},):
                yield Scope(sheet, rule, contract, among, binding)
