"""Distributions, by the keys of the config. Their values are checked when the config is used.

Wherever a config asks for a parameter, a number fixes it, and one of these gives its distribution. `min` and `max` are
the ends of a uniform, log-uniform or beta distribution, and truncate the others.
"""

from collections.abc import Sequence
from typing import Any

Distribution = dict[str, Any]


def _distribution(dist: str, **keys: object) -> Distribution:
    return {"dist": dist} | {key: value for key, value in keys.items() if value is not None}


def lognormal(
    median: float | None = None,
    sdlog: float | None = None,
    *,
    cv: float | None = None,
    mean: float | None = None,
    sd: float | None = None,
    range: Sequence[float] | None = None,
    min: float | None = None,
    max: float | None = None,
) -> Distribution:
    """Takes `median` with `sdlog` or `cv`; or `mean` with `cv` or `sd`; or `range`, the central 95%.

    >>> shoal.lognormal(median=0.25, sdlog=0.5)
    {'dist': 'lognormal', 'median': 0.25, 'sdlog': 0.5}
    """
    return _distribution(
        "lognormal", median=median, sdlog=sdlog, cv=cv, mean=mean, sd=sd, range=range, min=min, max=max
    )


def normal(mean: float, sd: float, *, min: float | None = None, max: float | None = None) -> Distribution:
    """A normal distribution, without the values that its parameter cannot take."""
    return _distribution("normal", mean=mean, sd=sd, min=min, max=max)


def half_normal(sd: float, *, min: float | None = None, max: float | None = None) -> Distribution:
    """The upper half of a normal distribution about 0."""
    return _distribution("half-normal", sd=sd, min=min, max=max)


def uniform(min: float, max: float) -> Distribution:
    """Flat between two ends."""
    return _distribution("uniform", min=min, max=max)


def log_uniform(min: float, max: float) -> Distribution:
    """Flat on the logarithm. The ends are on the natural scale."""
    return _distribution("log-uniform", min=min, max=max)


def beta(
    alpha: float | None = None,
    beta: float | None = None,
    *,
    mean: float | None = None,
    cv: float | None = None,
    sd: float | None = None,
    min: float | None = None,
    max: float | None = None,
) -> Distribution:
    """Takes `alpha` and `beta`; or `mean` with `cv` or `sd`. `min` and `max` stretch it."""
    return _distribution("beta", alpha=alpha, beta=beta, mean=mean, cv=cv, sd=sd, min=min, max=max)


def gamma(
    shape: float | None = None,
    rate: float | None = None,
    *,
    mean: float | None = None,
    cv: float | None = None,
    sd: float | None = None,
    min: float | None = None,
    max: float | None = None,
) -> Distribution:
    """Takes `shape` and `rate`; or `mean` with `cv` or `sd`."""
    return _distribution("gamma", shape=shape, rate=rate, mean=mean, cv=cv, sd=sd, min=min, max=max)


def inverse_gamma(shape: float, scale: float, *, min: float | None = None, max: float | None = None) -> Distribution:
    """The usual prior of a variance, such as `process_variance`."""
    return _distribution("inverse-gamma", shape=shape, scale=scale, min=min, max=max)


def log_gamma(shape: float, rate: float) -> Distribution:
    """A gamma distribution of the logarithm, as in SPiCT's `logngamma`."""
    return _distribution("log-gamma", shape=shape, rate=rate)
