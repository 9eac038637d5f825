//! Sorted draws, and even thinning.

/// More draws than this do not change a picture.
const MOST_DRAWS: usize = 8000;

/// At most `most` indices below `count`, evenly spread.
pub(crate) fn spread_indices(count: usize, most: usize) -> impl Iterator<Item = usize> {
    let kept = count.min(most);
    (0..kept).map(move |index| (index as u64 * count as u64 / kept as u64) as usize)
}

/// At most `most` of `values`, evenly spread.
pub(crate) fn thin<T: Copy>(values: &[T], most: usize) -> Vec<T> {
    spread_indices(values.len(), most).map(|index| values[index]).collect()
}

/// Finite draws in ascending order; never empty.
#[derive(Clone, Debug)]
pub(crate) struct Sample(Vec<f64>);

impl Sample {
    /// The finite ones of `draws`, thinned if there are very many, or `None` if there are none.
    pub fn new(draws: &[f64]) -> Option<Self> {
        Self::whole(thin(draws, MOST_DRAWS))
    }

    /// All the finite ones of `values`, or `None` if there are none.
    pub fn whole(mut values: Vec<f64>) -> Option<Self> {
        values.retain(|value| value.is_finite());
        values.sort_unstable_by(f64::total_cmp);
        (!values.is_empty()).then_some(Self(values))
    }

    pub fn values(&self) -> &[f64] {
        &self.0
    }

    /// The draw nearest to the quantile at `share`.
    pub fn quantile(&self, share: f64) -> f64 {
        self.0[(share.clamp(0.0, 1.0) * (self.0.len() - 1) as f64).round() as usize]
    }

    /// The range that leaves out the share `tail` at each end.
    pub fn central(&self, tail: f64) -> (f64, f64) {
        (self.quantile(tail), self.quantile(1.0 - tail))
    }

    /// The standard deviation of a normal sample, estimated so that neither outliers nor two modes inflate it.
    pub fn spread(&self) -> f64 {
        let estimates = [(0.25, 1.349), (0.025, 3.92)].map(|(tail, sigmas)| {
            let (low, high) = self.central(tail);
            (high - low) / sigmas
        });
        estimates.into_iter().filter(|&spread| spread > 0.0).reduce(f64::min).unwrap_or(0.0)
    }

    pub fn is_positive(&self) -> bool {
        self.quantile(0.0) > 0.0
    }

    /// Whether a long right tail would squeeze most draws into a corner of a linear axis.
    pub fn wants_log(&self) -> bool {
        self.is_positive() && self.quantile(0.995) > 6.0 * self.quantile(0.5)
    }

    /// The logarithms of a positive sample.
    pub fn ln(&self) -> Self {
        Self(self.0.iter().map(|value| value.ln()).collect())
    }
}
