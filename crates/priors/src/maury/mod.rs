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

mod catches;
mod history;
mod misfit;

use shoal_sampler::optimise::{Stopping, minimise};

use crate::biology::Biology;
use crate::failure::Failure;
use crate::maunder::{self, PellaTomlinson};
use crate::options::Effort;
pub(crate) use history::History;
use misfit::{Misfit, SecondOrder, SumOfSquares};

/// One way to look for the least sum of squares.
struct Search {
    second_order: SecondOrder,
    /// How far each logarithm may stray from its start. A search that ends there has failed.
    reach: f64,
    iterations: usize,
}

/// This settles nearly every stock, in about six steps. One that leads it far or long is left to the next.
const QUICK: Search = Search { second_order: SecondOrder::Learnt, reach: 1.5, iterations: 25 };
/// Newton's method. Its reach is a factor of a thousand, and a fit that ends there has run away.
const THOROUGH: Search = Search { second_order: SecondOrder::Measured, reach: 7.0, iterations: 150 };

/// A search ends when a step promises to gain only this share of the sum of squares.
const TOLERANCE: f64 = 1e-8;
/// The history has no noise, so a good fit is nearly exact. A smaller sum of squares counts as this.
const FLOOR: f64 = 1e-6;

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
    let history = History::simulate(biology, f_msy, effort);

    let PellaTomlinson { r, m } = maunder::curve(biology, f_msy, effort.biomass())?;
    let start = [(r / m).ln(), m.ln(), 0.0];
    let best = QUICK.run(&history, start).or_else(|| THOROUGH.run(&history, start)).ok_or(Failure::NoFit)?;

    let years = history.ln_catches.iter().zip(&best.residuals);
    let catches = years.map(|(ln_catch, residual)| (ln_catch + residual.value).exp()).collect();
    Ok(Fit { curve: best.curve, k: best.ln_k.exp(), catches })
}

impl Search {
    /// `None` if it finds no minimum within its reach.
    fn run(&self, history: &History, start: [f64; 3]) -> Option<Misfit> {
        let bounds = start.map(|coordinate| (coordinate - self.reach, coordinate + self.reach));
        let stopping = Stopping { tolerance: TOLERANCE, floor: FLOOR, iterations: self.iterations };
        let mut sum_of_squares = SumOfSquares::new(history, self.second_order);
        let minimum = minimise(&mut sum_of_squares, &start, &bounds, stopping)?;

        let is_inside =
            minimum.point.iter().zip(bounds).all(|(&coordinate, (low, high))| low < coordinate && coordinate < high);
        (minimum.converged && is_inside).then(|| sum_of_squares.take_misfit(&minimum.point))
    }
}

#[test]
fn a_production_models_own_history_gives_it_back_from_near_and_from_far() {
    use shoal_model::{Curve, continuous};

    let mut history = History { efforts: Vec::new(), ln_catches: Vec::new() };
    let mut ln_depletion = 0.0;
    for year in 1..=100 {
        let f = 0.003 * f64::from(year.min(70));
        let flow = continuous::flow(&Curve::pella_tomlinson(0.3, 2.0), ln_depletion, f);
        ln_depletion = flow.ln_end;
        history.efforts.push(f);
        history.ln_catches.push((500.0 * f * flow.mean).ln());
    }

    let near = [0.2f64.ln(), 1.5f64.ln(), 0.2];
    let far = [0.15f64.ln(), 2f64.ln(), -QUICK.reach - 0.5];
    assert!(QUICK.run(&history, far).is_none());

    for best in [QUICK.run(&history, near).unwrap(), THOROUGH.run(&history, far).unwrap()] {
        assert!((best.curve.r - 0.3).abs() < 1e-5);
        assert!((best.curve.m - 2.0).abs() < 1e-5);
        assert!((best.ln_k - 500f64.ln()).abs() < 1e-5);
    }
}
