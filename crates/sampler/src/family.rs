//! The families of distributions, before any truncation.

use rand::RngExt;
use serde::{Deserialize, Serialize};
use shoal_lanes::Number;
use statrs::function::{beta, gamma};

use crate::seed::{Generator, normal, uniform};
use crate::statistics::{normal_cdf, normal_quantile};

/// Draws stay within `1 / EXTREME` and `EXTREME`. Only the vaguest gamma priors reach so far.
const EXTREME: f64 = 1e200;
/// Halvings in the search for a quantile: a few more than a number has bits.
const BISECTIONS: usize = 56;
/// Below this, the first term of the incomplete gamma function's series is right to twelve digits.
const TINY_GAMMA_ARGUMENT: f64 = 1e-12;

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

/// The first two moments of a distribution.
pub(crate) struct Moments {
    pub mean: f64,
    pub variance: f64,
}

impl Family {
    /// Its least and greatest value.
    pub(crate) fn support(self) -> (f64, f64) {
        match self {
            Self::Normal { .. } => (f64::NEG_INFINITY, f64::INFINITY),
            Self::Beta { min, max, .. } | Self::Uniform { min, max } | Self::LogUniform { min, max } => (min, max),
            Self::Lognormal { .. } | Self::Gamma { .. } | Self::InverseGamma { .. } => (0.0, f64::INFINITY),
        }
    }

    /// The log density inside the support, up to a constant.
    #[inline(always)]
    pub(crate) fn ln_kernel<N: Number>(self, x: N, ln_x: N) -> N {
        match self {
            Self::Lognormal { median, sdlog } => ((ln_x - median.ln()) * sdlog.recip()).square() * -0.5 - ln_x,
            Self::Normal { mean, sd } => ((x - mean) * sd.recip()).square() * -0.5,
            Self::Beta { alpha, beta, min, max } => (x - min).ln() * (alpha - 1.0) + (-x + max).ln() * (beta - 1.0),
            Self::Uniform { .. } => N::constant(0.0),
            Self::LogUniform { .. } => -ln_x,
            Self::Gamma { shape, rate } => ln_x * (shape - 1.0) - x * rate,
            Self::InverseGamma { shape, scale } => ln_x * -(shape + 1.0) - x.recip() * scale,
        }
    }

    /// The share of the mass below `x`.
    pub(crate) fn cdf(self, x: f64) -> f64 {
        let (low, high) = self.support();
        if x >= high {
            return 1.0;
        }
        if x <= low {
            return 0.0;
        }

        match self {
            Self::Lognormal { median, sdlog } => normal_cdf((x / median).ln() / sdlog),
            Self::Normal { mean, sd } => normal_cdf((x - mean) / sd),
            Self::Beta { alpha, beta, .. } => {
                beta::checked_beta_reg(alpha, beta, (x - low) / (high - low)).unwrap_or(f64::NAN)
            }
            Self::Uniform { .. } => (x - low) / (high - low),
            Self::LogUniform { .. } => (x / low).ln() / (high / low).ln(),
            Self::Gamma { shape, rate } => lower_gamma(shape, rate * x),
            Self::InverseGamma { shape, scale } => 1.0 - lower_gamma(shape, scale / x),
        }
    }

    /// The value below which a share `p` of the mass lies.
    pub(crate) fn quantile(self, p: f64) -> f64 {
        match self {
            Self::Lognormal { median, sdlog } => median * (sdlog * normal_quantile(p)).exp(),
            Self::Normal { mean, sd } => mean + sd * normal_quantile(p),
            Self::Uniform { min, max } => min + p * (max - min),
            Self::LogUniform { min, max } => min * (max / min).powf(p),
            Self::Beta { min, max, .. } => bisect(min, max, |x| self.cdf(x) < p),
            Self::Gamma { .. } | Self::InverseGamma { .. } => {
                let ln_quantile = bisect(-EXTREME.ln(), EXTREME.ln(), |ln_x| self.cdf(ln_x.exp()) < p);
                ln_quantile.exp()
            }
        }
    }

