//! The production model as a diffusion in continuous time (Pedersen and Berg 2017), cut into Euler steps as SPiCT does.
//!
//! With `x = ln(B / K)` and a step of `h` years:
//!
//! ```text
//! x(t + h) ~ N(x + h (g(P) / P - F - σ² / 2), σ² h)
//! ```
//!
//! `g` is Pella and Tomlinson's curve. The paper's `n` is our shape `m`, and its `m` is our MSY.

use shoal_lanes::Number;

use crate::curves::{AnyCurve, CurveKind};
use crate::step::{Production, ReferencePoints, Step};

/// The seasonal pattern of F has so many free coefficients.
pub const SEASON_COEFFICIENTS: usize = 3;

/// What stays the same from step to step. The growth rate `r` may not, and is an argument.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Diffusion<N> {
    /// `m`.
    pub shape: N,
    /// `σ`, for a whole year.
    pub process_sd: N,
    /// `h`, in years.
    pub step: f64,
}

impl<N: Number> Diffusion<N> {
    /// From `m`, `σ` and `h`.
    #[inline(always)]
    pub fn new(shape: N, process_sd: N, step: f64) -> Self {
        Self { shape, process_sd, step }
    }

    #[inline(always)]
    fn curve(&self, r: N) -> AnyCurve<N> {
        AnyCurve::new(CurveKind::PellaTomlinson, &[r, self.shape])
    }

    /// `g(P) / P`.
    #[inline(always)]
    pub fn growth(&self, r: N, ln_depletion: N) -> N {
        // This curve reads only the logarithm.
        self.curve(r).per_capita(N::constant(f64::NAN), ln_depletion)
    }

    /// The derivative of [`growth`](Self::growth) by `x`, from its value. The second derivative is `m - 1` times this.
    #[inline(always)]
    pub fn growth_slope(&self, r: N, growth: N) -> N {
        (self.shape - 1.0) * growth - r
    }

    /// The mean of the next `x`.
    #[inline(always)]
    pub fn expected(&self, ln_depletion: N, growth: N, f: N) -> N {
        (growth - f - self.process_sd.square() * 0.5) * self.step + ln_depletion
    }

    /// Those of the stock with no noise.
    #[inline(always)]
    pub fn deterministic_points(&self, r: N) -> ReferencePoints<N> {
        Production::new(self.curve(r), Step::Continuous).reference_points()
    }

    /// With Bordet and Rivest's (2014) corrections for the noise. They are derived for `m > 1` and a small `σ`, and are
    /// negative where `σ²` is large beside Fmsy.
    #[inline(always)]
    pub fn stochastic_points(&self, r: N) -> ReferencePoints<N> {
        let ReferencePoints { bmsy_k, msy_k, umsy: f } = self.deterministic_points(r);
        let variance = self.process_sd.square();
        let gap = -f + 2.0;
        let biomass_loss = variance * (f * (self.shape - 2.0) * 0.5 + 1.0) / (f * gap.square());
        let yield_loss = self.shape * variance / (f * gap * 2.0);
        ReferencePoints {
            bmsy_k: bmsy_k * (-biomass_loss + 1.0),
            msy_k: msy_k * (-yield_loss + 1.0),
            umsy: f - variance * (self.shape - 1.0) * (-f + 1.0) / gap.square(),
        }
    }
}

/// What each coefficient adds to `ln F` at a fraction of the year. They are cyclic quadratic B-splines, centred on the
/// middles of the first three quarters. That of the fourth has the coefficient zero.
pub fn season_basis(fraction: f64) -> [f64; SEASON_COEFFICIENTS] {
    std::array::from_fn(|quarter| {
        let one_way = (4.0 * fraction - (quarter as f64 + 0.5)).abs();
        let distance = one_way.min(4.0 - one_way);
        if distance <= 0.5 { 0.75 - distance * distance } else { 0.5 * (1.5 - distance).max(0.0).powi(2) }
    })
}

#[cfg(test)]
mod tests {
    use shoal_lanes::Dual;

    use super::{Diffusion, season_basis};

    #[test]
    fn the_corrections_are_those_that_spict_prints_for_blonde_ray() {
        let points = Diffusion::new(2.0f64, 0.113_014, 0.0625).stochastic_points(0.280_176);
        assert!((points.bmsy_k * 4597.73 - 2238.28).abs() < 0.02);
        assert!((points.msy_k * 4597.73 - 306.257).abs() < 0.003);
        assert!((points.umsy - 0.136_913).abs() < 1e-6);
    }

    #[test]
    fn the_slope_of_growth_is_its_derivative() {
        let fixed = Dual::<f64>::fixed;
        let diffusion = Diffusion::new(fixed(0.7), fixed(0.1), 0.25);
        let growth = diffusion.growth(fixed(0.4), Dual::variable(-0.9, 0));
        let slope = diffusion.growth_slope(fixed(0.4), growth);
        assert!((slope.value - growth.slopes[0]).abs() < 1e-12);
        assert!((slope.slopes[0] - (0.7 - 1.0) * slope.value).abs() < 1e-12);
    }

    #[test]
    fn the_splines_wrap_round_the_year() {
        assert_eq!(season_basis(0.0), [0.5, 0.0, 0.0]);
        assert_eq!(season_basis(0.375), [0.125, 0.75, 0.125]);
        assert_eq!(season_basis(0.875), [0.125, 0.0, 0.125]);
    }
}
