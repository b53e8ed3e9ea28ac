"""Every function pairs objects by label where both sides have labels."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from matplotlib.colors import to_hex
from pytest import approx
from scipy.spatial.distance import cdist, pdist, squareform

import smacofss as ss
from support import random_delta, random_weights

N = 10
POINTS = np.random.default_rng(0).normal(size=(N, 2))
NOISY = squareform(random_delta(N))
WEIGHTS = squareform(random_weights(random_delta(N)))
SHUFFLE = np.random.default_rng(1).permutation(N)
NAMES = [f"plot{k:02}" for k in range(N)]
INDEXES = {
    "names": pd.Index(NAMES),
    "integers": pd.Index(7 * SHUFFLE),
    "from one": pd.RangeIndex(1, N + 1),
    "backwards": pd.RangeIndex(N, 0, -1),
    "shuffled rows": pd.Index(SHUFFLE),
}


def fitted(index):
    return ss.smacof(pd.DataFrame(squareform(pdist(POINTS)), index, index))


def drawn(result, **choices):
    ax = ss.configuration_plot(result, **choices)
    plt.close(ax.figure)
    return ax


def by_weights(index, arrange):
    weights = arrange(arrange(pd.DataFrame(WEIGHTS, index, index)).T)
    data = ss.make_data(pd.DataFrame(NOISY, index, index), weights)
    return ss.from_data(data)[1], WEIGHTS


def by_xinit(index, arrange):
    start = arrange(pd.DataFrame(POINTS, index))
    found = pdist(ss.smacof(pd.DataFrame(NOISY, index, index), xinit=start, itmax=0).conf)
    return found / found[0], pdist(POINTS) / pdist(POINTS)[0]


def by_variables(index, arrange):
    return ss.fit_variables(fitted(index), arrange(pd.DataFrame(POINTS, index)), 9).r2, [1, 1]


def by_dict_of_series(index, arrange):
    columns = {"x": arrange(pd.Series(POINTS[:, 0], index)), "y": POINTS[:, 1]}
    return ss.fit_variables(fitted(index), columns, 9).r2, [1, 1]


def by_groups(index, arrange):
    result = fitted(index)
    ax = drawn(result, groups=arrange(pd.Series(["a"] * 3 + ["b"] * 7, index)))
    return ax.collections[0].get_offsets(), result.conf[:3]


def by_color(index, arrange):
    colors = pd.Series([f"#0000{k:02}" for k in range(N)], index)
    faces = drawn(fitted(index), color=arrange(colors)).collections[0].get_facecolors()
    return [int(to_hex(face)[1:]) for face in faces], range(N)


def by_labels(index, arrange):
    texts = drawn(fitted(index), labels=arrange(pd.Series(range(N), index))).texts
    return [int(text.get_text()) for text in texts], range(N)


def by_place(index, arrange):
    result = fitted(index)
    delta = pd.Series(cdist([[0.1, 0.2]], result.conf)[0], index)
    return ss.place(result, arrange(delta), eps=1e-15).conf[-1], [0.1, 0.2]


def by_procrustes(index, arrange):
    return ss.procrustes(fitted(index), arrange(pd.DataFrame(POINTS, index))).disparity, 0


def by_fix(index, arrange):
    held = arrange(pd.DataFrame(POINTS, index))
    grown = [*index, "new"]
    delta = pd.DataFrame(squareform(random_delta(N + 1)), grown, grown)
    return ss.smacof(delta, fix=held).conf[:N], POINTS


NEED_ALL = [by_weights, by_xinit, by_variables, by_dict_of_series, by_groups, by_color, by_labels]
USES = [*NEED_ALL, by_place, by_procrustes, by_fix]


@pytest.mark.parametrize("use", USES)
@pytest.mark.parametrize("index", INDEXES)
def test_another_order_changes_nothing(use, index):
    for arrange in (lambda x: x.iloc[::-1], lambda x: x.sort_index()):
        np.testing.assert_allclose(*use(INDEXES[index], arrange), atol=1e-6)


@pytest.mark.parametrize("use", USES)
def test_a_side_without_labels_goes_by_position(use):
    for arrange in (np.asarray, lambda x: type(x)(x.to_numpy())):
        np.testing.assert_allclose(*use(pd.Index(NAMES), arrange), atol=1e-6)


@pytest.mark.parametrize("use", [by_groups, by_color, by_labels, by_place, by_dict_of_series])
def test_a_dict_goes_by_label(use):
    np.testing.assert_allclose(*use(pd.Index(NAMES), lambda x: x[::-1].to_dict()), atol=1e-6)


@pytest.mark.parametrize("use", NEED_ALL)
@pytest.mark.parametrize(("index", "label"), [("names", "plot03"), ("from one", 4)])
def test_a_lacking_label_is_named(use, index, label):
    with pytest.raises(ss.SmacofError, match=f"lacks {label};"):
        use(INDEXES[index], lambda x: x[::-1].rename({label: 99}))


@pytest.mark.parametrize("use", USES)
def test_a_repeated_label_is_named(use):
    with pytest.raises(ss.SmacofError, match=r"lacks plot03|plot05 is repeated"):
        use(pd.Index(NAMES), lambda x: x[::-1].rename({"plot03": "plot05"}))


@pytest.mark.filterwarnings("ignore:the label:smacofss.SmacofWarning")
@pytest.mark.parametrize("use", [*NEED_ALL, by_place, by_procrustes])
def test_repeated_labels_in_the_same_order_go_by_position(use):
    np.testing.assert_allclose(*use(pd.Index(list("aabbccddee")), lambda x: x), atol=1e-6)


def test_a_map_without_labels():
    result, x = ss.smacof(pdist(POINTS)), POINTS[:, 0]
    for series in (
        pd.Series(x),
        pd.Series(x, NAMES),
        pd.Series(x, np.arange(N)),
        pd.Series(x[::-1], pd.RangeIndex(N, 0, -1)),
    ):
        assert ss.fit_variables(result, series, 9).r2 == approx([1])
    with pytest.warns(ss.SmacofWarning, match="paired by position"):
        assert ss.fit_variables(result, pd.Series(x, SHUFFLE), 9).r2 == approx([1])
    with pytest.raises(ss.SmacofError, match="11 objects"):
        ss.fit_variables(result, pd.Series(np.arange(N + 1)))


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize("kind", [pd.RangeIndex, np.arange])
def test_procrustes_on_the_rows_that_two_maps_share(first, kind):
    whole = pd.DataFrame(np.random.default_rng(0).random((12, 2)), kind(first, first + 12))
    alignment = ss.procrustes(whole.iloc[:10], whole.iloc[2:])
    assert alignment.disparity == approx(0, abs=1e-20)
    assert alignment.labels == [str(first + k) for k in range(2, 10)]


def test_the_weights_of_new_objects_are_matched_on_both_sides():
    result = fitted(NAMES)
    delta, weights = (pd.DataFrame(x[:3] + 1, list("xyz"), NAMES) for x in (NOISY, WEIGHTS))
    expected = ss.place(result, delta.to_numpy(), weights.to_numpy())
    placed = ss.place(result, delta, weights.iloc[::-1, ::-1])
    assert np.array_equal(placed.conf, expected.conf)
    assert placed.labels == [*NAMES, *"xyz"]
    with pytest.raises(ss.SmacofError, match="plot3, which is not on the map"):
        ss.place(result, delta.iloc[0].rename({"plot03": "plot3"}))


def test_columns_of_pairs_and_new_names_are_matched():
    pairs = pd.DataFrame({"i": [0, 0, 1], "j": [1, 2, 2], "delta": [1, 2, 3]}, list("abc"))
    data = ss.from_pairs(pairs.i, pairs.j, pairs.delta, pairs.delta[::-1])
    assert data.weights.tolist() == [1, 2, 3]
    renamed = pd.Series(NAMES, NAMES).str.upper()
    frame = pd.DataFrame(NOISY, NAMES, NAMES)
    assert ss.make_data(frame, labels=renamed[::-1]).labels == renamed.tolist()


def test_a_sorted_column_of_pairs_is_matched_with_the_default_index():
    pairs = pd.DataFrame({"i": [0, 0, 1], "j": [1, 2, 2], "delta": [3, 1, 2]})
    by_size = pairs.delta.sort_values()
    assert ss.from_pairs(pairs.i, pairs.j, by_size).stored_delta.tolist() == [3, 1, 2]
    data = ss.from_pairs(pairs.i, pairs.j, pairs.delta, by_size)
    assert data.stored_weights.tolist() == [3, 1, 2]


def test_weights_may_have_the_labels_that_delta_came_with():
    for index, labels in [(NAMES, range(1, N + 1)), (NAMES, list("abcdefghij")), (None, None)]:
        delta, weights = (pd.DataFrame(x, index, index) for x in (NOISY, WEIGHTS))
        data = ss.make_data(delta, weights.iloc[::-1, ::-1], labels)
        assert np.array_equal(ss.from_data(data)[1], WEIGHTS)


def test_a_part_of_unlabelled_data():
    whole, part = ss.smacof(NOISY), NOISY[:7, :7]
    start = ss.smacof(part, xinit=whole, itmax=0)
    assert ss.procrustes(start, whole.conf[:7]).disparity == approx(0, abs=1e-20)
    assert np.array_equal(ss.smacof(NOISY, fix=start).conf[:7], start.conf)
    with pytest.raises(ss.SmacofError, match="lacks plot00"):
        ss.smacof(NOISY, fix=ss.smacof(part, labels=NAMES[:7]))


def test_a_header_in_another_order_must_have_every_label():
    frame = pd.DataFrame(NOISY, NAMES, NAMES).rename(columns={"plot03": "plot.3"})
    assert ss.make_data(frame).labels == NAMES
    with pytest.raises(ss.SmacofError, match="header of delta lacks plot03"):
        ss.make_data(frame.iloc[:, ::-1])


def test_a_square_table_of_features_is_not_named_after_its_columns():
    table = pd.DataFrame(np.random.default_rng(0).random((N, N)), columns=NAMES)
    assert ss.make_data(table, metric="euclidean").labels == [str(k + 1) for k in range(N)]


@pytest.mark.parametrize("columns", [4, N, 30])
def test_sparse_features_are_the_dense_table(columns):
    table = np.random.default_rng(0).poisson(1, (N, columns))
    data = ss.make_data(scipy.sparse.csr_array(table), metric="cityblock")
    assert data.stored_delta == approx(pdist(table, "cityblock"))


def test_distances_in_the_place_of_coordinates_or_features():
    with pytest.warns(ss.SmacofWarning, match="square matrix of distances"):
        ss.procrustes(NOISY, WEIGHTS)
    with pytest.warns(ss.SmacofWarning, match="square matrix of distances"):
        ss.make_data(NOISY, metric="euclidean")


def test_negatives_of_rounding_size_are_zero():
    delta = [-2e-16, 1, 1]
    assert ss.make_data(delta).delta.tolist() == [0, 1, 1]
    assert ss.make_data(squareform(delta) - 2e-16 * np.eye(3)).delta.tolist() == [0, 1, 1]
    assert ss.from_pairs([0, 0, 1], [1, 2, 2], delta).delta.tolist() == [0, 1, 1]
    result = fitted(NAMES)
    twin = cdist(result.conf[:1], result.conf) - 2e-16
    assert ss.place(result, twin).conf[-1] == approx(result.conf[0], abs=1e-4)
    with pytest.raises(ss.SmacofError, match="not negative"):
        ss.make_data([-2e-6, 1, 1])