    /// One random value, or NaN if the parameters are out of range.
    pub(crate) fn draw(self, generator: &mut Generator) -> f64 {
        match self {
            Self::Lognormal { median, sdlog } => median * (sdlog * normal(generator)).exp(),
            Self::Normal { mean, sd } => mean + sd * normal(generator),
            Self::Beta { alpha, beta, min, max } => min + (max - min) * standard_beta(alpha, beta, generator),
            Self::Uniform { .. } | Self::LogUniform { .. } => self.quantile(uniform(generator)),
            Self::Gamma { shape, rate } => within_extremes(standard_gamma(shape, generator) / rate),
            Self::InverseGamma { shape, scale } => within_extremes(scale / standard_gamma(shape, generator)),
        }
    }

    /// In closed form. A moment means nothing unless its order is below [`tail_index`](Self::tail_index).
    pub(crate) fn moments(self) -> Moments {
        match self {
            Self::Lognormal { median, sdlog } => {
                let mean = median * (0.5 * sdlog * sdlog).exp();
                Moments { mean, variance: mean * mean * (sdlog * sdlog).exp_m1() }
            }
            Self::Normal { mean, sd } => Moments { mean, variance: sd * sd },
            Self::Beta { alpha, beta, min, max } => {
                let share = alpha / (alpha + beta);
                let width = max - min;
                let variance = width * width * share * (1.0 - share) / (alpha + beta + 1.0);
                Moments { mean: min + width * share, variance }
            }
            Self::Uniform { min, max } => Moments { mean: 0.5 * (min + max), variance: (max - min).powi(2) / 12.0 },
            Self::LogUniform { min, max } => {
                let mean = (max - min) / (max / min).ln();
                Moments { mean, variance: 0.5 * (min + max) * mean - mean * mean }
            }
            Self::Gamma { shape, rate } => Moments { mean: shape / rate, variance: shape / (rate * rate) },
            Self::InverseGamma { shape, scale } => {
                let mean = scale / (shape - 1.0);
                Moments { mean, variance: mean.powi(2) / (shape - 2.0) }
            }
        }
    }

    /// The upper tail makes moments of this order and above infinite.
    pub(crate) fn tail_index(self) -> f64 {
        match self {
            Self::InverseGamma { shape, .. } => shape,
            Self::Lognormal { .. }
            | Self::Normal { .. }
            | Self::Beta { .. }
            | Self::Uniform { .. }
            | Self::LogUniform { .. }
            | Self::Gamma { .. } => f64::INFINITY,
        }
    }
}

fn standard_beta(alpha: f64, beta: f64, generator: &mut Generator) -> f64 {
    rand_distr::Beta::new(alpha, beta).map_or(f64::NAN, |distribution| generator.sample(distribution))
}

fn standard_gamma(shape: f64, generator: &mut Generator) -> f64 {
    rand_distr::Gamma::new(shape, 1.0).map_or(f64::NAN, |distribution| generator.sample(distribution))
}

fn within_extremes(value: f64) -> f64 {
    value.clamp(EXTREME.recip(), EXTREME)
}

/// The regularised lower incomplete gamma function. Near 0, where small shapes hold much mass, it is a power.
fn lower_gamma(shape: f64, x: f64) -> f64 {
    // A product of positive numbers may have overflowed, or underflowed to zero.
    let x = x.clamp(f64::MIN_POSITIVE, f64::MAX);
    if x < TINY_GAMMA_ARGUMENT {
        (shape * x.ln() - gamma::ln_gamma(shape + 1.0)).exp()
    } else {
        gamma::checked_gamma_lr(shape, x).unwrap_or(f64::NAN)
    }
}

/// The point between `low` and `high` at which `is_too_low` turns false.
fn bisect(mut low: f64, mut high: f64, is_too_low: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..BISECTIONS {
        let middle = 0.5 * (low + high);
        if is_too_low(middle) {
            low = middle;
        } else {
            high = middle;
        }
    }
    0.5 * (low + high)
}
