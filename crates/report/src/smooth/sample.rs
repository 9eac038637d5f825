//! Sorted draws, and even thinning.

/// More draws than this do not change a picture.
const MOST_DRAWS: usize = 8000;
/// The central half of a normal distribution is so many standard deviations wide.
const SIGMAS_IN_50_PERCENT: f64 = 1.349;
/// And the central 95% so many.
const SIGMAS_IN_95_PERCENT: f64 = 3.92;
/// A right tail is measured to this quantile, which is about as far as a view reaches.
const TAIL_QUANTILE: f64 = 0.995;
/// It is long if that is over this many times the median. Half the draws would then fill under a sixth of the axis.
const LONG_TAIL_OVER_MEDIAN: f64 = 6.0;

/// At most `most` indices below `count`, evenly spread.
pub(crate) fn spread_indices(count: usize, most: usize) -> impl Iterator<Item = usize> {
    let kept = count.min(most);
    (0..kept).map(move |index| (index as u64 * count as u64 / kept as u64) as usize)
}

/// At most `most` of `values`, evenly spread.
pub(crate) fn thin<T: Copy>(values: &[T], most: usize) -> Vec<T> {
    spread_indices(values.len(), most).map(|index| values[index]).collect()
}

/// The values from one draw to another, with both ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Extent {
    pub low: f64,
    pub high: f64,
}

impl Extent {
    pub fn width(self) -> f64 {
        self.high - self.low
    }

    pub fn contains(self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    pub fn ln(self) -> Self {
        Self { low: self.low.ln(), high: self.high.ln() }
    }
}

/// Finite draws, at least one.
#[derive(Clone, Debug)]
pub(crate) struct Sample {
    ascending: Vec<f64>,
}

impl Sample {
    /// The finite ones of `draws`, thinned if there are very many, or `None` if there are none.
    pub fn new(draws: &[f64]) -> Option<Self> {
        Self::whole(thin(draws, MOST_DRAWS))
    }

    /// All the finite ones of `values`, or `None` if there are none.
    pub fn whole(mut values: Vec<f64>) -> Option<Self> {
        values.retain(|value| value.is_finite());
        values.sort_unstable_by(f64::total_cmp);
        if values.is_empty() { None } else { Some(Self { ascending: values }) }
    }

    pub fn ascending(&self) -> &[f64] {
        &self.ascending
    }

    pub fn count(&self) -> f64 {
        self.ascending.len() as f64
    }

    /// The draw nearest to the quantile at `share`.
    pub fn quantile(&self, share: f64) -> f64 {
        let rank = share.clamp(0.0, 1.0) * (self.count() - 1.0);
        self.ascending[rank.round() as usize]
    }

    pub fn median(&self) -> f64 {
        self.quantile(0.5)
    }

    /// What is left without the share `tail` at each end.
    pub fn central(&self, tail: f64) -> Extent {
        Extent { low: self.quantile(tail), high: self.quantile(1.0 - tail) }
    }

    /// The standard deviation of a normal sample, as the lesser of two estimates. Outliers do not inflate the one from
    /// the quartiles, and two modes inflate the other less. It is 0 only if both are.
    pub fn spread(&self) -> f64 {
        let from_quartiles = self.central(0.25).width() / SIGMAS_IN_50_PERCENT;
        let from_tails = self.central(0.025).width() / SIGMAS_IN_95_PERCENT;
        [from_quartiles, from_tails].into_iter().filter(|&spread| spread > 0.0).reduce(f64::min).unwrap_or(0.0)
    }

    pub fn is_positive(&self) -> bool {
        self.ascending[0] > 0.0
    }

    /// Whether it is positive, and would be squeezed into a corner of a linear axis.
    pub fn has_long_right_tail(&self) -> bool {
        self.is_positive() && self.quantile(TAIL_QUANTILE) > LONG_TAIL_OVER_MEDIAN * self.median()
    }

    /// The logarithms of a positive sample.
    pub fn ln(&self) -> Self {
        Self { ascending: self.ascending.iter().map(|value| value.ln()).collect() }
    }
}

/// Standard normal draws that are the same on every run.
#[cfg(test)]
pub(crate) fn normal_draws(count: usize, seed: u64) -> Vec<f64> {
    let mut generator = shoal_sampler::Seed(seed).generator();
    (0..count).map(|_| shoal_sampler::normal(&mut generator)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_is_even_and_never_repeats() {
        assert_eq!(thin(&[0, 1, 2, 3, 4, 5, 6, 7, 8, 9], 4), [0, 2, 5, 7]);
        assert_eq!(thin(&[0, 1, 2], 4), [0, 1, 2]);
        assert!(thin(&[0, 1, 2], 0).is_empty());
    }

    #[test]
    fn quantiles_are_the_nearest_finite_draws() {
        let sample = Sample::new(&[5.0, f64::NAN, 1.0, 4.0, f64::INFINITY, 2.0, 3.0]).unwrap();

        assert_eq!([0.0, 0.3, 0.5, 0.9, 2.0].map(|share| sample.quantile(share)), [1.0, 2.0, 3.0, 5.0, 5.0]);
        assert_eq!(sample.central(0.25), Extent { low: 2.0, high: 4.0 });
        assert!(Sample::new(&[f64::NAN]).is_none());
    }

    #[test]
    fn the_spread_is_the_standard_deviation_in_spite_of_outliers() {
        let mut draws: Vec<f64> = normal_draws(7900, 1).iter().map(|z| 3.0 * z).collect();
        draws.extend([1e9; 40]);
        assert!((Sample::new(&draws).unwrap().spread() - 3.0).abs() < 0.1);
    }
}
