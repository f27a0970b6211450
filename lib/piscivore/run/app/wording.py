"""Putting Piscivore's messages into the app's terms: its own controls, and the user's own file names.

The rest of Piscivore speaks of flags and of the settings of a study file, which the form does not show.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from piscivore.analysis.new_study.examples import STUDY
from piscivore.files.problems import Problem
from piscivore.questions import OPTIONS
from piscivore.run.app import controls
from piscivore.run.app.controls import TABLE_CONTROLS, control_name

ALL_SETTINGS = "All the settings, as text"
_READING = f"under “{controls.HOW_TO_READ}”"
_ELSEWHERE = f"under “{controls.EVERY_SETTING}”"
_NO_CONTROL = f"The form has no control for this, but “{controls.EVERY_SETTING}” has."
_OWN_WATER = "The water is this predator's own."
_SECTIONS = (
    "abundance|availability|coves|fb4|growth|options|predators|prey|stocking|surveys|tagged|temperature|"
    "uncertainty"
)
_DOTTED = rf"(?<![\w/])(?:{_SECTIONS}|[a-z]+(?:_[a-z]+)+)(?:\.(?!(?:csv|tsv|txt|xlsx|yml)\b)[a-z_]+)+"
_BARE_SETTING = r"year_starts|body_energy|length_weight|area_ha|species_table"
JARGON = re.compile(rf"`|(?<![\w-])--[a-z]|{_DOTTED}|\b(?:{_BARE_SETTING})\b|study\.yml|study file|\{{\w+:")
"""What a message on the page must not have: code, a flag, the name of a setting, or YAML."""

# Text in single quotes is the user's own, unless it lies within code.
_CODE_OR_QUOTED = re.compile(r"`[^`]*`|(?<!\w)'[^'\n]*'(?!\w)")
_PUT_AWAY = re.compile("\ue000(\\d+)\ue001")
_SENTENCE_END = re.compile(r"(?<=[^.][.?])\s+(?=[A-Z“`\ue000])")
_TABLE_SETTING = "|".join([*TABLE_CONTROLS, "columns", "units", "without"])
_ONE_SETTING = re.compile(rf"`({_TABLE_SETTING})(?:: ([^`]*))?`")

_UNITS = {"_kg_ha": "kg/ha", "_j_g": "J/g", "_ha": "ha", "_kg": "kg", "_g": "g", "_mm": "mm", "_c": "°C"}
# The settings of a study file that one of the form's controls writes.
_OPTION_OF_SETTING = {
    "area_ha": "area",
    "body_energy": "body_energy",
    "spawning": "spawning",
    "mortality": "mortality",
    "survival": "mortality",
    "numbers": "number",
    "from_age": "from_age",
    "start_weight_g": "weight",
    "p": "p",
    "warming_c": "warming",
    "winter_c": "winter",
    "summer_c": "summer",
    "energy_j_g": "prey_energy",
    "constant_j_g": "body_energy",
    "borrowed_curve": "growth",
    "length_weight": "length_weight",
    "species": "species",
    "diet": "diet",
    "temperature": "temperature",
    "temperatures": "temperature",
    "prey_stock": "prey_stock",
    "options": "options",
}


def _table_advice(advice: re.Match[str]) -> str:
    """Return advice to give a table some settings, as advice to use their controls."""
    steps = [_step(name, value) for name, value in _ONE_SETTING.findall(advice[0])]
    words = " and ".join(steps)
    return words[0].upper() + words[1:] if advice[0][0].isupper() else words


def _step(setting: str, value: str) -> str:
    """Return what to do on the page in place of writing one of a table's settings."""
    if setting == "sheet":
        return f"choose it under “{TABLE_CONTROLS[setting]}”"
    plain = re.sub(r"[\[\]{}\"']", "", value)
    pairs = [pair.partition(": ")[::2] for pair in re.split(r", (?=[^,:]+: )", plain)]
    is_given = bool(plain) and not re.search(r"\.\.\.|your heading|NAME", plain)
    if setting in ("columns", "units") and is_given:
        chosen = " and ".join(f"“{theirs}” for {ours}" for ours, theirs in pairs)
        return f"choose {chosen} {_READING}"
    if setting in ("columns", "units"):
        return f"choose the {setting.removesuffix('s')} {_READING}"
    if setting == "without":
        return f"choose “{controls.NOT_IN_FILE}” for {plain or 'it'} {_READING}"
    control = f"“{TABLE_CONTROLS[setting]}”"
    if setting == "where" and is_given:
        return f"set {control} to {' and '.join(f'“{key}” is “{kept}”' for key, kept in pairs)}, {_READING}"
    if is_given:
        return f"set {control} to “{controls.DATE_ORDERS.get(plain, plain)}” {_READING}"
    return f"use {control} {_READING}"


