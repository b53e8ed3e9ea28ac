import matplotlib
import pytest

matplotlib.use("agg")


@pytest.fixture(autouse=True)
def _quiet_threads(monkeypatch):
    """Tests run side by side, so idle threads must not spin."""
    monkeypatch.setenv("OMP_WAIT_POLICY", "passive")
