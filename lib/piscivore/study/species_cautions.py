"""What is doubtful in a species' parameters, though they can be run."""

from collections.abc import Iterator

import numpy as np

from piscivore.files.problems import Problem
from piscivore.model.species import Species

_SOURCE = "Check the row against its source before you rely on it."
# Rows of FB4's table, known by their values: a renamed copy is cautioned, and a mended one is not.
_DOUBTFUL_ROWS: tuple[tuple[dict[str, float], str, str], ...] = (
    (
        {"ra": 0.03, "rb": -0.21, "rq": 3.3},
        "Its RA is 0.03 where an older table has 0.009. That about trebles consumption, and the fish can "
        "waste away even at p = 1.",
        _SOURCE,
    ),
    (
        {"ra": 0.00085, "rb": -0.12},
        "FB4's notes suspect that its RA is too low, which would understate consumption.",
        _SOURCE,
    ),
    (
        {"ca": 0.5498, "ua": 0.026},
        "FB4's notes disagree on whether its excretion is the same as in its source.",
        _SOURCE,
    ),
    (
        {"ca": 0.3795, "ra": 0.00135},
        "By FB4's notes its CA is in dry weight of food, while prey energy is per gram of wet weight.",
        _SOURCE,
    ),
    (
        {"ca": 0.221, "ra": 0.00246},
        "By FB4's notes it needs a correction factor of its authors, which the row does not apply.",
        _SOURCE,
    ),
    ({"ra": 0.244, "cq": 1.95}, "It is meant only for water above 26 C.", "Colder water has its own row."),
    ({"ra": 0.244, "cq": 4.2}, "It is meant only for water up to 26 C.", "Warmer water has its own row."),
)
# As an exponent this would multiply a rate by 150 over 10 degrees. A Q10 is above 1, an exponent near 0.1.
_STEEPEST_PER_C = 0.5


def species_warnings(species: Species) -> list[Problem]:
    """What is suspect in parameters that can be run."""
    return [Problem(species.name, "", what, fix) for what, fix in _doubts(species)]


def _doubts(s: Species) -> Iterator[tuple[str, str]]:
    if s.req == 2 and np.any((s.act <= 0) | (s.rtm <= 0)):
        yield (
            "With REQ 2 and an ACT or RTM of 0, the fish spends nothing on respiration.",
            "Check whether the row was meant for REQ 1.",
        )
    for letter, equation, slope in (("C", s.ceq, s.cq), ("R", s.req, s.rq)):
        if equation == 1 and np.any(slope > _STEEPEST_PER_C):
            yield (
                f"Its {letter}Q looks like a Q10, but {letter}EQ 1 takes it as an exponent, which gives "
                "impossible rates.",
                _SOURCE,
            )
    # In a row that swims, or that says 0 or 1, nobody expects more of ACT.
    if s.req == 1 and not s.swims and np.any((s.act > 0) & (s.act != 1) | (np.abs(s.bact) > 0)):
        yield (
            "ACT and BACT have no effect: with REQ 1 they set a swimming speed, which costs nothing where "
            "RTO is 0.",
            "For an activity multiplier m, set RTO to ln(m), RK1 to 1, and RTL, RK4 and RK5 to 0.",
        )
    for values, what, fix in _DOUBTFUL_ROWS:
        if all(np.all(getattr(s, name) == value) for name, value in values.items()):
            yield what, fix
