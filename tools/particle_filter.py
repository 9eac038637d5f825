#!/usr/bin/env python3
"""The red shrimp posterior of docs/validation.md by a second method, which shares no code with shoal. Needs NumPy.

The parameters are drawn by importance sampling from two wide Student-t distributions, one on each mode. Each draw's
likelihood is the unbiased estimate of a bootstrap particle filter (Gordon, Salmond and Smith 1993), so the weighted draws
are exact however few the particles. The table is public data that the repository does not hold.
"""

import argparse
import csv
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# A draw holds the logarithms of these, in this order.
R, K, M, INITIAL_DEPLETION, PROCESS_SD, INDEX_SD, Q_TIMES_K = range(7)

# The lognormal priors of the first four. Each variance is inverse-gamma, and q is flat on its logarithm.
PRIOR_MEDIANS = np.array([0.4, 32728.0, 1.5, 0.7])
PRIOR_SDLOGS = np.array([0.6, 1.0, 0.5, 0.4])
VARIANCE_SHAPE = 0.001
VARIANCE_SCALE = 0.001
CATCH_SDLOG = 0.1
FIXED_INDEX_SD = 0.05

# The proposal sets only the Monte Carlo error. Each row is one component.
PROPOSAL_MEDIANS = np.array([[0.48, 44000, 1.3, 0.7, 0.13, 0.85, 2.1], [1.5, 44000, 0.55, 0.7, 0.37, 0.38, 2.2]])
PROPOSAL_SDLOGS = np.array([[0.6, 0.8, 0.5, 0.4, 0.85, 0.28, 0.35], [0.22, 0.8, 0.3, 0.4, 0.25, 0.35, 0.15]])
FREEDOM = 5
PARTICLES = 256
# Few enough for the filters of a batch to stay in the processor's cache.
DRAWS_IN_A_BATCH = 200


@dataclass(frozen=True)
class Year:
    catch: float
    index: float | None


def read_years(table: Path) -> list[Year]:
    with table.open() as file:
        return [
            Year(float(row["catch"]), float(row["index"]) if row["index"] else None) for row in csv.DictReader(file)
        ]


def propose(count: int, random: np.random.Generator) -> Array:
    component = random.integers(len(PROPOSAL_MEDIANS), size=count)
    deviates = random.standard_t(FREEDOM, size=(count, PROPOSAL_MEDIANS.shape[1]))
    return np.asarray(np.log(PROPOSAL_MEDIANS[component]) + PROPOSAL_SDLOGS[component] * deviates)


def ln_proposal(draws: Array) -> Array:
    deviates = (draws[:, None, :] - np.log(PROPOSAL_MEDIANS)) / PROPOSAL_SDLOGS
    ln_margins = -0.5 * (FREEDOM + 1) * np.log1p(deviates**2 / FREEDOM) - np.log(PROPOSAL_SDLOGS)
    return np.asarray(np.logaddexp.reduce(ln_margins.sum(axis=2), axis=1))


def ln_prior(draws: Array) -> Array:
    deviates = (draws[:, :PROCESS_SD] - np.log(PRIOR_MEDIANS)) / PRIOR_SDLOGS
    ln_variances = 2 * draws[:, [PROCESS_SD, INDEX_SD]]
    of_variances = -VARIANCE_SHAPE * ln_variances - VARIANCE_SCALE * np.exp(-ln_variances)
    return np.asarray(-0.5 * (deviates**2).sum(axis=1) + of_variances.sum(axis=1))


def resample(particles: Array, weights: Array, random: np.random.Generator) -> Array:
    """Systematic resampling of each row. A row whose weights are all zero keeps its particles."""
    cumulative = np.where(weights.any(axis=1, keepdims=True), weights, 1.0).cumsum(axis=1)
    marks_passed = np.floor(PARTICLES * (cumulative / cumulative[:, -1:]) + random.random((len(weights), 1)))
    copies = np.diff(marks_passed, prepend=0).astype(int)
    return np.repeat(particles.ravel(), copies.ravel()).reshape(particles.shape)


def ln_likelihood(draws: Array, years: list[Year], random: np.random.Generator) -> Array:
    r, k, m, initial_depletion, process_sd, index_sd, q_times_k = np.exp(draws.T[:, :, None])
    index_variance = index_sd**2 + FIXED_INDEX_SD**2
    shape = (len(draws), PARTICLES)

    total = np.zeros(len(draws))
    expected = np.broadcast_to(initial_depletion, shape)
    for year in years:
        depletion = expected * np.exp(process_sd * random.standard_normal(shape))
        catch = year.catch * np.exp(CATCH_SDLOG * random.standard_normal(shape))
        expected = depletion + r / (m - 1) * depletion * (1 - depletion ** (m - 1)) - catch / k

        # A step to zero or below is impossible.
        weights = np.where(expected > 0, 1.0, 0.0)
        if year.index is not None:
            residuals = np.log(year.index / (q_times_k * depletion))
            weights *= np.nan_to_num(np.exp(-0.5 * residuals**2 / index_variance) / np.sqrt(index_variance))
        total += np.log(weights.mean(axis=1))
        expected = resample(expected, weights, random)
    return total


def share_with_error(is_counted: NDArray[np.bool_], weights: Array) -> str:
    shares = weights / weights.sum()
    share = shares @ is_counted
    error = np.sqrt(shares**2 @ (is_counted - share) ** 2)
    return f"{share:.4f} ± {error:.4f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path, help="with the columns year, catch and index")
    parser.add_argument("--batches", type=int, default=400)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()

    random = np.random.default_rng(args.seed)
    years = read_years(args.table)
    batches = [propose(DRAWS_IN_A_BATCH, random) for _ in range(args.batches)]
    draws = np.vstack(batches)
    # Draws far out in the tails overflow, or crash in every particle. Their weight is zero.
    with np.errstate(all="ignore"):
        ln_weights = np.concatenate([ln_likelihood(batch, years, random) for batch in batches])
        ln_weights += ln_prior(draws) - ln_proposal(draws)
    weights = np.exp(ln_weights - ln_weights.max())

    index_sd = np.exp(draws[:, INDEX_SD])
    umsy = np.exp(draws[:, R] - draws[:, M])
    in_second_mode = (umsy > 2) & (index_sd < 0.55)
    print(f"effective draws: {weights.sum() ** 2 / (weights**2).sum():.0f}")
    print("index_sd < 0.433:", share_with_error(index_sd < 0.433, weights))
    print("the second mode:", share_with_error(in_second_mode, weights))
    print("index_sd < 0.433, outside it:", share_with_error(index_sd < 0.433, weights * ~in_second_mode))


if __name__ == "__main__":
    main()
