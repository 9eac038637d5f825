import os
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib
import pytest

import shoal

matplotlib.use("agg")


@pytest.fixture(scope="session")
def config() -> dict[str, Any]:
    stock = shoal.halibut()
    return {
        "catch": stock[["year", "catch"]],
        "index": stock[["year", "cpue"]],
        "priors": {"r": shoal.lognormal(median=0.25, sdlog=0.5)},
        "sampler": {"draws": 500},
    }


@pytest.fixture(scope="session")
def advice(config: dict[str, Any]) -> shoal.Result:
    return shoal.run(config, projection={"catches": [15, 25]})


@pytest.fixture
def program(tmp_path_factory: pytest.TempPathFactory) -> Callable[..., Path]:
    """Gives the folder of a command of the program, which SHOAL_TEST_PROGRAM names."""
    path = os.environ.get("SHOAL_TEST_PROGRAM")
    if not path:
        pytest.skip("SHOAL_TEST_PROGRAM is not set")

    def run(*arguments: str | Path) -> Path:
        out = tmp_path_factory.mktemp("program") / "out"
        subprocess.run([path, *arguments, "--quiet", "--out", out], check=True)
        return out

    return run
