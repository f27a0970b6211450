"""`piscivore run`: run the studies' notebooks side by side, and write the reports."""

import shutil
import sys
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path

import nbformat
from tqdm import tqdm

from piscivore.files.checked_tables.table import forget_tables
from piscivore.files.problems import InputError, condensed
from piscivore.present.report.executed import Executed
from piscivore.present.words.wording import count
from piscivore.run import handing_on
from piscivore.run.input_watch import InputWatch, changes_in_words
from piscivore.run.kernels import Kernels, kernels_at_once, with_parameters
from piscivore.run.memory import kernels_that_fit
from piscivore.run.other_results import Place, list_set_aside, places_in
from piscivore.run.output_folder import (
    edited_files,
    file_hash,
    files_under,
    install,
    relative_path,
    require_writable,
    workspace,
)
from piscivore.run.plan import Notebook, Plan
from piscivore.run.record import Change, NotebookRun, Record
from piscivore.study.handed_on import DRAFTS, draft_folder, with_handed_on
from piscivore.study.predators.edits import FRAMES

_WITHDRAWN = (
    "An earlier change to the frame `{name}` no longer counts: notebook {notebook}, as it is saved now, "
    "does not make it."
)
_BAR = "{n_fmt} of {total_fmt} notebooks |{bar:24}| {elapsed}"


@dataclass(eq=False)
class _Job:
    """One notebook to run for one study, the folder for its outputs, and how it went."""

    plan: Plan
    watch: InputWatch
    notebook: Notebook
    content: nbformat.NotebookNode
    """The notebook as it was when the run began."""
    folder: Path
    error: str = ""
    failures: Sequence[str] = ()
    methods_sha256: dict[str, str] = field(default_factory=dict)
    edits_sha256: dict[str, str] = field(default_factory=dict)
    departures: list[str] = field(default_factory=list)
    seconds: float = 0.0

    @property
    def label(self) -> str:
        """Return the study's and the notebook's names, for messages."""
        return f"{self.plan.study.name}: {self.notebook.path.stem}"


def run_studies(plans: Sequence[Plan], out: Path) -> int:
    """Run the plans and write their reports into `out`. Return 1 if a notebook or a fit failed, else 0.

    Everything is drafted in a hidden folder and moved into place at the end, so that an interrupted run
    changes nothing.
    """
    for plan in plans:
        require_writable(out / plan.study.name)
        for warning in condensed(plan.study.warnings):
            print(f"Warning for {plan.study.name}: {warning}", file=sys.stderr)
    forget_tables()  # the kernels read their own
    watches = {plan.study.name: InputWatch(plan) for plan in plans}
    with workspace(out) as scratch:
        places_in(out, plans)  # a folder that cannot make room is refused before the wait
        # The names in the draft are short, since Windows limits the length of a path.
        chosen = [(plan, notebook) for plan in plans for notebook in plan.chosen]
        jobs = [
            _Job(plan, watches[plan.study.name], notebook, notebook.read(), scratch / f"n{i}")
            for i, (plan, notebook) in enumerate(chosen)
        ]
        frames = scratch / "f"
        for plan in plans:
            handing_on.start_draft(plan.study, plan.chosen, frames)
        try:
            with Kernels({DRAFTS: str(frames)}) as kernels:
                _run_all(plans, jobs, kernels, frames)
            print("Writing the reports.", flush=True)
            _write_reports(plans, jobs, out, scratch)
        except (InputError, OSError):
            # The error may only follow from a change, such as a study folder that was moved.
            for plan in plans:
                _warn_of_changes(plan, watches[plan.study.name].changes())
            raise
        for plan in plans:
            _warn_of_changes(plan, plan.record.changed_during_run)
            # The run's own frames must not replace newer ones, nor bring back a folder that was moved.
            if not watches[plan.study.name].saw_frames_change and plan.study.path.exists():
                for name in handing_on.keep_draft(plan.study, frames):
                    print(_WITHDRAWN.format(name=name, notebook=FRAMES[name].notebook), file=sys.stderr)
    return _conclude(jobs, out)


def _warn_of_changes(plan: Plan, changes: dict[str, Change]) -> None:
    """Print a warning if any of a study's inputs changed during the run."""
    for warning in changes_in_words(changes):
        print(f"Warning for {plan.study.name}: {warning}", file=sys.stderr)


