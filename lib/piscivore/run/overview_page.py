"""The page that sets every study in an output folder side by side."""

from pathlib import Path
from typing import Any

import pandas as pd

from piscivore.present.figures.output import render_figure
from piscivore.present.figures.style import use_style
from piscivore.present.report import across_waters
from piscivore.present.tables.csv_output import write_csv, write_excel_copies
from piscivore.run.results import Results, read_results
from piscivore.run.templating import write_page


def write_overview(folders: dict[str, Path], draft: Path) -> None:
    """`folders` maps the name that each will have beside the page to where it is now."""
    studies = read_results(folders)
    totals = {label: results.table("individual_totals") for label, results in _labelled(studies).items()}
    predators = across_waters.shared_predators(totals)
    comparisons = [
        _comparison(predator, stanzas, draft, f"across_waters/predator-{i}")
        for i, (predator, stanzas) in enumerate(predators.items(), 1)
    ]
    for_excel = write_excel_copies(draft)
    write_page(
        "overview.html", draft / "index.html", studies=studies, comparisons=comparisons, for_excel=for_excel
    )


def _labelled(studies: dict[str, Results]) -> dict[str, Results]:
    """By title, with the study's name added where two have one title."""
    titles = [results.record.title for results in studies.values()]
    return {
        title if titles.count(title) == 1 else f"{title} ({name})": results
        for title, (name, results) in zip(titles, studies.items(), strict=True)
    }


def _comparison(predator: str, stanzas: pd.DataFrame, draft: Path, stem: str) -> dict[str, Any]:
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
