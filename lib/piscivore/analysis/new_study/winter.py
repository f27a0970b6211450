"""The winter and the summer of a new study, where no logger saw them."""

from piscivore.analysis.new_study.draft import Draft
from piscivore.files.problems import InputError, Problem, Problems
from piscivore.model.seasonal_curve import UNDER_ICE_C, usual_winter_c
from piscivore.settings.temperature import WATER_C
from piscivore.study.answers import answer
from piscivore.study.calendar import time_kind
from piscivore.study.predators.temperature import daily_readings_in
from piscivore.study.seasons import Seasons
from piscivore.study.study_file import changed_study

_GUESSED_WINTER = "The winter is a guess"
_TRIED_WINTER_BY_C = 2


def check_extremes(draft: Draft) -> None:
    """Raise InputError if the winter or the summer cannot be that of water, or the two are swapped."""
    winter_c, summer_c = draft.request.winter, draft.request.summer
    problems = Problems()
    for name, value_c in (("winter", winter_c), ("summer", summer_c)):
        if value_c is not None and not WATER_C[0] <= value_c <= WATER_C[1]:
            what = f"{value_c:g} is not from {WATER_C[0]:g} to {WATER_C[1]:g}."
            problems.error(draft.option(name), "", what, "Give the water's temperature in Celsius.")
    problems.raise_errors()
    if winter_c is not None and summer_c is not None and winter_c > summer_c:
        what = f"{winter_c:g} °C is warmer than the summer's {summer_c:g} °C."
        raise InputError(Problem(draft.option("winter"), "", what, "Give the coldest water of the year."))


def add_seasons(draft: Draft) -> None:
    """Add a seasonal curve if the user gave its extremes, or the drafted readings leave a long gap.

    Raises InputError if there are neither readings nor a summer temperature.
    """
    request, chosen = draft.request, draft.chosen_under("temperature")
    winter_c, summer_c = chosen.get("winter_c", request.winter), chosen.get("summer_c", request.summer)
    if not all(isinstance(value, int | float | None) for value in (winter_c, summer_c)):
        return  # the check of the settings tells of this
    is_given = winter_c is not None or summer_c is not None
    # The user may have chosen another way to fill the year, or the straight line by a winter of null.
    if not is_given and (chosen.get("curve") or chosen.get("method") == "cosine" or "winter_c" in chosen):
        return
    if not request.temperature:
        _add_whole_year(draft, winter_c, summer_c)
        return
    seasons = _seasons_read(draft)
    if seasons and seasons.gaps:
        _add_gaps(draft, seasons, winter_c, summer_c)
    elif is_given:  # the study's check tells if they are idle
        if winter_c is None:
            assert summer_c is not None
            winter_c = min(seasons.likely_winter_c(), summer_c) if seasons else usual_winter_c(summer_c)
        _set_extreme(draft, "winter", winter_c, is_guess=False)
        if summer_c is not None:
            _set_extreme(draft, "summer", summer_c, is_guess=False)


def _seasons_read(draft: Draft) -> Seasons | None:
    """Return the drafted readings by day of the year; None if they are a constant, or cannot be read yet."""
    assert draft.request.temperature
    try:
        readings = daily_readings_in(draft.tables[draft.request.temperature][0]).frame
    except InputError:
        return None
    if time_kind(readings) == "constant":
        return None
    return Seasons.of(readings, draft.chosen_under("temperature").get("hemisphere"))