def _write_reports(plans: Sequence[Plan], jobs: list[_Job], out: Path, scratch: Path) -> None:
    """Draft each study's report and the index of all, put them in place, and tell of what was moved."""
    from piscivore.run.pages import write_overview

    drafts = [scratch / f"s{i}" for i in range(len(plans))]
    kept: dict[Path | None, set[str]] = {}
    for plan, draft, place in zip(plans, drafts, places_in(out, plans), strict=True):
        kept[place.earlier] = _draft_study(plan, [job for job in jobs if job.plan is plan], draft, place)
    places = places_in(out, plans)  # another run may have ended meanwhile
    folders = {folder.name: folder for folder in out.iterdir() if folder.is_dir()}
    moves: list[tuple[Path, Path, set[str]]] = []
    renames: list[tuple[Path, Path]] = []
    for draft, place in zip(drafts, places, strict=True):
        home = place.earlier or place.folder
        if place.aside:
            renames.append((place.folder, place.aside))
            folders[place.aside.name] = place.folder
            home = place.earlier or draft.with_suffix(".new")
        moves.append((draft, home, kept.get(place.earlier, set())))
        if home != place.folder:
            renames.append((home, place.folder))
            folders.pop(home.name, None)
        folders[place.folder.name] = draft
    overview = scratch / "all"
    write_overview(folders, overview)
    list_set_aside(out, places, overview)
    for was, now in install([*moves, (overview, out, set())], scratch, renames):
        print(f"{was} was not as Piscivore left it, so it is kept as {now.name}.", file=sys.stderr)
    for place in places:
        for sentence in place.in_words():
            print(sentence)


def _run_all(plans: Sequence[Plan], jobs: list[_Job], kernels: Kernels, frames: Path) -> None:
    """Run the notebooks that may change a frame in their order, and then all the others side by side."""
    workers = min(kernels_at_once(), len(jobs), *(kernels_that_fit(plan.study) for plan in plans))
    print(f"Running {count(len(jobs), 'notebook')}, {workers} at a time.", flush=True)
    first = [job for job in jobs if handing_on.may_hand_on_changes(job.notebook)]
    # The bar is drawn only on a terminal; a log gets the line for each notebook.
    with ThreadPoolExecutor(workers) as pool, tqdm(total=len(jobs), bar_format=_BAR, disable=None) as bar:
        try:
            finished: list[_Job] = []
            for name in handing_on.MADE_BY:
                batch = [job for job in first if job.notebook.name == name]
                _run_side_by_side(batch, kernels, pool, bar, finished)
                for job in batch:
                    job.edits_sha256 = _frames_used(job, frames)
            # Where a later notebook changed a frame that an earlier one uses, the earlier one runs again.
            finished = [job for job in first if job.edits_sha256 == _frames_used(job, frames)]
            _run_side_by_side([job for job in jobs if job not in finished], kernels, pool, bar, finished)
        finally:
            kernels.stop()
            pool.shutdown(cancel_futures=True)
    for plan in plans:
        with suppress(FileNotFoundError):  # of an input that was deleted, which the report warns of
            plan.study = with_handed_on(plan.study, frames)
        plan.record.edits_sha256 = {name: edit.sha256 for name, edit in plan.study.edits.items()}
    for job in jobs:
        job.edits_sha256 = handing_on.frames_used(job.notebook.name, job.plan.record.edits_sha256)


def _frames_used(job: _Job, frames: Path) -> dict[str, str]:
    """Return a hash of each frame that has been handed on so far, and that bears on the job's results."""
    tables = draft_folder(job.plan.study, frames).glob("*.csv")
    return handing_on.frames_used(job.notebook.name, {path.stem: file_hash(path) for path in tables})


def _run_side_by_side(
    jobs: list[_Job], kernels: Kernels, pool: ThreadPoolExecutor, bar: tqdm, finished: list[_Job]
) -> None:
    """Run the jobs, the slowest first, and add each to `finished` as it ends."""
    slowest_first = sorted(jobs, key=lambda job: job.notebook.start_order)
    waiting = {pool.submit(_run_job, job, kernels) for job in slowest_first}
    while waiting:
        done, waiting = wait(waiting, timeout=1, return_when="FIRST_COMPLETED")
        for watch in {job.watch for job in jobs}:
            watch.glance()
        if not done:
            import_module("piscivore.run.pages")  # it is slow to import, so that is done while kernels work
        for job in (future.result() for future in done):
            finished.append(job)
            outcome = "FAILED" if job.error or job.failures else "done"
            tqdm.write(f"[{len(finished)}/{bar.total}] {job.label} {outcome} ({job.seconds:.0f} s)")
            sys.stdout.flush()
        bar.n = len(finished)
        bar.refresh()


