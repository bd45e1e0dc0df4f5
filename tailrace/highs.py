"""The HiGHS solver, set up so that it is safe in a forked worker."""

from typing import Any


def new_solver() -> Any:
    """Return a silent solver with one thread. A pool of threads would hang after a fork."""
    # HiGHS's own binding: the copy inside SciPy prints debugging lines while it solves.
    import highspy

    # HiGHS refuses to solve if earlier code, as in a notebook, left it a pool of another size.
    highspy.Highs.resetGlobalScheduler(False)
    solver = highspy.Highs()  # type: ignore[no-untyped-call]
    solver.silent()
    solver.setOptionValue("threads", 1)
    return solver
