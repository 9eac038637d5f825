import _thread
import doctest
import math
import multiprocessing
import pickle
import signal
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd
import pytest

import shoal

Config = dict[str, Any]


def from_another_process(result: shoal.Result) -> shoal.Result:
    """There the engine does not hold its outcome."""
    copy: shoal.Result = pickle.loads(pickle.dumps(result))
    copy._archive["id"] = "forgotten"
    return copy


def tables_in(folder: Path) -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.suffix in (".csv", ".bin")}


def test_a_fit_gives_back_the_stock_that_made_exact_data() -> None:
    catches = [*range(20, 170, 10), *[40] * 10]
    biomass = [1000.0]
    for catch in catches[:-1]:
        biomass.append(biomass[-1] + 0.4 * biomass[-1] * (1 - biomass[-1] / 1000) - catch)
    stock = pd.DataFrame({"year": range(1991, 2016), "catch": catches, "cpue": [0.01 * b for b in biomass]})

    estimates = shoal.fit(catch=stock, index=stock, priors={"index_sd": 0.1}).estimates.set_index("variable")
    assert list(estimates["estimate"][["r", "K", "MSY"]]) == pytest.approx([0.4, 1000, 100], rel=1e-4)


def test_python_and_the_program_write_the_same_folder(
    advice: shoal.Result, program: Callable[..., Path], tmp_path: Path
) -> None:
    theirs = program("run", shoal.write_config(advice, tmp_path / "config"))
    ours = advice.write(tmp_path / "ours")

    assert tables_in(ours) == tables_in(theirs)
    assert shoal.read(theirs).draws.equals(advice.draws)
    assert shoal.read(program("compare", ours, theirs)).summary.equals(shoal.compare([ours, theirs]).summary)


def test_arguments_are_laid_over_a_config_or_its_file(config: Config, tmp_path: Path) -> None:
    bases: list[Config | Path] = [config, shoal.write_config(config, tmp_path)]
    for base in bases:
        x = shoal.check(base, priors={"r": shoal.uniform(0.1, 1)}, sampler=None, catch=config["catch"][1:])
        assert x.config["priors"]["r"] == {"dist": "uniform", "min": 0.1, "max": 1}
        assert x.config["sampler"]["draws"] == 2500
        assert x.record["first_year"] == 1962


def test_the_seed_decides_the_draws_and_the_threads_do_not(advice: shoal.Result) -> None:
    assert shoal.run(advice.config, threads=1).kobe_matrix.equals(advice.kobe_matrix)
    assert not shoal.run(advice.config, seed=2).draws.equals(advice.draws)


def test_a_pickled_result_still_gives_its_report_and_its_folder(advice: shoal.Result, tmp_path: Path) -> None:
    copy = from_another_process(advice)
    assert copy.report(tmp_path / "a.html").read_bytes() == advice.report(tmp_path / "b.html").read_bytes()
    assert copy.report(tmp_path / "a.docx").read_bytes().startswith(b"PK")
    assert tables_in(copy.write(tmp_path / "a", report=False)) == tables_in(advice.write(tmp_path / "b"))


def test_a_batch_keeps_its_jobs_in_a_folder(config: Config, tmp_path: Path) -> None:
    x = shoal.batch(config, batch={"grid": {"model.curve": ["schaefer", "fox"]}}, dir=tmp_path / "batch")
    shares = [job.summary.set_index("variable")["q50"]["Bmsy_K"] for job in x.jobs.values()]
    assert shares == pytest.approx([0.5, 1 / math.e])
    assert list(shoal.read(tmp_path / "batch").jobs) == list(x.jobs)
    assert shoal.batch(x.config).batch.equals(x.batch)


def test_aspic_is_refused_by_name_when_it_is_not_one(tmp_path: Path) -> None:
    (tmp_path / "stock.inp").write_text("not ASPIC")
    with pytest.raises(shoal.InputError, match=r"stock\.inp"):
        shoal.import_aspic(tmp_path / "stock.inp", tmp_path / "stock")


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_other_processes_give_the_same_results_and_errors(config: Config, advice: shoal.Result, method: str) -> None:
    if method not in multiprocessing.get_all_start_methods():
        pytest.skip("this system cannot fork")
    with multiprocessing.get_context(method).Pool(1) as pool:
        result = pool.apply(shoal.run, [config])
        with pytest.raises(shoal.InputError) as raised:
            pool.apply(shoal.run, [config], {"threads": -1})

    assert result.draws.equals(advice.draws)
    assert list(raised.value.faults["place"]) == ["`threads`"]


def test_long_work_shows_progress_and_ctrl_c_ends_it(config: Config, monkeypatch: pytest.MonkeyPatch) -> None:
    class Impatient:
        def write(self, text: str) -> None:
            if "%" in text:
                _thread.interrupt_main()

        def flush(self) -> None: ...

        def isatty(self) -> bool:
            return True

    monkeypatch.setattr(sys, "stderr", Impatient())
    # A process that a script starts in the background ignores Ctrl-C.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            shoal.study(config, simulate={}, study={"replicates": 50000})
    finally:
        signal.signal(signal.SIGINT, inherited)


def test_numbers_that_must_not_be_used_say_so(config: Config) -> None:
    with pytest.warns(shoal.ConvergenceWarning) as caught:
        x = shoal.run(config, sampler={"draws": 20})
    assert not x.converged
    assert caught[0].filename == __file__
    assert "DO NOT USE" in repr(x)


@pytest.mark.filterwarnings("ignore::shoal.ShoalWarning")
def test_the_time_limit_cuts_short_a_run_and_each_job(config: Config) -> None:
    assert "time limit" in shoal.run(config, time_limit=1e-9).problems[0]
    jobs = shoal.batch(config, batch={"grid": {"sampler.seed": [1, 2]}}, time_limit=1e-9)
    assert list(jobs.batch["status"]) == ["not converged"] * 2


@pytest.mark.filterwarnings("ignore::shoal.ShoalWarning")
def test_the_examples_in_the_help_run(monkeypatch: pytest.MonkeyPatch, tmp_path: Path) -> None:
    monkeypatch.chdir(tmp_path)
    modules = [module for name, module in list(sys.modules.items()) if name.split(".")[0] == "shoal"]
    outcomes = [doctest.testmod(module, extraglobs={"shoal": shoal}) for module in modules]
    assert sum(outcome.attempted for outcome in outcomes) > 20
    assert sum(outcome.failed for outcome in outcomes) == 0


def test_a_tilde_is_the_home_folder(advice: shoal.Result, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    assert advice.write("~/out", report=False) == tmp_path / "out"
    assert shoal.read("~/out").draws.equals(advice.draws)
