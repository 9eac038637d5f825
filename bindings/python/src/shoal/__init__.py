"""Bayesian fish stock assessment. Start with `shoal.run`.

A config is a nested dict with the keys of shoal's TOML file, which `docs/config.md` of the source lists. Wherever a
table names a `file`, `data` may hold a data frame; a bare data frame stands for `{"data": frame}`.

>>> import shoal
>>> stock = shoal.halibut()
>>> priors = {"r": shoal.lognormal(median=0.25, sdlog=0.5)}
>>> x = shoal.run(catch=stock[["year", "catch"]], index=stock[["year", "cpue"]], priors=priors)
>>> x.converged
True
"""

from ._commands import batch, check, compare, fit, import_aspic, prior, read, run, simulate, study, write_config
from ._distributions import (
    beta,
    gamma,
    half_normal,
    inverse_gamma,
    log_gamma,
    log_uniform,
    lognormal,
    normal,
    uniform,
)
from ._engine import options
from ._errors import ConvergenceWarning, InfeasibleError, InputError, ShoalWarning
from ._examples import halibut
from ._native import VERSION
from ._result import Result

__version__ = VERSION

__all__ = [
    "ConvergenceWarning",
    "InfeasibleError",
    "InputError",
    "Result",
    "ShoalWarning",
    "batch",
    "beta",
    "check",
    "compare",
    "fit",
    "gamma",
    "half_normal",
    "halibut",
    "import_aspic",
    "inverse_gamma",
    "log_gamma",
    "log_uniform",
    "lognormal",
    "normal",
    "options",
    "prior",
    "read",
    "run",
    "simulate",
    "study",
    "uniform",
    "write_config",
]
