"""Every diagnostic against every method and model: it fires, or there is a reason why it cannot."""

import contextlib

import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

import smacofss as ss
from support import answer

pytestmark = pytest.mark.filterwarnings("ignore::smacofss.SmacofWarning")

MODELS = {
    "plain": {},
    "fast": {"fast": True},
    "sampled": {"fast": True},
    "sammon": {"loss": "sammon"},
    "huber": {"loss": "huber"},
    "tukey": {"loss": "tukey"},
    "sphere": {"model": "sphere"},
    "constraints": {},
    "fix": {},
    "classical": {"model": "classical"},
    "identity": {"model": "identity"},
    "indscal": {"model": "indscal"},
    "idioscal": {"model": "idioscal"},
    "unfolding": {"model": "unfolding"},
    "by_row": {"model": "unfolding", "conditionality": "row"},
}
ORDINAL = {"ordinal": True}
CASES = {}


def case(**options):
    """Registers a function, named as a code, that spoils the distances of points in a plane."""

    def register(spoil):
        CASES[spoil.__name__] = spoil, options
        return spoil

    return register


@case(**ORDINAL)
def collapse(delta, points):
    angle = np.arange(len(points)) % 3 * 2 * np.pi / 3
    far = pdist(points + 8 * np.c_[np.cos(angle), np.sin(angle)])
    delta[:] = squareform(far * np.random.default_rng(1).uniform(0.7, 1.3, far.size))


@case(**ORDINAL, itmax=2)
def isolated_objects(delta, _):
    delta[-1] = delta[:, -1] = delta.max()


@case(**ORDINAL, itmax=1)
def all_tied(delta, _):
    delta[:] = 1


@case(**ORDINAL)
def near_ties(delta, _):
    noise = squareform(np.random.default_rng(1).uniform(0, 1e-5, len(squareform(delta))))
    delta[:] = np.ceil(3 * delta) * (1 + noise)


@case(**ORDINAL, ndim=3)
def few_objects(*_):
    pass


@case(**ORDINAL, ties="tertiary", itmax=0)
def negative_disparities(delta, _):
    """The least value is that of the longest pairs, and of the shortest."""
    d = squareform(delta)
    delta[:] = squareform(2.0 - ((d > np.quantile(d, 0.9)) | (d == d.min())))


@case(transform="interval")
def disparities_at_zero(delta, _):
    delta **= 0.3


@case()
def gross_error(delta, _):
    delta[-1, 1] = delta[1, -1] = 50


@case()
def dominant_pair(delta, _):
    delta[-1] = delta[:, -1] = 1e9


@case()
def undetermined_objects(delta, _):
    delta[-1, 2:] = delta[2:, -1] = np.nan


@case()
def undetermined_map(delta, _):
    part = (np.arange(len(delta)) % 2 == 1) & (np.arange(len(delta)) > 2)
    apart = np.outer(part, ~part)
    apart[:, 0] = False
    delta[apart | apart.T] = np.nan


@case(itmax=1, eps=0)
def itmax(delta, _):
    delta **= 0.5


@case()
def outlying_objects(delta, _):
    delta[-1] = delta[:, -1] = np.random.default_rng(1).uniform(0, 60, len(delta))


@case()
def healthy(*_):
    pass


TRANSFORMED = """collapse isolated_objects all_tied near_ties few_objects negative_disparities
    disparities_at_zero"""
