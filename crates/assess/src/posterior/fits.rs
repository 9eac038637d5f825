//! How each observation is fitted.

use rayon::prelude::*;
use shoal_sampler::statistics::narrow_quantiles;
use shoal_sampler::{Draws, Seed, normal};

use super::table::Table;
use crate::coverage::Coverage;
use crate::layout::{Datum, Observations};

/// How one observation is fitted. Values are on the scale of the observation.
#[derive(Clone, Debug)]
pub struct Fitted {
    /// The observation.
    pub datum: Datum,
    /// Its expected value.
    pub fitted: f64,
    /// The interval of its expected value.
    pub interval: (f64, f64),
    /// The interval of a new observation.
    pub predictive: (f64, f64),
    /// Observed less fitted, on the scale of the error.
    pub residual: f64,
    /// The standard deviation of its error, given and estimated together, on that scale.
    pub error_sd: f64,
}

impl Fitted {
    /// From an expected value and two intervals that are on the scale of the error.
    pub(crate) fn new(datum: &Datum, expected: f64, interval: [f64; 2], predictive: [f64; 2], error_sd: f64) -> Self {
        let unscale = |[low, high]: [f64; 2]| (datum.unscale(low), datum.unscale(high));
        Self {
            datum: datum.clone(),
            fitted: datum.unscale(expected),
            interval: unscale(interval),
            predictive: unscale(predictive),
            residual: datum.scaled() - expected,
            error_sd,
        }
    }
}

/// Medians and intervals, from a table that has kept every fit.
pub(super) fn summarise(
    observations: &Observations,
    table: &Table,
    points: &Draws,
    seed: Seed,
    coverage: Coverage,
) -> Vec<Fitted> {
    let [lower, _, _, _, upper] = coverage.probabilities();

    // One deviate for each draw serves all observations, since each interval is read alone.
    let mut generator = seed.generator();
    let deviates: Vec<f32> = (0..points.count()).map(|_| normal(&mut generator) as f32).collect();
    let first_column = table.labels.len() - observations.data.len();

    let mut fits = Vec::new();
    for series in &observations.series {
        let estimated_variances: Vec<f32> = match series.sd {
            Some(sd) => points.column(sd).into_iter().map(|sd| (sd * sd) as f32).collect(),
            None => vec![0.0; points.count()],
        };
        let mut deviates = deviates.clone();
        if let Some(slots) = observations.outliers.filter(|_| series.is_robust) {
            for (draw, deviate) in deviates.iter_mut().enumerate() {
                *deviate *= slots.at(points.row(draw)).draw_factor(&mut generator) as f32;
            }
        }
        let [typical_variance] = narrow_quantiles(&estimated_variances, [0.5]);
        let fit = |number: usize| {
            let datum = &observations.data[number];
            let expected = table.narrow_column(first_column + number);
            let [low, median, high] = narrow_quantiles(expected, [lower, 0.5, upper]);

            let known_variance = datum.seen.variance as f32;
            let factor = datum.seen.sd_factor.powi(2) as f32;
            let errors = estimated_variances.iter().zip(&deviates);
            let errors = errors.map(|(estimated, deviate)| (estimated * factor + known_variance).sqrt() * deviate);
            let replicates: Vec<f32> = expected.iter().zip(errors).map(|(expected, error)| expected + error).collect();
            let error_sd = (typical_variance * f64::from(factor) + datum.seen.variance).sqrt();
            Fitted::new(datum, median, [low, high], narrow_quantiles(&replicates, [lower, upper]), error_sd)
        };
        fits.par_extend(series.range.clone().into_par_iter().map(fit));
    }
    fits
}
