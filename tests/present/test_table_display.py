import pandas as pd

from piscivore.present.tables.display import table_views, with_index_as_columns


def test_years_are_plain_digits_are_few_and_empty_columns_are_hidden():
    frame = pd.DataFrame(
        {
            "year": [1972.0, None],
            "season": [None, None],
            "weight_g": [2000, 13200],
            "p": [0.1 + 0.2, 0.395712],
            "mixed": [12941.26, 0.001234567],
            "date": pd.to_datetime(["2004-05-01", "1801-06-15"]),
        }
    )
    assert table_views(frame, 8)[1].splitlines() == [
        "year | weight_g | p | mixed | date",
        "1972 | 2,000 | 0.3000 | 12,941 | 2004-05-01",
        " | 13,200 | 0.3957 | 0.001235 | 15 Jun",
    ]


def test_headings_spell_their_units():
    html, _ = table_views(pd.DataFrame({"prey_energy_j_g": [1], "fish_per_kg": [1], "r_hat": [1]}), 1)
    assert "<th>prey energy (J/g)</th><th>fish per kg</th><th>r hat</th>" in html


def test_a_pivot_keeps_its_labels_and_row_numbers_are_dropped():
    frame = pd.DataFrame({"age": [1, 2], "prey": "shad", "grams": [3, 4]}, index=[5, 9])
    assert list(with_index_as_columns(frame)) == ["age", "prey", "grams"]
    pivot = frame.pivot(index="age", columns="prey", values="grams")
    assert with_index_as_columns(pivot).to_dict("list") == {"age": [1, 2], "shad": [3, 4]}


def test_a_long_note_goes_under_its_row_and_stays_text():
    note = "<b>" + "A reason. " * 5
    frame = pd.DataFrame({"a": [1, 2], "b": [3, 4], "c": [5, 6], "note": [note, ""]})
    html, plain = table_views(frame, 2)
    assert html.count("<tr") == 4 and 'colspan="3"' in html and "&lt;b&gt;A reason." in html
    assert note in plain


def test_names_are_shown_by_their_labels():
    frame = pd.DataFrame({"taxon": ["shad_age0", "perch"]})
    assert table_views(frame, 2, {"shad_age0": "young shad"})[1] == "taxon\nyoung shad\nperch"
