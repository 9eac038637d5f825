//! One parameter: its prior, and where searches should look for it.

use shoal_sampler::{Generator, uniform};

use crate::inputs::{Key, Prior, Role, SoftBound};
use crate::quantity::{Bounds, Quantity};

/// A parameter's place in a point.
pub(crate) type Slot = usize;

/// The quantiles that lie one standard deviation from the centre of a normal distribution.
const ONE_SD_BELOW: f64 = 0.16;
const ONE_SD_ABOVE: f64 = 0.84;
/// A prior whose middle spans more than this factor says less than the range in which the parameter usually lies.
const VAGUE_FACTOR: f64 = 100.0;
/// So does one whose middle lies beyond any real value, as that of an inverse-gamma with a tiny shape does.
const ABSURD_VALUE: f64 = 1e50;
/// Starts keep this share of a bound away from it, since a transformed coordinate is infinite on the bound.
const BOUND_MARGIN: f64 = 0.02;
/// The quantile of a prior on size that stands for the largest stock which it allows.
const HOPEFUL_QUANTILE: f64 = 0.9999;

/// A draw is tried against its soft bound so many times. Only a prior that lies wholly beyond the bound needs more.
const MOST_REJECTIONS: usize = 10_000;

/// A prior on `ln q` counts as vague if, over the usual range of `q`, it is wider than a standard normal, if it tilts by
/// less than this slope, and if its bounds leave at least this half-width.
const VAGUE_PRECISION: f64 = 0.99;
const VAGUE_SLOPE: f64 = 3.0;
const VAGUE_HALF_WIDTH: f64 = 0.5;

/// A parameter of the model or of a series.
#[derive(Clone, Debug)]
pub struct Parameter {
    /// Its name in the outputs.
    pub name: String,
    /// Its prior, cut to the values that it can take.
    pub prior: Prior,
    pub(crate) quantity: Quantity,
    pub(crate) owner: Owner,
    /// The values that it can take at all.
    pub(crate) range: Bounds,
    /// Where it usually lies. Searches start here when its prior is vague.
    pub(crate) usual: Bounds,
    /// If set, the prior counts as a density of the parameter's logarithm, whose log is multiplied by this.
    pub(crate) log_prior_weight: Option<f64>,
    /// A penalty that is part of its prior.
    pub(crate) soft_bound: Option<SoftBound>,
}

/// What a parameter belongs to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Owner {
    Model(Key),
    /// The series that share this group number.
    Series(usize),
}

impl Parameter {
    /// Whether it is estimated.
    pub fn is_free(&self) -> bool {
        !matches!(self.prior, Prior::Fixed(_) | Prior::JointMean)
    }

