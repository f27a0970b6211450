"""The commands that a user waits for, timed in turns against an earlier release. It needs git."""

import io
import os
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from measuring import Row, best_seconds

RELEASE, ROOT = "a7cee7c", Path(__file__).parents[1]


def _run(checkout: Path, *arguments: object) -> None:
    command = [sys.executable, "-m", "piscivore", *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": str(checkout / "lib")}
    subprocess.run(command, cwd=checkout, env=environment, check=True, capture_output=True)


def _against_release(what: str, share: float, tries: int, *arguments: str) -> Row:
    with TemporaryDirectory() as folder:
        packed = subprocess.run(
            ["git", "archive", "--format=zip", RELEASE], cwd=ROOT, capture_output=True, check=True
        )
        zipfile.ZipFile(io.BytesIO(packed.stdout)).extractall(folder)
        out = ["--out", Path(folder, "out")] * (arguments[0] == "run")
        then_s, now_s = best_seconds(
            *(partial(_run, one, *arguments, *out) for one in (Path(folder), ROOT)), tries=tries
        )
    result = f"{now_s:.1f} s against {then_s:.1f} s; {now_s / then_s:.2f}"
    return Row(f"{what}, against {RELEASE}", result, f"at most {share:.2f}", now_s <= share * then_s)


def starter_rows() -> Iterator[Row]:
    yield _against_release("`check` of the starter study", 1 / 2, 7, "check", "data/starter/study.yml")
    yield _against_release("`run` of the starter study", 2 / 3, 2, "run", "data/starter/study.yml")


def published_rows() -> Iterator[Row]:
    studies = sorted(f"params/{path.name}" for path in ROOT.glob("params/*.yml"))
    yield _against_release("`run` of the five studies", 1, 1, "run", *studies)
