//! Maury and Chassot's (2001) method: fit the continuous production model to a long, noiseless history of rising
//! effort.
//!
//! The age-structured stock starts unfished, and gives a catch `C[t]` for each year's effort `E[t]`. The production
//! model is driven by `F[t] = q E[t]`, and its r, m, q and K are those that make least
//!
//! ```text
//! Σ (ln(K F[t] mean depletion[t]) - ln C[t])²
//! ```
//!
//! K only scales the catches, so it is found in closed form for any values of the other three.

use nalgebra::{DMatrix, DVector};
use shoal_lanes::{Dual, Number};
use shoal_model::age::{Gear, Mortality};
use shoal_model::{Curve, continuous};
use shoal_sampler::optimise::{Local, Objective, Stopping, minimise};

use crate::biology::Biology;
use crate::failure::Failure;
use crate::maunder::{self, PellaTomlinson};
use crate::options::Effort;

/// The length of the history.
const YEARS: usize = 100;
/// Fishing mortality rises evenly for so many years, slowly enough for the stock to stay near its equilibrium.
const RISING_YEARS: f64 = 70.0;
/// It then stays at this many times Fmsy, so that the history shows both sides of the peak of yield.
const FINAL_F_OVER_F_MSY: f64 = 1.5;

/// How far each logarithm may stray from its start: a factor of a thousand. A fit that ends there has run away.
const SEARCH_REACH: f64 = 7.0;
/// The history has no noise, so a good fit is nearly exact, and needs a low floor.
const STOPPING: Stopping = Stopping { tolerance: 1e-8, floor: 1e-6, iterations: 150 };

/// The production model that best follows the history.
pub(crate) struct Fit {
    pub curve: PellaTomlinson,
    /// The carrying capacity, in the units of the stock's equilibria.
    pub k: f64,
    /// Its catch in each year, in the same units.
    pub catches: Vec<f64>,
}

/// The fit has poor local optima, so it starts from Maunder's curve, with `q = 1`.
pub(crate) fn fit(biology: &Biology, f_msy: f64, effort: Effort) -> Result<Fit, Failure> {
    let mut history = History::simulate(biology, f_msy, effort);

    let PellaTomlinson { r, m } = maunder::curve(biology, f_msy, effort.biomass())?;
    let start: Coordinates<f64> = [(r / m).ln(), m.ln(), 0.0];
    let bounds = start.map(|coordinate| (coordinate - SEARCH_REACH, coordinate + SEARCH_REACH));
    let minimum = minimise(&mut history, &start, &bounds, STOPPING).ok_or(Failure::NoFit)?;

    let is_inside =
        minimum.point.iter().zip(bounds).all(|(&coordinate, (low, high))| low < coordinate && coordinate < high);
    if !(minimum.converged && is_inside) {
        return Err(Failure::NoFit);
    }

    let parameters = Parameters::at(std::array::from_fn(|i| minimum.point[i]));
    let Misfit { ln_k, residuals, .. } = history.misfit(parameters);
    let catches = history.years.iter().zip(residuals).map(|(year, residual)| (year.ln_catch + residual + ln_k).exp());
    Ok(Fit { curve: parameters.curve, k: ln_k.exp(), catches: catches.collect() })
}

/// The logarithms of the effort at MSY, of m and of q. The history fixes the first well, so with it in place of r the
/// search need not creep along a ridge.
type Coordinates<N> = [N; 3];

#[derive(Clone, Copy)]
struct Parameters<N> {
    curve: PellaTomlinson<N>,
    catchability: N,
}

impl<N: Number> Parameters<N> {
    fn at([ln_effort_at_msy, ln_m, ln_q]: Coordinates<N>) -> Self {
        // The model's Fmsy is `r / m`, and also `q` times the effort at MSY.
        let r = (ln_effort_at_msy + ln_m + ln_q).exp();
        Self { curve: PellaTomlinson { r, m: ln_m.exp() }, catchability: ln_q.exp() }
    }
}

pub(crate) struct Year {
    pub effort: f64,
    pub ln_catch: f64,
}

/// What the age-structured stock gave.
pub(crate) struct History {
    pub years: Vec<Year>,
}

/// How far the production model's log catches are from the history's, at the K that brings them nearest.
struct Misfit<N> {
    sum_of_squares: N,
    ln_k: N,
    /// Of each year, for a K of 1.
    residuals: Vec<N>,
}

impl History {
    pub fn simulate(biology: &Biology, f_msy: f64, effort: Effort) -> Self {
        let stock = biology.stock();
        let gear = Gear::new(&[&biology.selectivity], &biology.weights);
        let unfished_spawning = stock.unfished_spawning();

        let ages = biology.selectivity.len();
        let mut mortality = Mortality::new(ages);
        let mut numbers = vec![0.0; ages];
        stock.survivorship(0.0, &biology.selectivity, &mut numbers);

        let mut years = Vec::with_capacity(YEARS);
        for year in 1..=YEARS {
            let f = FINAL_F_OVER_F_MSY * f_msy * (year as f64 / RISING_YEARS).min(1.0);
            gear.fish(&biology.natural_mortality, &numbers, &[f], &mut mortality);
            let catch = f * gear.catch_per_f(0, &mortality);

            let recruits = stock.recruits(&numbers, unfished_spawning);
            mortality.age(&mut numbers, recruits);

            let effort = match effort {
                Effort::Nominal => f,
                Effort::Effective => catch / f64::dot(&biology.weights.mid, &mortality.mean_numbers),
            };
            years.push(Year { effort, ln_catch: catch.ln() });
        }
        Self { years }
    }

    fn misfit<N: Number>(&self, parameters: Parameters<N>) -> Misfit<N> {
        let curve = Curve::pella_tomlinson(parameters.curve.r, parameters.curve.m);

        // The residuals of log catch, for a K of 1.
        let mut residuals = Vec::with_capacity(YEARS);
        let mut ln_depletion = N::constant(0.0);
        for year in &self.years {
            let f = parameters.catchability * year.effort;
            let flow = continuous::flow(&curve, ln_depletion, f);
            residuals.push((f * flow.mean).ln() - year.ln_catch);
            ln_depletion = flow.ln_end;
        }

        // The best `ln K` makes their mean zero.
        let ln_k = N::dot(&[-1.0 / YEARS as f64; YEARS], &residuals);
        let mut sum_of_squares = N::constant(0.0);
        for &residual in &residuals {
            sum_of_squares += (residual + ln_k).square();
        }
        Misfit { sum_of_squares, ln_k, residuals }
    }
}

impl Objective for History {
    fn value(&mut self, point: &[f64]) -> f64 {
        let coordinates = std::array::from_fn(|i| point[i]);
        self.misfit(Parameters::at(coordinates)).sum_of_squares
    }

    /// With the exact Hessian. Near `m = 1` the residuals bend so much that Gauss-Newton steps circle the minimum.
    fn local(&mut self, point: &[f64]) -> Local {
        // Dual numbers of dual numbers carry the second derivatives.
        let coordinates: Coordinates<Dual<Dual<f64, 3>, 3>> =
            std::array::from_fn(|i| Dual::variable(Dual::variable(point[i], i), i));
        let sum = self.misfit(Parameters::at(coordinates)).sum_of_squares;

        Local {
            value: sum.plain(),
            gradient: DVector::from_column_slice(&sum.value.slopes),
            curvature: Some(DMatrix::from_fn(3, 3, |i, j| sum.slopes[i].slopes[j])),
        }
    }
}
