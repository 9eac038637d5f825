//! The little statistics that pictures of draws need. Nothing that is reported as a number comes from here.

mod contour;
mod density;
mod isoline;
mod sample;

pub(crate) use contour::Surface;
pub(crate) use density::Density;
pub(crate) use sample::{Sample, spread_indices, thin};

/// Standard normal draws that are the same on every run.
#[cfg(test)]
pub(crate) fn normal_draws(count: usize, mut state: u64) -> Vec<f64> {
    let mut uniform = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        ((state >> 11) as f64 + 0.5) / (1_u64 << 53) as f64
    };
    (0..count).map(|_| (-2.0 * uniform().ln()).sqrt() * (std::f64::consts::TAU * uniform()).cos()).collect()
}
