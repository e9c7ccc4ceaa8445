"""How often Python collects garbage, in the processes that are PSALM's own."""

import gc


def collect_seldom() -> None:
    """Importing and compiling make many objects and little garbage, so collecting often only wastes time."""
    gc.set_threshold(200_000)
