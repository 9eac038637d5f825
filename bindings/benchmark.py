#!/usr/bin/env python3
"""Time a run from R, from Python and from the program, and watch the memory of a loop. Needs Linux.

Both packages must be installed, and the program built.
"""

import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import shoal

ROOT = Path(__file__).resolve().parents[1]
CONFIG = ROOT / "configs" / "halibut.toml"
ROUND = 20
RUNS = 100

# Prints the seconds of each run of a round, and then the megabytes in use, for each line that it reads.
R_LOOP = f"""
requests <- file("stdin", "r")
while (length(readLines(requests, 1)) > 0) {{
  seconds <- replicate({ROUND}, system.time(shoal::shoal_run(commandArgs(TRUE)), gcFirst = FALSE)[["elapsed"]])
  invisible(gc())
  cat(seconds, "\\n")
}}
"""


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def megabytes(process: int | str) -> float:
    status = Path(f"/proc/{process}/status").read_text()
    return int(status.split("VmRSS:")[1].split()[0]) / 1024


def run_program() -> None:
    with tempfile.TemporaryDirectory() as folder:
        arguments = ["run", str(CONFIG), "--no-report", "--quiet", "--out", f"{folder}/out"]
        subprocess.run([ROOT / "target" / "release" / "shoal", *arguments], check=True)


def main() -> None:
    seconds: dict[str, list[float]] = {"Program, `--no-report`": [], "R": [], "Python": []}
    memory: dict[str, list[float]] = {"R": [], "Python": []}

    # The three take turns, so that other work on the machine slows them alike.
    command = ["Rscript", "-e", R_LOOP, str(CONFIG)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as r:
        assert r.stdin and r.stdout
        for _ in range(1 + RUNS // ROUND):
            seconds["Program, `--no-report`"] += [timed(run_program) for _ in range(ROUND)]
            seconds["Python"] += [timed(lambda: shoal.run(CONFIG)) for _ in range(ROUND)]
            memory["Python"].append(megabytes("self"))

            print(file=r.stdin, flush=True)
            seconds["R"] += map(float, r.stdout.readline().split())
            memory["R"].append(megabytes(r.pid))

    print(f"| From | Median seconds | MB after each {ROUND} runs |\n| --- | --- | --- |")
    for name, times in seconds.items():
        sizes = ", ".join(f"{size:.0f}" for size in memory.get(name, []))
        print(f"| {name} | {statistics.median(times):.3f} | {sizes} |")


if __name__ == "__main__":
    main()