def _table_control(setting: re.Match[str]) -> str:
    """Return the name of the control for one of a table's settings."""
    name = setting["name"]
    if name == "sheet":
        return f"“{TABLE_CONTROLS[name]}”"
    if name in TABLE_CONTROLS:
        return f"“{TABLE_CONTROLS[name]}” ({_READING})"
    return f"“{controls.HOW_TO_READ}”"


def _flag_control(flag: re.Match[str]) -> str:
    """Return the name of the control for a flag of `init`, or the flag itself if it has none."""
    option = flag["flag"].replace("-", "_")
    return control_name(option) if option in OPTIONS else flag[0]


def _prey_to_weigh(lines: re.Match[str]) -> str:
    """Return advice to type the weights of the prey for which a message has a line of flags each."""
    prey = [line.strip().partition(":  ")[0] for line in lines[1].splitlines()[1:]]
    lacking = "; ".join(words for words in prey if not words.startswith("or "))
    return f"Type these in “{controls.PREY_WEIGHTS_TABLE.name}” (under “{controls.THE_PREY}”): {lacking}."


def _left_empty(flag: re.Match[str]) -> str:
    """Return the words that say that a flag's control is empty."""
    return f"Nothing is given for {_flag_control(flag)}"


_SETTINGS = rf"(?:`(?:{_TABLE_SETTING})(?:: [^`]*)?`(?: and )?)+"
_NAME_OF_FLAG = r"(?<![\w-])--(?P<flag>[a-z][a-z0-9-]*)"
_METAVARS = r"(?: (?:A B|LINF_MM K T0))?"
# Each pattern in turn is replaced. The particular ones come before the general.
_REWRITES: list[tuple[str, str | Callable[[re.Match[str]], str]]] = [
    # Questions that the page asks in its own way.
    (r" ?(?:To keep them separate|If they are one population), say so in the app or with \S+ \S+", ""),
    (r"Say which in the study file\. ", ""),
    (r"Say which to read with the table's setting `sheet`", "Choose one under “Sheet”"),
    (r"Remove the setting `sheet`", "Save the workbook's sheet as CSV, like the other files in its box"),
    (r"change `(?:where|columns)` under temperature\.readings", f"choose its column or its rows {_READING}"),
    (r"Add the end of each prey's line.*((?:\n.*)+)", _prey_to_weigh),
    # Species.
    (
        r'(?:with --species|give the species as|--species) "([^"]+) as ROW"',
        rf"choose that one under “{controls.SPECIES}”, and type “\1” under “{controls.MORE_ON_FISH}”",
    ),
    (
        r'(?:give the species as|--species) "([^"]+) as ([^"]+)"',
        rf"“\2” as “{controls.SPECIES}”, with “\1” as your fish's name under “{controls.MORE_ON_FISH}”",
    ),
    (r'--species "([^"]+)"', rf"“\1” as “{controls.SPECIES}”"),
    (r"`piscivore species fetch`", f"“{controls.FETCH}”"),
    (r"Copy your table there, name it with --species,", "Add your table to the folder,"),
    (r"; --species names another", ""),
    (r" ?Without `species_table`, any row that `piscivore species` lists will do\.", ""),
    (r"`piscivore species(?: WORD)?`", f"the list “{controls.SPECIES}”"),
    (r"The study gives the answers of `piscivore fb4`", "The study gives the same answers as FB4's method"),
    (r", which `piscivore fb4` lists", " of the same kind"),
    (r"`piscivore fb4`", "FB4's method"),
    # Settings for which the form has a control.
    (r"(?:the predator's )?[\w.]+ \((?:in `init`, (--[^)]*)|(--\S+) in init)\)", r"\1\2"),
    (r"Give a prey --prey-stock", "Give --prey-stock"),
    (r", or (?:as temperature\.\w+_c|options\.mortality for projections alone)", ""),
    (r"Set body_energy(?: to your own|: \{[^}]*\})", "Give your own as --body-energy"),
    (r"in a table, prey\.energy\b", "as --prey-energy"),
    (r"(?:set )?prey\.energy_j_g", "give --prey-energy"),
    (r"Add temperature\.readings, or both [^.]*", "Give --temperature, or both --winter and --summer"),
    (r"[Ss]et temperature\.winter_c to", "Give --winter,"),
    (r"(?:the predator's |its )?abundance\.survival", "--mortality"),
    (r"(?:the predator's |its )?abundance\.numbers", "--number"),
    (r"prey\.(?:weight_g and prey\.)?length_weight", f"“{controls.PREY_WEIGHTS_TABLE.name}”"),
    (r"(?:the predator a |its |any )length_weight\b", "--length-weight"),
    (r"under weight_at_age\.fish\b", "in --fish"),
    (r"The water is this predator's own, and is written day by day in [^`]*`temperature`\.", _OWN_WATER),
    (r"in study\.yml(?: itself)?", _ELSEWHERE),
    (r"; the program Panoply[^`]*`[^`]*`", ", and the program Panoply exports it"),
    (r"Set `spawning`", "Give --spawning"),
    (r"(?:[Ss]et|[Aa]dd|[Gg]ive) `?area_ha`?", "Give --area"),
    (r"`area_ha`|\barea_ha\b", "--area"),
    (r" ?To assume a typical value, set `typical: [^`]*` under prey\.", ""),
    (r"To replace it, first delete its lines under `predators` in \S+", "Choose another species."),
    (r"([Ss]et) year_starts", rf"\1 the day on which the year starts ({_ELSEWHERE})"),
    (r"Change these under `spawning`", f"Change these {_ELSEWHERE}"),
    (rf"There is no {_NAME_OF_FLAG}", _left_empty),
    (rf"{_NAME_OF_FLAG}{_METAVARS}", _flag_control),
    # The settings of a table.
    (r"`decimal: \"\.\"` or `decimal: \",\"`", "`decimal`"),
    (r"(`date_order: \w+`(?:,? or |, ))+`date_order: \w+`", "`date_order`"),
    (r"Give the unit under the table's `units`, as in \{[^}]*\}", f"Choose its unit {_READING}"),
    (r"(?:with the table's setting `columns`|under `columns:?`)(?:, as in `[^`]*`)?", _READING),
    (r",? (?:as in|with the setting) `(?:columns|units): [^`]*`", f" {_READING}"),
    (r"read it with (?=`columns)", "set "),
    (r"the table's `where` or `columns`", "`where`"),
    (r"give the table an `encoding`", "set `encoding`"),
    (rf"(?:[Gg]ive the table the settings?|\b[Ss]et) {_SETTINGS}", _table_advice),
    (
        rf"(?:(?:[Tt]he table's |[Tt]he |a )?setting (?:such as )?|the table's )?"
        rf"`(?P<name>{_TABLE_SETTING})(?::[^`]*)?`",
        _table_control,
    ),
]


