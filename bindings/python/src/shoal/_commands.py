"""The commands of the program, as functions."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ._engine import call
from ._errors import ConvergenceWarning, fault, warn
from ._result import PathLike, Result
from ._values import to_native

Config = Mapping[str, Any] | PathLike | Result


def run(
    config: Config | None = None,
    *,
    seed: int | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    prior_only: bool = False,
    save_states: bool = False,
    **keys: Any,
) -> Result:
    """Samples the posterior, and then does the `diagnostics` and the `projection` if the config has them.

    Args:
        config: A config, or the path of a TOML file.
        seed: In place of `sampler.seed`, which is 1 by default.
        threads: In place of `shoal.options.threads`.
        time_limit: Seconds after which sampling stops. The draws so far are then marked as not converged.
        prior_only: Whether to draw from the priors alone.
        save_states: Whether to keep every draw's path of biomass, as the table `states`.
        **keys: Keys of the config, such as `catch`, `index`, `model` and `priors`. They are laid over `config`: dicts
            are merged key by key, a distribution replaces the old one whole, and `None` removes a key.

    Raises:
        InputError: It names the argument, the row, counted from 1, and the column.

    >>> stock = shoal.halibut()
    >>> x = shoal.run(catch=stock, index=stock, priors={"r": shoal.lognormal(0.25, 0.5)})
    >>> len(x.draws)
    10000
    >>> fox = shoal.run(x.config, model={"curve": "fox"})
    """
    switches = {"prior_only": prior_only, "save_states": save_states}
    return _with_config("run", config, keys, seed=seed, threads=threads, time_limit=time_limit, **switches)


def fit(config: Config | None = None, *, seed: int | None = None, threads: int | None = None, **keys: Any) -> Result:
    """Finds point estimates, with standard errors and intervals. The arguments are those of `run`.

    >>> x = shoal.fit(catch=shoal.halibut(), index=shoal.halibut())
    >>> round(x.estimates.set_index("variable")["estimate"]["MSY"])
    33
    """
    return _with_config("fit", config, keys, seed=seed, threads=threads)


def check(config: Config | None = None, **keys: Any) -> Result:
    """Only reads the input, and says what it understood. The arguments are those of `run`.

    >>> shoal.check(catch=shoal.halibut(), index=shoal.halibut()).config["model"]["curve"]
    'schaefer'
    """
    return _with_config("check", config, keys)


def prior(config: Config | None = None, *, seed: int | None = None, threads: int | None = None, **keys: Any) -> Result:
    """Builds a joint prior on r and m from `life_history`. Its draws of the two serve as `priors.r_m` of a run.

    >>> life = {"ages": [0, 30], "l_inf": 120, "k": 0.1, "maturity": {"form": "logistic", "at_50": 6, "at_95": 9},
    ...         "natural_mortality": shoal.lognormal(0.15, 0.2), "steepness": shoal.uniform(0.6, 0.9)}
    >>> r_m = shoal.prior(life_history=life, prior={"draws": 1000}).draws[["r", "m"]]
    """
    return _with_config("prior", config, keys, seed=seed, threads=threads)


def batch(
    config: Config | None = None,
    *,
    seed: int | None = None,
    threads: int | None = None,
    dir: PathLike | None = None,
    time_limit: float | None = None,
    **keys: Any,
) -> Result:
    """Assesses many stocks, or a grid of scenarios. The result of each is in `jobs`.

    `dir` is a folder that keeps each job as it finishes, and then the results; a second call skips the jobs that are
    done. By default nothing is written. `time_limit` is for each job, and one that it cuts short is done again by a
    call that allows more time. The other arguments are those of `run`.

    >>> config = {"catch": shoal.halibut(), "index": shoal.halibut(), "priors": {"r": shoal.lognormal(0.25, 0.5)}}
    >>> len(shoal.batch(config, batch={"grid": {"model.curve": ["schaefer", "fox"]}}).jobs)
    2
    """
    return _with_config("batch", config, keys, seed=seed, threads=threads, dir=dir, time_limit=time_limit)


def simulate(config: Config | None = None, *, seed: int | None = None, **keys: Any) -> Result:
    """Makes one data set from an operating model. The arguments are those of `run`.

    >>> config = {"catch": shoal.halibut(), "index": shoal.halibut(), "priors": {"r": shoal.lognormal(0.25, 0.5)}}
    >>> truth = shoal.simulate(config, simulate={"truth": {"K": 600, "r": 0.25}}).truth
    """
    return _with_config("simulate", config, keys, seed=seed)


def study(
    config: Config | None = None,
    *,
    seed: int | None = None,
    threads: int | None = None,
    dir: PathLike | None = None,
    time_limit: float | None = None,
    **keys: Any,
) -> Result:
    """Simulates and refits many times. The arguments are those of `batch`.

    >>> config = {"catch": shoal.halibut(), "index": shoal.halibut(), "priors": {"r": shoal.lognormal(0.25, 0.5)}}
    >>> findings = shoal.study(config, simulate={"truth": {"K": 600, "r": 0.25}}, study={"replicates": 4}).study
    """
    return _with_config("study", config, keys, seed=seed, threads=threads, dir=dir, time_limit=time_limit)


def compare(
    runs: Mapping[str, Result | PathLike] | Sequence[Result | PathLike],
    *,
    weights: Sequence[float] | None = None,
    seed: int | None = None,
    threads: int | None = None,
) -> Result:
    """Sets runs and fits side by side, and pools the runs as an ensemble.

    Args:
        runs: Results or the paths of run folders, in a list or under their labels.
        weights: The weight of each in the pool. They are equal by default.
        seed: The seed of the pool's projection. The default is that of the first run.
        threads: In place of `shoal.options.threads`.

    >>> config = {"catch": shoal.halibut(), "index": shoal.halibut(), "priors": {"r": shoal.lognormal(0.25, 0.5)}}
    >>> pool = shoal.compare({curve: shoal.run(config, model={"curve": curve}) for curve in ["schaefer", "fox"]})
    """
    if isinstance(runs, list | tuple):
        runs = {f"run {number}": member for number, member in enumerate(runs, 1)}
    if not isinstance(runs, Mapping):
        raise fault("`runs`", "this is not a list or a dict", "give the results as `[one, other]`")

    members = {
        to_native(str(label), "label"): member._archive if isinstance(member, Result) else to_native(member, "runs")
        for label, member in runs.items()
    }
    return _carry_out("compare", {"runs": members} | to_native({"weights": weights, "seed": seed, "threads": threads}))


def read(dir: PathLike) -> Result:
    """Opens a run folder, whether Python, R or the program wrote it.

    >>> folder = shoal.fit(catch=shoal.halibut(), index=shoal.halibut()).write("halibut-fit")
    >>> shoal.read(folder).command
    'fit'
    """
    result = Result(call("read", to_native({"dir": dir})))
    warn(result.problems, ConvergenceWarning)
    return result


def write_config(config: Mapping[str, Any] | Result, dir: PathLike) -> Path:
    """Writes `config.toml` with its tables, which the program runs, and gives its path. No file is replaced.

    >>> shoal.write_config({"catch": shoal.halibut(), "index": shoal.halibut()}, "halibut").name
    'config.toml'
    """
    return Path(call("write_config", {"config": _native_config(config)} | to_native({"dir": dir})))


def import_aspic(file: PathLike, dir: PathLike) -> Path:
    """Writes an input file of ASPIC 5 or 7 as a config with its tables, and gives the config's path for `fit`."""
    imported = call("import", to_native({"file": file, "dir": dir}))
    warn(imported["warnings"])
    return Path(imported["path"])


def _native_config(config: Config | None) -> Any:
    if isinstance(config, Result):
        config = config.config
    return to_native(config, "" if isinstance(config, Mapping) else "config")


def _with_config(command: str, config: Config | None, keys: dict[str, Any], **options: object) -> Result:
    return _carry_out(command, {"config": _native_config(config), "keys": to_native(keys)} | to_native(options))


def _carry_out(command: str, arguments: dict[str, Any]) -> Result:
    answer = call(command, arguments)
    answer["archive"]["request"] = {"action": command, "arguments": arguments}

    result = Result(answer)
    warn(result.warnings)
    warn(result.problems, ConvergenceWarning)
    return result
