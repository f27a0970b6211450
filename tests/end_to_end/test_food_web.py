"""The estuary's food web against Mac Nally et al. (2010), and the notebook's other paths."""

import sys

import nbformat
import numpy as np
import pandas as pd
import pytest
import yaml

from model.web_examples import simulate_web
from piscivore.model.food_web.fit import sampler_installed
from piscivore.present import page
from piscivore.shipped import NOTEBOOKS, PARAMS
from results import result_table

needs_extra = pytest.mark.skipif(not sampler_installed(), reason="needs the foodweb extra")
FISHES = ["delta_smelt", "longfin_smelt", "striped_bass_age0", "threadfin_shad"]


@pytest.fixture
def table(report):
    return lambda name: result_table(report("sf_estuary_food_web"), name)


@needs_extra
def test_every_link_converged(table):
    links = table("food_web_links")
    assert len(links) == 54
    assert table("food_web_fit").divergences.item() == 0
    assert links.r_hat.max() <= 1.01
    assert links.ess.min() >= 1000


@needs_extra
@pytest.mark.parametrize(
    ("source", "target"),
    [
        ("x2_spring_km", "longfin_smelt"),
        ("x2_spring_km", "calanoid_spring"),
        ("x2_spring_km", "mysid"),
        ("secchi_m", "striped_bass_age0"),
    ],
)
def test_the_negative_links_of_figure_3a(table, source, target):
    link = table("food_web_links").set_index(["source", "target"]).loc[source, target]
    assert link["mean"] < 0
    assert link.odds_ratio >= 3.2


@needs_extra
def test_first_lag_density_dependence_is_negative_for_the_four_fishes(table):
    first = table("food_web_density_dependence").query("lag == 1").set_index("target")
    assert (first.upper[FISHES] < 0).all()


@needs_extra
def test_2008_to_2020_are_forecast_and_zero_catches_are_not_scored(table):
    assert set(table("food_web_forecast").year) == set(range(2008, 2021))
    scored = table("food_web_forecast_scores").set_index("taxon").years_scored
    assert list(scored[FISHES]) == [10, 13, 13, 13]


@needs_extra
def test_the_partition_adds_up_to_the_whole(table):
    assert table("food_web_partition").r_squared.sum() == pytest.approx(
        table("food_web_fit").r_squared.item()
    )


@needs_extra
def test_validation_tells_what_differs_and_has_every_variant(table):
    rows = table("validation")

    def status(*words):
        return rows[[all(word in quantity for word in words) for quantity in rows.quantity]].iloc[0]

    assert status("3.2 or more", "x2_spring_km", "longfin_smelt").status == "reproduced"
    assert status("secchi_m", "threadfin_shad").status == "differs"
    assert status("change from 2002").status != "not computable"


@pytest.fixture
def run_cells(tmp_path, monkeypatch):
    """Runs the notebook's code in this process on a made-up pond, and gives all that it said."""

    def run(links=None, **settings):
        web, said = simulate_web(1), []
        series = web.abundance.join(web.abundance_se.add_suffix("_se")).join(web.covariates)
        series.to_csv(tmp_path / "series.csv")
        (web.links if links is None else web.links.query(links)).to_csv(tmp_path / "links.csv", index=False)
        food_web = {"series": "series.csv", "links": "links.csv", "draws": 20, **settings}
        (tmp_path / "pond.yml").write_text(
            yaml.safe_dump({"format": 1, "food_web": food_web}), encoding="utf-8"
        )
        monkeypatch.setattr(page, "display", lambda bundle, **_: said.append(bundle.get("text/plain", "")))
        names = {}
        for cell in nbformat.read(NOTEBOOKS / "11_food_web.ipynb", as_version=4).cells:
            if "parameters" in cell.metadata.get("tags", []):
                names |= {"study": tmp_path / "pond.yml", "output_dir": tmp_path / "out"}
            elif cell.cell_type == "code":
                exec(cell.source, names)
        return "\n".join(said)

    return run


@pytest.fixture
def stuck_sampler(monkeypatch):
    """Noise in place of draws, from chains that disagree. It spares a compilation for each variant."""

    def sample(inputs, design, chains, draws, seed):
        random, (years, taxa) = np.random.default_rng(seed), inputs.anchor.shape
        apart = np.arange(chains)[:, None, None]
        return {
            "coefficients": 0.01 * (random.normal(size=(chains, draws, len(inputs.sign))) + apart),
            "process_sd": random.uniform(0.2, 0.4, (chains, draws, taxa)),
            "states": inputs.anchor + random.normal(0, 0.1, (chains, draws, years, taxa)),
            "expected": random.normal(size=(chains, len(inputs.given.time), taxa)),
            "diverging": np.zeros((chains, draws), bool),
        }

    monkeypatch.setattr("piscivore.model.food_web.sampler.sample", sample)


def test_without_the_extra_the_notebook_says_what_to_install(run_cells, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "numpyro", None)
    assert 'pip install "piscivore[foodweb]"' in run_cells(
        variants=["partition", "ricker"], last_fitted_year=2000
    )
    assert not (tmp_path / "out/tables/food_web_links.csv").exists()


@needs_extra
@pytest.mark.usefixtures("stuck_sampler")
def test_every_variant_writes_its_table_and_bad_chains_are_told_before_any_result(run_cells, tmp_path):
    eaten = {
        "study": str(PARAMS / "sf_estuary.yml"),
        "predator": "striped bass",
        "prey": ["fish"],
        "targets": ["perch"],
    }
    variants = ["partition", "ricker", "two_phase", "consumption"]
    said = run_cells(variants=variants, phase_two_from=1990, consumption=eaten, last_fitted_year=2000)
    assert said.index("Warning: Do not rely on the main fit") < said.index("Figure:") < said.index("Finding:")
    assert said.count("Do not rely on") == 4
    assert "did not converge for every model of the partition" in said
    tables = {
        path.stem.removeprefix("food_web_"): pd.read_csv(path) for path in tmp_path.glob("out/tables/*.csv")
    }
    assert [len(tables[name]) for name in ("submodels", "ricker_links", "phase_changes")] == [8, 6, 12]
    assert tables["consumption_links"][["source", "target"]].to_numpy().tolist() == [
        ["striped bass consumption", "perch"]
    ]


@needs_extra
@pytest.mark.usefixtures("stuck_sampler")
def test_a_web_without_covariates_or_later_years_names_the_settings_it_lacks(run_cells):
    said = run_cells(links="source in ['perch', 'plankton']")
    assert "Of 2 expected links" in said
    assert "food_web.last_fitted_year" in said
    assert "ricker under food_web.variants" in said
