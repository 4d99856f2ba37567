"""Writes a CP-SAT model directly, folding constants and completing the hint as it goes.

A literal is a variable's index, or `~index` for its negation. Variable 0 is always 1.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from ortools.sat.python.cp_model_helper import CpModelProto

from nrpdsl.compile.sum_arrays import UNBOUNDED

Literals = NDArray[np.int32]
TRUE, FALSE = 0, ~0
_ROWS_BETWEEN_POLLS = 4096


class Stopped(Exception):
    """The caller asked to stop before the model was whole."""


class Linear(NamedTuple):
    """A sum that lies from `low` to `high`, and comes to `hinted` in the hint."""

    variables: list[int]
    factors: list[int]
    constant: int
    low: int
    high: int
    hinted: int

    def value(self, solution: Sequence[int]) -> int:
        terms = zip(self.variables, self.factors, strict=True)
        return self.constant + sum(solution[variable] * factor for variable, factor in terms)


class Model:
    def __init__(self, should_stop: Callable[[], bool]) -> None:
        self.proto = CpModelProto()
        self.hint: list[int] = []
        # Factors by variable. Those in `costs` follow from the grid alone; those in `slack_costs`
        # may be higher than they need be in a solution that is not optimal.
        self.costs: dict[int, int] = {}
        self.slack_costs: dict[int, int] = {}
        self.offset = 0
        self._should_stop = should_stop
        self._add_variable = self.proto.variables.add
        self._add_constraint = self.proto.constraints.add
        self._conjunctions: dict[frozenset[int], int] = {}
        self.variable(1, low=1)

    def poll(self) -> None:
        if self._should_stop():
            raise Stopped

    def rows(self, table: NDArray[np.integer]) -> Iterator[list[int]]:
        """The rows as lists, with a chance to stop now and then."""
        for first in range(0, len(table), _ROWS_BETWEEN_POLLS):
            self.poll()
            yield from table[first : first + _ROWS_BETWEEN_POLLS].tolist()

    def variable(self, hinted: int, high: int = 1, low: int = 0) -> int:
        self._add_variable().domain.extend((low, high))
        self.hint.append(int(hinted))
        return len(self.hint) - 1

    def hinted(self, literal: int) -> int:
        return self.hint[literal] if literal >= 0 else 1 - self.hint[~literal]

    def clause(self, literals: Iterable[int]) -> None:
        self._add_constraint().bool_or.literals.extend(literals)

    def exactly_one(self, literals: Iterable[int]) -> None:
        self._add_constraint().exactly_one.literals.extend(literals)

    def at_most_one(self, literals: Iterable[int]) -> None:
        self._add_constraint().at_most_one.literals.extend(literals)

    def linear(
        self,
        variables: list[int],
        factors: list[int],
        low: int,
        high: int,
        when: Sequence[int] = (),
    ) -> None:
        if low > high:
            self.clause([~literal for literal in when])
            return
        constraint = self._add_constraint()
        if when:
            constraint.enforcement_literal.extend(when)
        linear = constraint.linear
        linear.vars.extend(variables)
        linear.coeffs.extend(factors)
        linear.domain.extend((low, high))

    def square(self, variable: int, high: int) -> int:
        square = self.variable(self.hint[variable] ** 2, high**2)
        product = self._add_constraint().int_prod
        for side, held in (
            (product.target, square),
            (product.exprs.add(), variable),
            (product.exprs.add(), variable),
        ):
            side.vars.append(held)
            side.coeffs.append(1)
        return square

    def charge(self, literal: int, cost: int) -> None:
        if literal < 0:
            self.offset += cost
            literal, cost = ~literal, -cost
        self.costs[literal] = self.costs.get(literal, 0) + cost

    def hinted_cost(self) -> int:
        costs = self.costs | self.slack_costs
        return self.offset + sum(cost * self.hint[variable] for variable, cost in costs.items())

    def limit_costs(self, most: int, step: int) -> None:
        """Turns all that was charged so far, in multiples of `step`, into a constraint."""
        costs = self.costs | self.slack_costs
        factors = [cost // step for cost in costs.values()]
        self.linear(list(costs), factors, -UNBOUNDED, (most - self.offset) // step)
        self.costs, self.slack_costs, self.offset = {}, {}, 0

    def all_of(self, parts: Sequence[Literals]) -> Literals:
        """Place by place, a literal that is true exactly when all the parts are."""
        if len(parts) == 1:
            return parts[0]
        certain, undecided, table = _split(parts)
        result = np.where(certain, np.int32(TRUE), np.int32(FALSE))
        result[undecided] = [self._conjunction(row) for row in self.rows(table)]
        return result

    def penalise(self, parts: Sequence[Literals], cost: int | None) -> None:
        """Charges each place where all the parts are true, or bars it if `cost` is None."""
        if cost == 0:
            return
        certain, _, table = _split(parts)
        if cost is None:
            if certain.any():
                self.clause([FALSE])
            for row in self.rows(table):
                self.clause([~literal for literal in row if literal != TRUE])
        else:
            self.offset += cost * int(certain.sum())
            for row in self.rows(table):
                self.charge(self._conjunction(row), cost)

    def _conjunction(self, row: list[int]) -> int:
        literals = frozenset(row) - {TRUE}
        if len(literals) == 1:
            return min(literals)
        if literals not in self._conjunctions:
            every = self.variable(all(map(self.hinted, literals)))
            self.clause([every, *(~literal for literal in literals)])
            implication = self._add_constraint()
            implication.enforcement_literal.append(every)
            implication.bool_and.literals.extend(list(literals))
            self._conjunctions[literals] = every
        return self._conjunctions[literals]


def _split(parts: Sequence[Literals]) -> tuple[NDArray[np.bool_], NDArray[np.bool_], Literals]:
    """Where all parts are true, where that is undecided, and a row of parts for each of those."""
    stack = np.array(parts)
    certain = (stack == TRUE).all(axis=0)
    undecided = (stack != FALSE).all(axis=0) & ~certain
    return certain, undecided, stack[:, undecided].T
