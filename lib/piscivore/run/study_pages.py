"""One study's report: validation.csv, the workbook, its first page and a page for each notebook."""

from pathlib import Path

import pandas as pd

from piscivore.files.problems import condensed
from piscivore.present.report.sections import page_sections
from piscivore.present.tables.comparison import INDEPENDENT, compare, summarize
from piscivore.present.tables.csv_output import write_csv, write_excel_copies
from piscivore.present.tables.workbook import write_workbook
from piscivore.present.words import edits as edit_words
from piscivore.present.words.comparison import tally
from piscivore.present.words.wording import listed
from piscivore.run.handing_on import frames_used
from piscivore.run.plan import Plan
from piscivore.run.results import Chapter, Results
from piscivore.run.templating import write_page

_VALIDATION_CAPTION = "Each published value beside ours, with its tolerance, status and kind of evidence."


def write_study_report(plan: Plan, folder: Path, edited: list[str]) -> None:
    """Add the report to a folder that holds the study's executed notebooks and their outputs.

    `edited` names the tables, kept from an earlier run, that someone has changed since.
    """
    results = Results(folder, plan.record)
    shown = [table for chapter in results.chapters for table in chapter.executed.shown("table")]
    captions = {table["name"]: table["caption"] for table in shown if table["name"]}
    written = sorted(path.stem for path in (folder / "tables").glob("*.csv"))
    tables = {name: results.table(name) for name in [*captions, *written] if name in written}
    validation = compare(plan.published.values, tables)
    write_csv(validation, folder / "tables" / "validation.csv")
    tables["validation"], captions["validation"] = validation, _VALIDATION_CAPTION
    write_workbook(tables, captions, folder / "tables.xlsx")
    for_excel = write_excel_copies(folder)
    edits, gaps = edit_words.in_use(plan.study), _gaps(plan, results, edited)
    assumptions = [*plan.study.assumptions, *_texts(results, "assumption")]
    warnings = [*map(str, condensed(plan.study.warnings)), *_texts(results, "warning")]
    write_page(
        "study.html",
        folder / "index.html",
        results=results,
        edits=edits,
        gaps=gaps,
        assumptions=[text for text in _once(assumptions) if text not in edits],
        warnings=[text for text in _once(warnings) if text not in gaps],
        left_out={m["part"]: m["setting"] for c in results.chapters for m in c.executed.shown("missing")},
        tables={name: (captions.get(name, ""), len(frame)) for name, frame in tables.items()},
        comparisons=summarize(validation) if len(validation) else pd.DataFrame(),
        other_evidence=tally(validation[validation["evidence"] != INDEPENDENT]),
        errata=plan.published.errata,
        parameter_sources=_parameter_sources(tables),
        for_excel=for_excel,
    )
    for chapter in results.chapters:
        _write_chapter(chapter, results, for_excel)


def _write_chapter(chapter: Chapter, results: Results, for_excel: dict[str, str]) -> None:
    neighbours = [None, *results.chapters, None]
    place = results.chapters.index(chapter) + 1
    write_page(
        "notebook.html",
        results.folder / f"{chapter.stem}.html",
        results=results,
        chapter=chapter,
        sections=page_sections(chapter.executed.notebook),
        before=neighbours[place - 1],
        after=neighbours[place + 1],
        for_excel=for_excel,
        pages=[other.stem for other in results.chapters],
    )


def _gaps(plan: Plan, results: Results, edited: list[str]) -> list[str]:
    """Return a warning for each way in which pages are missing, out of date, or rest on other inputs."""
    record = plan.record
    old = [
        Path(run.file).stem
        for name, run in record.notebooks.items()
        if run.inputs_sha256 != record.inputs_sha256
        or run.edits_sha256 != frames_used(name, record.edits_sha256)
    ]
    absent = [notebook.path.stem for notebook in plan.called_for if notebook.name not in record.notebooks]
    gaps = {
        "The inputs have changed since these notebooks ran": old,
        "These tables have been edited since they were computed": edited,
        "Not run yet": absent,
    }
    mend = "Run the study without --only to bring every page up to date."
    return [
        *edit_words.other_inputs({chapter.stem: chapter.run.departures for chapter in results.chapters}),
        *edit_words.outdated(plan.study),
        *(f"{what}: {', '.join(stems)}. {mend}" for what, stems in gaps.items() if stems),
    ]


def _parameter_sources(tables: dict[str, pd.DataFrame]) -> list[str]:
    used = [frame for name, frame in tables.items() if name.endswith("species_parameters")]
    rows = (
        pd.concat([pd.DataFrame(), *used]).reindex(columns=["species", "source"]).dropna().drop_duplicates()
    )
    return [f"{source} for {listed(its['species'])}" for source, its in rows.groupby("source", sort=False)]


def _texts(results: Results, kind: str) -> list[str]:
    return [text for chapter in results.chapters for text in chapter.executed.texts(kind)]


def _once(texts: list[str]) -> list[str]:
    return list(dict.fromkeys(texts))
