"""A progress display on stderr: live on a terminal, and otherwise a line now and then."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

LOG_SECONDS = 10


@contextmanager
def progress(text: str) -> Iterator[Callable[[str | None], None]]:
    """Gives a function that changes the text, or ends the display when it is given None."""
    if not sys.stderr.isatty():
        due = time.monotonic() + LOG_SECONDS

        def log(new: str | None) -> None:
            nonlocal due
            if new and time.monotonic() > due:
                due = time.monotonic() + LOG_SECONDS
                print(new, file=sys.stderr)

        yield log
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TimeElapsedColumn

    columns = (SpinnerColumn(), "{task.description}", TimeElapsedColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as display:
        task = display.add_task(text, total=None)
        yield lambda new: display.live.stop() if new is None else display.update(task, description=new)
