"""Reading numbers as people type them: "5,000", "0,4", "35%" and "0.4, 0.6"."""

import re

_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?", re.ASCII)
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}([, '])\d{3}(\1\d{3})*(\.\d+)?", re.ASCII)
_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+([eE][-+]?\d{1,2})?", re.ASCII)
_POINT_OR_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_BETWEEN_NUMBERS = re.compile(r" *; *| *, +| +,? *")

# The options, settings and columns that are shares, and so may be typed as percentages.
_SHARES = {"mortality", "spawning", "p", "removal", "recruitment", "share", "available_share", "survival"}
# Those that are usually in the thousands, where "5.000" may well mean five thousand.
_LARGE = {"number", "prey_energy", "body_energy", "prey_j_g", "body_j_g", "energy_j_g", "biomass_kg"}


def read_number(text: str, name: str) -> float:
    """Return the number that was typed for the option, setting or column of this name.

    Raises ValueError, with words for the user, if it is no number or could be either of two.

    Examples
    --------
    >>> read_number("5,000", "number"), read_number("0,4", "mortality"), read_number("35%", "mortality")
    (5000.0, 0.4, 0.35)
    """
    typed = _tidy(text)
    if typed.endswith("%"):
        if name not in _SHARES:
            raise ValueError(f"'{typed}' is a percentage, and this is not a share. Write a plain number.")
        return float(f"{read_number(typed[:-1], '') / 100:.12g}")
    if name in _LARGE and _POINT_OR_THOUSANDS.fullmatch(typed):
        raise ValueError(f"'{typed}' could be {typed.replace('.', '')} or {typed}0. Write one of those.")
    if _PLAIN.fullmatch(typed):
        return float(typed)
    if grouped := _THOUSANDS.fullmatch(typed):
        if name in _SHARES:
            raise ValueError(f"'{typed}' would be thousands. Write a share with a point, as in 0.35.")
        return float(typed.replace(grouped[1], ""))
    if _DECIMAL_COMMA.fullmatch(typed):
        return float(typed.replace(",", "."))
    raise ValueError(f"'{typed}' is not one number. Write it without a unit, as in 25,000 or 0.35.")


def read_whole_number(text: str, name: str) -> int:
    """Return the whole number that was typed. Raises ValueError, with words for the user, if it is none."""
    value = read_number(text, name)
    if not value.is_integer():
        raise ValueError(f"'{_tidy(text)}' is not a whole number.")
    return int(value)


def read_numbers(text: str, name: str) -> list[float]:
    """Return the numbers that were typed in a field that takes several.

    Raises ValueError, with words for the user, if one is no number or a comma could be read in two ways.

    Examples
    --------
    >>> read_numbers("0.4, 0.6", "p"), read_numbers("0,4; 0,6", "p")
    ([0.4, 0.6], [0.4, 0.6])
    """
    typed = _tidy(text).strip(",; ")
    if _DECIMAL_COMMA.fullmatch(typed):
        first, second = typed.split(",")
        raise ValueError(
            f"'{typed}' could be one number or two. Write {first}.{second}, or {first}, {second}."
        )
    words = _BETWEEN_NUMBERS.split(typed)
    if len(words) == 1:
        words = typed.split(",")
    return [read_number(word, name) for word in words]


def as_typed(value: float | list[float]) -> str:
    """Return a number, or several, in the plainest way that they can be typed."""
    if isinstance(value, list):
        return ", ".join(map(as_typed, value))
    return f"{value:.15g}"


def _tidy(text: str) -> str:
    """Return typed text with single plain spaces, a plain minus, and no space before a percent sign."""
    return " ".join(text.replace("\N{MINUS SIGN}", "-").split()).replace(" %", "%")
