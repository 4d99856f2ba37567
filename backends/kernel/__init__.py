"""What the numba backends share: automata, running totals and moves."""
