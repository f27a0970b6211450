"""A mapping of settings in a YAML file, and the paths that it names."""

import os
from pathlib import Path

from pydantic import BaseModel, ConfigDict

from piscivore.files.yaml_file import Written


class Section(BaseModel):
    """A mapping of settings. The docstring under each field is its entry in the manual."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        use_attribute_docstrings=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
    )


def resolve_path(text: str | Path) -> Path:
    """A path from the folder of the YAML file that says it, with either kind of slash."""
    folder = text.folder if isinstance(text, Written) else Path.cwd()
    return Path(os.path.realpath(folder / str(text).replace("\\", "/").replace("\0", " ")))


def shown_path(text: str) -> str:
    """A path for messages. They reach reports, which should not tell of the author's folders."""
    return Path(text).name if Path(text).is_absolute() else text
