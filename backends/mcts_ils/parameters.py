"""The constants of Goh et al., and the few that their paper leaves open."""

from typing import Literal, Self

from pydantic import Field, model_validator

from nrpdsl.solving.backend import Parameters

_MOVE = "(horizontal|vertical|extraction)"


class MctsIlsParameters(Parameters):
    c: float = Field(default=5.0, ge=0, description="weight of exploration in the tree policy")
    decay: float = Field(
        default=0.9999, gt=0, le=1, description="factor on c after each exploration"
    )
    policy: Literal["random", "ucb", "simulation"] = Field(
        default="random", description="value + c * random, UCB, or no tree at all"
    )
    explorations: int = Field(
        default=200_000, ge=1, le=10**7, description="most explorations for a nurse"
    )
    patience: int = Field(
        default=200,
        ge=1,
        description="explorations without a better row before hill climbing is tried",
    )
    climb: int = Field(
        default=2000, ge=0, le=10**6, description="hill-climbing proposals for each day, each time"
    )
    moves: str = Field(
        default="horizontal+vertical+extraction",
        pattern=rf"^{_MOVE}(\+{_MOVE})*$",
        description="the neighbourhoods, in order",
    )
    descent_block: int = Field(default=4, ge=1, le=732, description="longest block in the descent")
    exchange_pass: float = Field(
        default=1.0,
        gt=0,
        le=1e6,
        description="exchanges for each nurse and day in one pass of the descent",
    )
    extraction_pass: float = Field(
        default=1.0,
        gt=0,
        le=1e6,
        description="extractions for each nurse, day and shift in one pass",
    )
    pass_growth: float = Field(
        default=1.05,
        ge=1,
        le=10,
        description="factor on the passes after a descent without a new best",
    )
    shortest_kick: int = Field(
        default=5, ge=1, le=732, description="shortest block in the perturbation"
    )
    longest_kick: int = Field(
        default=7, ge=1, le=732, description="longest block in the perturbation"
    )
    change: float = Field(
        default=0.05, ge=0, description="share by which a perturbation moves the cost"
    )
    step: float = Field(
        default=0.01, gt=0, description="share by which the accepted cost rises each round"
    )

    @model_validator(mode="after")
    def _kicks_in_order(self) -> Self:
        if self.shortest_kick > self.longest_kick:
            raise ValueError("shortest_kick is more than longest_kick")
        return self
