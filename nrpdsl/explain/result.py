"""What an explanation holds."""

from dataclasses import dataclass
from typing import Literal

from nrpdsl.language import rule_text
from nrpdsl.model.rules import Rule
from nrpdsl.model.ward import Leave, Nurse, Role, Shift
from nrpdsl.score.result import Violation


@dataclass(frozen=True)
class Shortfall:
    """Figures that show, by counting alone, that no roster exists."""

    file: str
    line: int
    message: str


@dataclass(frozen=True)
class Culprit:
    """A rule or a declaration, with the people and days for which it takes part in a conflict."""

    # The rule's label, else its text.
    rule: str
    file: str
    line: int
    nurses: tuple[str, ...]
    # Indexes into the period.
    days: tuple[int, ...]
    message: str


@dataclass(frozen=True)
class Explanation:
    """`infeasible` and `feasible` are proven; `unknown` means that time ran out first."""

    status: Literal["feasible", "infeasible", "unknown"]
    # Rules that cannot hold together, given the `facts` that declarations lay down.
    conflict: tuple[Culprit, ...] = ()
    facts: tuple[Culprit, ...] = ()
    # Whether it is proven that the others can hold once any one of those rules is dropped.
    minimal: bool = False
    shortfalls: tuple[Shortfall, ...] = ()
    # The hard breaches of a roster that breaks as little as was found, and whether that is least.
    remedy: tuple[Violation, ...] = ()
    smallest: bool = False


def title_of(statement: Rule | Nurse | Role | Shift | Leave) -> str:
    match statement:
        case Nurse():
            return f"nurse {statement.name}"
        case Role():
            return f"role {statement.name}"
        case Shift():
            return f"shift {statement.code}"
        case Leave():
            return f"leave {statement.code}"
    return statement.label or rule_text(statement)
