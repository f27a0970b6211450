"""Where the notebooks, species and example studies that come with Piscivore are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries a copy; a checkout has the originals two folders up.
_ROOT = _PACKAGE / "_shipped" if (_PACKAGE / "_shipped").is_dir() else _PACKAGE.parents[1]

NOTEBOOKS = _ROOT / "notebooks"
PARAMS = _ROOT / "params"
DATA = _ROOT / "data"
