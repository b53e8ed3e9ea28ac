"""How low stress gets, and how soon."""

import itertools
from functools import partial
from statistics import median

import numpy as np
import s_gd2
from matplotlib.figure import Figure
from scipy.spatial.distance import squareform
from sklearn.manifold import MDS

import problems
import smacofss as ss
from measure import Bench, stress_of, timed
from passes import Rows
from problems import Floats
from smacofss.plots.style import GROUP_COLORS, prepare

SEEDS = range(1, 6)
ANNEALED = ["--init=anneal", "--accelerate"]


def with_sgd(delta: Floats, seed: int, epochs: int = 30) -> tuple[float, float]:
    nobj = ss.make_data(delta).nobj
    seconds, conf = timed(
        partial(s_gd2.mds_direct, nobj, delta, etas=schedule(epochs), random_seed=seed)
    )
    return seconds, stress_of(conf, delta)


def schedule(epochs: int) -> Floats:
    """The step sizes that s_gd2 takes for unit weights; 30 epochs is its default."""
    return np.asarray(s_gd2.default_schedule(np.ones(1), t_max=epochs))


def annealing(bench: Bench) -> Rows:
    """--init anneal --accelerate beside s_gd2: medians of five seeds"""
    rows = []
    for name, make in problems.KINDS.items():
        delta = make()
        path = bench.store(delta)
        runs = [bench.best(path, *ANNEALED, f"--seed={seed}", repeats=2) for seed in SEEDS]
        ours = [stress_of(run.result.conf, delta) for run in runs]
        seconds, theirs = map(median, zip(*(with_sgd(delta, seed) for seed in SEEDS), strict=True))
        rows.append(
            {
                "data": name,
                "objects": runs[0].result.nobj,
                "stress": f"{median(ours):.6f}",
                "s_gd2 stress": f"{theirs:.6f}",
                "seeds below it": sum(stress < theirs for stress in ours),
                "seconds": f"{median(run.seconds for run in runs):.3f}",
                "times as fast": f"{seconds / median(run.seconds for run in runs):.1f}",
            }
        )
    return rows


def search(bench: Bench) -> Rows:
    """Acceleration and several starts"""
    shares, rises = [], []
    models = [[], *(["--ordinal", f"--ties={ties}"] for ties in (1, 2, 3))]
    for (name, power), model, weighted in itertools.product(
        [("ekman", 2), ("morse", -1)], models, [0, 1]
    ):
        options = ["--itmax=10000", *model, *[f"--weight-power={power}"] * weighted]
        plain, quick = (
            bench.run(ss.datasets.path(name), *options, *more) for more in ([], ["--accelerate"])
        )
        shares.append(quick.stats["passes"] / plain.stats["passes"])
        rises.append(quick.result.stress - plain.result.stress)
    share = np.exp(np.log(shares).mean())
    line = partial(bench.run, ss.datasets.path("morse"), "--ndim=1", "--starts=100")
    figures = {
        "Share of the passes with --accelerate, the paper's 16 analyses": f"{share:.2f}",
        "Its worst stress less the plain one's": f"{max(rises):.0e}",
        "Morse in one dimension, 100 random starts": f"{line().result.stress:.7f}",
        "The same with --init anneal": f"{line('--init=anneal').result.stress:.7f}",
        "The best known": "0.2303107",
    }
    return [{"measure": name, "value": value} for name, value in figures.items()]


def race(bench: Bench) -> Rows:
    """Stress against time on digits"""
    delta = problems.digits()
    path, square = bench.store(delta), squareform(delta)

    def ours(options: list[str], itmax: int) -> tuple[float, float]:
        run = bench.best(path, *options, f"--itmax={itmax}", repeats=9)
        return run.seconds, stress_of(run.result.conf, delta)

    def with_sklearn(itmax: int) -> tuple[float, float]:
        model = MDS(metric="precomputed", init="classical_mds", max_iter=itmax, eps=0)
        seconds, conf = timed(partial(model.fit_transform, square))
        return seconds, stress_of(conf, delta)

    curves = {
        "smacofss --init anneal --accelerate": [ours(ANNEALED, 1000)],
        "smacofss --accelerate": [ours(["--accelerate"], n) for n in (8, 30, 1000)],
        "smacofss": [ours([], n) for n in (25, 50, 100, 300, 1000)],
        "s_gd2": [with_sgd(delta, 1, n) for n in (5, 10, 15, 30)],
        "scikit-learn": [with_sklearn(n) for n in (25, 50, 100, 300)],
    }
    figure = Figure((7, 4.2), layout="constrained")
    ax = prepare(figure.subplots(), "1,797 handwritten digits, two cores", "Seconds", "Stress")
    for (name, points), color, marker in zip(curves.items(), GROUP_COLORS, "os^Dv", strict=False):
        ax.plot(*np.transpose(points), marker=marker, markersize=4, color=color, label=name)
    ax.set(xscale="log", ylim=(0.1067, 0.1095))
    ax.xaxis.set_major_formatter("{x:g}")
    figure.legend(frameon=False, fontsize="small", loc="outside lower center", ncols=3)
    (bench.outdir.parent / "readme").mkdir(exist_ok=True)
    figure.savefig(bench.outdir.parent / "readme/race.png", dpi=130, metadata={"Software": None})
    return [
        {"program": name, "seconds": f"{points[-1][0]:.2f}", "stress": f"{points[-1][1]:.6f}"}
        for name, points in curves.items()
    ]
