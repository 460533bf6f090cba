import os

import matplotlib
import pytest
from hypothesis import HealthCheck, settings

matplotlib.use("agg")
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("MCB_TW2_GRAPHS") or 300),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(params=["never", "always"], ids=["interpreted", "compiled"])
def either_way(request, monkeypatch):
    """Runs a test twice: with the kernels interpreted, and compiled."""
    monkeypatch.setenv("MCB_TW2_COMPILE", request.param)
