"""A disguised table gives the clean table's result, a warning, a question or an error: never another number.

`python benchmarks/run.py disguises` tries thousands.
"""

import pytest

from disguised_tables import CLEAN, KINDS, QUESTION, WRONG, clean_answer, outcome


@pytest.mark.parametrize("kind", sorted(set(KINDS)))
def test_a_clean_table_gets_no_question(kind):
    assert clean_answer(kind).value > 0


def test_no_disguise_gives_another_number_in_silence():
    outcomes = {seed: outcome(seed) for seed in range(30)}
    assert {seed: details for seed, (_, result, details) in outcomes.items() if result == WRONG} == {}
    # A reader that refused everything would pass the line above.
    assert sum(result == CLEAN for _, result, _ in outcomes.values()) >= 6


@pytest.mark.parametrize("seed", [10_037, 10_232])
def test_ounces_with_no_true_length_beside_them_are_asked_about(seed):
    _, result, question = outcome(seed)
    assert result == QUESTION
    assert "what is the unit of 'weight'" in question


def test_small_numbers_headed_as_the_date_are_asked_about_beside_real_dates():
    _, result, question = outcome(11_565)
    assert result == QUESTION
    assert "which column holds the date" in question


@pytest.mark.parametrize(("seed", "asked"), [(10_267, "tells one fish"), (10_377, "the fish's weight")])
def test_a_decoy_headed_as_the_tag_or_the_weight_is_asked_about(seed, asked):
    _, result, question = outcome(seed)
    assert result == QUESTION
    assert asked in question
