//! A density fitted to draws of `(ln r, ln m)`.

use serde::{Deserialize, Serialize};
use shoal_model::{Curve, Step};
use shoal_sampler::statistics::{mean, order, variance};
use shoal_sampler::{Mixture, Seed};

/// The least number of draws that a density is fitted to.
const LEAST_DRAWS: usize = 50;
/// The mixture is fitted to at most so many draws, evenly spaced.
const MOST_DRAWS: usize = 20_000;
/// Draws that lie on a line get this much spread across it, as a share of their spread along it.
const LEAST_SPREAD: f64 = 0.02;

/// How well a mixture fits its draws.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Goodness {
    /// The largest gap between the distribution functions of the draws and of the mixture, over r, m, Umsy and MSY/K.
    /// Sampling noise alone gives about 0.01 with 10,000 draws.
    pub largest_gap: f64,
    /// The gain in mean log density over one bivariate lognormal.
    pub gain_over_lognormal: f64,
}

/// A joint prior on `r` and `m`.
#[derive(Clone, Debug, PartialEq)]
pub enum JointPrior {
    /// Nothing was uncertain.
    Point {
        /// The growth rate.
        r: f64,
        /// The shape.
        m: f64,
    },
    /// A density of `(ln r, ln m)`, and how well it fits if it was fitted.
    Density(Mixture, Option<Goodness>),
}

impl JointPrior {
    /// Fits draws of positive `r` and `m`. `None` if they are too few.
    pub fn fit(r: &[f64], m: &[f64]) -> Option<Self> {
        let constant = |values: &[f64]| values.iter().all(|x| (x / values[0] - 1.0).abs() < 1e-7);
        if constant(r) && constant(m) {
            return Some(Self::Point { r: *r.first()?, m: *m.first()? });
        }
        (r.len() >= LEAST_DRAWS).then_some(())?;
        let stride = r.len().div_ceil(MOST_DRAWS);
        let [x, y] = [r, m].map(|values| values.iter().step_by(stride).map(|value| value.ln()).collect::<Vec<f64>>());
        let floor = LEAST_SPREAD.powi(2) * variance(&x).min(variance(&y)).max(1e-4 * variance(&x).max(variance(&y)));
        let [single, mixture] = [1, (x.len() / 100).clamp(1, 6)].map(|components| {
            let mut mixture = Mixture::fit(&[&x, &y], components);
            mixture.components.iter_mut().for_each(|part| (0..2).for_each(|i| part.covariance[i][i] += floor));
            mixture
        });
        let (single, density) = (single.density()?, mixture.density()?);
        let gains: Vec<f64> =
            x.iter().zip(&y).map(|(&x, &y)| density.ln_density([x, y]) - single.ln_density([x, y])).collect();
        let drawn = Self::Density(mixture.clone(), None).draws(2 * x.len().max(5000), Seed(1));
        let gap = |view: fn(f64, f64) -> f64| {
            let fitted: Vec<f64> = drawn.iter().map(|&[r, m]| view(r, m)).collect();
            largest_gap(&x.iter().zip(&y).map(|(x, y)| view(x.exp(), y.exp())).collect::<Vec<_>>(), &fitted)
        };
        let msy_k = |r, m| Step::Discrete.reference_points(&Curve::pella_tomlinson(r, m)).msy_k;
        let views: [fn(f64, f64) -> f64; 4] = [|r, _| r, |_, m| m, |r, m| r / m, msy_k];
        let largest_gap = views.into_iter().map(gap).fold(0.0, f64::max);
        Some(Self::Density(mixture, Some(Goodness { largest_gap, gain_over_lognormal: mean(&gains) })))
    }

    /// Random pairs of `r` and `m`.
    pub fn draws(&self, count: usize, seed: Seed) -> Vec<[f64; 2]> {
        match self {
            Self::Point { r, m } => vec![[*r, *m]; count],
            Self::Density(mixture, _) => {
                let (density, mut generator) = (mixture.density(), seed.generator());
                density.iter().cycle().take(count).map(|density| density.draw(&mut generator).map(f64::exp)).collect()
            }
        }
    }

    /// The mean and the standard deviation of `ln r`, and those of `ln m`: the nearest separate lognormal priors.
    pub fn margins(&self) -> [(f64, f64); 2] {
        match self {
            Self::Point { r, m } => [(r.ln(), 0.0), (m.ln(), 0.0)],
            Self::Density(mixture, _) => {
                [0, 1].map(|i| mixture.density().map_or((f64::NAN, f64::NAN), |d| d.margin(i)))
            }
        }
    }
}

/// The Kolmogorov-Smirnov distance between two samples; 0 if the first is constant.
fn largest_gap(first: &[f64], second: &[f64]) -> f64 {
    if variance(first) <= 1e-14 * mean(first).powi(2) {
        return 0.0;
    }
    let step = |index: usize| if index < first.len() { 1.0 / first.len() as f64 } else { -1.0 / second.len() as f64 };
    let walk = order(&[first, second].concat()).into_iter().scan(0.0, |gap, index| {
        *gap += step(index);
        Some(gap.abs())
    });
    walk.fold(0.0, f64::max)
}
