"""`piscivore fb4`: run a design of Fish Bioenergetics 4, or the runs in its log."""

import gc
import json
import os
import re
import sys
from pathlib import Path, PureWindowsPath

import pandas as pd

from piscivore.files.limits import MAX_TABLE_BYTES
from piscivore.files.problems import InputError, Problem
from piscivore.files.raw_cells.text import read_bytes
from piscivore.present.tables.csv_output import read_csv, write_csv, write_excel_copies, write_text
from piscivore.present.words.wording import count
from piscivore.run.output_folder import (
    file_hash,
    files_under,
    free_folder,
    move_all,
    relative_path,
    workspace,
)
from piscivore.study.fb4 import log
from piscivore.study.fb4.checks import SPECIES_FILE, Design, load_design
from piscivore.study.fb4.finding import other_designs
from piscivore.study.fb4.inputs import find_file
from piscivore.study.fb4.results import Results
from piscivore.study.fb4.runs import Run, in_words

_SUMMARY, _DESIGN = "summary.csv", "design.csv"
_ORIGIN = ".piscivore-design.json"  # says of which design the results are
_DAILY_FILE = re.compile(r"daily/[\w-]+\.csv")
_MOST_LINES = 40
_LOGGED_RUNS_SHOWN = 10
_LONGEST_FILE_STEM = 60


def run_fb4(design: Path, out: Path, species: Path | None = None) -> int:
    """Write summary.csv and the daily tables into `out`. Return 0 if every run worked, and else 1.

    A folder without a log gets a design to fill in instead. Raises InputError if the design or the species
    table cannot be read.
    """
    if os.path.isdir(design) and log.lacks_log(design):  # noqa: PTH112
        return _start_design(design, out, species)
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
    summary = results.summary(daily_file=[daily_files.get(run.number) for run in checked.runs])
    ran = summary["status"] == "ok"
    summary["daily_file"] = summary["daily_file"].where(ran)
    for_excel = _write(results, summary, find_file(design, log.LOG) if design.is_dir() else design, out)

    failed = "" if ran.all() else f"; {(~ran).sum():,} failed, each with its reason"
    print(f"{ran.sum():,} of {count(len(ran), 'run')} worked{failed}. Results: {out / _SUMMARY}")
    if checked.runs[0].logged:
        _tell_of_log(summary)
    if for_excel:
        print(f"Excel would garble some letters: open the copies in {out / 'for_excel'}.")
    return 0 if ran.all() else 1


def _tell_of_log(summary: pd.DataFrame) -> None:
    """Print the last runs' answers beside those in FB4's log, and how many of all the runs match."""
    columns = ["run"]
    for name in ("p", "consumption_g", "final_weight_g"):
        columns += [name, f"logged_{name}"]
    beside = summary[columns].tail(_LOGGED_RUNS_SHOWN)
    print(beside.to_string(index=False, na_rep="", float_format="{:.6g}".format))
    shown = f" The last {_LOGGED_RUNS_SHOWN} are above." if len(summary) > _LOGGED_RUNS_SHOWN else ""
    compared = summary["matches_log"].dropna()
    if compared.empty:
        print(f"The log has no answer to compare with.{shown}")
        return
    print(f"The log's answers were matched in {compared.sum():,} of {count(len(compared), 'run')}.{shown}")


def _start_design(folder: Path, out: Path, species: Path | None) -> int:
    """Write into `out` a design to fill in for an FB4 folder's inputs, and its species table. Return 0."""
    design = log.blank_design(folder, out)
    table = species or find_file(folder, SPECIES_FILE)
    copy = out / SPECIES_FILE
    content = read_bytes(table, str(table), MAX_TABLE_BYTES) if species or table.exists() else None
    for path in (out / _DESIGN, copy):
        if os.path.lexists(path) and not (path == copy and content in (None, path.read_bytes())):
            fix = f"To run a design that you have filled in, name {out / _DESIGN}; else choose another --out."
            raise InputError(
                Problem(str(path), "", "This file is there already, and was left as it is.", fix)
            )
    with workspace(out) as draft:
        write_csv(design, draft / _DESIGN)
        if content and not copy.exists():
            (draft / SPECIES_FILE).write_bytes(content)
        move_all([(draft / name, out / name) for name in files_under(draft)])
    print(f"{folder} has no {log.LOG}, so nothing was run.{other_designs(folder)}")
    print(f"Wrote {out / _DESIGN} for its Main Inputs. Fill in these cells, with a row for each run:")
    print(*(f"  {column}: {meaning}" for column, meaning in log.TO_FILL.items()), sep="\n")
    print(
        "For a sub-model, set its calc. column to TRUE; contaminants also need Init_pred_conc and contam_eq."
    )
    print(f'Then: piscivore fb4 "{out / _DESIGN}" --out "{out}"')
    return 0


