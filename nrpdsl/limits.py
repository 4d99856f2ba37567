"""The largest input that is accepted."""

NURSES = 2_000
DAYS = 732
VALUES = 250
CELL_VALUES = 50_000_000
TEXT_BYTES = 20_000_000
# Also what a workbook may unpack to.
XML_BYTES = 50_000_000
SHEET_CELLS = 5_000_000
NESTING = 32
# Leaves room in 64 bits to add and subtract a few costs.
COST = 2**61
# Cells, patterns, runs and sums that a ward may compile to.
PRIMITIVES = 3_000_000
AUTOMATON_STATES = 30_000
