"""Numbers and lists as they read in a sentence."""

import math
from collections.abc import Iterable


def number(value: float, digits: int = 3) -> str:
    """Rounded to significant digits, with thousands separators: 12,900, 0.396, 31.6 million."""
    if not math.isfinite(value):
        return "unknown" if math.isnan(value) else "infinite"
    rounded = float(f"{value:.{digits}g}") + 0.0
    for size, word in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if abs(rounded) >= size:
            return f"{number(rounded / size, digits)} {word}"
    if rounded == 0 or abs(rounded) < 1e-5:
        return f"{rounded:g}"
    return f"{rounded:,.{decimals_for(rounded, digits)}f}"


def decimals_for(value: float, digits: int) -> int:
    """How many decimals show a value other than zero to so many significant digits."""
    return max(0, digits - 1 - math.floor(math.log10(abs(value))))


def count(n: int, noun: str, plural: str = "") -> str:
    """1 stanza, 1,200 stanzas."""
    return f"{n:,} {noun if n == 1 else plural or noun + 's'}"


def listed(items: Iterable[object]) -> str:
    """Alewife, shad and perch."""
    *first, last = [str(item) for item in items] or ["none"]
    return f"{', '.join(first)} and {last}" if first else last


def capitalized(text: str) -> str:
    """With a capital first, and the rest as it was."""
    return text[:1].upper() + text[1:]
