"""The glossary explains each column of the result tables that it names, as real runs write them."""

import re
from pathlib import Path

import pandas as pd

ROOT = Path(__file__).parents[2]
GLOSSARY = (ROOT / "docs" / "glossary.md").read_text(encoding="utf-8")
OF_RESULTS = GLOSSARY.partition("\n## Columns of the results")[2].partition("\n## ")[0]


def test_every_column_of_the_named_tables_is_explained(report):
    first_cells = "".join(re.findall(r"(?m)^\| (`.*?`) \|", OF_RESULTS))
    explained = set(re.findall(r"`(\w+)`", first_cells))
    studies = [report(path.stem) for path in (ROOT / "params").glob("*.yml")]
    named = re.findall(r"`(\w+\.csv)`", OF_RESULTS)
    tables = [table for study in studies for table in study.glob("tables/*.csv") if table.name in named]
    assert len({table.name for table in tables}) >= 15
    unexplained = {
        f"{table.name}: {column}"
        for table in tables
        for column in pd.read_csv(table, nrows=0)
        if column not in explained and not column.startswith(("lower_", "upper_"))
    }
    assert sorted(unexplained) == []
