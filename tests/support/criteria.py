"""The criteria of the further models, recomputed in NumPy from a JSON result's coordinates."""

import numpy as np
from scipy.optimize import isotonic_regression, minimize_scalar, nnls


def column(result, name):
    return np.array(result[name])


def distances(result, conf, chosen=slice(None)):
    i, j = (column(result, name)[chosen] - 1 for name in ("iind", "jind"))
    return np.linalg.norm(conf[i] - conf[j], axis=1)


def transformed(result, delta, d, w):
    """The best disparities for these distances, at their own scale."""
    kind = result["settings"]["transform"]
    if kind == "ratio":
        return delta
    if kind == "interval":
        design = np.column_stack([np.ones_like(delta), delta - delta.min()])
        return design @ nnls(design * np.sqrt(w)[:, None], d * np.sqrt(w))[0]
    if result["ties"] == "secondary":
        block = np.unique(delta, return_inverse=True)[1]
        mass = np.bincount(block, w)
        return isotonic_regression(np.bincount(block, w * d) / mass, weights=mass).x[block]
    order, fit = np.lexsort([d, delta]), np.empty_like(d)
    fit[order] = isotonic_regression(d[order], weights=w[order]).x
    return fit


def scale_free(dhat, d, w):
    return 1 - (w @ (dhat * d)) ** 2 / (w @ d**2) / (w @ dhat**2)


def plain_stress(result):
    delta, w = column(result, "delta"), column(result, "weightmat")
    d = distances(result, column(result, "conf"))
    return scale_free(transformed(result, delta, d, w), d, w)


def robust_stress(result):
    delta, w, c = column(result, "delta"), column(result, "weightmat"), result["loss_scale"]
    e = abs(delta - distances(result, column(result, "conf")))
    if result["settings"]["loss"] == "huber":
        rho = np.where(e <= c, e**2, 2 * c * e - c**2)
    else:
        rho = c**2 * (1 - np.maximum(0, 1 - (e / c) ** 2) ** 3) / 3
    return w @ rho / (w @ delta**2)


def parts(result, key):
    """Each part's pairs, its dissimilarities, and its weights with a sum of 1."""
    for value in np.unique(key):
        chosen = key == value
        w = column(result, "weightmat")[chosen]
        yield chosen, column(result, "delta")[chosen], w / w.sum()


def subject_stresses(result):
    subjects = list(parts(result, column(result, "subject_index")))
    unit = np.sqrt(np.mean([w @ delta**2 for _, delta, w in subjects]))
    found = []
    for (chosen, delta, w), weights in zip(subjects, result["subject_weights"], strict=True):
        d = distances(result, column(result, "conf") @ weights, chosen) / unit
        dhat = transformed(result, delta, d, w)
        found.append(w @ (dhat / np.sqrt(w @ dhat**2) - d) ** 2)
    return np.array(found)


def unfolded_parts(result):
    by_row = result["settings"].get("conditionality") == "row"
    for chosen, delta, w in parts(result, column(result, "jind") * by_row):
        yield chosen, delta, w, distances(result, column(result, "conf"), chosen)


def penalty_of(result, dhat, w):
    square = (w @ dhat) ** 2 / (w @ dhat**2)
    return 1 + result["settings"].get("penalty-omega", 0.3) * square / max(1 - square, 1e-300)


def unfolding_terms(result):
    """S and P, from the coordinates and the disparities written."""
    dhat = column(result, "dhat")
    terms = [
        (scale_free(dhat[chosen], d, w), penalty_of(result, dhat[chosen], w))
        for chosen, _, w, d in unfolded_parts(result)
    ]
    return np.mean(terms, axis=0)


def best_penalised(result, delta, w, d, exchange):
    """A part's stress and penalty with its best disparities, by a search of our own."""
    z = (delta - delta.min()) / np.ptp(delta)

    def terms(t):
        dhat = 1 - t * (1 - z)
        return np.array([scale_free(dhat, d, w), penalty_of(result, dhat, w)])

    def cost(t):
        return terms(t) @ [1, exchange]

    rough = min(np.arange(0.01, 1, 0.02), key=cost)
    bounds = max(rough - 0.02, 0), min(rough + 0.02, 1)
    return terms(minimize_scalar(cost, bounds=bounds, options={"xatol": 1e-9}).x)


def penalised_stress(result):
    """From the coordinates alone, but for the weight of the penalty."""
    power = result["settings"].get("penalty-lambda", 0.5)
    stress, penalty = unfolding_terms(result)
    exchange = stress / (power * penalty)
    terms = [best_penalised(result, *part[1:], exchange) for part in unfolded_parts(result)]
    stress, penalty = np.mean(terms, axis=0)
    return stress**power * penalty


def unit(values, w):
    return values / np.sqrt(w @ values**2)


def anchored_stress(result, anchors):
    """From the coordinates alone. `anchors` is a table."""
    kappa, terms = result["settings"].get("penalty-kappa", 4), []
    cells = anchors[column(result, "jind") - 1, column(result, "iind") - 1 - result["nrow"]]
    for chosen, delta, w, d in unfolded_parts(result):
        dhat = anchor = unit(cells[chosen], w)
        for _ in range(30):
            blend = (w @ (dhat * d)) / (w @ d**2) * d + kappa * anchor
            dhat = unit(transformed(result, delta, blend, w), w)
        terms.append(scale_free(dhat, d, w) + kappa * w @ (dhat - anchor) ** 2)
    return np.mean(terms)


def recomputed(result):
    """The criterion that the result's model minimises."""
    if "pstress" in result:
        return penalised_stress(result)
    if "nrow" in result:
        return np.mean([scale_free(delta, d, w) for _, delta, w, d in unfolded_parts(result)])
    if "subjects" in result:
        return subject_stresses(result).mean()
    return robust_stress(result) if "loss_scale" in result else plain_stress(result)
