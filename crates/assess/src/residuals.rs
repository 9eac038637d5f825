//! The runs test, three-sigma limits and RMSE of residuals (Carvalho and others 2021).

use shoal_sampler::statistics::{mean, normal_cdf};

use crate::posterior::Fitted;
use crate::score::Score;

/// Below this p-value, a series fails the runs test.
pub const LEAST_RUNS_P: f64 = 0.05;
/// With fewer residuals than this, no order of signs is surprising.
const LEAST_RESIDUALS: usize = 4;
/// Residuals of one sign have no variance of runs. They fail with this p-value, as they do in JABBA.
const ONE_SIGN_P: f64 = 0.001;

/// The constants of a control chart of individuals (Nelson 1982). A moving range above the first multiple of their mean
/// is an outlier, and the mean of the rest is the second multiple of sigma.
const OUTLYING_RANGE: f64 = 3.267;
const RANGE_PER_SIGMA: f64 = 1.128;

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
        Self { runs_p: runs_p(residuals), limit: three_sigma(residuals), rmse: percent_rmse(residuals) }
    }

    /// Checks the residuals of some fits.
    pub fn of(fits: &[Fitted]) -> Self {
        // Under normal errors a residual is in the units of its index, and only that of the logarithm is a percentage.
        let of_logarithm = |fit: &Fitted| {
            if fit.datum.normal_errors { (fit.datum.seen.value / fit.fitted).ln() } else { fit.residual }
        };
        let residuals: Vec<f64> = fits.iter().map(|fit| fit.residual).collect();
        let log_residuals: Vec<f64> = fits.iter().map(of_logarithm).collect();
        Self { rmse: percent_rmse(&log_residuals), ..Self::new(&residuals) }
    }

    /// Whether the runs test is passed, if it was made.
    pub fn passed(&self) -> Option<bool> {
        self.runs_p.map(|p| p >= LEAST_RUNS_P)
    }
}

/// Wald and Wolfowitz's (1940) test, in its normal approximation.
fn runs_p(residuals: &[f64]) -> Option<f64> {
    let signs: Vec<bool> =
        residuals.iter().filter(|&&residual| residual != 0.0).map(|&residual| residual > 0.0).collect();
    if signs.len() < LEAST_RESIDUALS {
        return None;
    }

    let count = signs.len() as f64;
    let positive = signs.iter().filter(|&&is_positive| is_positive).count() as f64;
    let mixed_pairs = 2.0 * positive * (count - positive);
    if mixed_pairs == 0.0 {
        return Some(ONE_SIGN_P);
    }

    let runs = signs.chunk_by(|a, b| a == b).count() as f64;
    let variance = mixed_pairs * (mixed_pairs - count) / (count * count * (count - 1.0));
    Some(normal_cdf((runs - 1.0 - mixed_pairs / count) / variance.sqrt()))
}

fn three_sigma(residuals: &[f64]) -> f64 {
    let mut ranges: Vec<f64> = residuals.windows(2).map(|pair| (pair[1] - pair[0]).abs()).collect();
    let outlying = OUTLYING_RANGE * mean(&ranges);
    ranges.retain(|&range| range < outlying);
    if ranges.is_empty() { 0.0 } else { 3.0 * mean(&ranges) / RANGE_PER_SIGMA }
}

fn percent_rmse(residuals: &[f64]) -> f64 {
    let squares: Vec<f64> = residuals.iter().map(|residual| residual * residual).collect();
    100.0 * mean(&squares).sqrt()
}

/// The name and the fits of each series.
pub fn by_series(fits: &[Fitted]) -> impl Iterator<Item = (&str, &[Fitted])> {
    fits.chunk_by(|a, b| a.datum.series == b.datum.series).map(|fits| (fits[0].datum.series.as_str(), fits))
}

/// `runs_p`, `three_sigma` and `rmse` of each series, and the joint `rmse`; then each one's `r_squared`, and theirs.
pub fn residual_scores(fits: &[Fitted]) -> Vec<Score> {
    let mut scores = Vec::new();
    for (name, fits) in by_series(fits) {
        let check = ResidualCheck::of(fits);
        scores.push(Score::new("runs_p", name, check.runs_p.ok_or("not tested: fewer than 4 residuals")));
        scores.push(three_sigma_score(name, fits, check.limit));
        scores.push(Score::new("rmse", name, Ok(check.rmse)));
    }
    if !fits.is_empty() {
        scores.push(Score::of_all("rmse", ResidualCheck::of(fits).rmse));
        scores.extend(by_series(fits).map(|(name, fits)| Score::new("r_squared", name, r_squared(fits))));
        scores.push(Score::new("r_squared", Score::ALL, r_squared(fits)));
    }
    scores
}

/// One less the residual sum of squares over that about each series' own mean, on the scale of the errors. It is
/// negative where a level line would fit better.
fn r_squared(fits: &[Fitted]) -> Result<f64, &'static str> {
    if by_series(fits).count() > 1 && fits.iter().any(|fit| fit.datum.normal_errors) {
        return Err("the series have errors in different units");
    }

    let mut total = 0.0;
    for (_, fits) in by_series(fits) {
        // Measured from the first value, a level series has no scatter at all, and not one of rounding.
        let observed: Vec<f64> = fits.iter().map(|fit| fit.datum.scaled() - fits[0].datum.scaled()).collect();
        let centre = mean(&observed);
        total += observed.iter().map(|value| (value - centre).powi(2)).sum::<f64>();
    }
    let unexplained: f64 = fits.iter().map(|fit| fit.residual.powi(2)).sum();
    if total > 0.0 { Ok(1.0 - unexplained / total) } else { Err("the values do not vary") }
}

fn three_sigma_score(series: &str, fits: &[Fitted], limit: f64) -> Score {
    if fits.len() < 2 {
        return Score::new("three_sigma", series, Err("only one residual"));
    }
    let mut score = Score::new("three_sigma", series, Ok(limit));
    let outside = fits.iter().filter(|fit| fit.residual.abs() > limit);
    let years: Vec<String> = outside.map(|fit| fit.datum.seen.year.to_string()).collect();
    if !years.is_empty() {
        score.note = format!("outside in {}", years.join(", "));
    }
    score
}

#[test]
fn the_worked_example_holds() {
    let check = ResidualCheck::new(&[0.1, 0.2, 0.1, 0.3, -0.1, -0.2, -0.3, -0.1]);
    assert!((check.runs_p.unwrap() - 0.0110).abs() < 5e-5);
    assert!((check.limit - 0.4559).abs() < 5e-5 && (check.rmse - 19.36).abs() < 5e-3);
    assert_eq!(ResidualCheck::new(&[0.1, 0.0, 0.2, -0.1]).runs_p, None);
    assert_eq!(ResidualCheck::new(&[0.1; 5]).runs_p, Some(0.001));
}
