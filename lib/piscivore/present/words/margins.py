"""A margin of supply over demand, in words."""

import math


def describe_margin(prey: str, margin_percent: float) -> str:
    """What follows "bass have", as in "23% more shad than they eat"."""
    if math.isnan(margin_percent):
        return f"an unknown margin of {prey}"
    if abs(margin_percent) < 0.5:
        return f"no {prey} to spare"
    return f"{abs(margin_percent):.0f}% {'more' if margin_percent > 0 else 'less'} {prey} than they eat"
