"""Progress bars, on standard error."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from felt_inverse.locale import Say, current_language


@contextmanager
def progress_bar(
    label: str, total: int | None, *, show: bool, done: int = 0
) -> Iterator[Callable[[int], object]]:
    """Yield a function that advances the bar. Away from a terminal it is redrawn seldom."""
    if not show:
        yield lambda _steps: None
        return
    from tqdm import tqdm

    interval = 0.1 if sys.stderr.isatty() else 5.0
    with tqdm(
        desc=Say(current_language()).shown(label), total=total, initial=done, mininterval=interval
    ) as bar:
        yield bar.update
