"""What is doubtful in a species' parameters, though they can be run."""

from collections.abc import Iterator

import numpy as np

from piscivore.files.problems import Problem
from piscivore.model.species import EQUATIONS, PARAMETERS, Species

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
    return [Problem(species.name, "", what, fix) for what, fix in _doubts(species)] + blank_parameters(
        species
    )


def branches(s: Species) -> dict[str, list[str]]:
    """The parameters that only some days read, by when they do. A run may never reach one of a pair."""
    found: dict[str, list[str]] = {}
    if s.swims and np.all(s.rtl > 0):
        found |= {"in water up to RTL": ["act", "bact"], "in water above RTL": ["rk1", "rk5"]}
    if s.prededeq == 2:
        found |= {"below its Cutoff": ["alpha1", "beta1"], "from its Cutoff up": ["alpha2", "beta2"]}
    return found


def blank_parameters(species: Species) -> list[Problem]:
    """Blanks that stop only the runs which reach them."""
    return [
        Problem(species.name, "", f"It has no {_listed(blank)}, so it cannot run {when}.", "")
        for when, names in branches(species).items()
        if (blank := [name for name in names if np.isnan(getattr(species, name)).any()])
    ]


def _listed(names: list[str]) -> str:
    return " and ".join(", ".join(names).upper().rsplit(", ", 1))


def _idle_parameters(s: Species) -> list[str]:
    """Those that were given a value, and that its equations do not read. Tables fill gaps with 0 and 1."""
    if any(name in EQUATIONS for name, _ in s.overrides):
        return []  # the user has put other equations in their place
    unread = [name for name in PARAMETERS if name not in (*s.parameters(), "ed")]
    return [name for name in unread if not np.isin(np.nan_to_num(getattr(s, name)), (0, 1)).all()]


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
    if idle := _idle_parameters(s):
        fix = "Check the numbers of its equations."
        if s.req == 1 and {"act", "bact", "rk1", "rk4", "rk5"} & set(idle):
            fix = "With REQ 1 the activity multiplier is exp(RTO x speed); ACT sets the speed only up to RTL."
            fix = f"RTO is 0, so swimming costs nothing. {fix}" if not s.swims else fix
        yield f"{_listed(idle)} {'have' if idle[1:] else 'has'} no effect with this species' equations.", fix
    for values, what, fix in _DOUBTFUL_ROWS:
        if all(np.all(getattr(s, name) == value) for name, value in values.items()):
            yield what, fix
