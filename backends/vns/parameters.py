"""The constants of Abdelghany et al., and the few that their paper leaves open."""

from pydantic import Field

from nrpdsl.solving.backend import Parameters


class VnsParameters(Parameters):
    first_stage: float = Field(
        default=0.5, ge=0, le=1, description="share of the run spent on cover"
    )
    longest_block: int = Field(
        default=5, ge=1, le=732, description="days in the longest swapped block"
    )
    weekend_swaps: bool = Field(
        default=True, description="also swap Saturday and Sunday as a block"
    )
    vertical_swaps: float = Field(
        default=10.0,
        gt=0,
        le=1e6,
        description="swaps tried for each nurse and day, over the block's length",
    )
    horizontal_swaps: float = Field(
        default=10.0, gt=0, le=1e6, description="the same, for swaps within one nurse's row"
    )
    ties: bool = Field(
        default=True, description="also accept swaps that leave the penalty as it is"
    )
    drop_surplus: bool = Field(
        default=True, description="also turn surplus shifts that fill no shortage into days off"
    )
    top_up_rounds: int = Field(
        default=50,
        ge=0,
        le=10**6,
        description="rounds of swaps and added shifts that finish the first rows",
    )
