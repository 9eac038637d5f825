//! A density fitted to draws of `(ln r, ln m)`.

use serde::{Deserialize, Serialize};
use shoal_model::{Curve, Step};
use shoal_sampler::statistics::{mean, order, variance};
use shoal_sampler::{Mixture, MixtureDensity, Seed};

/// Draws that differ by less than this share are one value, and the noise of the search that found it.
const CONSTANT_WITHIN: f64 = 1e-7;
/// The least number of draws that a density is fitted to.
const LEAST_DRAWS: usize = 50;
/// The mixture is fitted to at most so many draws, evenly spaced. More would cost time and change little.
const MOST_DRAWS: usize = 20_000;
/// Each component has six numbers to be estimated, and needs this many draws.
const DRAWS_PER_COMPONENT: usize = 100;
/// Each component adds to the cost of every evaluation of the posterior.
const MOST_COMPONENTS: usize = 6;
/// Draws that lie on a line get this much spread across it, as a share of the lesser spread of `ln r` and `ln m`.
const LEAST_SPREAD: f64 = 0.02;
/// In that rule, the lesser variance counts as at least this share of the greater, in case one of the two is constant.
const LEAST_VARIANCE_RATIO: f64 = 1e-4;
/// The fit is judged by twice as many draws of it as there are data, and by at least this many.
const LEAST_CHECKING_DRAWS: usize = 10_000;
/// Those draws always have the same seed, so that the same data are judged the same.
const CHECKING_SEED: Seed = Seed(1);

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
        if is_constant(r) && is_constant(m) {
            return Some(Self::Point { r: *r.first()?, m: *m.first()? });
        }
        if r.len() < LEAST_DRAWS {
            return None;
        }

        let sample = LogSample::thinned(r, m);
        let components = (sample.ln_r.len() / DRAWS_PER_COMPONENT).clamp(1, MOST_COMPONENTS);
        let mixture = sample.fit(components);

        let density = mixture.density()?;
        let lognormal = sample.fit(1).density()?;
        let goodness = Goodness {
            largest_gap: sample.largest_gap(&density),
            gain_over_lognormal: sample.mean_gain(&density, &lognormal),
        };
        Some(Self::Density(mixture, Some(goodness)))
    }

    /// Random pairs of `r` and `m`.
    pub fn draws(&self, count: usize, seed: Seed) -> Vec<[f64; 2]> {
        match self {
            Self::Point { r, m } => vec![[*r, *m]; count],
            Self::Density(mixture, _) => match mixture.density() {
                Some(density) => draw_pairs(&density, count, seed),
                None => Vec::new(),
            },
        }
    }

    /// The mean and the standard deviation of `ln r`, and those of `ln m`: the nearest separate lognormal priors.
    pub fn margins(&self) -> [(f64, f64); 2] {
        match self {
            Self::Point { r, m } => [(r.ln(), 0.0), (m.ln(), 0.0)],
            Self::Density(mixture, _) => match mixture.density() {
                Some(density) => [density.margin(0), density.margin(1)],
                None => [(f64::NAN, f64::NAN); 2],
            },
        }
    }
}

fn is_constant(values: &[f64]) -> bool {
    values.iter().all(|value| (value / values[0] - 1.0).abs() < CONSTANT_WITHIN)
}

/// Pairs of `r` and `m`, from a density of their logarithms.
fn draw_pairs(density: &MixtureDensity, count: usize, seed: Seed) -> Vec<[f64; 2]> {
    let mut generator = seed.generator();
    (0..count).map(|_| density.draw(&mut generator).map(f64::exp)).collect()
}

/// The draws that a mixture is fitted to.
struct LogSample {
    ln_r: Vec<f64>,
    ln_m: Vec<f64>,
}

impl LogSample {
    fn thinned(r: &[f64], m: &[f64]) -> Self {
        let stride = r.len().div_ceil(MOST_DRAWS);
        let logarithms = |values: &[f64]| values.iter().step_by(stride).map(|value| value.ln()).collect();
        Self { ln_r: logarithms(r), ln_m: logarithms(m) }
    }

    fn points(&self) -> impl Iterator<Item = [f64; 2]> {
        self.ln_r.iter().zip(&self.ln_m).map(|(&ln_r, &ln_m)| [ln_r, ln_m])
    }

    /// With one uncertain input the draws lie on a curve, and have no density. So every component is widened a little.
    fn fit(&self, components: usize) -> Mixture {
        let r_variance = variance(&self.ln_r);
        let m_variance = variance(&self.ln_m);
        let lesser_variance = r_variance.min(m_variance).max(LEAST_VARIANCE_RATIO * r_variance.max(m_variance));
        let added_variance = LEAST_SPREAD.powi(2) * lesser_variance;

        let mut mixture = Mixture::fit(&[&self.ln_r, &self.ln_m], components);
        for component in &mut mixture.components {
            component.covariance[0][0] += added_variance;
            component.covariance[1][1] += added_variance;
        }
        mixture
    }

    /// The mean amount by which one log density is above another.
    fn mean_gain(&self, density: &MixtureDensity, other: &MixtureDensity) -> f64 {
        let gains: Vec<f64> = self.points().map(|point| density.ln_density(point) - other.ln_density(point)).collect();
        mean(&gains)
    }

    /// See [`Goodness::largest_gap`].
    fn largest_gap(&self, density: &MixtureDensity) -> f64 {
        let count = (2 * self.ln_r.len()).max(LEAST_CHECKING_DRAWS);
        let fitted_pairs = draw_pairs(density, count, CHECKING_SEED);

        let umsy = |r, m| r / m;
        let msy_k = |r, m| Step::Discrete.reference_points(&Curve::pella_tomlinson(r, m)).msy_k;
        let quantities: [fn(f64, f64) -> f64; 4] = [|r, _| r, |_, m| m, umsy, msy_k];

        let mut largest_gap = 0.0f64;
        for quantity in quantities {
            let drawn: Vec<f64> = self.points().map(|[ln_r, ln_m]| quantity(ln_r.exp(), ln_m.exp())).collect();
            let fitted: Vec<f64> = fitted_pairs.iter().map(|&[r, m]| quantity(r, m)).collect();
            largest_gap = largest_gap.max(kolmogorov_smirnov_distance(&drawn, &fitted));
        }
        largest_gap
    }
}

/// The largest gap between the distribution functions of two samples; 0 if the first is constant.
fn kolmogorov_smirnov_distance(first: &[f64], second: &[f64]) -> f64 {
    if variance(first).sqrt() <= CONSTANT_WITHIN * mean(first).abs() {
        return 0.0;
    }

    let mut gap = 0.0f64;
    let mut largest_gap = 0.0f64;
    for index in order(&[first, second].concat()) {
        if index < first.len() {
            gap += 1.0 / first.len() as f64;
        } else {
            gap -= 1.0 / second.len() as f64;
        }
        largest_gap = largest_gap.max(gap.abs());
    }
    largest_gap
}

#[test]
fn the_distance_between_samples_is_their_largest_gap() {
    assert_eq!(kolmogorov_smirnov_distance(&[1.0, 2.0, 3.0, 6.0], &[4.0, 5.0]), 0.75);
    assert_eq!(kolmogorov_smirnov_distance(&[3.0, 4.0], &[1.0, 2.0]), 1.0);
    assert_eq!(kolmogorov_smirnov_distance(&[3.0, 3.0], &[1.0, 2.0]), 0.0);
}
