"""The largest input that is accepted. See docs/limits.md."""

NURSES = 2_000
DAYS = 732
VALUES = 250
CELL_VALUES = 50_000_000
TEXT_BYTES = 20_000_000
# Also what a workbook may unpack to.
XML_BYTES = 50_000_000
SHEET_CELLS = 5_000_000
# About as many as in the largest roster that fits in an XML file.
XML_ELEMENTS = 3_000_000
STATEMENT_WORDS = 50_000
NESTING = 32
# Leaves room in 64 bits to add and subtract a few costs.
COST = 2**61
# Cells, patterns, runs and sums that a ward may compile to.
PRIMITIVES = 3_000_000
AUTOMATON_STATES = 30_000
AUTOMATON_ARCS = 3_000_000


def excess(nurses: int, days: int, values: int) -> str | None:
    """Names the limit that a ward of this size passes, if any."""
    for what, size, limit in (
        ("nurses", nurses, NURSES),
        ("days", days, DAYS),
        ("different values a day", values, VALUES),
        ("nurses × days × values a day", nurses * days * values, CELL_VALUES),
    ):
        if size > limit:
            return f"too many {what}: the limit is {limit:,}"
    return None
