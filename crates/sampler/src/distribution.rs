//! Distributions of one value, each of which may be truncated.

use rand::RngExt;
use serde::{Deserialize, Serialize};
use shoal_lanes::Number;
use statrs::function::{beta, gamma};

use crate::statistics::{normal_cdf, normal_quantile};
use crate::{Generator, normal, uniform};

/// Draws stay within `1 / EXTREME` and `EXTREME`. Only the vaguest gamma priors reach so far.
const EXTREME: f64 = 1e200;

/// A family of distributions, with its parameters.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "dist", rename_all = "kebab-case")]
#[allow(missing_docs, reason = "the fields bear the usual names")]
pub enum Family {
    /// The logarithm is normal.
    Lognormal { median: f64, sdlog: f64 },
    /// The normal distribution. A half-normal is one truncated at its mean.
    Normal { mean: f64, sd: f64 },
    /// The beta distribution, stretched from `min` to `max`.
    Beta { alpha: f64, beta: f64, min: f64, max: f64 },
    /// Flat between two bounds.
    Uniform { min: f64, max: f64 },
    /// Flat in the logarithm between two bounds.
    LogUniform { min: f64, max: f64 },
    /// The gamma distribution.
    Gamma { shape: f64, rate: f64 },
    /// The reciprocal is gamma, with rate `scale`.
    InverseGamma { shape: f64, scale: f64 },
}

impl Family {
    fn support(self) -> (f64, f64) {
        match self {
            Self::Normal { .. } => (f64::NEG_INFINITY, f64::INFINITY),
            Self::Beta { min, max, .. } | Self::Uniform { min, max } | Self::LogUniform { min, max } => (min, max),
            Self::Lognormal { .. } | Self::Gamma { .. } | Self::InverseGamma { .. } => (0.0, f64::INFINITY),
        }
    }

    fn cdf(self, x: f64) -> f64 {
        let (low, high) = self.support();
        if x <= low || x >= high {
            return f64::from(x >= high);
        }
        let finite = |x: f64| x.clamp(f64::MIN_POSITIVE, f64::MAX);
        match self {
            Self::Lognormal { median, sdlog } => normal_cdf((x / median).ln() / sdlog),
            Self::Normal { mean, sd } => normal_cdf((x - mean) / sd),
            Self::Beta { alpha, beta, .. } => {
                beta::checked_beta_reg(alpha, beta, (x - low) / (high - low)).unwrap_or(f64::NAN)
            }
            Self::Uniform { .. } => (x - low) / (high - low),
            Self::LogUniform { .. } => (x / low).ln() / (high / low).ln(),
            Self::Gamma { shape, rate } => lower_gamma(shape, finite(rate * x)),
            Self::InverseGamma { shape, scale } => 1.0 - lower_gamma(shape, finite(scale / x)),
        }
    }

    fn quantile(self, p: f64) -> f64 {
        match self {
            Self::Lognormal { median, sdlog } => median * (sdlog * normal_quantile(p)).exp(),
            Self::Normal { mean, sd } => mean + sd * normal_quantile(p),
            Self::Uniform { min, max } => min + p * (max - min),
            Self::LogUniform { min, max } => min * (max / min).powf(p),
            Self::Beta { min, max, .. } => bisect(min, max, |x| self.cdf(x) < p),
            Self::Gamma { .. } | Self::InverseGamma { .. } => {
                bisect(-EXTREME.ln(), EXTREME.ln(), |ln_x| self.cdf(ln_x.exp()) < p).exp()
            }
        }
    }

    fn draw(self, generator: &mut Generator) -> f64 {
        let mut standard_gamma = |shape| rand_distr::Gamma::new(shape, 1.0).map_or(f64::NAN, |d| generator.sample(d));
        match self {
            Self::Gamma { shape, rate } => (standard_gamma(shape) / rate).clamp(EXTREME.recip(), EXTREME),
            Self::InverseGamma { shape, scale } => (scale / standard_gamma(shape)).clamp(EXTREME.recip(), EXTREME),
            Self::Beta { alpha, beta, min, max } => {
                min + (max - min) * rand_distr::Beta::new(alpha, beta).map_or(f64::NAN, |d| generator.sample(d))
            }
            Self::Lognormal { median, sdlog } => median * (sdlog * normal(generator)).exp(),
            Self::Normal { mean, sd } => mean + sd * normal(generator),
            Self::Uniform { .. } | Self::LogUniform { .. } => self.quantile(uniform(generator)),
        }
    }
}

/// The regularised lower incomplete gamma function. Near 0, where small shapes hold much mass, it is a power.
fn lower_gamma(shape: f64, x: f64) -> f64 {
    if x < 1e-12 {
        (shape * x.ln() - gamma::ln_gamma(shape + 1.0)).exp()
    } else {
        gamma::checked_gamma_lr(shape, x).unwrap_or(f64::NAN)
    }
}

fn bisect(mut low: f64, mut high: f64, too_low: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..56 {
        let middle = 0.5 * (low + high);
        *(if too_low(middle) { &mut low } else { &mut high }) = middle;
    }
    0.5 * (low + high)
}

/// A [`Family`], perhaps truncated.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Distribution {
    family: Family,
    above: Option<f64>,
    below: Option<f64>,
}

