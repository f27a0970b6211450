"""The report's pages: a study's first page, a page for each notebook, and the index of all studies."""

import re
import sys
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from piscivore import __version__
from piscivore.files.problems import InputError, condensed
from piscivore.files.raw_cells.text import name_rows
from piscivore.present.figures.style import png_size, render_figure, use_style
from piscivore.present.first_page import Summary, summary_of
from piscivore.present.report import across_waters
from piscivore.present.report.executed import page_sections, role_of
from piscivore.present.report.files_as_read import as_table, files_as_read
from piscivore.present.report.markup import markdown, needs_jupyter, picture_address, python_code
from piscivore.present.tables.comparison import INDEPENDENT, compare, summarize
from piscivore.present.tables.csv_output import write_csv, write_excel_copies, write_text
from piscivore.present.tables.display import table_views
from piscivore.present.tables.workbook import write_workbook
from piscivore.present.words import comparison
from piscivore.present.words import edits as edit_words
from piscivore.present.words.comparison import tally
from piscivore.present.words.wording import count, listed
from piscivore.run.handing_on import frames_used
from piscivore.run.input_watch import changes_in_words
from piscivore.run.plan import Plan
from piscivore.run.results import Chapter, StudyResults, read_results

_TERMINAL_COLORS = re.compile(r"\x1b\[[0-9;]*[A-Za-z]")
_VALIDATION_CAPTION = "Each published value beside ours, with its tolerance, status and kind of evidence."
_FILES_CAPTION = "The use of each column of your files, and the rows that were used and left out."


def _html_table(frame: pd.DataFrame) -> Markup:
    """Return all the rows of a frame as an HTML table."""
    return Markup(table_views(frame, len(frame))[0])


_TEMPLATES = Environment(
    loader=PackageLoader("piscivore.run"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.globals |= {"version": __version__}
_TEMPLATES.filters |= {
    "markdown": markdown,
    "python_code": python_code,
    "picture_address": picture_address,
    "needs_jupyter": needs_jupyter,
    "html_table": _html_table,
    "role": role_of,
    "counted": count,
    "named_rows": name_rows,
    "statuses": comparison.statuses,
    "agreement": comparison.agreement,
    "thousands": "{:,}".format,
    "colorless": lambda text: _TERMINAL_COLORS.sub("", text),
}


def write_page(template: str, path: Path, **values: Any) -> None:
    """Fill in the named template with the values, and write it to `path`."""
    write_text(_TEMPLATES.get_template(template).render(values), path)


def write_study_report(plan: Plan, folder: Path, edited: list[str]) -> None:
    """Add the report to a folder that holds the study's executed notebooks and their outputs.

    `edited` names the tables, kept from an earlier run, that someone has changed since.
    """
    try:
        _write_report(plan, StudyResults(folder, plan.record, plan.study), edited)
    except (InputError, OSError, LookupError, ValueError):
        if not plan.record.changed_during_run:
            raise
        # An input was deleted or spoilt during the run. What the notebooks found is still worth keeping.
        _write_report(plan, StudyResults(folder, plan.record), edited)


def _write_report(plan: Plan, results: StudyResults, edited: list[str]) -> None:
    """Write the report of the results. If they lack their `study`, it has nothing that reads the inputs."""
    folder = results.folder
    shown = [table for chapter in results.chapters for table in chapter.executed.shown("table")]
    captions = {table["name"]: table["caption"] for table in shown if table["name"]}
    written = sorted(path.stem for path in (folder / "tables").glob("*.csv"))
    tables = {name: results.table(name) for name in [*captions, *written] if name in written}
    validation = compare(plan.published.values, tables)
    write_csv(validation, folder / "tables" / "validation.csv")
    tables["validation"] = validation
    captions["validation"] = _VALIDATION_CAPTION
    files = files_as_read(results.study, folder) if results.study else []
    tables["files_as_read"] = as_table(files)
    captions["files_as_read"] = _FILES_CAPTION
    write_csv(tables["files_as_read"], folder / "tables" / "files_as_read.csv")
    write_workbook(tables, captions, folder / "tables.xlsx")
    for_excel = write_excel_copies(folder)
    edits = edit_words.in_use(plan.study)
    gaps = _gaps(plan, results, edited)
    missing = [part for chapter in results.chapters for part in chapter.executed.shown("missing")]
    assumptions = [*plan.study.assumptions, *_texts(results, "assumption")]
    warnings = [*map(str, condensed(plan.study.warnings)), *_texts(results, "warning")]
    summary = _summary(plan, tables) if results.study else None
    plan.record.answer = summary.answer if summary else []
    plan.record.write(folder)
    write_page(
        "study.html",
        folder / "index.html",
        results=results,
        summary=summary,
        summary_figure=_saved_figure(summary, folder) if summary else None,
        edits=edits,
        gaps=gaps,
        assumptions=[text for text in _once(assumptions) if text not in edits],
        warnings=[text for text in _once(warnings) if text not in gaps],
        files=files,
        left_out={part["part"]: part["setting"] for part in missing},
        tables={name: (captions.get(name, ""), len(frame)) for name, frame in tables.items()},
        comparisons=summarize(validation) if len(validation) else pd.DataFrame(),
        other_evidence=tally(validation[validation["evidence"] != INDEPENDENT]),
        errata=plan.published.errata,
        parameter_sources=_parameter_sources(tables),
        for_excel=for_excel,
    )
    for chapter in results.chapters:
        _write_chapter(chapter, results, for_excel)


def _summary(plan: Plan, tables: dict[str, pd.DataFrame]) -> Summary | None:
    """Return the top of the first page, or None where the tables give none. No run is lost for want of it."""
    try:
        return summary_of(plan.study, tables)
    except (LookupError, TypeError, ValueError) as error:
        # An analyst's own notebook may have written one of the tables with other columns or rows.
        print(
            f"Warning for {plan.study.name}: its tables could not be summed up ({error!r}), so the first "
            "page opens with the notebooks' findings.",
            file=sys.stderr,
        )
        return None


def _saved_figure(summary: Summary, folder: Path) -> dict[str, Any]:
    """Save the figure of the first page's answer, and return what the page needs to show it."""
    width, height = png_size(render_figure(summary.figure, folder / "figures" / "answer"))
    caption = summary.figure_caption
    return {"name": "answer", "caption": caption, "alt": caption, "width": width, "height": height}


def _write_chapter(chapter: Chapter, results: StudyResults, for_excel: dict[str, str]) -> None:
    """Write one notebook's page. `for_excel` gives the path of each table's copy for Excel, if any."""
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
        changes=changes_in_words(results.record.changed_during_run),
        pages=[other.stem for other in results.chapters],
    )


def _gaps(plan: Plan, results: StudyResults, edited: list[str]) -> list[str]:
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
        *changes_in_words(record.changed_during_run),
        *edit_words.other_inputs({chapter.stem: chapter.run.departures for chapter in results.chapters}),
        *edit_words.outdated(plan.study),
        *(f"{what}: {', '.join(stems)}. {mend}" for what, stems in gaps.items() if stems),
    ]