LEAST_SQUARES = " ".join(MODELS.keys() - {"huber", "tukey"})
# Codes, models, and why those never get them.
REASONS = [
    (TRANSFORMED, "huber tukey classical", "they take no transformation"),
    (TRANSFORMED, "fix", "the transformation is the held map's, and is not fitted"),
    ("outlying_objects", LEAST_SQUARES, "they set no pair aside"),
    ("gross_error dominant_pair", "huber tukey", "such pairs are set aside, and listed"),
    ("itmax", "classical", "it iterates nothing"),
    ("undetermined_objects undetermined_map", "classical", "it needs all pairs"),
    ("negative_disparities disparities_at_zero", "sammon", "it needs positive disparities"),
    ("isolated_objects", "fast", "its search goes on until the rest collapse, which names them"),
    ("collapse isolated_objects", "unfolding by_row", "see degenerate_unfolding"),
    ("few_objects", "unfolding by_row", "see few_cells"),
    ("all_tied", "unfolding by_row", "a constant table is refused"),
    ("negative_disparities", "unfolding by_row", "tertiary ties are refused"),
    ("disparities_at_zero", "unfolding by_row", "a penalty sets the intercept"),
    ("dominant_pair", "by_row", "each row has a unit of its own"),
]
# These jobs are not run, since they would store millions of pairs.
NOT_SAMPLED = {
    "negative_disparities": "tertiary ties are fitted exactly",
    "disparities_at_zero": "so are interval and spline transformations",
    "undetermined_objects": "so are data with so many pairs missing",
    "undetermined_map": "likewise",
    "few_objects": "and few objects",
    "outlying_objects": "and robust losses",
    "near_ties": "a sample has too few of the nearest values to tell",
    "itmax": "the landmark method has a fixed number of passes",
}


def codes_of(name, model):
    spoil, options = CASES[name]
    options = MODELS[model] | options
    nobj = 30 if model != "sampled" else 2100 if "ordinal" in options else 5200
    nobj = 7 if name == "few_objects" else nobj
    points = np.random.default_rng(0).normal(size=(nobj, 2))
    if model == "sphere":
        points *= 2 / np.linalg.norm(points, axis=1, keepdims=True)
    if name == "negative_disparities" and model != "fast":
        options["xinit"] = points
    delta = pdist(points)
    data = squareform(delta * np.random.default_rng(2).uniform(0.9, 1.1, delta.size))
    spoil(data, points)
    if (name, model) == ("negative_disparities", "fast"):  # it takes no start, so give it noise
        data, options["itmax"] = (
            squareform(np.ceil(200 * np.random.default_rng(1).random(435))),
            1000,
        )
    np.fill_diagonal(data, 0)
    if model == "constraints":
        options["constraints"] = np.c_[points, np.eye(3)[np.arange(nobj) % 3, 1:]]
    elif model == "fix":
        options["fix"] = points[:3]
    elif model in ("identity", "indscal", "idioscal"):
        data = [data, 2 * data]
    elif model in ("unfolding", "by_row"):
        data = data[2 * nobj // 5 :, : 2 * nobj // 5]
    result = ss.smacof(data, **options)
    assert result.is_sampled == (model == "sampled")
    return result.warning_codes


@pytest.mark.parametrize(
    ("name", "model"),
    [
        (name, model)
        for name in CASES
        for model in MODELS
        if model != "sampled" or name not in NOT_SAMPLED
    ],
)
def test_it_fires_or_cannot_apply(name, model):
    reasons = [
        why for names, models, why in REASONS if name in names.split() and model in models.split()
    ]
    if name == "healthy":
        assert codes_of(name, model) == []
    elif not reasons:
        assert name in codes_of(name, model)
    else:
        with contextlib.suppress(ss.SmacofError):
            assert name not in codes_of(name, model), reasons[0]


@pytest.mark.parametrize(
    ("command", "code", "words"),
    [
        ("clumps_twice.txt --model identity --input-format files", "collapse", "h and 1 more"),
        ("five_judges.csv --model indscal --subject-column judge", "collapse", "brandA, brandE"),
        ("flat_judge.csv --model indscal --subject-column judge", "constant_subjects", "J6 has"),
    ],
)
def test_three_way_fits_name_the_cause(command, code, words):
    result = answer(f"{command} --ordinal")
    assert words in result["warnings"][result["warning_codes"].index(code)]


def test_a_gross_error_is_laid_to_its_subject():
    clean = squareform(pdist(np.random.default_rng(0).normal(size=(20, 2))))
    spoiled = clean.copy()
    gross_error(spoiled, None)
    (warning,) = ss.smacof({"a": clean, "b": spoiled}, model="identity").warnings
    assert warning.startswith("subject b: the dissimilarity of 2 and 20, 50,")
