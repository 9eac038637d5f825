//! Pareto-smoothed importance weights (Vehtari and others 2024; the fit is that of Zhang and Stephens 2009).

/// Above this Pareto k, importance weights cannot be trusted.
pub const LARGEST_PARETO_K: f64 = 0.7;

/// A generalised Pareto distribution fitted to the largest weights.
pub(crate) struct Tail {
    pub k: f64,
    scale: f64,
    cutoff: f64,
    /// The indices of the tail, from its least weight to its greatest.
    members: Vec<usize>,
}

impl Tail {
    /// `None` if the tail is too short or has no spread.
    pub fn fit(weights: &[f64]) -> Option<Self> {
        let count = weights.len();
        let size = (0.2 * count as f64).min(3.0 * (count as f64).sqrt()).ceil() as usize;
        if size < 5 {
            return None;
        }
        let mut keyed: Vec<(u64, usize)> = weights.iter().map(|weight| weight.to_bits()).zip(0..).collect();
        let (_, &mut (cutoff, _), tail) = keyed.select_nth_unstable(count - size - 1);
        tail.sort_unstable();
        let (cutoff, members): (f64, Vec<usize>) = (f64::from_bits(cutoff), tail.iter().map(|pair| pair.1).collect());
        let excess: Vec<f64> = members.iter().map(|&index| weights[index] - cutoff).collect();
        if !(excess[size - 1] - excess[0] > 1e-12 * cutoff) {
            return None;
        }
        let points = 30 + size.isqrt();
        let quartile = excess[(size as f64 / 4.0 + 0.5) as usize - 1];
        let shape = |theta: f64| excess.iter().map(|x| (1.0 - theta * x).ln()).sum::<f64>() / size as f64;
        let profile = |j: usize| {
            let theta = 1.0 / excess[size - 1] + (1.0 - (points as f64 / (j as f64 + 0.5)).sqrt()) / (3.0 * quartile);
            let k = shape(theta);
            (theta, size as f64 * ((-theta / k).ln() - k - 1.0))
        };
        let grid: Vec<(f64, f64)> = (0..points).map(profile).collect();
        let top = grid.iter().map(|point| point.1).fold(f64::NEG_INFINITY, f64::max);
        let total: f64 = grid.iter().map(|(_, ln)| (ln - top).exp()).sum();
        let theta = grid.iter().map(|(theta, ln)| theta * (ln - top).exp()).sum::<f64>() / total;
        let raw = shape(theta);
        let k = (size as f64 * raw + 5.0) / (size as f64 + 10.0);
        k.is_finite().then_some(Self { k, scale: -raw / theta, cutoff, members })
    }
}

/// Smoothed weights that sum to 1, from log ratios; and their Pareto k, if it can be estimated.
pub fn smooth_weights(ln_ratios: &[f64]) -> (Vec<f64>, Option<f64>) {
    let top = ln_ratios.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let mut weights: Vec<f64> = ln_ratios.iter().map(|ln| (ln - top).exp()).collect();
    let tail = Tail::fit(&weights);
    if let Some(Tail { k, scale, cutoff, members }) = &tail {
        for (rank, &index) in members.iter().enumerate() {
            let above = 1.0 - (rank as f64 + 0.5) / members.len() as f64;
            weights[index] = (cutoff + scale * (-k * above.ln()).exp_m1() / k).min(1.0);
        }
    }
    let total: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);
    (weights, tail.map(|tail| tail.k))
}
