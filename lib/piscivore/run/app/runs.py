"""A study's run: `piscivore run` in a process of its own, which any page can follow through its log."""

import re
import subprocess
import sys
import threading
from pathlib import Path
from typing import NamedTuple

import psutil

_ARGUMENTS = ["-m", "piscivore", "run", "study.yml"]
RUN_FOLDER = Path("app", "run")
_WISH, _PROCESS, _LOG = RUN_FOLDER / "wanted", RUN_FOLDER / "process.txt", RUN_FOLDER / "log.txt"
_NOTEBOOK_DONE = re.compile(r"^\[(\d+)/(\d+)\].*\n", re.MULTILINE)
_FAILED_NOTEBOOK = re.compile(r"^study: \S+ failed:\n((?:  .*\n)+?)  The executed notebook", re.MULTILINE)
_BAD_INPUT = re.compile(r"^(?:- |Stopped: )(.*)", re.MULTILINE)
_STOPPED = "The last run was stopped before it ended. Press Run to start it again."


class RunState(NamedTuple):
    """How a study's latest run stands."""

    is_running: bool = False
    share_done: float = 0
    failures: tuple[str, ...] = ()


def wish_run(folder: Path) -> None:
    """Note in the study's folder that Run was pressed, so that the wish outlasts the page."""
    (folder / RUN_FOLDER).mkdir(parents=True, exist_ok=True)
    (folder / _WISH).touch()


def is_wished(folder: Path) -> bool:
    """Return whether Run was pressed, and no page has acted on that yet."""
    return (folder / _WISH).exists()


def take_wish(folder: Path) -> bool:
    """Take away the wish for a run, and return whether there was one. Of two pages, only one gets it."""
    try:
        (folder / _WISH).unlink()
    except FileNotFoundError:
        return False
    return True


def start_run(folder: Path) -> None:
    """Start to run the study in the folder, and return at once."""
    (folder / RUN_FOLDER).mkdir(parents=True, exist_ok=True)
    (folder / _PROCESS).unlink(missing_ok=True)
    # With -P, no file of the study's folder is taken for a module.
    command = [sys.executable, "-P", "-X", "utf8", *_ARGUMENTS]
    with (folder / _LOG).open("wb") as log:
        run = subprocess.Popen(command, cwd=folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
    (folder / _PROCESS).write_text(str(run.pid), encoding="utf-8")
    threading.Thread(target=run.wait, daemon=True).start()  # or it would stay in the list of processes


def is_run(process: psutil.Process) -> bool:
    """Return whether a process is a run that the app started, and is still going."""
    try:
        return process.cmdline()[-len(_ARGUMENTS) :] == _ARGUMENTS
    except psutil.Error:
        return False


def run_state(folder: Path) -> RunState:
    """Return how the latest run of the study in the folder stands, whichever page started it."""
    try:
        is_running = _runs_in(int((folder / _PROCESS).read_bytes()), folder)
        log = (folder / _LOG).read_text(encoding="utf-8", errors="replace")
    except (OSError, ValueError):
        return RunState()
    if not is_running:
        return RunState(failures=_failures(log))
    done = _NOTEBOOK_DONE.findall(log)
    # Writing the report counts as one more step.
    return RunState(True, int(done[-1][0]) / (int(done[-1][1]) + 1) if done else 0)


def _runs_in(pid: int, folder: Path) -> bool:
    """Return whether this process is the folder's run. Its number may since have been given to another."""
    try:
        process = psutil.Process(pid)
        return is_run(process) and folder.samefile(process.cwd())
    except (psutil.Error, OSError):
        return False


def _failures(log: str) -> tuple[str, ...]:
    """Return what went wrong in the run that wrote this log, or nothing if all went well."""
    failures = [
        " ".join(["Part of the run failed:", *lines.split()]) for lines in _FAILED_NOTEBOOK.findall(log)
    ]
    if re.search("^Open ", log, re.MULTILINE):
        return tuple(dict.fromkeys(failures))
    if "Traceback" in log and "KeyboardInterrupt" not in log:
        return (f"The run stopped with an error of Piscivore's own: {log.splitlines()[-1]}",)
    return tuple(_BAD_INPUT.findall(log)) or (_STOPPED,)
