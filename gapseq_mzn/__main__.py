"""Starts the command line. On small data, most of a run is Python starting and ending."""

import gc
import os


def main() -> int:
    # NumPy's pool of BLAS threads would spin on the cores that the search needs. We use no BLAS.
    variable = "OPENBLAS_NUM_THREADS"
    unset = variable not in os.environ
    os.environ.setdefault(variable, "1")
    gc.disable()
    from . import cli

    if unset:
        del os.environ[variable]
    # Modules live to the end, so collecting among them, now or at exit, finds nothing.
    gc.freeze()
    gc.enable()
    try:
        return cli.main()
    finally:
        gc.freeze()


if __name__ == "__main__":
    raise SystemExit(main())
