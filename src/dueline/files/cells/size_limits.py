"""Sizes past which input is refused at once. All are far above what a real job list needs."""

import os
import sys

MOST_FILE_BYTES = 512 << 20
MOST_UNPACKED_BYTES = 1024 << 20
MOST_PACKING_RATIO = 200
MOST_JSON_DEPTH = 32
# Rows times columns, of one table or of the durations of every job on every machine.
MOST_CELLS = 100_000_000
# About what a row takes on its way to being a job.
_BYTES_A_ROW = 800
# One for each machine, and as many again.
MOST_COLUMNS = 200_000
# Pairs of families in a table of setups, steps that a routing makes of orders, and stops on all machines.
MOST_SETUPS = 4_000_000
MOST_STEPS = 2_000_000
MOST_STOPS = 2_000_000
# A sheet that spans more cells than this must have one in so many of them filled.
MOST_SPARSE_CELLS = 30_000_000
MOST_SPARSENESS = 100

# What Excel itself can hold.
MOST_SHEET_ROWS = 1_048_576
MOST_CELL_LETTERS = 32_767
MOST_SHEET_NAME_LETTERS = 31


def find_row_limit() -> int:
    """As many as this process has memory for, so that more are refused at once and not after minutes."""
    if sys.platform == "win32":
        return MOST_CELLS
    import resource

    memory, cap = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"), resource.getrlimit(resource.RLIMIT_AS)[0]
    return (memory if cap == resource.RLIM_INFINITY else min(memory, cap)) // _BYTES_A_ROW
