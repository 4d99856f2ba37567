"""The constants of price and dive. One set serves every ward."""

from pydantic import Field

from nrpdsl.solving.backend import Parameters


class ColgenParameters(Parameters):
    rho: float = Field(
        0.5,
        ge=1e-3,
        le=1e3,
        description="price step, in units of smallest weight ** 0.25 * largest weight ** 0.75",
    )
    table: float = Field(
        1.2e7, ge=0, le=1e8, description="memory budget: entries in one nurse's pricing table"
    )
    beam: int = Field(16, ge=3, le=1000, description="rows followed when a total is left out")
    columns: int = Field(40, ge=8, le=1000, description="rows kept for each nurse")
    sweeps: int = Field(24, ge=4, le=1000, description="mixing sweeps after each pricing sweep")
    rounds: int = Field(60, ge=2, le=10**5, description="pricing sweeps in a dive on a part")
