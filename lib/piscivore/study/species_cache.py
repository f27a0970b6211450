"""The user's own copy of FB4's species table, which has no licence that would let Piscivore carry it."""

import hashlib
import os
import re
from contextlib import suppress
from pathlib import Path

from piscivore.files.limits import MAX_TABLE_BYTES
from piscivore.files.raw_cells.text import is_file, read_bytes, refusal

# The table has been the same since FB4 v1.1.0.
ADDRESS = (
    "https://raw.githubusercontent.com/jim-breck/FB4/f6725e484401e208333d086472a54fe511ff20ae/"
    "Parameters_official.csv"
)
SHA256 = "a64e2bc5f3953a7ba7b2f643aa725e01be0a53d052a353cb91c85bf9d391a68d"
FETCH = "`piscivore species fetch`"


def cache_path() -> Path:
    """Where the copy is kept: in $PISCIVORE_CACHE, or else in the user's cache."""
    from platformdirs import user_cache_dir

    folder = os.environ.get("PISCIVORE_CACHE") or user_cache_dir("piscivore", appauthor=False)
    return Path(folder).expanduser() / "Parameters_official.csv"


def fetched_table() -> Path | None:
    """The copy, if there is one that is still as it was fetched."""
    path = cache_path()
    return path if is_file(path) and _is_pinned(read_bytes(path, str(path), MAX_TABLE_BYTES)) else None


def fetch_table(source: str) -> None:
    """Fill the cache from a web address or a file. A failure leaves it as it was.

    Raises InputError for anything but the pinned table, and OSError if the address cannot be reached.
    """
    import pooch

    pooch.get_logger().setLevel("WARNING")
    other_table = refusal(
        source,
        "This is not FB4's table as it was published (its SHA-256 differs), so nothing was kept.",
        "Use a copy that no program has saved again. A study can name any other table as `species_table`.",
    )
    if re.match("https?://", source, re.IGNORECASE):
        download = pooch.HTTPDownloader(timeout=30)
    else:
        content = read_bytes(Path(source).expanduser(), source, MAX_TABLE_BYTES)
        if not _is_pinned(content):
            raise other_table

        def download(_source: str, target: str, _pooch: object) -> None:
            Path(target).write_bytes(content)

    path = cache_path()
    new_folders = [folder for folder in path.parents if not folder.exists()]
    try:
        pooch.retrieve(source, f"sha256:{SHA256}", path.name, path.parent, downloader=download)
        with suppress(OSError):
            path.chmod(0o644)  # a download starts out private, and a cache may be shared
    except OSError:
        raise  # a malformed address is a ValueError too
    except ValueError:
        raise other_table from None
    finally:
        for folder in new_folders:
            with suppress(OSError):
                folder.rmdir()  # only an empty one goes


def _is_pinned(content: bytes) -> bool:
    return hashlib.sha256(content).hexdigest() == SHA256
