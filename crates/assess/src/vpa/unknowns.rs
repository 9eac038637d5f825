//! Where each unknown of the VPA has its place, and where its search starts.

use std::ops::Range;

use super::SeparableVpa;
use crate::error::Infeasible;

/// A level of fishing, or a selectivity.
#[derive(Clone, Copy)]
pub(super) enum Factor {
    /// Nothing was caught.
    Zero,
    /// The selectivity against which the others of its fleet and period are measured.
    One,
    /// Its logarithm is the unknown at this place.
    At(usize),
}

impl Factor {
    pub fn value(self, point: &[f64]) -> f64 {
        match self {
            Self::Zero => 0.0,
            Self::One => 1.0,
            Self::At(place) => point[place].exp(),
        }
    }
}

/// The first unknowns are the log numbers: the first year's at each age, then the recruits of each later year.
pub(super) struct Unknowns {
    /// By fleet and year.
    pub levels: Vec<Vec<Factor>>,
    /// By fleet, period and age.
    pub selectivities: Vec<Vec<Vec<Factor>>>,
    /// The starting value of each.
    pub start: Vec<f64>,
}

impl Unknowns {
    /// The search starts from a steady stock, of which the fleets take the terminal F at every age.
    pub fn new(vpa: &SeparableVpa) -> Result<Self, Infeasible> {
        let years = vpa.catch[0].len();
        let mut unknowns = Self { levels: Vec::new(), selectivities: Vec::new(), start: steady_numbers(vpa, years) };

        let fleet_f = vpa.terminal_f / vpa.catch.len() as f64;
        for (fleet, by_year) in vpa.catch.iter().enumerate() {
            let is_fished = |at_age: &Vec<f64>| at_age.iter().any(|&catch| catch > 0.0);
            let levels = by_year.iter().map(|at_age| unknowns.add_if(is_fished(at_age), fleet_f)).collect();
            unknowns.levels.push(levels);

            let ends = vpa.period_starts.iter().skip(1).chain([&years]);
            let periods = vpa.period_starts.iter().zip(ends);
            let by_period = periods.map(|(&start, &end)| unknowns.add_selectivity(vpa, fleet, start..end));
            let by_period = by_period.collect::<Result<_, _>>()?;
            unknowns.selectivities.push(by_period);
        }

        if vpa.catch.iter().all(|by_year| by_year[years - 1][vpa.flat_from] <= 0.0) {
            let problem = "no fleet catches the age `flat_from` in the last year, so it has no terminal F";
            return Err(Infeasible::new(problem, "choose another age, or leave that year out of the table"));
        }
        Ok(unknowns)
    }

    fn add_if(&mut self, is_caught: bool, start: f64) -> Factor {
        if !is_caught {
            return Factor::Zero;
        }
        self.start.push(start.ln());
        Factor::At(self.start.len() - 1)
    }

    /// The selectivity is 1 on the flat ages of the flat fleet, and on the most caught age of any other.
    fn add_selectivity(
        &mut self,
        vpa: &SeparableVpa,
        fleet: usize,
        years: Range<usize>,
    ) -> Result<Vec<Factor>, Infeasible> {
        let ages = vpa.natural_mortality.len();
        let caught_at = |age: usize| vpa.catch[fleet][years.clone()].iter().map(|at_age| at_age[age]).sum::<f64>();
        let caught: Vec<f64> = (0..ages).map(caught_at).collect();

        let mut fully_selected = vpa.flat_from..ages;
        if fleet != vpa.flat_fleet {
            let most = (0..ages).max_by(|&a, &b| caught[a].total_cmp(&caught[b])).unwrap_or(0);
            // A fleet that catches nothing in the period selects no age.
            fully_selected = if caught[most] > 0.0 { most..most + 1 } else { 0..0 };
        } else if caught[vpa.flat_from..].iter().filter(|&&catch| catch > 0.0).count() < 2 {
            let year = vpa.first_year + years.start as i32;
            let problem = format!("in the period from {year}, the flat fleet catches fewer than two of its flat ages");
            return Err(Infeasible::new(problem, "choose another `flat_fleet`, a lower `flat_from` or longer periods"));
        }

        let factor =
            |age| if fully_selected.contains(&age) { Factor::One } else { self.add_if(caught[age] > 0.0, 1.0) };
        Ok((0..ages).map(factor).collect())
    }
}

/// The log numbers of a steady stock whose yearly catch under the terminal F is the mean of the table's.
fn steady_numbers(vpa: &SeparableVpa, years: usize) -> Vec<f64> {
    let mean_catch = vpa.catch.iter().flatten().flatten().sum::<f64>() / years as f64;
    let share_caught = vpa.terminal_f / (vpa.terminal_f + vpa.natural_mortality[0]);
    let ln_recruits = (mean_catch / share_caught).ln();

    let mut ln_numbers = Vec::new();
    let mut ln_alive = ln_recruits;
    for mortality in &vpa.natural_mortality {
        ln_numbers.push(ln_alive);
        ln_alive -= mortality + vpa.terminal_f;
    }
    ln_numbers.extend(std::iter::repeat_n(ln_recruits, years - 1));
    ln_numbers
}
