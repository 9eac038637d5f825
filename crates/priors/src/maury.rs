//! Maury and Chassot's method: fit the continuous production model to a long, noiseless history of rising effort.

use nalgebra::{DMatrix, DVector};
use shoal_lanes::{Dual, Number};
use shoal_model::age::{Gear, Mortality};
use shoal_model::{Curve, continuous};
use shoal_sampler::optimise::{Local, Objective, Stopping, minimise};

use crate::{Biology, Effort, Failure};

const YEARS: usize = 100;
/// Fishing mortality rises evenly for so many years, to so many times Fmsy.
const RAMP: (f64, f64) = (70.0, 1.5);

/// Each year's effort and log catch.
struct History(Vec<(f64, f64)>);

impl History {
    fn simulate(biology: &Biology, f_msy: f64, effort: Effort) -> Self {
        let (stock, ages) = (biology.stock(), biology.selectivity.len());
        let (gear, unfished) = (Gear::new(&[&biology.selectivity], &biology.weights), stock.unfished_spawning());
        let (mut numbers, mut mortality) = (vec![0.0; ages], Mortality::new(ages));
        stock.survivorship(0.0, &biology.selectivity, &mut numbers);
        let year = |year: usize| {
            let f = RAMP.1 * f_msy * (year as f64 / RAMP.0).min(1.0);
            gear.fish(&biology.natural_mortality, &numbers, &[f], &mut mortality);
            let (catch, recruits) = (f * gear.catch_per_f(0, &mortality), stock.recruits(&numbers, unfished));
            mortality.age(&mut numbers, recruits);
            let effective = || catch / f64::dot(&biology.weights.mid, &mortality.mean_numbers);
            (if effort == Effort::Nominal { f } else { effective() }, catch.ln())
        };
        Self((1..=YEARS).map(year).collect())
    }

    /// The residuals of log catch, at the logarithms of r, m, K and q.
    fn residuals<N: Number>(&self, [ln_r, ln_m, ln_k, ln_q]: [N; 4]) -> impl Iterator<Item = N> {
        let (curve, q) = (Curve::pella_tomlinson(ln_r.exp(), ln_m.exp()), ln_q.exp());
        self.0.iter().scan(N::constant(0.0), move |ln_depletion, &(effort, ln_catch)| {
            let flow = continuous::flow(&curve, *ln_depletion, q * effort);
            *ln_depletion = flow.ln_end;
            Some((q * effort * flow.mean).ln() + ln_k - ln_catch)
        })
    }
}

impl Objective for History {
    fn value(&mut self, point: &[f64]) -> f64 {
        self.residuals(std::array::from_fn(|i| point[i])).map(Number::square).sum()
    }

    fn local(&mut self, point: &[f64]) -> Local {
        let residuals: Vec<Dual<f64, 4>> =
            self.residuals(std::array::from_fn(|i| Dual::variable(point[i], i))).collect();
        let jacobian = DMatrix::from_fn(YEARS, 4, |year, i| residuals[year].slopes[i]);
        Local::least_squares(&DVector::from_fn(YEARS, |year, _| residuals[year].value), &jacobian)
    }
}

/// The fitted r, m, K and q. The fit has poor local optima, so it starts from Maunder's curve.
pub(crate) fn fit(biology: &Biology, f_msy: f64, effort: Effort) -> Result<[f64; 4], Failure> {
    let mut history = History::simulate(biology, f_msy, effort);
    let ([r, m], (first_effort, first_ln_catch)) = (biology.maunder(f_msy, effort.biomass())?, history.0[0]);
    let start = [r.ln(), m.ln(), first_ln_catch - first_effort.ln(), 0.0];
    let bounds = start.map(|x| (x - 7.0, x + 7.0));
    let found = minimise(&mut history, &start, &bounds, Stopping { tolerance: 1e-8, floor: 1e-6, iterations: 150 });
    let inside = |point: &[f64]| point.iter().zip(bounds).all(|(&x, (low, high))| low < x && x < high);
    let found = found.filter(|found| found.converged && inside(&found.point)).ok_or(Failure::NoFit)?;
    Ok(std::array::from_fn(|i| found.point[i].exp()))
}
