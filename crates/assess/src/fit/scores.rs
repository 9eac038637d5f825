//! The goodness of a fit, with the diagnostics of Conser and others.

use nalgebra::DVector;
use shoal_sampler::optimise::Minimum;

use super::criterion::Criterion;
use super::derivatives::Linearised;
use super::options::Method;
use crate::inputs::Timing;
use crate::layout::{Datum, LatentKind, Layout};
use crate::score::Score;

const MEASUREMENT: &str = "measurement";
const PROCESS: &str = "process";
const CATCH: &str = "catch";
const PENALTY: &str = "penalty";

/// One term of a sum of squares: Conser's diagnostics (e) and (f).
#[derive(Clone, Debug)]
pub struct Term {
    /// `measurement`, `process`, `catch` or `penalty`.
    pub kind: &'static str,
    /// The series of a measurement.
    pub series: String,
    /// Its year. A process term belongs to the year whose step it follows.
    pub year: i32,
    /// The weighted residual over the root mean square error.
    pub standardised: f64,
    /// Its percentage of the sum of squares.
    pub percent: f64,
}

impl Criterion {
    pub fn terms(&self, coordinates: &[f64]) -> Vec<Term> {
        let Layout { spec, observations, latents, grid, .. } = self.layout();
        let residuals = self.residuals(coordinates);
        let total: f64 = residuals.iter().map(|residual| residual * residual).sum();
        let term = |kind, series: &str, year, residual: f64| Term {
            kind,
            series: series.to_owned(),
            year,
            standardised: residual / (total / self.degrees_of_freedom()).sqrt(),
            percent: 100.0 * residual * residual / total,
        };

        let mut terms = Vec::new();
        let (measured, rest) = residuals.split_at(observations.data.len());
        for (datum, &residual) in observations.data.iter().zip(measured) {
            terms.push(term(MEASUREMENT, &datum.series, datum.seen.year, residual));
        }

        // The errors of the last year are zero, unless an index sees what they do.
        let last_start = grid.start_of(grid.years() - 1);
        let sees_last_errors =
            |datum: &Datum| datum.step > last_start || datum.step == last_start && datum.timing != Timing::At(0.0);
        let end = spec.last_year() + i32::from(observations.data.iter().any(sees_last_errors));
        for group in &latents.groups {
            let own = &rest[group.range.clone()];
            // The first state is free, and follows no step.
            let (kind, own) = if group.kind == LatentKind::Biomass { (PROCESS, &own[1..]) } else { (CATCH, own) };
            terms.extend((spec.first_year..end).zip(own).map(|(year, &residual)| term(kind, "", year, residual)));
        }

        if let Some(&penalty) = rest.last().filter(|&&penalty| penalty > 0.0) {
            terms.push(term(PENALTY, "", spec.first_year, penalty));
        }
        terms
    }

    pub fn scores(&self, minimum: &Minimum, agreeing_starts: usize) -> Vec<Score> {
        let estimated = self.estimated() as f64;
        let mut scores = match self.method {
            Method::Ml if self.maximises_deviations() => {
                let aic = Err("the recruitment deviations are neither free parameters nor integrated out");
                vec![Score::of_all("nll", minimum.value), Score::new("aic", Score::ALL, aic)]
            }
            Method::Ml => {
                vec![Score::of_all("nll", minimum.value), Score::of_all("aic", 2.0 * (minimum.value + estimated))]
            }
            Method::Map => {
                let ln_prior = self.ln_prior_if_used(&self.expand(&minimum.point).point);
                vec![
                    Score::of_all("nll", minimum.value + ln_prior),
                    Score::of_all("negative_log_posterior", minimum.value),
                ]
            }
            Method::LeastAbsolute => {
                let residuals = DVector::from_vec(self.residuals(&minimum.point));
                vec![Score::of_all("sum_of_absolute_values", residuals.abs().sum())]
            }
            Method::LeastSquares => self.scores_of_squares(minimum),
        };

        scores.push(Score::of_all("parameters", estimated));
        scores.push(Score::of_all("degrees_of_freedom", self.degrees_of_freedom()));
        scores.push(Score::of_all("iterations", minimum.iterations as f64));
        scores.push(Score::of_all("agreeing_starts", agreeing_starts as f64));
        scores
    }

    fn scores_of_squares(&self, minimum: &Minimum) -> Vec<Score> {
        let mut scores = vec![
            Score::of_all("sum_of_squares", minimum.value),
            Score::of_all("mean_square_error", self.mean_square(&minimum.point)),
            Score::of_all("orthogonal_offset", self.orthogonal_offset(&minimum.point)),
        ];
        let terms = self.terms(&minimum.point);
        for kind in [MEASUREMENT, PROCESS, CATCH, PENALTY] {
            let percents = terms.iter().filter(|term| term.kind == kind).map(|term| term.percent);
            if let Some(percent) = percents.reduce(|a, b| a + b) {
                scores.push(Score::new("percent_of_squares", kind, Ok(percent)));
            }
        }
        scores
    }

    /// The part of the residuals that a further step could remove, against the rest (Bates and Watts 1981).
    fn orthogonal_offset(&self, coordinates: &[f64]) -> f64 {
        let Linearised { values: residuals, jacobian } = self.linearised_residuals(coordinates);
        let slope = jacobian.tr_mul(&residuals);
        let Some(factor) = jacobian.tr_mul(&jacobian).cholesky() else { return f64::NAN };
        let removable = slope.dot(&factor.solve(&slope));
        (removable / coordinates.len().max(1) as f64 / self.mean_square(coordinates)).sqrt()
    }
}
