import matplotlib
import pytest

matplotlib.use("agg")

# Under the sanitizers these would take minutes, so only a few of them run there by default.
LARGE = {
    "test_landmarks.py",
    "test_fast_calls.py",
    "test_sampling_check.py",
    "test_pair_storage.py",
}
SANITIZED_ANYWAY = (
    "test_exact_data_far_from_the_origin",
    "test_a_sampled_ordinal_stress_is_within_its_error[0.2]",
    "test_large_primary_ties_are_let_go",
    "test_an_array_is_reread",
    "test_features_are_recomputed[]",
)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.name in LARGE and not item.name.startswith(SANITIZED_ANYWAY):
            item.add_marker(pytest.mark.large)
