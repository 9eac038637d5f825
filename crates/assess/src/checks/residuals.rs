//! The runs test, three-sigma limits and RMSE of residuals (Carvalho and others 2021).

use shoal_sampler::statistics::{mean, normal_cdf};

use crate::Score;
use crate::posterior::Fitted;

/// Below this p-value, a series fails the runs test.
pub const LEAST_RUNS_P: f64 = 0.05;

/// What one series' residuals show, in order of time.
#[derive(Clone, Debug)]
pub struct ResidualCheck {
    /// The one-sided p-value of too few runs; `None` with fewer than four residuals that are not zero.
    pub runs_p: Option<f64>,
    /// Three sigma, from the moving ranges.
    pub limit: f64,
    /// The root mean square, in percent.
    pub rmse: f64,
}

impl ResidualCheck {
    /// Checks one series.
    pub fn new(residuals: &[f64]) -> Self {
        let signs: Vec<bool> =
            residuals.iter().filter(|&&residual| residual != 0.0).map(|&residual| residual > 0.0).collect();
        let (count, positive) = (signs.len() as f64, signs.iter().filter(|&&sign| sign).count() as f64);
        let (runs, pairs) = (signs.chunk_by(|a, b| a == b).count() as f64, 2.0 * positive * (count - positive));
        let z = (runs - 1.0 - pairs / count) / (pairs * (pairs - count) / (count * count * (count - 1.0))).sqrt();
        let ranges: Vec<f64> = residuals.windows(2).map(|pair| (pair[1] - pair[0]).abs()).collect();
        let usual: Vec<f64> = ranges.iter().copied().filter(|&range| range < 3.267 * mean(&ranges)).collect();
        Self {
            runs_p: (count >= 4.0).then(|| if pairs == 0.0 { 0.001 } else { normal_cdf(z) }),
            limit: if usual.is_empty() { 0.0 } else { 3.0 * mean(&usual) / 1.128 },
            rmse: 100.0 * mean(&residuals.iter().map(|residual| residual * residual).collect::<Vec<_>>()).sqrt(),
        }
    }

    /// Checks the residuals of some fits.
    pub fn of(fits: &[Fitted]) -> Self {
        // Under normal errors a residual is in the units of its index, and only that of the logarithm is a percentage.
        let of_logarithm = |fit: &Fitted| {
            if fit.datum.normal_errors { (fit.datum.seen.value / fit.fitted).ln() } else { fit.residual }
        };
        let rmse = Self::new(&fits.iter().map(of_logarithm).collect::<Vec<_>>()).rmse;
        Self { rmse, ..Self::new(&fits.iter().map(|fit| fit.residual).collect::<Vec<_>>()) }
    }

    /// Whether the runs test is passed, if it was made.
    pub fn passed(&self) -> Option<bool> {
        self.runs_p.map(|p| p >= LEAST_RUNS_P)
    }
}

/// The fits of each series.
pub fn by_series(fits: &[Fitted]) -> impl Iterator<Item = (&str, &[Fitted])> {
    fits.chunk_by(|a, b| a.datum.series == b.datum.series).map(|fits| (&fits[0].datum.series[..], fits))
}

/// `runs_p`, `three_sigma` and `rmse` of each series, and the joint `rmse`.
pub fn residual_scores(fits: &[Fitted]) -> Vec<Score> {
    let mut scores = Vec::new();
    for (name, fits) in by_series(fits) {
        let check = ResidualCheck::of(fits);
        let outside = fits.iter().filter(|fit| fits.len() > 1 && fit.residual.abs() > check.limit);
        let years: Vec<String> = outside.map(|fit| fit.datum.seen.year.to_string()).collect();
        let mut limit =
            Score::new("three_sigma", name, if fits.len() > 1 { Ok(check.limit) } else { Err("only one residual") });
        if !years.is_empty() {
            limit.note = format!("outside in {}", years.join(", "));
        }
        scores.extend([Score::new("runs_p", name, check.runs_p.ok_or("not tested: fewer than 4 residuals")), limit]);
        scores.push(Score::new("rmse", name, Ok(check.rmse)));
    }
    scores.extend((!fits.is_empty()).then(|| Score::new("rmse", "all", Ok(ResidualCheck::of(fits).rmse))));
    scores
}

#[test]
fn the_worked_example_holds() {
    let check = ResidualCheck::new(&[0.1, 0.2, 0.1, 0.3, -0.1, -0.2, -0.3, -0.1]);
    assert!((check.runs_p.unwrap() - 0.0110).abs() < 5e-5);
    assert!((check.limit - 0.4559).abs() < 5e-5 && (check.rmse - 19.36).abs() < 5e-3);
    assert_eq!(ResidualCheck::new(&[0.1, 0.0, 0.2, -0.1]).runs_p, None);
    assert_eq!(ResidualCheck::new(&[0.1; 5]).runs_p, Some(0.001));
}
