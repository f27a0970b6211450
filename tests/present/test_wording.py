import pandas as pd
import pytest

from piscivore.present.words import predators
from piscivore.present.words.wording import count, limits, listed, mass, number


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (12941.3, "12,900"),
        (0.39571, "0.396"),
        (-18.24, "-18.2"),
        (3.049e7, "30.5 million"),
        (999_999.0, "1.00 million"),
        (-0.0, "0"),
        (float("nan"), "unknown"),
    ],
)
def test_numbers_in_sentences(value, text):
    assert number(value) == text


def test_counts_and_lists():
    assert [count(1, "day"), count(1200, "day")] == ["1 day", "1,200 days"]
    assert [listed("a"), listed("ab"), listed("abc")] == ["a", "a and b", "a, b and c"]


@pytest.mark.parametrize(
    ("kg", "text"),
    [
        (0.25, "250 g"),
        (1, "1.00 kg"),
        (999, "999 kg"),
        (1000, "1.00 tonnes"),
        (1.85e7, "18,500 tonnes"),
        (-2.5, "-2.50 kg"),
    ],
)
def test_a_mass_is_in_grams_kilograms_or_tonnes(kg, text):
    assert mass(kg) == text


def test_the_released_formatters_use_the_same_units():
    assert predators.mass(2.5e6) == "2.50 tonnes"
    assert predators.kilograms(pd.Series([10, 3e6])) == (1e-3, "tonnes")


def test_limits_get_a_third_digit_only_when_close():
    assert [limits(381, 1290), limits(381, 412)] == ["380 to 1,300", "381 to 412"]
    assert [limits(0.1, 0.25, ".0%"), limits(1, 20, number)] == ["10% to 25%", "1.00 to 20.0"]


def test_limits_that_read_the_same_can_be_hidden():
    assert limits(5, 5.001) == "5.00 to 5.00"
    assert limits(5, 5.001, hide_same=True) == limits(float("nan"), float("nan"), hide_same=True) == ""
