//! Robust errors: normal with a chance `p`, and otherwise normal with `R` times the standard deviation.

use shoal_lanes::Number;
use shoal_sampler::{Generator, uniform};

use super::parameter::Slot;

/// Where `p` and `R` are. One pair serves every robust series.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OutlierSlots {
    pub(super) usual_share: Slot,
    pub(super) factor: Slot,
}

#[derive(Clone, Copy)]
pub(crate) struct Outliers<N> {
    /// `p`.
    usual_share: N,
    /// `R`.
    pub factor: N,
}

impl OutlierSlots {
    #[inline(always)]
    pub fn at<N: Number>(self, values: &[N]) -> Outliers<N> {
        Outliers { usual_share: values[self.usual_share], factor: values[self.factor] }
    }
}

impl<N: Number> Outliers<N> {
    /// The log kernel of each part, given the square of an error over its usual variance.
    #[inline(always)]
    fn parts(&self, square: N) -> (N, N) {
        let usual = self.usual_share.ln() - square * 0.5;
        let outlying = ((-self.usual_share + 1.0) / self.factor).ln() - square / self.factor.square() * 0.5;
        (usual, outlying)
    }

    /// What stands in place of a normal error's `-square / 2`.
    #[inline(always)]
    pub fn ln_kernel(&self, square: N) -> N {
        let (usual, outlying) = self.parts(square);
        outlying + (usual - outlying).softplus()
    }

    /// The chance that an error of this size is no outlier.
    #[inline(always)]
    pub fn chance_of_usual(&self, square: N) -> N {
        let (usual, outlying) = self.parts(square);
        (-(outlying - usual).softplus()).exp()
    }
}

impl Outliers<f64> {
    /// What multiplies one random error: 1, or `R` if it is an outlier.
    pub fn draw_factor(&self, generator: &mut Generator) -> f64 {
        if uniform(generator) < self.usual_share { 1.0 } else { self.factor }
    }
}