def _tell(heading: str, found: dict[Problem, list[int]]) -> None:
    """Print any problems under a heading, each with the numbers of its runs."""
    lines = [f"- {in_words(problem, runs)}" for problem, runs in list(found.items())[:_MOST_LINES]]
    if len(found) > _MOST_LINES:
        lines.append(f"- ... and {len(found) - _MOST_LINES:,} more, all in {_SUMMARY}.")
    if lines:
        print(heading, *lines, sep="\n", file=sys.stderr)


def _daily_files(runs: list[Run]) -> dict[int, str]:
    """Return the path of each run's daily table by run number, under daily/ and the design's name."""
    files = {}
    spellings: dict[str, str] = {}
    for run in runs:
        if run.daily_file is not None:
            stem = re.sub(r"[^\w-]+", "_", PureWindowsPath(run.daily_file).stem).strip("_")[
                :_LONGEST_FILE_STEM
            ]
            name = f"daily/{stem or f'run_{run.number}'}.csv"
            # Names that differ only in case are one file on Windows and macOS.
            files[run.number] = spellings.setdefault(name.casefold(), name)
    return files


def _protect_inputs(design: Design, out: Path, names: list[str]) -> None:
    """Raise InputError if `out` is a file, or if a result of these names would overwrite an input."""
    if out.exists() and not out.is_dir():
        raise InputError(Problem(str(out), "", "This is a file, not a folder.", "Choose another --out."))
    for name in set(names):
        if (out / name).resolve() in design.paths:
            what = "This is an input, and a result would overwrite it."
            raise InputError(Problem(str(out / name), "", what, "Choose another --out."))


def _write(results: Results, summary: pd.DataFrame, design: Path, out: Path) -> bool:
    """Put the results into `out`, all or none. Return whether there are copies for Excel.

    They replace the design's earlier results, while another design's move into a folder of their own.
    """
    with workspace(out) as scratch:
        draft = scratch / "new"
        for name, runs in summary.groupby("daily_file")["run"].agg(list).items():
            write_csv(results.daily(runs), draft / name)
        write_csv(summary, draft / _SUMMARY)
        copies = write_excel_copies(draft)
        origin = {"design": relative_path(design.resolve(), out.resolve())}
        write_text(json.dumps(origin), draft / _ORIGIN)
        new = files_under(draft)
        earlier = {_SUMMARY, *_earlier_daily_files(out)}
        old = sorted({*new, *earlier, *(f"for_excel/{name}" for name in earlier)})
        old = [
            name
            for name in old
            if (out / name).is_file() and (out / name).resolve() not in results.design.paths
        ]
        aside = _folder_for_others(design.resolve(), draft, out)
        move_all(
            [(out / name, (aside or scratch / "old") / name) for name in old]
            + [(draft / name, out / name) for name in new]
        )
    if aside:
        print(f"{out} held other results, which may be of another design. They are now in {aside}.")
    return bool(copies)


def _folder_for_others(design: Path, draft: Path, out: Path) -> Path | None:
    """Return a new folder for the results in `out`, or None if they are this design's or there are none."""
    if not (out / _SUMMARY).is_file():
        return None
    try:
        other = (out / json.loads((out / _ORIGIN).read_bytes())["design"]).resolve()
    except (OSError, ValueError, LookupError, TypeError):
        other = None  # as from an earlier release
    if other == design or file_hash(out / _SUMMARY) == file_hash(draft / _SUMMARY):
        return None
    if other is None:
        return free_folder(out, "earlier")
    return free_folder(out, other.stem if other.parent == design.parent else other.parent.name)


def _earlier_daily_files(out: Path) -> set[str]:
    """Return the daily tables that the summary in `out` lists. Nothing else there is ours to remove."""
    try:
        listed = read_csv(out / _SUMMARY)["daily_file"].dropna() if (out / "daily").is_dir() else []
    except (OSError, ValueError, KeyError):
        return set()
    return {name for name in map(str, listed) if _DAILY_FILE.fullmatch(name)}