impl From<Family> for Distribution {
    fn from(family: Family) -> Self {
        Self { family, above: None, below: None }
    }
}

impl Distribution {
    /// The part of it between two bounds, either of which may be infinite.
    #[must_use]
    pub fn truncated(self, min: f64, max: f64) -> Self {
        let (low, high) = self.support();
        Self {
            family: self.family,
            above: if min > low { Some(min) } else { self.above },
            below: if max < high { Some(max) } else { self.below },
        }
    }

    /// Its family.
    pub fn family(&self) -> Family {
        self.family
    }

    /// The bounds that cut into the family's own support.
    pub fn truncation(&self) -> (Option<f64>, Option<f64>) {
        (self.above, self.below)
    }

    /// Its least and greatest value.
    pub fn support(&self) -> (f64, f64) {
        let (low, high) = self.family.support();
        (self.above.unwrap_or(low), self.below.unwrap_or(high))
    }

    /// The share of the family's mass that the truncation keeps.
    pub fn kept_mass(&self) -> f64 {
        let (low, high) = self.support();
        (self.family.cdf(high) - self.family.cdf(low)).max(0.0)
    }

    /// The log density at `x`, up to a constant. The caller has `ln x` at hand; it is used only by families that
    /// live on the positive numbers.
    #[inline(always)]
    pub fn ln_kernel<N: Number>(&self, x: N, ln_x: N) -> N {
        let inside = match self.family {
            Family::Lognormal { median, sdlog } => ((ln_x - median.ln()) * sdlog.recip()).square() * -0.5 - ln_x,
            Family::Normal { mean, sd } => ((x - mean) * sd.recip()).square() * -0.5,
            Family::Beta { alpha, beta, min, max } => (x - min).ln() * (alpha - 1.0) + (-x + max).ln() * (beta - 1.0),
            Family::Uniform { .. } => N::constant(0.0),
            Family::LogUniform { .. } => -ln_x,
            Family::Gamma { shape, rate } => ln_x * (shape - 1.0) - x * rate,
            Family::InverseGamma { shape, scale } => ln_x * -(shape + 1.0) - x.recip() * scale,
        };
        let (low, high) = self.support();
        let slack = 4.0 * f64::EPSILON;
        let outside = x.below(low - slack * low.abs()) | x.above(high + slack * high.abs());
        N::select(outside, N::constant(f64::NEG_INFINITY), inside)
    }

    /// The value below which a share `p` of the mass lies.
    pub fn quantile(&self, p: f64) -> f64 {
        let (low, high) = self.support();
        self.family.quantile(self.family.cdf(low) + p * self.kept_mass()).max(low).min(high)
    }

    /// One random value.
    pub fn draw(&self, generator: &mut Generator) -> f64 {
        let (low, high) = self.support();
        let inside = (0..20).map(|_| self.family.draw(generator)).find(|x| (low..=high).contains(x));
        inside.unwrap_or_else(|| self.quantile(uniform(generator)))
    }

    /// The mean and the variance, each `None` where it is infinite.
    pub fn moments(&self) -> (Option<f64>, Option<f64>) {
        let (mean, variance) = match self.family {
            _ if self.above.is_some() || self.below.is_some() => self.moments_by_quadrature(),
            Family::Lognormal { median, sdlog } => {
                let mean = median * (0.5 * sdlog * sdlog).exp();
                (mean, mean * mean * (sdlog * sdlog).exp_m1())
            }
            Family::Normal { mean, sd } => (mean, sd * sd),
            Family::Beta { alpha, beta, min, max } => {
                let (share, width) = (alpha / (alpha + beta), max - min);
                (min + width * share, width * width * share * (1.0 - share) / (alpha + beta + 1.0))
            }
            Family::Uniform { min, max } => (0.5 * (min + max), (max - min).powi(2) / 12.0),
            Family::LogUniform { min, max } => {
                let mean = (max - min) / (max / min).ln();
                (mean, 0.5 * (min + max) * mean - mean * mean)
            }
            Family::Gamma { shape, rate } => (shape / rate, shape / (rate * rate)),
            Family::InverseGamma { shape, scale } => {
                (scale / (shape - 1.0), (scale / (shape - 1.0)).powi(2) / (shape - 2.0))
            }
        };
        let exists = |order: f64| match self.family {
            Family::InverseGamma { shape, .. } => shape > order || self.below.is_some(),
            _ => true,
        };
        ((exists(1.0) && mean.is_finite()).then_some(mean), (exists(2.0) && variance.is_finite()).then_some(variance))
    }

    /// The trapezoid rule over the normal scores of the quantiles.
    fn moments_by_quadrature(&self) -> (f64, f64) {
        let nodes = (-28..=28).map(|i| f64::from(i) / 4.0);
        let nodes: Vec<_> = nodes.map(|z| ((-0.5 * z * z).exp(), self.quantile(normal_cdf(z)))).collect();
        let total: f64 = nodes.iter().map(|(weight, _)| weight).sum();
        let mean = nodes.iter().map(|(weight, x)| weight * x).sum::<f64>() / total;
        (mean, nodes.iter().map(|(weight, x)| weight * (x - mean).powi(2)).sum::<f64>() / total)
    }
}
