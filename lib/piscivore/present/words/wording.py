"""Numbers, masses, limits and lists as they read in a sentence."""

import math
from collections.abc import Callable, Iterable

_LARGE_NUMBERS = {"trillion": 1e12, "billion": 1e9, "million": 1e6}
_SMALLEST_IN_DECIMALS = 1e-5
# Limits whose ratio is no more than this need a third digit to tell them apart.
_CLOSE_RATIO = 1.25


def number(value: float, digits: int = 3) -> str:
    """Return a number rounded to `digits` significant digits, as in 12,900, 0.396 or 31.6 million."""
    if math.isnan(value):
        return "unknown"
    if math.isinf(value):
        return "infinite"
    rounded = float(f"{value:.{digits}g}") + 0.0  # adding 0 turns -0 into 0
    for word, size in _LARGE_NUMBERS.items():
        if abs(rounded) >= size:
            return f"{number(rounded / size, digits)} {word}"
    if abs(rounded) < _SMALLEST_IN_DECIMALS:
        return f"{rounded:g}"
    return f"{rounded:,.{decimals_for(rounded, digits)}f}"


def decimals_for(value: float, digits: int) -> int:
    """Return how many decimals show `value`, which must not be zero, to `digits` significant digits."""
    return max(0, digits - 1 - math.floor(math.log10(abs(value))))


def mass_unit(kg: float) -> tuple[float, str]:
    """Return the factor that turns kilograms into the unit that suits this mass, and that unit's name.

    The unit is tonnes from 1,000 kg, kg from 1 kg, and g below that. For an axis, pass its largest mass.

    Examples
    --------
    >>> mass_unit(2500)
    (0.001, 'tonnes')
    """
    if abs(kg) >= 1000:
        return 1e-3, "tonnes"
    if abs(kg) >= 1:
        return 1.0, "kg"
    return 1e3, "g"


def mass(kg: float, digits: int = 3) -> str:
    """Return a mass that is given in kilograms as text in g, kg or tonnes, to `digits` significant digits.

    Examples
    --------
    >>> mass(0.25), mass(18_500_000)
    ('250 g', '18,500 tonnes')
    """
    scale, unit = mass_unit(kg)
    return f"{number(kg * scale, digits)} {unit}"


def limits(
    lower: float, upper: float, style: str | Callable[[float], str] | None = None, *, hide_same: bool = False
) -> str:
    """Return two limits as the text "lower to upper".

    Parameters
    ----------
    lower, upper : float
        The limits, in the unit of the sentence. For a mass, multiply them by the factor of `mass_unit`.
    style : str or function, optional
        How to write each limit: a format specification such as ".2f", or a function that returns text.
        Without it they get two significant digits, or three if they are close.
    hide_same : bool
        Whether to return "" for limits that read the same, as two unknown ones do.

    Examples
    --------
    >>> limits(381, 1290), limits(0.1, 0.25, ".0%")
    ('380 to 1,300', '10% to 25%')
    """
    if style is None:
        digits = 2 if upper > _CLOSE_RATIO * lower else 3
        first, last = number(lower, digits), number(upper, digits)
    elif isinstance(style, str):
        first, last = format(lower, style), format(upper, style)
    else:
        first, last = style(lower), style(upper)
    if hide_same and first == last:
        return ""
    return f"{first} to {last}"


def between(lowest: str, highest: str) -> str:
    """Return the range "lowest to highest" of two texts, or the one text if they are the same."""
    return lowest if lowest == highest else f"{lowest} to {highest}"


def count(n: int, noun: str, plural: str = "") -> str:
    """Return a count with its noun, as in "1 stanza" or "1,200 stanzas". Give `plural` if it is irregular."""
    if n == 1:
        return f"{n:,} {noun}"
    return f"{n:,} {plural or noun + 's'}"


def listed(items: Iterable[object]) -> str:
    """Return the items as a list in words, as in "alewife, shad and perch", or "none" if there are none."""
    *first, last = [str(item) for item in items] or ["none"]
    return f"{', '.join(first)} and {last}" if first else last


def capitalized(text: str) -> str:
    """Return the text with a capital first letter, and the rest as it was."""
    return text[:1].upper() + text[1:]
