import warnings
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pytest

import shoal
from shoal._plots import KINDS


@pytest.fixture(scope="module")
def checked(advice: shoal.Result) -> shoal.Result:
    with warnings.catch_warnings(action="ignore", category=shoal.ShoalWarning):
        return shoal.run(advice.config, diagnostics={"peels": 1})


@pytest.mark.parametrize("kind", KINDS)
def test_every_plot_can_be_drawn(checked: shoal.Result, kind: str) -> None:
    result = shoal.compare([checked, checked]) if kind == "comparison" else checked
    figure = result.plot(kind)
    figure.canvas.draw()
    assert all(axes.has_data() for axes in figure.axes)
    plt.close(figure)


def test_a_plot_shows_its_table(advice: shoal.Result) -> None:
    line = advice.plot(variables=["B"]).axes[0].lines[0]
    assert np.array_equal(line.get_ydata(), advice.trajectories.query("variable == 'B'")["q50"])
    with pytest.raises(shoal.InputError, match="its plots are"):
        advice.plot("retrospective")


def test_arviz_has_each_chain_and_the_likelihood_of_the_engine(checked: shoal.Result) -> None:
    data = checked.to_arviz()
    assert np.array_equal(data.posterior["K"].sel(chain=2), checked.draws.query("`.chain` == 3")["K"])
    assert np.array_equal(data.observed_data["index"], checked.fits["observed"])

    density = np.exp(data.log_likelihood["index"]).mean(["chain", "draw"])
    assert np.allclose(np.log(density), checked.loo["lpd"])


def test_text_stays_text_in_a_notebook_and_a_plot(config: dict[str, Any]) -> None:
    index = config["index"].rename(columns={"cpue": r"<b>$\x$"})
    x = shoal.fit(title="<script>", catch=config["catch"], index=index)
    html = x._repr_html_()
    assert "&lt;script&gt;" in html
    assert "<script>" not in html
    assert "<b>" not in html

    figure = x.plot("fits")
    figure.canvas.draw()
    assert figure.axes[0].get_title() == r"<b>$\x$"
