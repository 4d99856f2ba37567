"""The constants of Anwar et al., and the few that their paper leaves open."""

from pydantic import Field

from nrpdsl.solving.backend import Parameters


class HarmonyParameters(Parameters):
    hms: int = Field(default=10, ge=1, le=1000, description="sequences and rosters in the memories")
    hmcr: float = Field(
        default=0.99, ge=0, le=1, description="chance that a heuristic comes from memory"
    )
    hml: int = Field(default=10, ge=1, le=10_000, description="heuristics in a sequence")
    ni: int = Field(
        default=50_000,
        ge=0,
        le=10**15,
        description="iterations, unless --iterations gives their number",
    )
    shuffle_starts: int = Field(
        default=2, ge=1, le=32, description="first days that the shuffle tries for each length"
    )
    ties: bool = Field(
        default=True, description="a heuristic keeps a swap that leaves the cost as it is"
    )
    start_block: int = Field(
        default=4,
        ge=1,
        le=28,
        description="most days in a row that the first rosters assign at once",
    )
