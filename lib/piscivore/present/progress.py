"""A progress bar that leaves nothing behind in a notebook."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from IPython import get_ipython
from IPython.display import display, update_display

Item = TypeVar("Item")

_NOTHING = {"text/html": "", "text/plain": ""}


def progress_bar(items: Iterable[Item], total: int) -> Iterator[Item]:
    """Yield the items, and show a bar while they arrive. It ends as empty as it began, so saved outputs
    agree.
    """
    shown = display(_NOTHING, raw=True, display_id=True) if get_ipython() else None
    if shown is None:  # outside a notebook
        yield from items
        return
    try:
        update_display(_bar(0, total), raw=True, display_id=shown.display_id)
        for done, item in enumerate(items, 1):
            update_display(_bar(done, total), raw=True, display_id=shown.display_id)
            yield item
    finally:
        update_display(_NOTHING, raw=True, display_id=shown.display_id)


def _bar(done: int, total: int) -> dict[str, str]:
    """Return the bar at `done` of `total`, as HTML and as text."""
    share = f"{done / total:.0%}"
    return {"text/html": f'<progress value="{done}" max="{total}"></progress> {share}', "text/plain": share}
