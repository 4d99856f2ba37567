"""Explains why a ward has no roster."""

import threading
from collections.abc import Sequence
from dataclasses import replace

from nrpdsl.compile import Compiled
from nrpdsl.errors import InternalError
from nrpdsl.explain.conflict import ConflictSearch
from nrpdsl.explain.counting import Proof, compile_hard_rules, counting_proofs
from nrpdsl.explain.culprits import culprit
from nrpdsl.explain.judge import Judge
from nrpdsl.explain.pieces import Days
from nrpdsl.explain.remedy import least_breach
from nrpdsl.explain.result import Explanation
from nrpdsl.model.ward import Ward
from nrpdsl.problem import Cell
from nrpdsl.score.scorer import score
from nrpdsl.solving.settings import Settings

# After a search has used up its time, its explanation may still take this long.
_LEAST_SECONDS = 1.0


def explain(ward: Ward, time_limit: float | None = None, workers: int | None = None) -> Explanation:
    """Finds a minimal set of rules that cannot hold together, and the smallest way out.

    The time limit is 60 s unless given.
    """
    settings = Settings.checked("cpsat", time_limit, workers, None)
    return Inquiry(ward, settings, threading.Event()).explanation()


class Inquiry:
    """One explanation within the settings' time.

    `spent` is the time of a search that has already proved the ward impossible. `changed` is the
    problem that it searched, if that was not the ward's own.
    """

    def __init__(
        self,
        ward: Ward,
        settings: Settings,
        interrupt: threading.Event,
        spent: float | None = None,
        changed: Compiled | None = None,
    ) -> None:
        self._ward, self._proven, self._is_changed = ward, spent is not None, changed is not None
        self._compiled = changed or compile_hard_rules(ward)
        seconds = settings.seconds
        if spent is not None:
            seconds = max(_LEAST_SECONDS, seconds - spent)
        self._judge = Judge(self._compiled.problem, seconds, settings.workers, interrupt)
        self._search = ConflictSearch(self._compiled, self._judge)

    def explanation(self) -> Explanation:
        ward, compiled, search = self._ward, self._compiled, self._search
        proofs = [] if self._is_changed else counting_proofs(ward, compiled)
        found = self._conflict(proofs)
        if found.status != "infeasible" or self._is_changed:
            return found
        answer = least_breach(self._judge, search, self._rules)
        if answer.grid is None:
            return found
        scored = score(ward, compiled.roster(answer.grid))
        if scored.feasible:
            raise InternalError("the ward was found impossible, yet it has a roster")
        remedy = tuple(violation for violation in scored.violations if violation.hard)
        return replace(found, remedy=remedy, smallest=answer.proven)

    def _conflict(self, proofs: Sequence[Proof]) -> Explanation:
        ward, compiled, search = self._ward, self._compiled, self._search
        if proofs:
            proof = min(proofs, key=lambda each: len(each.pieces) * len(each.days))
            cells = [piece for piece in search.hard if isinstance(piece, Cell)]
            pieces = Days(compiled.problem).within(cells, set(proof.days))
            pieces += [piece for piece in proof.pieces if not isinstance(piece, Cell)]
        else:
            answer, pieces = search.find()
            if answer.grid is not None:
                if self._proven or not score(ward, compiled.roster(answer.grid)).feasible:
                    raise InternalError("the searches and the scorer disagree about this ward")
                return Explanation("feasible")
            if not answer.impossible:
                if not self._proven:
                    return Explanation("unknown")
                pieces = search.hard
        pieces, minimal = search.minimise(pieces)
        pieces = search.narrow(pieces)
        named = sorted({piece.rule for piece in pieces if piece.rule < len(compiled.sources)})
        self._rules = search.rules.intersection(named)
        return Explanation(
            "infeasible",
            tuple(culprit(ward, compiled, rule, pieces) for rule in named if rule in self._rules),
            tuple(culprit(ward, compiled, r, pieces) for r in named if r not in self._rules),
            minimal,
            tuple(proof.shortfall for proof in proofs),
        )
