//! The mode of the latent values at one value of the parameters, by Newton's method on their banded Hessian.

use rayon::prelude::*;
use shoal_lanes::Number;

use super::band::{Band, Factor};
use super::pattern::Pattern;
use crate::fit::criterion::Criterion;
use crate::fit::derivatives::LEAST_PASSES;

/// The mode is found to the last digit, since the outer gradient takes its own slope to be zero: until a step promises
/// less than this share of the loss.
const TOLERANCE: f64 = 1e-15;
/// Below this share, rounding may hide the gain of a step, which is then taken on trust.
const HIDDEN_GAIN: f64 = 1e-11;
/// From the last mode it takes two or three, and from a blind start seldom twenty.
const MOST_STEPS: usize = 60;
/// Near the end of an outer search, so many reach the mode, and the one Hessian that follows only confirms it.
const STEPS_WITH_OLD_HESSIAN: usize = 2;
/// The dampings that are tried in turn, until a step leads down (Marquardt 1963).
const DAMPINGS: [f64; 12] = [0.0, 1e-4, 1e-3, 1e-2, 0.1, 0.4, 1.5, 6.0, 30.0, 1e3, 1e5, 1e8];
/// No step moves a value further than this. Most are logarithms, so that is a factor of 4.5.
const LONGEST_STEP: f64 = 1.5;

#[derive(Clone)]
pub(super) struct InnerMode {
    /// Those of the parameters, then the mode.
    pub coordinates: Vec<f64>,
    pub loss: f64,
    /// Of the Hessian in the latent values, in the order of the pattern.
    pub factor: Factor,
}

#[derive(Clone)]
pub(super) struct Inner<'a> {
    pub criterion: &'a Criterion,
    pub pattern: Pattern,
}

impl Inner<'_> {
    /// A direction in all coordinates that moves only the latent values.
    pub fn direction(&self, of_latents: &[f64]) -> Vec<f64> {
        [&vec![0.0; self.criterion.searched.len()], of_latents].concat()
    }

    /// From a start, and the loss there. `None` if the search finds no proper minimum.
    ///
    /// A gradient costs a fraction of a Hessian, so the first steps are taken with that of a mode `nearby`.
    pub fn mode(&self, mut coordinates: Vec<f64>, mut loss: f64, nearby: Option<&Factor>) -> Option<InnerMode> {
        for factor in std::iter::repeat_n(nearby, STEPS_WITH_OLD_HESSIAN).flatten() {
            let trial = self.step(&coordinates, &self.gradient(&coordinates), factor);
            let trial_loss = self.criterion.loss(&trial);
            if !(trial_loss < loss) {
                break;
            }
            coordinates = trial;
            loss = trial_loss;
        }

        let mut is_last = false;
        for _ in 0..MOST_STEPS {
            let gradient = self.gradient(&coordinates);
            let hessian = self.hessian(&coordinates);

            let mut promised_share = f64::INFINITY;
            if let Some(factor) = hessian.factor(0.0) {
                let mut uphill = gradient.clone();
                factor.solve(&mut uphill);
                promised_share = 0.5 * f64::dot(&uphill, &gradient) / loss.abs().max(1.0);
                if promised_share <= TOLERANCE || is_last {
                    return Some(InnerMode { coordinates, loss, factor });
                }
            }

            is_last = promised_share <= HIDDEN_GAIN;
            (coordinates, loss) = DAMPINGS.iter().find_map(|&damping| {
                let trial = self.step(&coordinates, &gradient, &hessian.factor(damping)?);
                let trial_loss = self.criterion.loss(&trial);
                (trial_loss < loss || is_last && trial_loss.is_finite()).then_some((trial, trial_loss))
            })?;
        }
        None
    }

    fn step(&self, from: &[f64], gradient: &[f64], factor: &Factor) -> Vec<f64> {
        let mut uphill = gradient.to_vec();
        factor.solve(&mut uphill);
        let length = uphill.iter().fold(LONGEST_STEP, |longest, part| longest.max(part.abs()));

        let uphill = self.direction(&self.pattern.in_own_order(&uphill));
        from.iter().zip(uphill).map(|(value, part)| value - part * LONGEST_STEP / length).collect()
    }

    fn gradient(&self, coordinates: &[f64]) -> Vec<f64> {
        self.pattern.in_band_order(&self.criterion.gradient(coordinates)[self.criterion.searched.len()..])
    }

    fn hessian(&self, coordinates: &[f64]) -> Band {
        let product = |colour: usize| {
            let direction = self.direction(&self.pattern.indicator(colour));
            self.criterion.along(coordinates, &direction).gradient.split_off(self.criterion.searched.len())
        };
        let colours = (0..self.pattern.colours()).into_par_iter().with_min_len(LEAST_PASSES);
        self.pattern.unpack(&colours.map(product).collect::<Vec<_>>())
    }
}
