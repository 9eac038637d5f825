//! The goodness of a fit, with the diagnostics of Conser and others.

use nalgebra::DVector;
use shoal_sampler::optimise::Minimum;

use super::Method;
use super::criterion::Criterion;
use crate::Score;
use crate::spec::Key;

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
    /// How many parameters are estimated, with Conser's free first state.
    fn estimated(&self) -> usize {
        self.system.parameters.iter().filter(|parameter| parameter.is_free()).count()
            + usize::from(self.free_first_state().is_some())
    }

    pub fn degrees_of_freedom(&self) -> f64 {
        self.system.observations.data.len() as f64 - self.estimated() as f64
    }

    pub fn mean_square(&self, coordinates: &[f64]) -> f64 {
        self.residuals(coordinates).iter().map(|residual| residual * residual).sum::<f64>() / self.degrees_of_freedom()
    }

    pub fn ln_prior_if_used(&self, point: &[f64]) -> f64 {
        if self.method == Method::Map { self.ln_priors(point, &self.expand(&self.coordinates(point)).1) } else { 0.0 }
    }

    /// The point as it is reported: the estimators that use residuals take their standard deviations from the mean square.
    pub fn reported<N: shoal_lanes::Number>(&self, coordinates: &[N], mean_square: f64) -> Vec<N> {
        let mut point = self.expand(coordinates).0;
        if self.method.uses_residuals() {
            let mut slots: Vec<usize> = self.system.observations.series.iter().filter_map(|series| series.sd).collect();
            slots.dedup();
            for slot in slots.into_iter().chain(self.system.parameters.active(Key::ProcessSd)) {
                point[slot] = point[slot] * mean_square.max(0.0).sqrt();
            }
        }
        point
    }

    pub fn terms(&self, coordinates: &[f64]) -> Vec<Term> {
        let (system, residuals) = (&self.system, self.residuals(coordinates));
        let total: f64 = residuals.iter().map(|residual| residual * residual).sum();
        let term = |kind, series: &str, year, residual: f64| Term {
            kind,
            series: series.to_owned(),
            year,
            standardised: residual / (total / self.degrees_of_freedom()).sqrt(),
            percent: 100.0 * residual * residual / total,
        };
        let (data, latent) = residuals.split_at(system.observations.data.len());
        let measured = system.observations.data.iter().zip(data);
        let mut terms: Vec<Term> =
            measured.map(|(datum, &residual)| term("measurement", &datum.series, datum.seen.year, residual)).collect();
        // The errors of the last year are zero, unless an index sees what they do.
        let last = system.spec.years() - 1;
        let sees_last_year = |datum: &crate::Datum| {
            datum.step > last || datum.step == last && datum.timing != crate::spec::Timing::At(0.0)
        };
        let end = system.spec.last_year() + i32::from(system.observations.data.iter().any(sees_last_year));
        for group in &system.latents.groups {
            let (kind, skip) = if group.name == "process" { ("process", 1) } else { ("catch", 0) };
            let years = system.spec.first_year..end;
            terms.extend(
                years.zip(&latent[group.range.clone()][skip..]).map(|(year, &residual)| term(kind, "", year, residual)),
            );
        }
        if let Some(&penalty) = latent.last().filter(|&&penalty| penalty > 0.0) {
            terms.push(term("penalty", "", system.spec.first_year, penalty));
        }
        terms
    }

    pub fn scores(&self, minimum: &Minimum, agreeing_starts: usize) -> Vec<Score> {
        let all = |name, value: f64| Score::new(name, "all", Ok(value));
        let mut scores = Vec::new();
        let (estimated, residuals) = (self.estimated() as f64, || DVector::from_vec(self.residuals(&minimum.point)));
        match self.method {
            Method::Ml => scores.extend([all("nll", minimum.value), all("aic", 2.0 * (minimum.value + estimated))]),
            Method::Map => {
                let ln_prior = self.ln_prior_if_used(&self.expand(&minimum.point).0);
                scores.extend([all("nll", minimum.value + ln_prior), all("negative_log_posterior", minimum.value)]);
            }
            Method::LeastAbsolute => scores.push(all("sum_of_absolute_values", residuals().abs().sum())),
            Method::LeastSquares => {
                scores.extend([
                    all("sum_of_squares", minimum.value),
                    all("mean_square_error", self.mean_square(&minimum.point)),
                ]);
                scores.push(all("orthogonal_offset", self.orthogonal_offset(&minimum.point)));
                for kind in ["measurement", "process", "catch", "penalty"] {
                    let shares = self
                        .terms(&minimum.point)
                        .into_iter()
                        .filter(|term| term.kind == kind)
                        .map(|term| term.percent);
                    scores.extend(
                        shares.reduce(|a, b| a + b).map(|percent| Score::new("percent_of_squares", kind, Ok(percent))),
                    );
                }
            }
        }
        scores.extend([all("parameters", estimated), all("degrees_of_freedom", self.degrees_of_freedom())]);
        scores.extend([all("iterations", minimum.iterations as f64), all("agreeing_starts", agreeing_starts as f64)]);
        scores
    }

    /// The part of the residuals that a further step could remove, against the rest (Bates and Watts 1981).
    fn orthogonal_offset(&self, coordinates: &[f64]) -> f64 {
        let (residuals, jacobian) = Self::jacobian(coordinates, |x| self.residuals(x));
        let slope = jacobian.tr_mul(&residuals);
        let removable =
            jacobian.tr_mul(&jacobian).cholesky().map_or(f64::NAN, |factor| slope.dot(&factor.solve(&slope)));
        (removable / coordinates.len().max(1) as f64 / self.mean_square(coordinates)).sqrt()
    }
}
