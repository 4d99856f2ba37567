"""CP-SAT's parameters. docs/cpsat.md gives the reasons."""

from ortools.sat.python.cp_model_helper import SatParameters


def settings(
    seconds: float, deterministic_time: float, seed: int, workers: int, neighbourhoods: bool
) -> SatParameters:
    chosen = SatParameters()
    chosen.max_time_in_seconds = seconds
    chosen.max_deterministic_time = deterministic_time
    chosen.random_seed = seed % 2**31
    chosen.num_workers = workers
    chosen.catch_sigint_signal = False
    # The gap is measured in floats, which would end the search early on objectives past 2**53.
    chosen.absolute_gap_limit = 0
    return chosen
