//! Pareto-smoothed importance weights (Vehtari and others 2024).
//!
//! A generalised Pareto distribution is fitted to the amounts `x` by which the largest weights pass a cutoff:
//!
//! ```text
//! share above x = (1 + k x / scale)^(-1 / k)
//! ```
//!
//! The weights have moments only of orders below `1 / k`, so `k` says how far a weighted mean can be trusted. The fit
//! is that of Zhang and Stephens (2009), and the constants are those of the two papers.

/// Above this Pareto k, importance weights cannot be trusted.
pub const LARGEST_PARETO_K: f64 = 0.7;

/// The tail holds at most this share of the `n` weights.
const LARGEST_TAIL_SHARE: f64 = 0.2;
/// And at most this many times `√n` of them.
const TAIL_PER_ROOT: f64 = 3.0;
/// No fit is made to fewer weights than this.
const LEAST_TAIL_SIZE: usize = 5;
/// A tail whose range is less than this share of the cutoff differs only by rounding.
const LEAST_RELATIVE_RANGE: f64 = 1e-12;
/// The grid of the fit has this many points, and the square root of the tail's size more.
const LEAST_GRID_SIZE: usize = 30;
/// The scale of the grid is one over this many times the tail's first quartile.
const GRID_QUARTILES: f64 = 3.0;
/// The estimate is drawn towards this `k`, which steadies it in a short tail.
const PRIOR_K: f64 = 0.5;
/// As strongly as by so many more weights.
const PRIOR_SIZE: f64 = 10.0;

/// A generalised Pareto distribution fitted to the largest weights.
pub(crate) struct ParetoTail {
    pub k: f64,
    scale: f64,
    /// The largest weight that is not in the tail.
    cutoff: f64,
    /// The indices of the tail, from its least weight to its greatest.
    members: Vec<usize>,
}

/// Sorts by weight. The bits of numbers that are not negative are in the order of the numbers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct IndexedWeight {
    bits: u64,
    index: usize,
}

impl ParetoTail {
    /// `None` if the tail is too short or has no spread.
    pub fn fit(weights: &[f64]) -> Option<Self> {
        let count = weights.len() as f64;
        let size = (LARGEST_TAIL_SHARE * count).min(TAIL_PER_ROOT * count.sqrt()).ceil() as usize;
        if size < LEAST_TAIL_SIZE {
            return None;
        }

        let mut indexed: Vec<IndexedWeight> =
            weights.iter().enumerate().map(|(index, weight)| IndexedWeight { bits: weight.to_bits(), index }).collect();
        let (_, last_outside, tail) = indexed.select_nth_unstable(weights.len() - size - 1);
        tail.sort_unstable();
        let cutoff = weights[last_outside.index];
        let members: Vec<usize> = tail.iter().map(|member| member.index).collect();

        let excesses: Vec<f64> = members.iter().map(|&index| weights[index] - cutoff).collect();
        let range = excesses[size - 1] - excesses[0];
        if !(range > LEAST_RELATIVE_RANGE * cutoff) {
            return None;
        }

        let theta = posterior_mean_of_theta(&excesses);
        let fitted_k = likeliest_k(theta, &excesses);
        let k = (size as f64 * fitted_k + PRIOR_SIZE * PRIOR_K) / (size as f64 + PRIOR_SIZE);
        k.is_finite().then_some(Self { k, scale: -fitted_k / theta, cutoff, members })
    }

    /// The weight that this share of the fitted tail lies above.
    fn weight_below_share(&self, share_above: f64) -> f64 {
        self.cutoff + self.scale * (-self.k * share_above.ln()).exp_m1() / self.k
    }
}

/// Given `θ = -k / scale`, the likeliest `k` is the mean of `ln(1 - θ x)`.
fn likeliest_k(theta: f64, excesses: &[f64]) -> f64 {
    excesses.iter().map(|excess| (1.0 - theta * excess).ln()).sum::<f64>() / excesses.len() as f64
}

/// The mean of `θ` over a grid of its prior's quantiles, each weighted by its profile likelihood. The excesses rise.
fn posterior_mean_of_theta(excesses: &[f64]) -> f64 {
    struct GridPoint {
        theta: f64,
        ln_likelihood: f64,
    }

    let size = excesses.len();
    let largest = excesses[size - 1];
    let first_quartile = excesses[(size as f64 / 4.0 + 0.5) as usize - 1];

    let grid_size = LEAST_GRID_SIZE + size.isqrt();
    let mut grid = Vec::with_capacity(grid_size);
    for place in 0..grid_size {
        let spread = 1.0 - (grid_size as f64 / (place as f64 + 0.5)).sqrt();
        let theta = 1.0 / largest + spread / (GRID_QUARTILES * first_quartile);
        let k = likeliest_k(theta, excesses);
        grid.push(GridPoint { theta, ln_likelihood: size as f64 * ((-theta / k).ln() - k - 1.0) });
    }

    let greatest = grid.iter().map(|point| point.ln_likelihood).fold(f64::NEG_INFINITY, f64::max);
    let mut total_weight = 0.0;
    let mut weighted_sum = 0.0;
    for point in &grid {
        let weight = (point.ln_likelihood - greatest).exp();
        total_weight += weight;
        weighted_sum += point.theta * weight;
    }
    weighted_sum / total_weight
}

/// Smoothed weights that sum to 1, from log ratios; and their Pareto k, if it can be estimated.
pub fn smooth_weights(ln_ratios: &[f64]) -> (Vec<f64>, Option<f64>) {
    let greatest = ln_ratios.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let mut weights: Vec<f64> = ln_ratios.iter().map(|ln_ratio| (ln_ratio - greatest).exp()).collect();

    // Each weight of the tail becomes the fitted quantile at its rank, but no more than the greatest raw weight.
    let tail = ParetoTail::fit(&weights);
    if let Some(tail) = &tail {
        for (rank, &index) in tail.members.iter().enumerate() {
            let share_above = 1.0 - (rank as f64 + 0.5) / tail.members.len() as f64;
            weights[index] = tail.weight_below_share(share_above).min(1.0);
        }
    }

    let total: f64 = weights.iter().sum();
    for weight in &mut weights {
        *weight /= total;
    }
    (weights, tail.map(|tail| tail.k))
}
