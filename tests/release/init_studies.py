"""The studies that `init` writes, and their results through promised names alone.

Run as a script on a release's library, it writes both into a folder: `init_studies.py RELEASE FOLDER`.
"""

import sys
from pathlib import Path

from piscivore.study.tagged.captures import pair_captures, read_captures

import piscivore
from piscivore.run.cli import main
from piscivore.study.growth_potential.comparison import against_measured
from piscivore.study.growth_potential.inputs import read_waters
from piscivore.study.tagged.groups import fit_groups
from piscivore.study.tagged.intervals import fit_intervals

DESIGN = "data/fb4_example/design.csv"
BASS = ["--species", "largemouth bass"]
STREAMS = "--temperature data/tagged_bass/temperatures.csv"
SURVEY = (
    "--temperature data/net_survey/temperature.csv --fish data/net_survey/fish.csv "
    "--diet data/net_survey/stomachs.csv --prey-energy data/net_survey/prey_energy.csv"
)
FLAGS = {
    "starter": [],
    "population": [*BASS, *f"{SURVEY} --number 13000 --from-age 2 --mortality 0.35".split()],
    "population_by_default": [*BASS, *SURVEY.split()[:4]],
    "tagged": [*BASS, *f"{STREAMS} --captures data/tagged_bass/captures.csv".split()],
    "growth_potential": [*BASS, *f"{STREAMS} --weight 100 --p 0.5 --warming 2".split()],
    "from_fb4": ["--from-fb4", DESIGN],
}


def results(path):
    """Return the main tables of a study by name."""
    study = piscivore.load_study(path)
    if study.tagged:
        intervals = fit_intervals(study, pair_captures(study, read_captures(study)))
        return {"intervals": intervals, "groups": fit_groups(study, intervals).means()}
    if study.growth_potential:
        waters = read_waters(study)
        return {"growth": against_measured(waters, waters.grow(waters.runs()))}
    feeding = piscivore.fit_schedule(piscivore.build_schedule(study))
    return {"p": feeding.p_values(), "population": piscivore.population_consumption(study, feeding)}


if __name__ == "__main__":
    release, folder = map(Path, sys.argv[1:])
    assert Path(piscivore.__file__).is_relative_to(release)
    for name, flags in FLAGS.items():
        assert main(["init", str(folder / name), *flags]) == 0
        for table, frame in results(folder / name / "study.yml").items():
            frame.to_csv(folder / f"{name}-{table}.csv", index=False)
    assert main(["fb4", DESIGN, "--out", str(folder / "fb4")]) == 0
