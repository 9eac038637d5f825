#!/usr/bin/env python3
"""Rerun every benchmark, and print the tables of docs/benchmarks.md. Needs Linux or macOS.

With no options it uses the examples of this repository. The real stocks are public data that the repository does not
hold: --reference names a folder with their `cases/`, `data/` and `tools/`, and --peer a Python that has nutpie.
"""

import argparse
import csv
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SHOAL = ROOT / "target" / "release" / "shoal"
HALIBUT = ROOT / "configs" / "halibut.toml"
TABLES = ["--no-report"]


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu: float
    megabytes: float
    out: Path

    def least_ess(self) -> float:
        with (self.out / "summary.csv").open() as file:
            return min(float(row["ess_bulk"]) for row in csv.DictReader(file) if row["ess_bulk"])

    def timing(self, stage: str) -> float:
        return float(json.loads((self.out / "run.json").read_text())["timings"][stage])


def measure(scratch: Path, *words: object, repeats: int = 3) -> Cost:
    """The run of median wall time. A run that fails or does not converge stops the benchmark."""
    costs = []
    for _ in range(repeats):
        out = Path(tempfile.mkdtemp(dir=scratch)) / "out"
        command = [str(word) for word in (SHOAL, *words, "--out", out, "--quiet")]
        start = time.perf_counter()
        _, status, usage = os.wait4(subprocess.Popen(command, stderr=subprocess.DEVNULL).pid, 0)
        seconds = time.perf_counter() - start
        if status:
            sys.exit(f"failed: {' '.join(command)}")
        megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
        costs.append(Cost(seconds, usage.ru_utime + usage.ru_stime, megabytes, out))
    return sorted(costs, key=lambda cost: cost.seconds)[repeats // 2]


def table(title: str, header: list[str], rows: list[list[str]]) -> None:
    print(f"\n## {title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(row) + " |", flush=True)


def whole_commands(scratch: Path, reference: Path | None) -> None:
    uncertain = ROOT / "priors" / "swordfish-uncertain.toml"
    jobs: list[tuple[str, int, list[object]]] = [
        ("Halibut run, with its report", 3, ["run", HALIBUT]),
        ("Halibut fit", 3, ["fit", ROOT / "configs" / "halibut-pella.toml", *TABLES]),
        ("10,000 prior draws, Maunder", 3, ["prior", uncertain, *TABLES]),
    ]
    high = [ROOT / "priors" / "growth.toml", *TABLES]
    jobs.append(("10,000 prior draws, Maury", 1, ["prior", *high, "--set", "prior.method=maury"]))
    if reference:
        cases, imported = reference / "cases", scratch / "aspic"
        aspic = reference / "data" / "aspic" / "albacore-run5.inp"
        subprocess.run([SHOAL, "import", aspic, "--out", imported], check=True, capture_output=True)
        aspm = cases / "dynamics" / "aspm-posterior.toml"
        blonde_ray = cases / "spict" / "blonde-ray.toml"
        trials = ["fit", imported / "config.toml", "--set", "fit.bootstrap=1000", *TABLES]
        laplace = ["--set", "fit.method=map", *TABLES]
        jobs += [
            ("Swordfish run, with its report", 3, ["run", cases / "posterior" / "swordfish.toml"]),
            ("Albacore with peels, projections and report", 3, ["run", cases / "advice" / "albacore.toml"]),
            ("The same, with the Word file", 3, ["run", cases / "advice" / "albacore.toml", "--docx"]),
            ("Swordfish as JABBA has it, with its report", 3, ["run", cases / "jabba" / "swordfish.toml"]),
            ("SPiCT's fit of blonde ray, with checks, scenarios and report", 3, ["fit", blonde_ray]),
            ("Its exact posterior, with its report", 3, ["run", cases / "spict-posterior" / "blonde-ray.toml"]),
            ("Laplace fit of albacore", 3, ["fit", cases / "posterior" / "albacore.toml", *laplace]),
            ("Laplace fit of halibut", 3, ["fit", cases / "posterior" / "halibut-state-space.toml", *laplace]),
            ("Laplace fit of bigeye", 3, ["fit", cases / "posterior" / "bigeye.toml", *laplace]),
            ("1,000 bootstrap trials of ASPIC's albacore", 1, trials),
            ("PROCEAN yellowfin with a walk of q", 1, ["run", cases / "dynamics" / "yellowfin-walk.toml"]),
            ("ASPM swordfish", 1, ["run", aspm]),
        ]
    costs = [(name, measure(scratch, *words, "--threads", 2, repeats=repeats)) for name, repeats, words in jobs]
    rows = [[name, f"{cost.seconds:.3g}", f"{cost.megabytes:.0f}"] for name, cost in costs]
    table("Whole commands, on two threads", ["Command", "Seconds", "Peak MB"], rows)


def many_stocks(scratch: Path, reference: Path) -> None:
    """Each job has one thread, and its time is that of all its stages."""
    rows = []
    for seed in (1, 2, 3):
        config = reference / "cases" / "many" / "stocks.toml"
        cost = measure(scratch, "batch", config, "--threads", 2, "--seed", seed, repeats=1)
        jobs = [sum(json.loads(path.read_text())["timings"].values()) for path in cost.out.glob("jobs/*/run.json")]
        median, slowest = statistics.median(jobs), max(jobs)
        of_jobs = [f"{median:.2g}", f"{slowest:.2g}", f"{slowest / median:.1f}"]
        rows.append([str(seed), f"{cost.seconds:.0f}", f"{cost.megabytes:.0f}", *of_jobs])
    header = ["Seed", "Seconds in all", "Peak MB", "Median stock", "Slowest stock", "Ratio"]
    table("381 stocks as a batch, on two threads", header, rows)


def ratios(scratch: Path) -> None:
    long = ["run", HALIBUT, *TABLES, "--set", "sampler.draws=50000"]
    rows = []
    scalar = measure(scratch, *long, "--threads", 1, "--instruction-set", "scalar")
    for name in ("avx512", "avx2", "neon"):
        probe = subprocess.run([SHOAL, "init", "--instruction-set", name], capture_output=True, check=False)
        if probe.returncode == 0:
            cost = measure(scratch, *long, "--threads", 1, "--instruction-set", name)
            sampling = scalar.timing("sampling") / cost.timing("sampling")
            rows.append([f"{name} against scalar: sampling", f"{sampling:.2f}"])
            rows.append([f"{name} against scalar: whole process", f"{scalar.seconds / cost.seconds:.2f}"])
    # In alternation, so that a drift in the machine's speed touches both alike.
    pairs = [[measure(scratch, *long, "--threads", threads, repeats=1) for threads in (1, 2)] for _ in range(15)]
    speedup = statistics.median(one.seconds / two.seconds for one, two in pairs)
    rows.append(["Two threads against one, 200,000 draws", f"{speedup:.2f}"])
    prior = measure(scratch, "prior", ROOT / "configs" / "halibut-life-history.toml", *TABLES, repeats=1).out
    with (prior / "draws.csv").open() as file:
        draws = list(csv.DictReader(file))
    margins = []
    for name in ("r", "m"):
        logs = [math.log(float(draw[name])) for draw in draws]
        median, sdlog = math.exp(statistics.fmean(logs)), statistics.stdev(logs)
        margins.append(f'{name} = {{ dist = "lognormal", median = {median}, sdlog = {sdlog} }}')
    rates = []
    for priors in (f'r_m = {{ file = "{prior / "prior.toml"}" }}', ", ".join(margins)):
        cost = measure(scratch, "run", HALIBUT, *TABLES, "--threads", 1, "--set", f"priors={{ {priors} }}")
        rates.append(cost.least_ess() / cost.cpu)
    rows.append(["Effective draws a second, joint prior against separate ones", f"{rates[0] / rates[1]:.2f}"])
    table("Ratios, on the halibut example", ["Comparison", "Ratio"], rows)


def made_up_stock(folder: Path, years: int, indices: int) -> Path:
    """A Schaefer stock under a waving catch, with indices that wave around it."""
    biomass, lines = 1000.0, ["year,catch," + ",".join(f"index{i}" for i in range(indices))]
    for year in range(years):
        catch = biomass * (0.12 + 0.1 * math.sin(year / 5))
        seen = (biomass * math.exp(0.15 * math.sin(year * year * (1.7 + i))) for i in range(indices))
        lines.append(f"{1500 + year},{catch}," + ",".join(map(str, seen)))
        biomass += 0.4 * biomass * (1 - biomass / 1000) - catch
    (folder / f"{years}-{indices}.csv").write_text("\n".join(lines))
    source = f'file = "{years}-{indices}.csv"'
    config = folder / f"{years}-{indices}.toml"
    prior = 'r = { dist = "lognormal", median = 0.4, sdlog = 0.5 }'
    config.write_text(f"[catch]\n{source}\n[index]\n{source}\n[priors]\n{prior}\n")
    return config


def growth(scratch: Path) -> None:
    usual = made_up_stock(scratch, 40, 2)
    base = measure(scratch, "run", usual, *TABLES)
    larger = [
        ("Years, from 40", measure(scratch, "run", made_up_stock(scratch, 400, 2), *TABLES, repeats=1), base),
        ("Indices, from 2", measure(scratch, "run", made_up_stock(scratch, 40, 20), *TABLES, repeats=1), base),
        ("Draws, from 10,000", measure(scratch, "run", usual, *TABLES, "--set", "sampler.draws=25000"), base),
    ]
    grids = (f'batch.grid={{ "sampler.seed" = {list(range(jobs))} }}' for jobs in (20, 200))
    few, many = (measure(scratch, "batch", usual, *TABLES, "--set", grid, repeats=1) for grid in grids)
    larger.append(("Jobs of a batch, from 20", many, few))
    spict = ["fit", ROOT / "configs" / "spict.toml", *TABLES, "--set"]
    coarse, fine = (measure(scratch, *spict, f"model.steps_per_year={steps}") for steps in (16, 160))
    larger.append(("Steps of a year in SPiCT's fit of halibut, from 16", fine, coarse))
    rows = [[name, f"{a.cpu / b.cpu:.1f}", f"{a.megabytes / b.megabytes:.1f}"] for name, a, b in larger]
    table("Ten times the size", ["Ten times the", "CPU time ratio", "Memory ratio"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--reference", type=Path)
    parser.add_argument("--peer", type=Path)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        whole_commands(Path(folder), args.reference)
        if args.reference:
            many_stocks(Path(folder), args.reference)
        ratios(Path(folder))
        growth(Path(folder))
    if args.reference and args.peer:
        print("\n## Effective draws per CPU second\n\n```text", flush=True)
        subprocess.run([args.peer, args.reference / "tools" / "speed.py", "--shoal", SHOAL], check=True)
        print("```")


if __name__ == "__main__":
    main()
