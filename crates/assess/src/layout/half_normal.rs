//! A half-normal error, as a smooth function of a latent value that is nearly standard normal.
//!
//! Taking the size of a normal value would give the posterior two mirror modes for each year, and a kink. So the error is
//!
//! ```text
//! a(z) = ln(1 + exp(w)),   w = z + SHIFT - m² / 2,   m = (√(d² + ROUNDING) - d) / 2,   d = z - KNEE
//! ```
//!
//! which rises from 0 to infinity. `z` is given the density that makes `a` exactly half-normal. The three constants bring
//! that density near to the standard normal: the log of their ratio has a variance of 0.0002, and the tails are lighter.
//! Saved draws hold `z`, so the constants are part of the format.

use shoal_lanes::{Dual, Number};
use shoal_model::likelihood::ln_standard_normal;

const SHIFT: f64 = 0.255;
const KNEE: f64 = -0.678;
const ROUNDING: f64 = 4.458;

/// No error that a generator can draw has its latent value beyond this, and so many bisections find it to the last digit.
const LARGEST_LATENT: f64 = 40.0;
const BISECTIONS: usize = 60;

#[inline(always)]
fn before_softplus<N: Number>(latent: N) -> N {
    let past_knee = latent - KNEE;
    let short_of_knee = ((past_knee.square() + ROUNDING).sqrt() - past_knee) * 0.5;
    latent + SHIFT - short_of_knee.square() * 0.5
}

/// `a(z)`.
#[inline(always)]
pub(crate) fn error<N: Number>(latent: N) -> N {
    before_softplus(latent).softplus()
}

/// The log density of `z`: that of `a`, and the log of `da/dz = exp(w - a) dw/dz`.
#[inline(always)]
pub(super) fn ln_density<N: Number>(latent: N) -> N {
    let w = before_softplus(Dual::<N>::variable(latent, 0));
    let error = w.value.softplus();
    ln_standard_normal(error) + std::f64::consts::LN_2 + w.value - error + w.slopes[0].ln()
}

/// The `z` that gives an error.
pub(super) fn latent(wanted: f64) -> f64 {
    let mut low = -LARGEST_LATENT;
    let mut high = LARGEST_LATENT;
    for _ in 0..BISECTIONS {
        let middle = 0.5 * (low + high);
        if error(middle) < wanted {
            low = middle;
        } else {
            high = middle;
        }
    }
    high
}

#[test]
fn the_error_is_half_normal() {
    let step = 0.01;
    let expectation = |of: fn(f64) -> f64| -> f64 {
        (-1200..1200).map(|i| f64::from(i) * step).map(|z| of(error(z)) * ln_density(z).exp() * step).sum()
    };
    assert!((expectation(|_| 1.0) - 1.0).abs() < 1e-9);
    assert!((expectation(|a| a) - (2.0 / std::f64::consts::PI).sqrt()).abs() < 1e-9);
    assert!((expectation(|a| a.powi(4)) - 3.0).abs() < 1e-9);
    assert!((error(latent(0.123)) - 0.123).abs() < 1e-12);
}
