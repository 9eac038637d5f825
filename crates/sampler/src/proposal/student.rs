//! One component of the proposal: a weighted multivariate Student-t distribution.

use std::f64::consts::PI;

use rand::RngExt;
use rand_distr::ChiSquared;
use shoal_lanes::Number;
use statrs::function::gamma::ln_gamma;

use crate::mixture::Ellipsoid;
use crate::seed::Generator;

/// In `d` dimensions, with `ν` degrees of freedom and white coordinates `w`:
///
/// `density = peak (1 + |w|² / ν)^(-(ν + d) / 2)`
#[derive(Clone)]
pub(super) struct Student {
    /// Its weight in the mixture, its centre and its scale matrix.
    pub shape: Ellipsoid,
    freedom: f64,
    chi_squared: ChiSquared<f64>,
    /// The log density at the centre, with the component's weight.
    ln_peak: f64,
}

impl Student {
    pub fn new(shape: Ellipsoid, freedom: f64) -> Self {
        let dimension = shape.mean.len() as f64;
        let ln_peak = shape.ln_height + ln_gamma(0.5 * (freedom + dimension))
            - ln_gamma(0.5 * freedom)
            - 0.5 * dimension * (PI * freedom).ln();
        let chi_squared = ChiSquared::new(freedom).expect("degrees of freedom are positive constants");
        Self { shape, freedom, chi_squared, ln_peak }
    }

    /// The log of the weighted density. The point's white coordinates are left in `white`; `offset` is scratch space.
    #[inline(always)]
    pub fn ln_density<N: Number>(&self, point: &[N], offset: &mut [N], white: &mut [N]) -> N {
        let squared_distance = self.shape.whiten(point, offset, white);
        let power = -0.5 * (self.freedom + point.len() as f64);
        (squared_distance * self.freedom.recip() + 1.0).ln() * power + self.ln_peak
    }

    /// A Student-t point is a normal one whose deviation is stretched by `√(ν / χ²)`.
    #[inline]
    pub fn draw(&self, generator: &mut Generator, point: &mut [f64]) {
        let stretch = (self.freedom / generator.sample(self.chi_squared)).sqrt();
        self.shape.draw(self.shape.mean.as_slice(), stretch, generator, point);
    }
}
