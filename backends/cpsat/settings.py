"""CP-SAT's parameters. docs/cpsat.md gives the reasons.

There is no wall time among them: CP-SAT would stop early, so the caller keeps it.
"""

from ortools.sat.python.cp_model_helper import SatParameters

# In the order in which workers take them up.
_EXACT_SEARCHES = ("max_lp", "quick_restart_no_lp", "core", "reduced_costs", "pseudo_costs")
_UNREWARDING = ("feasibility_pump", "rnd_var_lns", "rnd_cst_lns")


def clause_learning() -> SatParameters:
    """One worker's exact search, without a linear relaxation."""
    chosen = SatParameters()
    chosen.num_workers = 1
    chosen.catch_sigint_signal = False
    # The gap is measured in floats, which would end the search early on objectives past 2**53.
    chosen.absolute_gap_limit = chosen.relative_gap_limit = 0
    chosen.linearization_level = 0
    chosen.max_presolve_iterations = 1
    chosen.cp_model_probing_level = 0
    chosen.symmetry_level = 0
    chosen.use_sat_inprocessing = False
    chosen.use_lns = False
    return chosen


def core_guided() -> SatParameters:
    """Assumes that nothing costs, and gives up as few of those assumptions as it must."""
    chosen = clause_learning()
    chosen.optimize_with_core = True
    chosen.core_minimization_level = 1
    chosen.cover_optimization = False
    return chosen


def feasibility_jump() -> SatParameters:
    """One worker's local search, which proves nothing beyond presolve."""
    chosen = clause_learning()
    chosen.use_ls_only = True
    return chosen


def relaxation() -> SatParameters:
    """One worker's exact search. It solves the whole relaxation, clauses included, with no cuts."""
    chosen = clause_learning()
    chosen.linearization_level = 2
    chosen.add_lp_constraints_lazily = False
    chosen.root_lp_iterations = 100_000
    chosen.cut_level = 0
    return chosen


def lazy_relaxation() -> SatParameters:
    """For a short search: rows join the relaxation when broken, so that branching starts soon."""
    chosen = relaxation()
    chosen.add_lp_constraints_lazily = True
    return chosen


def portfolio(workers: int, neighbourhoods: bool) -> SatParameters:
    """Exact searches side by side, with or without CP-SAT's own neighbourhood search."""
    chosen = relaxation()
    chosen.num_workers = workers
    chosen.use_lns = neighbourhoods
    if neighbourhoods or workers > 1:
        exact = max(1, workers // 2) if neighbourhoods else workers
        chosen.subsolvers.extend(_EXACT_SEARCHES[:exact])
        chosen.num_full_subsolvers = min(exact, len(_EXACT_SEARCHES))
        chosen.ignore_subsolvers.extend(_UNREWARDING)
        chosen.merge_text_format('subsolver_params { name: "lns_base" linearization_level: 2 }')
    if neighbourhoods and workers == 1:
        # A lone worker takes turns, which must be short or the first roster comes late.
        chosen.interleave_search = True
        chosen.interleave_batch_size = 1
        chosen.merge_text_format('subsolver_params { name: "max_lp" root_lp_iterations: 500 }')
    return chosen
