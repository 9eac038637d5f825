//! What is kept of a posterior that was sampled for comparison.

use shoal_sampler::statistics::Quantiles;

use crate::coverage::Coverage;
use crate::layout::Label;
use crate::posterior::{Posterior, Trajectory, Variable};
use crate::quantity::Quantity;

/// The trajectories that refits keep.
pub(super) const FOLLOWED: [Quantity; 4] =
    [Quantity::Biomass, Quantity::HarvestRate, Quantity::BOverBmsy, Quantity::UOverUmsy];

/// The variables whose draws they keep.
const HEADLINES: [Quantity; 3] = [Quantity::BOverBmsy, Quantity::UOverUmsy, Quantity::Msy];

pub(super) fn is_followed(label: &Label) -> bool {
    label.is_year_of(&FOLLOWED)
}

/// NaN if there are no quantiles.
pub(super) fn median_of(quantiles: Option<Quantiles>) -> f64 {
    quantiles.map_or(f64::NAN, |[_, _, median, _, _]| median)
}

/// The summaries of a posterior that was sampled for comparison.
#[derive(Clone, Debug)]
pub struct Refit {
    /// What sets it apart, such as `without survey`.
    pub name: String,
    /// If not, whatever is made of it is in doubt.
    pub converged: bool,
    /// The quantiles of its variables, by name.
    pub variables: Vec<(String, Quantiles)>,
    /// Its B, U, B/Bmsy and U/Umsy.
    pub trajectories: Vec<Trajectory<Quantiles>>,
    pub(super) headlines: Vec<Variable>,
}

impl Refit {
    pub(super) fn new(name: String, posterior: &Posterior) -> Self {
        let trajectories = posterior.trajectories_of(is_followed, Coverage::USUAL);
        Self { trajectories, ..Self::of_variables(name, posterior.converged, &posterior.variables) }
    }

    /// With no trajectories.
    pub(super) fn of_variables(name: String, converged: bool, variables: &[Variable]) -> Self {
        let is_headline = |variable: &&Variable| HEADLINES.iter().any(|quantity| variable.name == *quantity);
        Self {
            name,
            converged,
            variables: variables.iter().map(|variable| (variable.name.clone(), variable.summary.quantiles)).collect(),
            trajectories: Vec::new(),
            headlines: variables.iter().filter(is_headline).cloned().collect(),
        }
    }

    /// The draws of B/Bmsy, U/Umsy or MSY.
    pub fn headline(&self, quantity: Quantity) -> Option<&Variable> {
        self.headlines.iter().find(|variable| variable.name == quantity)
    }

    /// The quantiles of one variable.
    pub fn quantiles(&self, name: impl AsRef<str>) -> Option<Quantiles> {
        self.variables.iter().find(|(own, _)| own == name.as_ref()).map(|&(_, quantiles)| quantiles)
    }

    pub(super) fn quantiles_in(&self, quantity: Quantity, year: i32) -> Option<Quantiles> {
        self.trajectories.iter().find(|trajectory| trajectory.name == quantity)?.in_year(year).copied()
    }
}