def _run_job(job: _Job, kernels: Kernels) -> _Job:
    """Run a job's notebook, save it in the job's folder, and return the job with its outcome filled in."""
    started = time.monotonic()
    shutil.rmtree(job.folder, ignore_errors=True)
    job.folder.mkdir(parents=True)
    study = {"study": str(job.plan.study.path)}
    as_shipped = job.notebook.is_as_shipped()
    notebook = with_parameters(job.content, study | {"output_dir": str(job.folder)})
    may_depart = bool(job.plan.study.predators) and not as_shipped
    if may_depart:
        notebook = handing_on.with_last_cell(notebook, job.plan.study, job.folder)
    executed, job.error = kernels.execute(notebook, job.notebook.path.parent, as_shipped)
    if may_depart:
        job.departures = handing_on.take_last_cell(executed)
    # The draft folder will be gone; stepping through the kept copy should show results and change none.
    kept = with_parameters(executed, study | {"output_dir": None})
    nbformat.write(kept, job.folder / job.notebook.path.name)
    shown = Executed(kept)
    job.failures = shown.texts("failure")
    job.methods_sha256 = shown.methods_sha256
    job.seconds = time.monotonic() - started
    return job


def _draft_study(plan: Plan, jobs: list[_Job], draft: Path, place: Place) -> set[str]:
    """Write a study's report into `draft`, and return the files kept from its earlier results."""
    from piscivore.run.pages import write_study_report

    draft.mkdir(parents=True)
    watch = jobs[0].watch
    plan.record.study_file = relative_path(plan.study.path.resolve(), place.folder.resolve())
    folder = place.earlier or place.folder
    runs = _earlier_runs(plan, folder) if place.earlier else {}
    kept = {name for run in runs.values() for name in run.outputs}
    for name in kept:
        (draft / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(folder / name, draft / name)
    for job in jobs:
        outputs = files_under(job.folder)
        for name in outputs:
            if (draft / name).exists() and not job.error:
                job.error = f"Another notebook also writes {name}. Give this one's another name."
        outputs = [name for name in outputs if not (draft / name).exists()]
        for name in outputs:
            (draft / name).parent.mkdir(parents=True, exist_ok=True)
            (job.folder / name).replace(draft / name)
        runs[job.notebook.name] = NotebookRun(
            file=job.notebook.path.name,
            source_sha256=watch.sha256_at_start(job.notebook),
            methods_sha256=job.methods_sha256,
            inputs_sha256=plan.record.inputs_sha256,
            edits_sha256=job.edits_sha256,
            departures=job.departures,
            error=job.error,
            outputs=outputs,
        )
    plan.record.notebooks = dict(sorted(runs.items(), key=lambda item: item[1].file))
    edited = edited_files(folder, [name for name in kept if name.startswith("tables/")])
    _note_changes(plan, watch)
    write_study_report(plan, draft, edited)
    if watch.changes().keys() != plan.record.changed_during_run.keys():  # the report reads the inputs too
        _note_changes(plan, watch)
        write_study_report(plan, draft, edited)
    return kept


def _note_changes(plan: Plan, watch: InputWatch) -> None:
    """Put the inputs that have changed into the plan's record, and into that of each notebook that ran."""
    plan.record.note_changes(watch.changes())
    for notebook in plan.chosen:
        plan.record.notebooks[notebook.name].inputs_sha256 = plan.record.inputs_sha256


def _earlier_runs(plan: Plan, folder: Path) -> dict[str, NotebookRun]:
    """Return the earlier runs in `folder` of the notebooks that `--only` passed over, if they are still
    there.
    """
    earlier = Record.read(folder)
    if earlier is None:
        return {}
    passed_over = {notebook.name for notebook in plan.called_for if notebook not in plan.chosen}
    runs = {}
    for name, run in earlier.notebooks.items():
        if name in passed_over and (folder / run.file).is_file():
            run.outputs = [output for output in run.outputs if (folder / output).is_file()]
            runs[name] = run
    return runs


def _conclude(jobs: list[_Job], out: Path) -> int:
    """Print each failure and the page to open, and return the exit status: 1 if a job failed, else 0."""
    failed = [job for job in jobs if job.error or job.failures]
    for job in failed:
        causes = "\n".join(filter(None, [*job.failures, job.error])).replace("\n", "\n  ")
        copy = out / job.plan.study.name / job.notebook.path.name
        print(f"\n{job.label} failed:\n  {causes}\n  The executed notebook is {copy}", file=sys.stderr)
    studies = {job.plan.study.name for job in jobs}
    folder = out / studies.pop() if len(studies) == 1 else out
    print(f"Open {folder / 'index.html'}")
    return 1 if failed else 0