def _add_whole_year(draft: Draft, winter_c: float | None, summer_c: float | None) -> None:
    """Add the curve of a year without readings. Raises InputError if there is no summer temperature."""
    if summer_c is None:
        fix = (
            f"Give a logger's file as {draft.option('temperature')}. Without one, give the warmest water of "
            f"the year as {draft.option('summer')}, and the coldest as {draft.option('winter')}."
        )
        raise InputError(Problem(draft.option("fish"), "", "It needs the water's temperature too.", fix))
    is_guess = winter_c is None
    winter_c = usual_winter_c(summer_c) if winter_c is None else winter_c
    _set_extreme(draft, "winter", winter_c, is_guess)
    _set_extreme(draft, "summer", summer_c, is_guess=False)
    hemisphere = draft.chosen_under("temperature").get("hemisphere") or "north"
    draft.set("temperature", "hemisphere", to=hemisphere, comment="north has its summer in July; or south")
    month = "January" if hemisphere == "south" else "July"
    draft.assume(
        f"There are no readings of temperature, so the whole year is a seasonal curve, from a winter of "
        f"{winter_c:g} °C to {summer_c:g} °C in late {month}."
    )
    if is_guess:
        _assume_winter(draft, winter_c)


def _add_gaps(draft: Draft, seasons: Seasons, winter_c: float | None, summer_c: float | None) -> None:
    """Add the curve that fills the gaps of the readings, with a guess at each extreme that they miss."""
    assert draft.request.temperature
    guesses_winter = winter_c is None and seasons.misses_winter
    guesses_summer = summer_c is None and seasons.misses_summer
    if winter_c is None:
        winter_c = seasons.likely_winter_c()
        winter_c = winter_c if summer_c is None else min(winter_c, summer_c)
    if guesses_summer:
        summer_c = max(round(seasons.curve(winter_c).summer_c), winter_c)
    _set_extreme(draft, "winter", winter_c, guesses_winter)
    if summer_c is not None:
        _set_extreme(draft, "summer", summer_c, guesses_summer)
    text = (
        f"In {draft.name_of(draft.request.temperature)}, there is no reading "
        f"{' or '.join(gap.in_words() for gap in seasons.gaps)}. "
        f"A seasonal curve fills those {sum(gap.days for gap in seasons.gaps)} days"
    )
    if seasons.misses_winter:
        text += f", down to a winter of {winter_c:g} °C"
    if seasons.southern:
        draft.set("temperature", "hemisphere", to="south", comment="summer is in January; or north")
        text += ", with the seasons of the southern hemisphere"
    draft.assume(f"{text}.")
    if guesses_winter:
        _assume_winter(draft, winter_c)
    if guesses_summer:
        draft.assume(
            f"The summer is a guess: {summer_c:g} °C. Give your own as {draft.option('summer')}, or as "
            "temperature.summer_c."
        )


def _set_extreme(draft: Draft, season: str, value_c: float, is_guess: bool) -> None:
    """Write the temperature of the `winter` or the `summer` into the draft, with a comment."""
    comment = f"the {'coldest' if season == 'winter' else 'warmest'} water, for the days without readings"
    draft.set(
        "temperature", f"{season}_c", to=value_c, comment=f"assumed: {comment}" if is_guess else comment
    )


def _assume_winter(draft: Draft, winter_c: float) -> None:
    """Tell that the winter is a guess, and how to replace it."""
    why = ", as under a lake's ice; a stream that freezes is colder" if winter_c == UNDER_ICE_C else ""
    draft.assume(
        f"{_GUESSED_WINTER}: {winter_c:g} °C{why}. Give your own as {draft.option('winter')}, or as "
        "temperature.winter_c. The table of alternatives gives the total with another."
    )


def tell_effect_of_winter(draft: Draft) -> None:
    """Add a note on how far a guessed winter moves the answer of a finished draft, if it has both."""
    if not any(text.startswith(_GUESSED_WINTER) for text in draft.settings.get("assumptions") or []):
        return
    other_c = draft.settings["temperature"]["winter_c"] - _TRIED_WINTER_BY_C
    if other_c < 0:
        other_c += 2 * _TRIED_WINTER_BY_C
    try:
        study = draft.study()
        before, after = answer(study), answer(changed_study(study, {"temperature": {"winter_c": other_c}}))
    except InputError:
        return  # the study's check tells of this
    if before > 0 and after > 0:
        draft.notes.append(f"A winter of {other_c:g} °C would change the total by {after / before - 1:+.1%}.")
