"""The constants of Cheng et al., whose paper names them but gives no values."""

from pydantic import Field

from nrpdsl.solving.backend import Parameters


class SpMctsParameters(Parameters):
    c: float = Field(default=0.5, ge=0, le=1e9, description="weight of exploration in the UCT")
    d: float = Field(default=0.1, ge=0, le=1e9, description="added to the variance term of the UCT")
    soft_score: float = Field(
        default=0.3,
        gt=0,
        le=1e9,
        description="what a roster without cost scores above the base of 1",
    )
    nodes: int = Field(
        default=2_000_000,
        ge=1,
        le=10**8,
        description="most nodes in a worker's tree, of 32 bytes each",
    )
    redraws: int = Field(
        default=20,
        ge=0,
        le=100,
        description="times that a play-out draws a row again after a dead end",
    )
    patience: int = Field(
        default=2_000_000,
        ge=1,
        description="cells played without a feasible roster before one is repaired",
    )
