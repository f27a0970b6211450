"""The draws of one `piscivore run`, made once for all the notebooks that ask for them."""

import hashlib
import os
import pickle
from collections.abc import Callable
from pathlib import Path
from types import SimpleNamespace
from typing import TypeVar

from filelock import FileLock

FOLDER_VARIABLE = "PISCIVORE_SHARED_DRAWS"
"""Names a private folder that lasts as long as the run."""
_Result = TypeVar("_Result")


def shared(inputs: object, draw: Callable[[], _Result]) -> _Result:
    """Return the result of `draw`, or that which another notebook of this run got from the same `inputs`.

    `inputs` must hold all that the result depends on. Outside a run nothing is kept.
    """
    folder = os.environ.get(FOLDER_VARIABLE)
    if not folder:
        return draw()
    path = Path(folder, _digest(inputs))
    # A notebook that comes second waits here, and leaves its core to the first one's workers.
    with FileLock(path.with_suffix(".lock")):
        if path.exists():
            return pickle.loads(path.read_bytes())
        result = draw()
        path.with_suffix(".part").write_bytes(pickle.dumps(result))
        path.with_suffix(".part").replace(path)
        return result


def _digest(inputs: object) -> str:
    """Return a hash that differs whenever the inputs do."""
    digest = hashlib.sha256()
    pickle_in_pieces(inputs, digest.update)
    return digest.hexdigest()


def pickle_in_pieces(value: object, take: Callable[[bytes], object]) -> None:
    """Hand the pickle of a value to `take` a piece at a time, so that it is never held whole."""
    pickler = pickle.Pickler(SimpleNamespace(write=take))
    pickler.fast = True  # it then keeps no piece, and equal values give equal bytes even if not one object
    pickler.dump(value)
