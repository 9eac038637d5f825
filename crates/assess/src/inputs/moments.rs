//! Distributions from a mean and a spread on the natural scale, as papers and other tools often give them.

use shoal_sampler::Family;

/// The standard deviation of the logarithm of a lognormal value with this coefficient of variation.
pub fn sdlog_from_cv(cv: f64) -> f64 {
    (cv * cv).ln_1p().sqrt()
}

/// The lognormal distribution with a positive mean and standard deviation.
pub fn lognormal(mean: f64, sd: f64) -> Family {
    let sdlog = sdlog_from_cv(sd / mean);
    Family::Lognormal { median: mean * (-0.5 * sdlog * sdlog).exp(), sdlog }
}

/// The gamma distribution with a positive mean and standard deviation.
pub fn gamma(mean: f64, sd: f64) -> Family {
    Family::Gamma { shape: (mean / sd).powi(2), rate: mean / (sd * sd) }
}

/// The beta distribution from `min` to `max` with a mean and a standard deviation. `None` if the mean lies outside, or the
/// standard deviation is not below `√((mean - min)(max - mean))`.
pub fn beta(mean: f64, sd: f64, min: f64, max: f64) -> Option<Family> {
    let share = (mean - min) / (max - min);
    let size = (mean - min) * (max - mean) / (sd * sd) - 1.0;
    (size > 0.0 && min < max).then_some(Family::Beta { alpha: share * size, beta: (1.0 - share) * size, min, max })
}

#[test]
fn each_family_has_the_moments_that_were_asked_for() {
    for family in [lognormal(0.7, 0.1), gamma(0.7, 0.1), beta(0.7, 0.1, 0.2, 1.0).unwrap()] {
        let (mean, variance) = shoal_sampler::Distribution::from(family).moments();
        assert!((mean.unwrap() - 0.7).abs() < 1e-12 && (variance.unwrap() - 0.01).abs() < 1e-12, "{family:?}");
    }
    assert_eq!(beta(0.5, 0.5, 0.0, 1.0), None);
    assert_eq!(beta(1.2, 0.1, 0.0, 1.0), None);
}
