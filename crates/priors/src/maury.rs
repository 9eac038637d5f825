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

    /// The residuals of log catch, and the `ln K` that makes them least.
    fn residuals<N: Number>(&self, point: [N; 3]) -> (Vec<N>, N) {
        let [r, m, q] = parameters(point);
        let (curve, mut ln_depletion) = (Curve::pella_tomlinson(r, m), N::constant(0.0));
        let year = |&(effort, ln_catch): &(f64, f64)| {
            let flow = continuous::flow(&curve, ln_depletion, q * effort);
            ln_depletion = flow.ln_end;
            (q * effort * flow.mean).ln() - ln_catch
        };
        let mut residuals: Vec<N> = self.0.iter().map(year).collect();
        let ln_k = N::dot(&[-1.0 / YEARS as f64; YEARS], &residuals);
        residuals.iter_mut().for_each(|residual| *residual += ln_k);
        (residuals, ln_k)
    }

    fn squares<N: Number>(&self, point: [N; 3]) -> N {
        self.residuals(point).0.into_iter().fold(N::constant(0.0), |sum, residual| sum + residual.square())
    }
}

/// r, m and q, from the logarithms of the effort at MSY, of m and of q. The history fixes the first well, so the
/// search need not creep along a ridge.
fn parameters<N: Number>([ln_effort, ln_m, ln_q]: [N; 3]) -> [N; 3] {
    [(ln_effort + ln_m + ln_q).exp(), ln_m.exp(), ln_q.exp()]
}

impl Objective for History {
    fn value(&mut self, point: &[f64]) -> f64 {
        self.squares(std::array::from_fn(|i| point[i]))
    }

    /// With the exact Hessian. Near `m = 1` the residuals bend so much that Gauss-Newton steps circle the minimum.
    fn local(&mut self, point: &[f64]) -> Local {
        let sum: Dual<Dual<f64, 3>, 3> =
            self.squares(std::array::from_fn(|i| Dual::variable(Dual::variable(point[i], i), i)));
        Local {
            value: sum.plain(),
            gradient: DVector::from_column_slice(&sum.value.slopes),
            curvature: Some(DMatrix::from_fn(3, 3, |i, j| sum.slopes[i].slopes[j])),
        }
    }
}

/// The fitted r, m, K and q. The fit has poor local optima, so it starts from Maunder's curve.
pub(crate) fn fit(biology: &Biology, f_msy: f64, effort: Effort) -> Result<[f64; 4], Failure> {
    let mut history = History::simulate(biology, f_msy, effort);
    let [r, m] = biology.maunder(f_msy, effort.biomass())?;
    let start = [(r / m).ln(), m.ln(), 0.0];
    let bounds = start.map(|x| (x - 7.0, x + 7.0));
    let found = minimise(&mut history, &start, &bounds, Stopping { tolerance: 1e-8, floor: 1e-6, iterations: 150 });
    let inside = |point: &[f64]| point.iter().zip(bounds).all(|(&x, (low, high))| low < x && x < high);
    let found = found.filter(|found| found.converged && inside(&found.point)).ok_or(Failure::NoFit)?;
    let point = std::array::from_fn(|i| found.point[i]);
    let [r, m, q] = parameters(point);
    Ok([r, m, history.residuals(point).1.exp(), q])
}
