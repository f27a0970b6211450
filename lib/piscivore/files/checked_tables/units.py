"""Units that a column may come in. Our own unit is the end of the column's name."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from piscivore.files.raw_cells.text import header_key

_POUND_G = 453.59237
_ACRE_HA = 0.40468564224
_CALORIE_J = 4.184  # the thermochemical calorie of bomb calorimetry


@dataclass(frozen=True)
class Unit:
    """A value in this unit is `(value - zero) * size` in the first unit of its quantity."""

    quantity: str
    spellings: tuple[str, ...]
    size: float = 1.0
    zero: float = 0.0

    @property
    def symbol(self) -> str:
        return self.spellings[0]


def _unit(quantity: str, spellings: str, size: float = 1.0, zero: float = 0.0) -> Unit:
    return Unit(quantity, tuple(spellings.split()), size, zero)


UNITS = (
    _unit("temperature", "C degC celsius degrees_C oC"),
    _unit("temperature", "F degF fahrenheit degrees_F", 5 / 9, zero=32),
    _unit("weight", "g gram grams"),
    _unit("weight", "mg", 1e-3),
    _unit("weight", "kg kilogram kilograms", 1e3),
    _unit("weight", "tonnes tonne", 1e6),
    _unit("weight", "oz ounce ounces", _POUND_G / 16),
    _unit("weight", "lb lbs pound pounds", _POUND_G),
    _unit("length", "mm millimetres millimeters"),
    _unit("length", "cm centimetres centimeters", 10),
    _unit("length", "m metres meters", 1e3),
    _unit("length", "in inch inches", 25.4),
    _unit("length", "ft feet", 304.8),
    _unit("energy density", "J/g J_per_g joules/g joules kJ/kg"),
    _unit("energy density", "kJ/g kJ_per_g MJ/kg", 1e3),
    _unit("energy density", "cal/g cal_per_g calories/g calories cal kcal/kg", _CALORIE_J),
    _unit("energy density", "kcal/g kcal_per_g", 1e3 * _CALORIE_J),
    _unit("area", "ha hectare hectares"),
    _unit("area", "m2", 1e-4),
    _unit("area", "km2", 100),
    _unit("area", "acres acre", _ACRE_HA),
    _unit("biomass", "kg/ha kg_per_ha"),
    _unit("biomass", "g/ha g_per_ha", 1e-3),
    _unit("biomass", "g/m2 g_per_m2", 10),
    _unit("biomass", "lb/acre lbs/acre lb_per_acre", _POUND_G / 1e3 / _ACRE_HA),
    _unit("density", "per_ha per_hectare"),
    _unit("density", "per_acre", 1 / _ACRE_HA),
    _unit("density", "per_m2", 1e4),
    _unit("density", "per_km2", 1e-2),
    _unit("concentration", "mg/L mg_per_L mgL ppm"),
)
_BY_KEY = {header_key(spelling): unit for unit in UNITS for spelling in unit.spellings}
_BY_KEY |= {"deg_c": _BY_KEY["c"], "deg_f": _BY_KEY["f"]}
_BY_KEY |= {"degrees_celsius": _BY_KEY["c"], "degrees_fahrenheit": _BY_KEY["f"]}
_COUNTS = {"number", "n", "no", "num", "count", "fish", "ind", "density"}


def find_unit(text: str) -> Unit | None:
    return _BY_KEY.get(header_key(text))


@lru_cache(maxsize=65_536)
def split_unit(key: str) -> tuple[str, Unit | None]:
    """`energy_j_g` is the stem `energy` and the unit J/g."""
    words = key.split("_")
    for at in range(max(1, len(words) - 3), len(words)):
        if unit := _BY_KEY.get("_".join(words[at:])):
            if unit.quantity == "area" and words[at - 1] in _COUNTS:  # 'fish/ha' has lost its slash
                unit = _BY_KEY[f"per_{unit.symbol.removesuffix('s')}"]
            return "_".join(words[:at]), unit
    return key, None


def convert(values: NDArray[np.float64], given: Unit, wanted: Unit) -> NDArray[np.float64]:
    if given == wanted:
        return values
    return (values - given.zero) * (given.size / wanted.size) + wanted.zero
