"""A study that chooses the further models."""

import json
from types import SimpleNamespace

import pytest
from pytest import approx

import smacofss as ss
from study import Study
from support import snakemake
from support.planted import MODELS, RATINGS, TYPOS, VARIABLES, write_judges

pytestmark = pytest.mark.project
CONFIG = {"outdir": "out", "grid": {}, "options": {}, "text_inputs": False}
JUDGES = {"reading": {"input_format": "files"}, "options": {"model": "indscal"}}


def test_each_model_is_fitted(tmp_path):
    TYPOS.to_csv(tmp_path / "teas.csv")
    RATINGS.to_csv(tmp_path / "ratings.csv")
    VARIABLES.set_axis(["a", "b", "c"], axis=1).to_csv(tmp_path / "variables.csv")
    square = ["constraints", "sphere", "huber", "classical"]
    datasets = {
        "judges": {"file": str(write_judges(tmp_path)), **JUDGES},
        "people": {"file": "ratings.csv", "grid": {"model": ["unfolding"]}},
        "teas": {"file": "teas.csv", "constraints": "variables.csv", "grid": {"model": square}},
    }
    options = {"accelerate": True, "conditionality": "row"}
    config = {"outdir": "out", "datasets": datasets, "options": options}
    (tmp_path / "study.json").write_text(json.dumps(config))
    study = Study({**CONFIG, **config})
    results = [path for name in datasets for path in study.results(SimpleNamespace(dataset=name))]
    figure = "out/judges/indscal-numerical/subject-weights.png"
    assert figure in study.report_files()
    snakemake(tmp_path, *results, figure, "--configfile=study.json")
    for path, (model, (data, own)) in zip(results, MODELS.items(), strict=True):
        data = TYPOS if model in square else data
        found = ss.read_result(tmp_path / path)
        expected = ss.fit.run_fit(data, {**own, "accelerate": model != "classical"}, silent=True)
        assert (found.model_name, found.stress) == (model, approx(expected.stress))


def test_a_model_takes_only_what_means_something_to_it():
    grid = {"model": ["tukey", "classical"], "ordinal": [False, True], "starts": [1, 5]}
    options = {"accelerate": True, "loss_scale": 2, "itmax": 9}
    study = Study({**CONFIG, "datasets": {"a": "a.csv"}, "grid": grid, "options": options})
    assert list(study.analyses["a"]) == ["tukey-starts1", "tukey-starts5", "classical"]
    settings = study.settings(SimpleNamespace(dataset="a", analysis="classical"))
    assert settings == {"weighted": False, "model": "classical"}


@pytest.mark.parametrize(
    ("grid", "loss", "expected"),
    [
        ({}, "huber", {"huber": "huber"}),
        ({"loss": ["sammon"]}, "huber", {"numerical": "sammon"}),
        ({"model": ["plain", "tukey"]}, "huber", {"numerical": None, "tukey": "tukey"}),
        ({"model": ["plain", "tukey"]}, "sammon", {"numerical": "sammon", "tukey": "tukey"}),
        (
            {"model": ["sphere", "classical"]},
            "huber",
            {"sphere-numerical": "huber", "classical": None},
        ),
        (
            {"model": ["indscal"], "loss": ["sammon", "huber"], "ordinal": [True]},
            None,
            {"indscal-ordinal-primary-sammon": "sammon", "indscal-numerical-huber": "huber"},
        ),
    ],
)
def test_a_loss_goes_with_the_models(grid, loss, expected):
    options = {"loss": loss, "loss_scale": 2}
    study = Study({**CONFIG, "datasets": {"a": "a.csv"}, "grid": grid, "options": options})
    assert list(study.analyses["a"]) == list(expected)
    for name, chosen in expected.items():
        settings = study.settings(SimpleNamespace(dataset="a", analysis=name))
        assert settings.get("loss") == chosen
        assert ("loss_scale" in settings) == (chosen in ("huber", "tukey"))


def test_listed_files_are_inputs(tmp_path):
    study = Study({**CONFIG, "datasets": {"a": {"file": write_judges(tmp_path), **JUDGES}}})
    sources = study.fit_sources(SimpleNamespace(dataset="a", analysis="indscal-numerical"))
    assert sources["listed"] == [str(tmp_path / f"judge{k}.csv") for k in range(3)]