def in_app_words(text: str, names: Mapping[str, str] | None = None) -> str:
    """Return a message as the form's page gives it.

    `names` has the user's name for each file that the message may call otherwise. A sentence of advice that
    the form has no control for gives way to one that says where it can be followed.
    """
    own_words: list[str] = []

    def put_away(words: str) -> str:
        """Return a mark that stands for the user's own words, so that no rule rewrites them."""
        own_words.append(words)
        return f"\ue000{len(own_words) - 1}\ue001"

    text = _with_names(_PUT_AWAY.sub("", text), names or {}, put_away)
    text = _CODE_OR_QUOTED.sub(lambda found: put_away(found[0]) if found[0][0] == "'" else found[0], text)
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)
    sentences = list(map(_without_jargon, _SENTENCE_END.split(text)))
    kept = [sentence for sentence in sentences if sentence != _NO_CONTROL]
    text = " ".join(kept if kept == sentences else [*kept, _NO_CONTROL])
    while _PUT_AWAY.search(text):  # a file's name may lie within quoted words
        text = _PUT_AWAY.sub(lambda mark: own_words[int(mark[1])], text)
    return text


def problem_in_app_words(problem: Problem, names: Mapping[str, str] | None = None) -> str:
    """Return a problem as the form's page gives it. One of the study file is told of its control, if any."""
    if problem.file in (STUDY.name, "--set", "--add", "init"):
        setting = re.search(r"setting `([^`]*)`", problem.place)
        last_name = re.sub(r"\[\d+\]", "", setting[1]).rpartition(".")[2] if setting else ""
        option = _OPTION_OF_SETTING.get(last_name)
        problem = replace(problem, file=control_name(option) if option else "", place="")
    return in_app_words(str(problem).removeprefix(": "), names)


