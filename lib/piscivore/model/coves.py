"""From fish counted in coves to fish in the whole lake."""


def whole_lake_factor(littoral_share: float, open_water_factor: float) -> float:
    """Density in the whole lake over density in its coves (Cyterski 1999, chapter 2).

    Coves stand for `littoral_share` of the lake. The rest holds `open_water_factor` times their density.
    """
    return littoral_share + (1 - littoral_share) * open_water_factor
