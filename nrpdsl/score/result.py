"""What the scorer says of a roster."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Literal, NamedTuple

from nrpdsl.model.rules import PRIORITIES, Priority

# "unfilled" is cover below its lower limit, "cover" is cover above its upper one, and "request" is
# a refused request. "role" and "employment" break a declaration.
Kind = Literal[
    "unfilled",
    "cover",
    "request",
    "fix",
    "total",
    "run",
    "pattern",
    "rest",
    "pairing",
    "balance",
    "role",
    "employment",
]


@dataclass(frozen=True, slots=True)
class Violation:
    """One breach. A hard one costs 0 and has no priority."""

    # The rule's label, else its text.
    rule: str
    file: str
    line: int
    hard: bool
    cost: int
    priority: Priority | None
    kind: Kind
    # Empty where the breach is the ward's, as with cover.
    nurses: tuple[str, ...]
    # Indexes into the period, in order, and never empty.
    days: tuple[int, ...]
    # By how much the rule is missed, in the unit in which it is written.
    amount: float
    message: str


class RuleCost(NamedTuple):
    """The breaches of one rule, added up."""

    rule: str
    file: str
    line: int
    hard: bool
    priority: Priority | None
    breaches: int
    cost: int


@dataclass(frozen=True)
class Score:
    """`cost` is all soft costs added up, whatever their priority."""

    cost: int
    violations: tuple[Violation, ...]

    @property
    def hard_violations(self) -> int:
        return sum(violation.hard for violation in self.violations)

    @property
    def feasible(self) -> bool:
        return not self.hard_violations

    @property
    def cost_by_priority(self) -> dict[Priority, int]:
        """All three priorities, highest first."""
        costs = dict.fromkeys(PRIORITIES, 0)
        for violation in self.violations:
            if violation.priority:
                costs[violation.priority] += violation.cost
        return costs

    @property
    def cost_by_rule(self) -> tuple[RuleCost, ...]:
        """Each broken rule: hard ones first, then by priority, the costliest first."""
        costs: dict[tuple[str, str, int, bool, Priority | None], list[int]] = defaultdict(list)
        for v in self.violations:
            costs[v.rule, v.file, v.line, v.hard, v.priority].append(v.cost)
        rules = [RuleCost(*rule, len(each), sum(each)) for rule, each in costs.items()]
        ranks = (None, *PRIORITIES)
        return tuple(sorted(rules, key=lambda rule: (ranks.index(rule.priority), -rule.cost)))

    @property
    def cost_by_nurse(self) -> dict[str, int]:
        """Those who bear a cost, the most first. A breach by several is split among them.

        Cover is nobody's, so these add up to `cost` less the cost of cover.
        """
        costs: dict[str, int] = defaultdict(int)
        for violation in self.violations:
            if violation.cost and violation.nurses:
                share, left_over = divmod(violation.cost, len(violation.nurses))
                for position, nurse in enumerate(violation.nurses):
                    costs[nurse] += share + (position < left_over)
        return dict(sorted(costs.items(), key=lambda item: -item[1]))
