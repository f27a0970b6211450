import pandas as pd

from piscivore.present.tables.comparison import compare
from piscivore.present.tables.csv_output import write_csv
from piscivore.study.loading import load_study
from piscivore.study.published import read_published
from report_examples import write_study
from tools.scorecard import PLOT, SCORECARD, write_scorecard

MANIFEST = """\
comparisons:
  - {quantity: near, source: Table 1, published: 10, table: t, column: g}
  - {quantity: far | away, source: Table 2, published: 12, table: t, column: g, note: The cause.}
  - {quantity: unknown, source: Figure 1, not_computable: The diets.}
errata:
  - {source: Table 3, what: A sign is wrong.}
"""


def test_it_counts_gives_reasons_and_changes_only_with_the_verdicts(tmp_path):
    (tmp_path / "paper.yml").write_text(MANIFEST, encoding="utf-8")
    study = load_study(write_study(tmp_path, more="published: [paper.yml]"))

    def changed_by(grams):
        validation = compare(read_published(study).values, {"t": pd.DataFrame({"g": [grams]})})
        write_csv(validation, tmp_path / "pond" / "tables" / "validation.csv")
        return write_scorecard([study], tmp_path)

    assert changed_by(10.01)
    text = (tmp_path / SCORECARD).read_text(encoding="utf-8")
    assert "| All | 3 | 1 | 0 | 1 | 1 |" in text
    assert "| far \\| away | Table 2 | independent |  |  | 1 |  | 10-25% |  |  |  | 1 |" in text
    assert "1. The cause.\n2. The diets." in text and "A sign is wrong." in text
    assert (tmp_path / PLOT).read_bytes().startswith(b"\x89PNG")
    assert not changed_by(10.02)
    assert changed_by(11)
