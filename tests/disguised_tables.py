"""Clean made-up tables, disguised as other people's files are, and what `init` then makes of them.

The disguises know nothing of the headings that Piscivore looks for, but for the clean tables' own.
"""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from piscivore import InputError
from piscivore.analysis.new_study.asking import Questions, settled_draft
from piscivore.analysis.new_study.draft import Request
from piscivore.files.problems import Problems
from piscivore.study.answers import answer_of, questions
from piscivore.study.reading.weighing import check_reading, difference
from simulated_captures import captures
from simulated_population import WATER_C, net_catch, stomach_items

CLEAN, POOLING, QUESTION, ERROR, WRONG = "clean result", "pooling warning", "question", "error", "WRONG"
KINDS = ("temperature", "fish", "captures", "temperature", "stomachs")
# Readings that agree so nearly may be taken for one another, with a note.
TOLERANCE = 0.05
UNITS = {
    "temperature_c": {"f": lambda c: (c * 1.8 + 32).round(1)},
    "length_mm": {"cm": lambda mm: mm / 10, "in": lambda mm: (mm / 25.4).round(1)},
    "weight_g": {
        "kg": lambda g: g / 1000,
        "lb": lambda g: (g / 453.59237).round(4),
        "oz": lambda g: (g / 28.349523).round(3),
    },
}


@cache
def clean_table(kind, other=False):
    """The table of one lake; or with `other`, that of a lake or a species that differs clearly."""
    if kind == "temperature":
        water = WATER_C.iloc[[*range(0, 365, 7)]].reset_index()
        return water.assign(temperature_c=(water["temperature_c"] * (0.6 if other else 1)).round(1))
    if kind == "fish":
        fish = net_catch(5 + other, 120).astype(float)
        times = 0.65 if other else 1
        sizes = {"length_mm": fish["length_mm"] * times, "weight_g": fish["weight_g"] * times**3}
        return fish.assign(**sizes).round()
    if kind == "stomachs":
        diet = {"shad": 0.1, "crayfish": 0.2, "insects": 0.7} if other else {"shad": 0.7, "crayfish": 0.3}
        items = stomach_items(5 + other, 60, lambda month, length: diet)
        return items.assign(stomach=items["stomach"] + 100 * other)
    caught = captures(5 + other, 90).query("site == 'Creek arm'").drop(columns="site")
    first_g = caught.groupby("tag")["weight_g"].transform("first")
    weight_g = (first_g + (caught["weight_g"] - first_g) * (0.2 if other else 1)).round()
    length_mm = ((weight_g / 6e-6) ** (1 / 3.14)).round()
    return caught.assign(tag=caught["tag"] + ("x" if other else ""), weight_g=weight_g, length_mm=length_mm)


def _word(random):
    return "".join(random.choice(list("bdgjkmnqrvxz")) + random.choice(list("aeiou")) for _ in range(3))


def _decoy(random, table):
    """A column that says nothing of the fish: a coordinate, a code, a count or a statistic."""
    rows = len(table)
    measured = table[random.choice([name for name in table if name in UNITS])]
    return [
        np.full(rows, round(random.uniform(8, 44), 4)),
        (random.uniform(8, 44) + random.normal(0, 0.02, rows)).round(4),
        np.full(rows, random.integers(1, 40)),
        random.choice([10, 11, 20], rows),
        random.choice(["AB", "CD", "EF"], rows),
        random.integers(1, 25, rows),
        np.arange(1, rows + 1),
        (measured * random.uniform(1.15, 1.3, rows)).round(1),
        (measured * random.uniform(0.02, 0.1, rows)).round(2),
    ][random.integers(9)]


def disguised(seed):
    """The kind of table, the table, and the heading and clean label of a second lake's column, if any."""
    random = np.random.default_rng(seed)
    kind = KINDS[seed % len(KINDS)]
    table, mixed = clean_table(kind).reset_index(drop=True), None
    if random.random() < 0.25:
        labels = [(_word(random), _word(random)), (1, 2), (170603, 170604)][random.integers(3)]
        mixed = _word(random), str(labels[0])
        lakes = [clean_table(kind, other).assign(**{mixed[0]: labels[other]}) for other in (False, True)]
        table = pd.concat(lakes, ignore_index=True)
    decoys = {_word(random): _decoy(random, table) for _ in range(random.integers(4))}
    headings = {}
    for name in clean_table(kind):
        stem = name.rpartition("_")[0] if name in UNITS else name
        if name in UNITS and random.random() < 0.3:
            unit = random.choice(list(UNITS[name]))
            table[name] = UNITS[name][unit](table[name])
            headings[name] = random.choice([stem, stem, f"{stem}_{unit}", _word(random)])
        elif random.random() < 0.2:
            headings[name] = _word(random)
            if decoys and random.random() < 0.5:  # a decoy takes the heading that was given up
                decoys[stem] = decoys.pop(next(iter(decoys)))
    table = table.rename(columns=headings).assign(**decoys)
    return kind, table[list(random.permutation(list(table)))].convert_dtypes(), mixed


def _study(kind, table, folder):
    paths = {name: folder / f"{name}.csv" for name in KINDS}
    for name, path in paths.items():
        (table if name == kind else clean_table(name)).to_csv(path, index=False)
    options = {
        "temperature": {"weight": 100.0, "p": [0.5]},
        "fish": {"fish": paths["fish"], "number": 5000.0, "from_age": 1, "mortality": 0.35},
        "stomachs": {"fish": paths["fish"], "diet": paths["stomachs"], "mortality": 0.35},
        "captures": {"captures": paths["captures"], "prey_energy": 4200.0},
    }[kind]
    request = Request(species="largemouth bass", temperature=paths["temperature"], **options)
    return settled_draft(request, "disguised").study()


@cache
def clean_answer(kind):
    with TemporaryDirectory() as folder:
        return answer_of(questions(_study(kind, clean_table(kind), Path(folder)))[0])


def outcome(seed):
    """The kind of table that this seed disguises, what came of it, and the details."""
    kind, table, mixed = disguised(seed)
    clean = clean_answer(kind)
    try:
        with TemporaryDirectory() as folder:
            study = _study(kind, table, Path(folder))
        answer = answer_of(questions(study)[0])
    except Questions as asked:
        return kind, QUESTION, str(asked)
    except InputError as error:
        return kind, ERROR, str(error)
    if np.isnan(answer.value):
        return kind, ERROR, "No fit succeeded, which a run reports as a failure."
    if kind == "stomachs":
        is_clean = difference(answer, clean) <= TOLERANCE
    else:  # the lakes may have been told apart, as sites
        value = next(
            (part for name, part in answer.parts.items() if mixed and name == mixed[1]), answer.value
        )
        is_clean = abs(value / clean.value - 1) <= TOLERANCE
    if is_clean:
        return kind, CLEAN, ""
    problems = Problems()
    check_reading(study, problems)
    for warning in problems.warnings:
        if mixed and "Together they give" in warning.what and mixed[0] in str(warning):
            return kind, POOLING, str(warning)
    return (
        kind,
        WRONG,
        f"{answer} for {clean}, from\n{table.head(4)}\n{study.assumptions} {problems.warnings}",
    )
