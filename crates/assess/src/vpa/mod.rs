//! Selectivity from catch at age, by a separable virtual population analysis (Doubleday 1976; Pope and Shepherd 1982).
//!
//! Each fleet `g` has a level of fishing in each year, and a selectivity in each period:
//!
//! ```text
//! F(g, y, a) = f(g, y) s(g, period of y, a)        Z = M + Σ F
//! C(g, y, a) = F N (1 - exp(-Z)) / Z               N(y + 1, a + 1) = N exp(-Z), with a plus group
//! ```
//!
//! The logarithms of `f`, of `s`, of the first year's numbers and of each later year's recruits minimise the sum of
//! squared log residuals of the catches. All fleets are fitted together, since the fish that one takes are lost to
//! the others.
//!
//! Catches alone cannot tell a selectivity that falls with age from a higher mortality, nor a trend in fishing from one
//! in recruitment. Two assumptions settle that: one fleet selects all older fish alike, and the last year's F is known.

mod squares;
mod unknowns;

use shoal_sampler::optimise::{Stopping, minimise};

use crate::error::Infeasible;
use crate::inputs::Selectivity;
use squares::Squares;
use unknowns::Unknowns;

/// The search holds a dense matrix with a column for each unknown, and factors its square at every step.
const MOST_UNKNOWNS: usize = 800;
/// Gauss-Newton steps creep at the end where the residuals are large, and selectivity needs few digits.
const STOPPING: Stopping = Stopping { tolerance: 1e-9, floor: 1e-6, iterations: 500 };
/// How far each logarithm may stray from its start: a factor of 500 million.
const SEARCH_REACH: f64 = 20.0;

/// Catch at age, and what is assumed of it. Fleets, years and ages are counted from 0.
#[derive(Clone, Debug)]
pub struct SeparableVpa {
    /// The year of the first catches.
    pub first_year: i32,
    /// In numbers, by fleet, year and age. A catch of 0 has no logarithm, and is not fitted.
    pub catch: Vec<Vec<Vec<f64>>>,
    /// At each age.
    pub natural_mortality: Vec<f64>,
    /// The first year of each period of selectivity, rising from 0.
    pub period_starts: Vec<usize>,
    /// The fleet that selects all older fish alike.
    pub flat_fleet: usize,
    /// The age from which it does.
    pub flat_from: usize,
    /// The fishing mortality of all fleets on that age, in the last year.
    pub terminal_f: f64,
}

/// What a separable VPA finds.
#[derive(Clone, Debug)]
pub struct Selectivities {
    /// Each fleet's, with a block for each period in which it fishes, and a greatest value of 1 in each.
    pub of_fleets: Vec<Selectivity>,
    /// The root mean square of the log residuals.
    pub rmse: f64,
}

impl SeparableVpa {
    /// Fits the catches.
    ///
    /// # Panics
    ///
    /// If a fleet lacks a year or an age, or if `flat_fleet` or `flat_from` is none of them.
    pub fn fit(&self) -> Result<Selectivities, Infeasible> {
        let unknowns = Unknowns::new(self)?;
        let count = unknowns.start.len();
        if count > MOST_UNKNOWNS {
            let problem = format!("the VPA has {count} unknowns, and can take {MOST_UNKNOWNS}");
            return Err(Infeasible::new(problem, "use fewer periods, or pool fleets that catch the same ages"));
        }
        let observations = self.catch.iter().flatten().flatten().filter(|&&catch| catch > 0.0).count();
        if observations <= count {
            let problem = format!("the VPA has {count} unknowns, and only {observations} catches above 0");
            return Err(Infeasible::new(problem, "give more years or ages, or use fewer periods"));
        }

        let bounds: Vec<_> = unknowns.start.iter().map(|start| (start - SEARCH_REACH, start + SEARCH_REACH)).collect();
        let mut squares = Squares { vpa: self, unknowns: &unknowns };
        let found = minimise(&mut squares, &unknowns.start, &bounds, STOPPING);
        let Some(minimum) = found.filter(|minimum| minimum.converged) else {
            let remedy = "check the catches and natural mortality, or try another `terminal_f` or fewer periods";
            return Err(Infeasible::new("the VPA finds no best fit to the catch at age", remedy));
        };

        let of_fleets = (0..self.catch.len()).map(|fleet| self.selectivity(&unknowns, fleet, &minimum.point));
        Ok(Selectivities { of_fleets: of_fleets.collect(), rmse: (minimum.value / observations as f64).sqrt() })
    }

    fn selectivity(&self, unknowns: &Unknowns, fleet: usize, point: &[f64]) -> Selectivity {
        let mut blocks = Vec::new();
        for (&start, at_age) in self.period_starts.iter().zip(&unknowns.selectivities[fleet]) {
            let values: Vec<f64> = at_age.iter().map(|factor| factor.value(point)).collect();
            let greatest = values.iter().copied().fold(0.0, f64::max);
            if greatest > 0.0 {
                blocks.push((self.first_year + start as i32, values.iter().map(|value| value / greatest).collect()));
            }
        }
        Selectivity(blocks)
    }
}