def setting_in_words(setting: Sequence[str]) -> str:
    """Return the label of the control for one setting of a study file that is shown as it is.

    Examples
    --------
    >>> setting_in_words(("predators", "walleye", "abundance", "survival")), setting_in_words(["area_ha"])
    ('Walleye: abundance, survival', 'Area (ha)')
    """
    names = [name for name in setting if name not in ("predators", "file")] or list(setting)
    for ending, unit in _UNITS.items():
        if names[-1].endswith(ending):
            names[-1] = f"{names[-1].removesuffix(ending)} ({unit})"
    first, *rest = (name.replace("_", " ") for name in names)
    words = f"{first}: {', '.join(rest)}" if rest else first
    return words[:1].upper() + words[1:]


def problem_beside_settings(problem: Problem) -> str:
    """Return a problem as it is told beside a study file's text, where advice on settings can be used."""
    if problem.file == STUDY.name:
        setting = re.search(r"setting `([^`]*)`", problem.place)
        place = (
            problem.place.replace(setting[0], setting_in_words(setting[1].split(".")))
            if setting
            else problem.place
        )
        problem = replace(problem, file=f"“{ALL_SETTINGS}”", place=place)
    text = re.sub(r" \((?:in `init`, --[^)]*|--\S+ in init)\)|[^.]* with --growth\.", "", str(problem))
    text = text.replace("`piscivore species fetch`", f"“{controls.FETCH}” (under “One fish”)")
    text = re.sub("`piscivore species[^`]*`", "the list of species under “One fish”", text)
    text = re.sub(rf"`?({_DOTTED})`?", lambda name: f"“{setting_in_words(name[1].split('.'))}”", text)
    return re.sub("`([^`]*)`", r"“\1”", text)


def _with_names(text: str, names: Mapping[str, str], put_away: Callable[[str], str]) -> str:
    """Return the text with each file's name replaced by a mark for the name that the user knows."""
    if not names:
        return text
    any_name = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
    return re.sub(rf"(?<![\w/])(?:{any_name})(?!\w)", lambda name: put_away(names[name[0]]), text)


def _without_jargon(sentence: str) -> str:
    """Return a sentence with its settings in plain words and where to find them; or, failing that, ours."""
    if not JARGON.search(sentence):
        return sentence
    if re.search("column|heading", sentence) and not re.search(f"setting|{_DOTTED}", sentence):
        plain = re.sub(r"`([\w ]+)`", r"“\1”", sentence)
        if not JARGON.search(plain):
            return plain
    plain = re.sub(r"`([\w.]+): ([\w .-]+)`", r"`\1` to “\2”", sentence)
    plain = re.sub(rf"`[\w. ]+`|{_DOTTED}|\b(?:{_BARE_SETTING})\b", _last_name, plain)
    if JARGON.search(plain):
        return _NO_CONTROL
    return f"{plain.removesuffix('.')} ({_ELSEWHERE})."


def _last_name(setting: re.Match[str]) -> str:
    """Return a setting's name in plain words, without the sections that it lies in."""
    return f"“{setting[0].strip('`').rpartition('.')[2].replace('_', ' ')}”"
