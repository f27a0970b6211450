"""`piscivore fb4`: run a Fish Bioenergetics 4 design."""

import gc
import re
import sys
from pathlib import Path, PureWindowsPath
from tempfile import TemporaryDirectory

import pandas as pd

from piscivore.files.problems import InputError, Problem
from piscivore.present.tables.csv_output import read_csv, write_csv
from piscivore.present.words.wording import count
from piscivore.study.fb4.checks import Design, load_design
from piscivore.study.fb4.results import Results
from piscivore.study.fb4.runs import Run, in_words

_SUMMARY = "summary.csv"
_DAILY_FILE = re.compile(r"daily/[\w-]+\.csv")
_MOST_LINES = 40


def run_fb4(design: Path, out: Path, species: Path | None = None) -> int:
    """Write summary.csv and the daily tables into `out`. Gives 0 if every run worked, and else 1.

    Raises InputError if the design or the species table cannot be read.
    """
    # A long design makes a million small objects and no garbage, which the collector would keep searching.
    gc.disable()
    try:
        checked = load_design(design, species)
    finally:
        gc.enable()
    daily_files = _daily_files(checked.runs)
    _protect_inputs(checked, out, [_SUMMARY, *daily_files.values()])
    _tell("Problems in the input; these runs are left out:", checked.errors())
    _tell("Warnings about the input:", checked.warnings())

    results = Results(checked)
    _tell("Runs that failed:", results.failures())
    _tell("Warnings about the results:", results.cautions())
    summary = results.summary()
    ran = summary["status"] == "ok"
    summary["daily_file"] = summary["run"].map(daily_files).where(ran)
    _write(results, summary, out)

    failed = "" if ran.all() else f"; {(~ran).sum():,} failed, each with its reason"
    print(f"{ran.sum():,} of {count(len(ran), 'run')} worked{failed}. Results: {out / _SUMMARY}")
    return 0 if ran.all() else 1


def _tell(heading: str, found: dict[Problem, list[int]]) -> None:
    lines = [f"- {in_words(problem, runs)}" for problem, runs in list(found.items())[:_MOST_LINES]]
    if len(found) > _MOST_LINES:
        lines.append(f"- ... and {len(found) - _MOST_LINES:,} more, all in {_SUMMARY}.")
    if lines:
        print(heading, *lines, sep="\n", file=sys.stderr)


def _daily_files(runs: list[Run]) -> dict[int, str]:
    """Where each run's daily table goes: under the design's name for it, without the design's path."""
    files = {}
    spellings: dict[str, str] = {}
    for run in runs:
        if run.daily_file is not None:
            stem = re.sub(r"[^\w-]+", "_", PureWindowsPath(run.daily_file).stem).strip("_")[:60]
            name = f"daily/{stem or f'run_{run.number}'}.csv"
            # Names that differ only in case are one file on Windows and macOS.
            files[run.number] = spellings.setdefault(name.casefold(), name)
    return files


def _protect_inputs(design: Design, out: Path, names: list[str]) -> None:
    if out.exists() and not out.is_dir():
        raise InputError(Problem(str(out), "", "This is a file, not a folder.", "Choose another --out."))
    for name in set(names):
        if (out / name).resolve() in design.paths:
            what = "This is an input, and a result would overwrite it."
            raise InputError(Problem(str(out / name), "", what, "Choose another --out."))


def _write(results: Results, summary: pd.DataFrame, out: Path) -> None:
    """Write everything aside first, so that an interruption leaves the earlier results whole."""
    out.mkdir(parents=True, exist_ok=True)
    files = summary.groupby("daily_file")["run"].agg(list).to_dict()
    outdated = _earlier_daily_files(out) - set(files)
    with TemporaryDirectory(prefix=".partial-", dir=out) as folder:
        for name, runs in files.items():
            write_csv(results.daily(runs), Path(folder, name))
        write_csv(summary, Path(folder, _SUMMARY))
        for name in outdated:
            if (out / name).resolve() not in results.design.paths:
                (out / name).unlink(missing_ok=True)
        for name in (*files, _SUMMARY):
            (out / name).parent.mkdir(exist_ok=True)
            Path(folder, name).replace(out / name)


def _earlier_daily_files(out: Path) -> set[str]:
    """The daily tables that the summary already in `out` lists: nothing else there is ours to remove."""
    try:
        listed = read_csv(out / _SUMMARY)["daily_file"].dropna() if (out / "daily").is_dir() else []
    except (OSError, ValueError, KeyError):
        return set()
    return {name for name in map(str, listed) if _DAILY_FILE.fullmatch(name)}
