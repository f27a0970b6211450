"""A study of one fish, and notebooks of a few lines, for testing the runner apart from the analysis."""

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

STUDY = """\
format: 1
title: Pond <script>alert(1)</script>
assumptions: ["Costs $5 & <b>more</b> than $4."]
temperature: {occupied: temperature.csv}
prey: {energy: energy.csv}
predators:
  striped bass: {species: striped bass adult, stanzas: stanzas.csv, diet: diet.csv}
"""
TABLES = {
    "temperature.csv": "day,temperature_c\n1,15\n30,16\n60,17\n100,18\n",
    "energy.csv": "prey,energy_j_g\nshad,4800\n",
    "diet.csv": "prey,share\nshad,1\n",
    "stanzas.csv": "cohort,start_day,end_day,start_weight_g,end_weight_g\nadult,1,100,2000,2200\n",
}


def write_study(folder, name="pond", more=""):
    folder.mkdir(parents=True, exist_ok=True)
    for file, text in {**TABLES, f"{name}.yml": STUDY + more}.items():
        (folder / file).write_text(text, encoding="utf-8")
    return folder / f"{name}.yml"


def write_notebook(path, *cells):
    parameters = new_code_cell("study = ''\noutput_dir = None", metadata={"tags": ["parameters"]})
    opening = new_markdown_cell(f"# About {path.stem}\n\nWhat is $x_i$?")
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(new_notebook(cells=[opening, parameters, *map(new_code_cell, cells)]), path)


def contents(folder):
    """Every file under a folder, with its bytes."""
    return {p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()}
