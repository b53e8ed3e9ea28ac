"""Which model a set of options chooses, and which options it takes."""

from collections.abc import Mapping
from typing import Any

from .errors import SmacofError

THREE_WAY = ("identity", "indscal", "idioscal")
NOT_SQUARE = (*THREE_WAY, "unfolding")  # their data is not one matrix, so no `Data` holds it
ROBUST = ("huber", "tukey")
OWN_OPTIONS = {
    "constraints": ("constraints",),
    "conditionality": ("unfolding",),
    "penalty_lambda": ("unfolding",),
    "penalty_omega": ("unfolding",),
    "penalty_kappa": ("unfolding",),
}
TRANSFORMING = ("ordinal", "transform", "ties", "tie_tolerance", "spline_degree", "spline_knots")
WEIGHING = ("weighted", "weight_power", "loss")
SEARCHING = ("init", "xinit", "starts", "seed", "accelerate", "itmax", "eps")


def is_robust(options: Mapping[str, Any]) -> bool:
    return options.get("loss") in ROBUST


def model_of(options: Mapping[str, Any]) -> str:
    """One name for a fit: its `model`, or else "constraints", or else its robust `loss`.

    The name need not tell the loss, since a robust one goes with the others too.
    """
    if options.get("model") not in (None, "plain"):
        return str(options["model"])
    if options.get("constraints") is not None:
        return "constraints"
    return str(options["loss"]) if is_robust(options) else "plain"


def choosing(model: str) -> dict[str, str]:
    """The option that chooses it. Constraints are chosen by giving them."""
    if model in ("plain", "constraints"):
        return {}
    return {"loss" if model in ROBUST else "model": model}


def suited(model: str, options: Mapping[str, Any]) -> dict[str, Any]:
    """Of options that are meant for many fits, those that mean something to this model."""
    unused = [name for name, owners in OWN_OPTIONS.items() if model not in owners]
    robust = model != "classical" and (model in ROBUST or is_robust(options))
    unused += TRANSFORMING if robust else ["loss_scale"]
    if model == "classical":
        unused += [*TRANSFORMING, *WEIGHING, *SEARCHING, "scale"]
    if not options.get("ordinal") and options.get("transform", "ratio") == "ratio":
        unused += ["penalty_lambda", "penalty_omega"]
    if not options.get("ordinal") and options.get("transform") != "ordinal":
        unused.append("penalty_kappa")
    return {name: value for name, value in options.items() if name not in unused}


def refusal(function: str, model: str, reason: str) -> SmacofError:
    name = {"constraints": "constraints", **{loss: f"the {loss} loss" for loss in ROBUST}}
    return SmacofError(
        f"{function} does not work with {name.get(model, f'the {model} model')}: {reason}", 2
    )
