"""The user's copy of FB4's table of species: fetching it, and where it is kept."""

import hashlib
import os
import re
import time
from contextlib import suppress
from http import HTTPStatus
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
_DOWNLOAD_TIMEOUT_S = 30
_WAITS_S = (1, 3)  # before the second try and the third
_BUSY = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)


def cache_path() -> Path:
    """Return where the copy of FB4's table is kept: in $PISCIVORE_CACHE, or else in the user's cache."""
    from platformdirs import user_cache_dir

    folder = os.environ.get("PISCIVORE_CACHE") or user_cache_dir("piscivore", appauthor=False)
    return Path(folder).expanduser() / "Parameters_official.csv"


def fetched_table() -> Path | None:
    """Return the path of the copy of FB4's table, or None if there is none or it has been changed."""
    path = cache_path()
    if is_file(path) and _is_pinned(read_bytes(path, str(path), MAX_TABLE_BYTES)):
        return path
    return None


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
        download = _download
    else:
        content = read_bytes(Path(source).expanduser(), source, MAX_TABLE_BYTES)
        if not _is_pinned(content):
            raise other_table

        def download(address: str, target: str, _pooch: object) -> None:
            """Write the file's content to `target`, in the place of pooch's download."""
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


def _download(address: str, target: str, _pooch: object) -> None:
    """Write what is at a web address to `target`, and try again after a failure that may pass."""
    import pooch

    download = pooch.HTTPDownloader(timeout=_DOWNLOAD_TIMEOUT_S)
    for wait_s in _WAITS_S:
        try:
            download(address, target, None)
            return
        except OSError as error:
            if not _may_pass(error):
                raise
        time.sleep(wait_s)
    download(address, target, None)


def _may_pass(error: OSError) -> bool:
    """Return whether a download failed for a broken connection or a busy server, and so may yet work."""
    response = getattr(error, "response", None)
    if response is not None:
        return response.status_code in _BUSY or response.status_code >= HTTPStatus.INTERNAL_SERVER_ERROR
    is_of_the_network = hasattr(error, "request")  # and not of the disk
    return is_of_the_network and not isinstance(error, ValueError)  # as a malformed address is


def _is_pinned(content: bytes) -> bool:
    """Return whether these bytes are FB4's table exactly as it was published."""
    return hashlib.sha256(content).hexdigest() == SHA256
