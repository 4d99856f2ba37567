"""The solvers. The core finds them through the entry-point group `nrpdsl.backends`."""
