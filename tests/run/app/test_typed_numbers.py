"""Numbers as people type them."""

import pytest

from piscivore.run.app.controls import read_field


@pytest.mark.parametrize(
    ("option", "text", "value"),
    [
        ("number", "5,000", 5000),
        ("number", "1,250,000.5", 1_250_000.5),
        ("number", " 25\N{NO-BREAK SPACE}000 ", 25_000),
        ("area", "12,5", 12.5),
        ("mortality", "0,4", 0.4),
        ("mortality", "0,350", 0.35),
        ("mortality", "35%", 0.35),
        ("spawning", "7,5 %", 0.075),
        ("winter", "\N{MINUS SIGN}0.5", -0.5),
        ("from_age", "2", 2),
        ("p", "0.4, 0.6", [0.4, 0.6]),
        ("p", "0.4,0.6", [0.4, 0.6]),
        ("p", "0,4 0,6", [0.4, 0.6]),
        ("p", "40%; 60%", [0.4, 0.6]),
        ("warming", "1,2,3", [1, 2, 3]),
        ("growth", "1,050, 0.2, -0.5", [1050, 0.2, -0.5]),
        ("length_weight", "1e-5 3.1", [1e-5, 3.1]),
    ],
)
def test_what_has_one_meaning_is_read(option, text, value):
    assert read_field(text, option) == value


@pytest.mark.parametrize(
    ("option", "text", "words"),
    [
        ("warming", "2,4", "one number or two"),
        ("p", "0,4", "Write 0.4, or 0, 4"),
        ("number", "5.000", "could be 5000"),
        ("number", "35%", "not a share"),
        ("number", "5,00,0", "not one number"),
        ("number", "nan", "not one number"),
        ("area", "400 acres", "without a unit"),
        ("mortality", "0.3, 0.4", "not one number"),
        ("from_age", "2.5", "whole number"),
    ],
)
def test_what_has_two_meanings_or_none_is_refused(option, text, words):
    with pytest.raises(ValueError, match=words):
        read_field(text, option)
