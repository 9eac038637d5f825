//! The tests that SPiCT makes of each series' one-step-ahead residuals.

use shoal_sampler::statistics::{chi_squared_tail, mean, normal_cdf, normal_quantile, student_tails, variance};

use super::one_step::OneStepResidual;
use crate::layout::Observations;
use crate::score::Score;

/// Autocorrelation is tested up to this lag. SPiCT takes one degree of freedom off for the fit.
const LAGS: usize = 4;
const BOX_PIERCE_FREEDOM: f64 = 3.0;
/// The tests need more residuals than lags.
const LEAST_RESIDUALS: usize = LAGS + 1;

/// `normality_p`, `bias_p`, `autocorrelation_p` and `largest_lag_p` of each series.
pub(super) fn scores(observations: &Observations, all: &[OneStepResidual]) -> Vec<Score> {
    type Test = fn(&[f64]) -> f64;
    let tests: [(&str, Test); 4] = [
        ("normality_p", shapiro_wilk),
        ("bias_p", t_test),
        ("autocorrelation_p", box_pierce),
        ("largest_lag_p", largest_lag),
    ];

    let mut scores = Vec::new();
    for series in &observations.series {
        let residuals: Vec<f64> =
            all.iter().filter(|one| one.datum.series == series.name).map(|one| one.residual).collect();
        for (name, test) in tests {
            let p = if residuals.len() < LEAST_RESIDUALS {
                Err("not tested: fewer than 5 residuals")
            } else {
                Ok(test(&residuals))
            };
            scores.push(Score::new(name, &series.name, p));
        }
    }
    scores
}

/// That their mean is zero.
fn t_test(residuals: &[f64]) -> f64 {
    let count = residuals.len() as f64;
    student_tails(mean(residuals) / (variance(residuals) / count).sqrt(), count - 1.0)
}

fn autocorrelations(residuals: &[f64]) -> [f64; LAGS] {
    let centre = mean(residuals);
    let products =
        |lag: usize| -> f64 { residuals.iter().zip(&residuals[lag..]).map(|(a, b)| (a - centre) * (b - centre)).sum() };
    std::array::from_fn(|i| products(i + 1) / products(0))
}

/// Box and Pierce (1970).
fn box_pierce(residuals: &[f64]) -> f64 {
    let squares: f64 = autocorrelations(residuals).iter().map(|r| r * r).sum();
    chi_squared_tail(residuals.len() as f64 * squares, BOX_PIERCE_FREEDOM)
}

/// The two-sided p-value of the largest autocorrelation, as if it were the only one.
fn largest_lag(residuals: &[f64]) -> f64 {
    let largest = autocorrelations(residuals).into_iter().map(f64::abs).fold(0.0, f64::max);
    2.0 * normal_cdf(-largest * (residuals.len() as f64).sqrt())
}

/// The sum of `coefficient × xⁱ`, from `i = 0`.
fn polynomial(coefficients: &[f64], x: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient)
}

/// Shapiro and Wilk's test of normality, with Royston's (1992) approximations of its weights and of its distribution. Every
/// number here is from that paper.
fn shapiro_wilk(residuals: &[f64]) -> f64 {
    let mut sorted = residuals.to_vec();
    sorted.sort_by(f64::total_cmp);
    let count = sorted.len() as f64;
    let weighted: f64 = royston_weights(sorted.len()).iter().zip(&sorted).map(|(weight, x)| weight * x).sum();
    let w = weighted * weighted / (variance(&sorted) * (count - 1.0));

    // A transform of `1 - W` is nearly normal.
    let ln_gap = (1.0 - w).ln();
    let z = if sorted.len() <= 11 {
        let transformed = -(polynomial(&[-2.273, 0.459], count) - ln_gap).ln();
        let centre = polynomial(&[0.544, -0.39978, 0.025054, -0.0006714], count);
        (transformed - centre) / polynomial(&[1.3822, -0.77857, 0.062767, -0.0020322], count).exp()
    } else {
        let centre = polynomial(&[-1.5861, -0.31082, -0.083751, 0.0038915], count.ln());
        (ln_gap - centre) / polynomial(&[-0.4803, -0.082676, 0.0030302], count.ln()).exp()
    };
    normal_cdf(-z)
}

/// The expected normal order statistics, with the outermost one or two at each end corrected, scaled to a length of 1.
fn royston_weights(count: usize) -> Vec<f64> {
    const CORRECTIONS: [[f64; 6]; 2] = [
        [0.0, 0.221157, -0.147981, -2.071190, 4.434685, -2.706056],
        [0.0, 0.042981, -0.293762, -1.752461, 5.682633, -3.582633],
    ];
    let n = count as f64;
    let expected: Vec<f64> = (1..=count).map(|rank| normal_quantile((rank as f64 - 0.375) / (n + 0.25))).collect();
    let length = expected.iter().map(|m| m * m).sum::<f64>().sqrt();
    let corrected = if count > 5 { 2 } else { 1 };

    let mut weights = expected.clone();
    let mut squares_left = 1.0;
    for (from_end, correction) in CORRECTIONS.iter().enumerate().take(corrected) {
        let weight = expected[count - 1 - from_end] / length + polynomial(correction, n.sqrt().recip());
        weights[count - 1 - from_end] = weight;
        weights[from_end] = -weight;
        squares_left -= 2.0 * weight * weight;
    }
    let inner = &mut weights[corrected..count - corrected];
    let scale = (squares_left / inner.iter().map(|m| m * m).sum::<f64>()).sqrt();
    for weight in inner {
        *weight *= scale;
    }
    weights
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_weights_are_those_of_shapiro_and_wilks_table() {
        let table = [0.5739, 0.3291, 0.2141, 0.1224, 0.0399];
        for (weight, published) in royston_weights(10).iter().rev().zip(table) {
            assert!((weight - published).abs() < 5e-4, "{weight}");
        }
    }

    #[test]
    fn normal_samples_fail_each_test_at_its_own_rate() {
        let mut generator = shoal_sampler::Seed(1).generator();
        for count in [8, 30] {
            let mut failures = [0.0; 2];
            for _ in 0..20_000 {
                let sample: Vec<f64> = (0..count).map(|_| shoal_sampler::normal(&mut generator)).collect();
                failures[0] += f64::from(shapiro_wilk(&sample) < 0.05) / 20_000.0;
                failures[1] += f64::from(t_test(&sample) < 0.05) / 20_000.0;
            }
            assert!(failures.iter().all(|rate| (rate - 0.05f64).abs() < 0.006), "{count}: {failures:?}");
        }
    }

    #[test]
    fn an_alternating_series_has_the_autocorrelations_worked_out_by_hand() {
        let series = [1.0, -1.0].repeat(4);
        assert_eq!(autocorrelations(&series), [-0.875, 0.75, -0.625, 0.5]);
        assert_eq!(box_pierce(&series), chi_squared_tail(15.75, 3.0));
        assert!((largest_lag(&series) - 0.013_328).abs() < 1e-6);
    }
}