def _parameter_sources(tables: dict[str, pd.DataFrame]) -> list[str]:
    """Return a phrase for each source of species parameters in the tables, which names its species."""
    used = [frame for name, frame in tables.items() if name.endswith("species_parameters")]
    rows = (
        pd.concat([pd.DataFrame(), *used]).reindex(columns=["species", "source"]).dropna().drop_duplicates()
    )
    return [
        f"{source} for {listed(group['species'])}" for source, group in rows.groupby("source", sort=False)
    ]


def _texts(results: StudyResults, kind: str) -> list[str]:
    """Return the texts of one kind, such as "warning", that all the study's notebooks showed."""
    return [text for chapter in results.chapters for text in chapter.executed.texts(kind)]


def _once(texts: list[str]) -> list[str]:
    """Return the texts in their order, without repeats."""
    return list(dict.fromkeys(texts))


def write_overview(folders: dict[str, Path], draft: Path) -> None:
    """Write into `draft` the index of all the studies, with a comparison of each predator that they share.

    `folders` maps the name that each study's folder will have beside the page to where it is now.
    """
    studies = read_results(folders)
    totals = {label: results.table("individual_totals") for label, results in _labelled(studies).items()}
    predators = across_waters.shared_predators(totals)
    comparisons = [
        _comparison(predator, stanzas, draft, f"across_waters/predator-{i}")
        for i, (predator, stanzas) in enumerate(predators.items(), 1)
    ]
    for_excel = write_excel_copies(draft)
    write_page(
        "overview.html",
        draft / "index.html",
        studies=studies,
        titles=dict(zip(studies, _labelled(studies), strict=True)),
        comparisons=comparisons,
        for_excel=for_excel,
    )


def _labelled(studies: dict[str, StudyResults]) -> dict[str, StudyResults]:
    """Return the studies' results by title, with the study's name added where two have one title."""
    titles = [results.record.title for results in studies.values()]
    return {
        title if titles.count(title) == 1 else f"{title} ({name})": results
        for title, (name, results) in zip(titles, studies.items(), strict=True)
    }


def _comparison(predator: str, stanzas: pd.DataFrame, draft: Path, stem: str) -> dict[str, Any]:
    """Write the figure and tables that compare a predator across studies, and return what the page shows.

    The files go into `draft`, with names that start with `stem`.
    """
    use_style()
    render_figure(across_waters.consumption_against_weight(stanzas), draft / stem)
    means = {"weight": across_waters.by_weight(stanzas), "age": across_waters.by_age(stanzas)}
    tables = {}
    for key, frame in means.items():
        if frame["study"].nunique() > 1:
            write_csv(frame.assign(predator=predator), draft / f"{stem}-by-{key}.csv")
            tables[key] = across_waters.side_by_side(frame, key)
    days = stanzas.groupby("study", sort=False)["days"].agg(["min", "max"]).astype(int)
    return {
        "predator": predator,
        "stem": stem,
        "finding": across_waters.at_common_weight(means["weight"]),
        "tables": tables,
        "days": list(days.itertuples()),
    }
