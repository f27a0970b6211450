"""The commands that a user waits for, timed in turns against an earlier release. It needs git."""

import io
import os
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from measuring import Row, best_seconds

RELEASE, ROOT = "43cf79a", Path(__file__).parents[1]
# Other people's files, which the repository may not hold. docs/performance.md says where each is from.
REAL = Path(os.environ.get("PISCIVORE_REAL_FILES", ROOT.parent / "shared/field/real"))
# For each question: the flags of `init`, and the most that `run` may take, as a share of the release's time.
QUESTIONS = {
    "86 lake trout and their stomachs": (
        {
            "--species": "Lake trout (adult)",
            "--fish": REAL / "lake_trout.csv",
            "--diet": REAL / "trout_stomachs.txt",
            "--temperature": REAL / "sparkling.wtr",
        },
        1 / 2,
    ),
    "West Brook's tagged trout": (
        {
            "--species": "Brook Trout (juvenile & adult)",
            "--captures": REAL / "west_brook_captures.csv",
            "--temperature": REAL / "west_brook_temperature.csv",
        },
        None,
    ),
    "growth potential in five streams": (
        {
            "--species": "Brook Trout (juvenile & adult)",
            "--temperature": REAL / "five_streams.csv",
            "--weight": 20,
            "--p": 0.4,
        },
        None,
    ),
}


def _piscivore(checkout: Path, *arguments: object) -> None:
    command = [sys.executable, "-m", "piscivore", *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": str(checkout / "lib")}
    subprocess.run(command, cwd=checkout, env=environment, check=True, capture_output=True)


@contextmanager
def _release_and_scratch() -> Iterator[tuple[Path, Path]]:
    """The release, unpacked, and a folder to write in."""
    packed = subprocess.run(
        ["git", "archive", "--format=zip", RELEASE], cwd=ROOT, capture_output=True, check=True
    )
    with TemporaryDirectory() as folder:
        zipfile.ZipFile(io.BytesIO(packed.stdout)).extractall(Path(folder, "release"))
        yield Path(folder, "release"), Path(folder)


def _row(what: str, then_s: float, now_s: float, share: float | None) -> Row:
    measure = f"{what}, against {RELEASE}"
    result = f"{now_s:.1f} s against {then_s:.1f} s; {now_s / then_s:.2f}"
    if share is None:
        return Row(measure, result)
    return Row(measure, result, f"at most {share:.2f}", now_s <= share * then_s)


def _in_turns(what: str, share: float | None, tries: int, *arguments: str) -> Row:
    with _release_and_scratch() as (release, scratch):
        out = ["--out", scratch / "out"] if arguments[0] == "run" else []
        commands = (partial(_piscivore, checkout, *arguments, *out) for checkout in (release, ROOT))
        return _row(what, *best_seconds(*commands, tries=tries), share)


def starter_rows() -> Iterator[Row]:
    yield _in_turns("`check` of the starter study", 1, 5, "check", "data/starter/study.yml")
    yield _in_turns("`run` of the starter study", 1, 2, "run", "data/starter/study.yml")


def published_rows() -> Iterator[Row]:
    studies = sorted(f"params/{path.name}" for path in ROOT.glob("params/*.yml"))
    yield _in_turns("`run` of the five studies", 1, 1, "run", *studies)


def question_rows() -> Iterator[Row]:
    """Each version runs the study that its own `init` writes, so today's time includes all that is new."""
    if not REAL.is_dir():
        yield Row("The three questions on real files", "skipped: set PISCIVORE_REAL_FILES to their folder")
        return
    for what, (flags, share) in QUESTIONS.items():
        with _release_and_scratch() as (release, scratch):
            runs = []
            for checkout, folder in ((release, scratch / "then"), (ROOT, scratch / "now")):
                _piscivore(checkout, "init", folder, *(word for flag in flags.items() for word in flag))
                runs.append(
                    partial(_piscivore, checkout, "run", folder / "study.yml", "--out", folder / "out")
                )
            yield _row(f"`run` of {what}", *best_seconds(*runs, tries=2), share)
