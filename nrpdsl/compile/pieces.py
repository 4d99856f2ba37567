"""Primitives as pieces of rules, which can be cut down to some people or days."""

from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import groupby

from nrpdsl.problem import Cell, Pattern, Penalty, Problem, Run, Sum, Tally

Piece = Cell | Pattern | Run | Sum
# People or days that can only be kept or left out together.
Mark = tuple[int, ...]


def pieces_of(problem: Problem) -> list[Piece]:
    return [*problem.cells, *problem.patterns, *problem.runs, *problem.sums]


def is_hard(piece: Piece) -> bool:
    return (piece.cost if isinstance(piece, Cell | Pattern) else piece.penalty) is None


def made_hard(piece: Piece) -> Piece:
    if isinstance(piece, Cell | Pattern):
        return piece._replace(cost=None)
    return piece._replace(penalty=None)


def hard_pieces(problem: Problem) -> list[Piece]:
    return list(filter(is_hard, pieces_of(problem)))


def by_rule(pieces: Iterable[Piece]) -> dict[int, list[Piece]]:
    """In the order of the rules."""
    ordered = sorted(pieces, key=lambda piece: piece.rule)
    return {rule: list(own) for rule, own in groupby(ordered, lambda piece: piece.rule)}


def with_pieces(problem: Problem, pieces: Sequence[Piece]) -> Problem:
    return replace(
        problem,
        cells=tuple(piece for piece in pieces if isinstance(piece, Cell)),
        patterns=tuple(piece for piece in pieces if isinstance(piece, Pattern)),
        runs=tuple(piece for piece in pieces if isinstance(piece, Run)),
        sums=tuple(piece for piece in pieces if isinstance(piece, Sum)),
    )


def tallies_of(problem: Problem, total: Sum) -> list[Tally]:
    parts = total.range.parts + (total.when.parts if total.when else ())
    return [problem.tallies[index] for index, _ in parts]


def softened(problem: Problem, piece: Piece, weight: int) -> Piece:
    """Costs `weight` for each duty's worth by which it is missed."""
    if isinstance(piece, Cell | Pattern):
        return piece._replace(cost=weight)
    if isinstance(piece, Run):
        return piece._replace(penalty=Penalty(weight))
    worth = duty_worth(problem, piece)
    return piece._replace(penalty=Penalty(weight * worth.denominator, unit=worth.numerator))


def duty_worth(problem: Problem, total: Sum) -> Fraction:
    """The most steps that one duty adds to the sum, and at least 1."""
    amounts = (
        max(term.weights) * abs(factor)
        for index, factor in total.range.parts
        for term in problem.tallies[index].cells
    )
    return Fraction(max([total.step, *amounts]), total.step)


class People:
    """Cuts pieces by who they bind."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    def of(self, piece: Piece) -> Mark:
        if not isinstance(piece, Sum):
            return piece.nurses
        tallies = tallies_of(self._problem, piece)
        if len(tallies) == 1:
            return tallies[0].nurses
        return tuple(sorted({nurse for tally in tallies for nurse in tally.nurses}))

    def are_linked_by(self, piece: Piece) -> bool:
        return isinstance(piece, Sum) and len(self.of(piece)) > 1

    def marks(self, piece: Piece) -> list[Mark]:
        return [self.of(piece)] if isinstance(piece, Sum) else [(n,) for n in piece.nurses]

    def keeping(self, piece: Piece, marks: Container[Mark]) -> Iterator[Piece]:
        if isinstance(piece, Sum):
            if self.of(piece) in marks:
                yield piece
        elif nurses := tuple(nurse for nurse in piece.nurses if (nurse,) in marks):
            yield piece._replace(nurses=nurses)


class Days:
    """Cuts pieces by the days that they look at."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    def of(self, piece: Piece) -> Mark:
        return tuple(sorted({day for mark in self.marks(piece) for day in mark}))

    def marks(self, piece: Piece) -> list[Mark]:
        if isinstance(piece, Cell):
            return [(day,) for day in piece.days]
        if isinstance(piece, Pattern):
            return [_span(start, piece.steps) for start in piece.starts]
        if isinstance(piece, Run):
            return list(map(tuple, piece.slots))
        days: set[int] = set()
        for tally in tallies_of(self._problem, piece):
            days.update(*(term.days for term in tally.cells))
            days.update(*(_span(s, term.steps) for term in tally.matches for s in term.starts))
        return [tuple(sorted(days))]

    def keeping(self, piece: Piece, marks: Container[Mark]) -> Iterator[Piece]:
        if isinstance(piece, Cell):
            if days := tuple(day for day in piece.days if (day,) in marks):
                yield piece._replace(days=days)
        elif isinstance(piece, Pattern):
            if starts := tuple(s for s in piece.starts if _span(s, piece.steps) in marks):
                yield piece._replace(starts=starts)
        elif isinstance(piece, Run):
            for kept, slots in groupby(piece.slots, lambda slot: tuple(slot) in marks):
                if kept:
                    yield _part_of_run(piece, tuple(slots))
        elif self.marks(piece)[0] in marks:
            yield piece

    def within(self, pieces: Iterable[Piece], days: Container[int]) -> list[Piece]:
        """What can be judged from those days alone."""
        kept: list[Piece] = []
        for piece in pieces:
            marks = {mark for mark in self.marks(piece) if all(day in days for day in mark)}
            kept += self.keeping(piece, marks) if marks else ()
        return kept


def _span(start: int, steps: Sequence[int]) -> Mark:
    return tuple(range(start, start + len(steps)))


def _part_of_run(run: Run, slots: tuple[range, ...]) -> Run:
    """A cut end is open, so that the part asks no more than the whole."""
    part = run._replace(slots=slots, open_end=run.open_end or slots[-1] != run.slots[-1])
    return part if slots[0] == run.slots[0] else part._replace(before=0, open_start=True)
