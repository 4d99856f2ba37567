"""The constants of Rahimian et al., and the few that their paper leaves open."""

from pydantic import Field

from nrpdsl.solving.backend import Parameters


class IpVnsParameters(Parameters):
    configuration: int = Field(
        default=3,
        ge=1,
        le=3,
        description="what is ruined: 1 nurses; 2 also days and weeks; 3 also cells",
    )
    increment: float = Field(
        default=0.1, ge=0, le=1, description="rise of the least ruined share after each cycle"
    )
    vns_share: float = Field(
        default=0.7, ge=0, le=1, description="share of the run before CP-SAT gets the whole ward"
    )
    greedy_cycles: int = Field(
        default=100, ge=1, le=10**6, description="most first rows drawn for a nurse"
    )
    descent_iterations: int = Field(
        default=50_000, ge=0, description="most neighbourhoods explored in one descent"
    )
    descent_patience: int = Field(
        default=5, ge=1, description="neighbourhoods in a row without a gain that end a descent"
    )
    multi_days: int = Field(default=3, ge=2, le=4, description="days in a multi-exchange")
    block_days: int = Field(default=4, ge=1, le=732, description="days in a block exchange")
    cycle_nurses: int = Field(default=3, ge=2, le=4, description="nurses in a 3-exchange")
    sample: int = Field(
        default=20_000,
        ge=1,
        le=200_000,
        description="moves drawn from a neighbourhood that has more",
    )
    ip_time: float = Field(
        default=0.15, gt=0, le=1e6, description="CP-SAT's deterministic seconds for one recreation"
    )
    ip_growth: float = Field(
        default=1.1, ge=1, le=10, description="factor on that time after a cycle without a gain"
    )
    drift: float = Field(
        default=200.0,
        ge=0,
        le=1e6,
        description="exchanges for each nurse and day, kept unless they cost",
    )
    ip_variables: int = Field(
        default=2000,
        ge=1,
        le=10**9,
        description="most choices that the first recreations leave open",
    )
    shrink: float = Field(
        default=0.7,
        gt=0,
        le=1,
        description="factor on a ruin's size after CP-SAT failed to finish it",
    )