    /// The key that sets its prior.
    pub fn config_key(&self) -> &'static str {
        match self.owner {
            Owner::Model(key) => key.name(),
            Owner::Series(_) if self.quantity == Quantity::CatchSd => "sdlog",
            Owner::Series(_) => self.quantity.name(),
        }
    }

    /// A quantile of its prior, if that is a distribution of its own.
    pub fn quantile(&self, p: f64) -> Option<f64> {
        match self.prior {
            Prior::On(distribution) => Some(distribution.quantile(p)),
            Prior::OnVariance(distribution) => Some(distribution.quantile(p).sqrt()),
            Prior::Fixed(_) | Prior::Flat | Prior::Joint | Prior::JointMean => None,
        }
    }

    /// Its key, if it belongs to the model.
    #[inline(always)]
    pub(crate) fn key(&self) -> Option<Key> {
        match self.owner {
            Owner::Model(key) => Some(key),
            Owner::Series(_) => None,
        }
    }

    /// Whether it is the same parameter in an assessment of other data. Its name may differ, if it is shared.
    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        self.quantity == other.quantity && self.owner == other.owner
    }

    pub(crate) fn role(&self) -> Option<Role> {
        self.key().map(Key::role)
    }

    /// The values that its prior allows.
    pub(crate) fn support(&self) -> Bounds {
        match self.prior {
            Prior::On(distribution) => distribution.support().into(),
            Prior::OnVariance(distribution) => {
                let (low, high) = distribution.support();
                Bounds::new(low.sqrt(), high.sqrt())
            }
            Prior::Fixed(_) | Prior::Flat | Prior::Joint | Prior::JointMean => self.range,
        }
    }

    /// An interval of about one standard deviation each way around where it probably lies.
    pub(crate) fn likely(&self) -> Bounds {
        if let Prior::Fixed(value) = self.prior {
            return Bounds::new(value, value);
        }
        let (Some(low), Some(high)) = (self.quantile(ONE_SD_BELOW), self.quantile(ONE_SD_ABOVE)) else {
            return self.usual;
        };

        let support = self.support();
        let usual = Bounds {
            low: self.usual.low.max(support.low + BOUND_MARGIN * support.low.abs()),
            high: self.usual.high.min(support.high - BOUND_MARGIN * support.high.abs()),
        };
        // The data place a catchability, however far from there the mass of a vague prior lies.
        let is_vague = self.vague_q_slope().is_some() || low > 0.0 && (high > VAGUE_FACTOR * low || low > ABSURD_VALUE);
        if is_vague && usual.low < usual.high { usual } else { Bounds::new(low, high) }
    }

    /// For a catchability whose prior is vague, the slope in `ln q` of the log density of `ln q`: 1 if it is uniform.
    pub(crate) fn vague_q_slope(&self) -> Option<f64> {
        let Prior::On(distribution) = self.prior else { return None };
        if self.quantity != Quantity::Catchability {
            return None;
        }

        // A parabola through three points of the usual range stands in for the log density.
        let support = self.support();
        let low = self.usual.low.max(support.low * (1.0 + BOUND_MARGIN)).ln();
        let high = self.usual.high.min(support.high * (1.0 - BOUND_MARGIN)).ln();
        let half_width = 0.5 * (high - low);
        let ln_density = |ln_q: f64| distribution.ln_kernel(ln_q.exp(), ln_q) + ln_q;
        let [first, middle, last] = [low, low + half_width, high].map(ln_density);
        let slope = (last - first) / (high - low);
        let precision = (2.0 * middle - first - last) / (half_width * half_width);

        (half_width > VAGUE_HALF_WIDTH && precision < VAGUE_PRECISION && slope.abs() < VAGUE_SLOPE).then_some(slope)
    }

    /// A value in the middle of [`likely`](Self::likely), on the log scale if it has one.
    pub(crate) fn typical(&self) -> f64 {
        let Bounds { low, high } = self.likely();
        if low > 0.0 && low < high { (low * high).sqrt() } else { 0.5 * (low + high) }
    }

    /// The value that makes the stock as large as the prior allows.
    pub(crate) fn hopeful(&self) -> f64 {
        if self.role() == Some(Role::Size) {
            self.quantile(HOPEFUL_QUANTILE).unwrap_or(self.likely().high)
        } else {
            self.typical()
        }
    }

    /// A random value from its own prior, soft bound and all. NaN if it has none.
    pub(crate) fn draw(&self, generator: &mut Generator) -> f64 {
        // The distribution is that of the parameter raised to this power.
        let (distribution, power) = match self.prior {
            Prior::Fixed(value) => return value,
            Prior::On(distribution) => (distribution, 1),
            Prior::OnVariance(distribution) => (distribution, 2),
            Prior::Flat | Prior::Joint | Prior::JointMean => return f64::NAN,
        };
        let root = |drawn: f64| if power == 2 { drawn.sqrt() } else { drawn };
        let Some(bound) = self.soft_bound else { return root(distribution.draw(generator)) };

        // Nearly all of a vague prior may lie far beyond the bound, so that part is cut off before any draw is rejected.
        let (low, high) = bound.reach();
        let within_reach = distribution.truncated(low.powi(power), high.powi(power));
        for _ in 0..MOST_REJECTIONS {
            let value = root(within_reach.draw(generator));
            if uniform(generator).ln() < bound.ln_penalty(value.ln()) {
                return value;
            }
        }
        f64::NAN
    }

    /// Confines it, and its prior with it.
    pub(crate) fn confine(&mut self, range: Bounds) {
        self.range = range;
        if let Prior::On(distribution) = self.prior {
            self.prior = Prior::On(distribution.truncated(range.low, range.high));
        }
    }
}
