//! The acceptance checklist: a Bayesian counterpart of the one in SPiCT's guidelines (Mildenberger and others), with the
//! hindcast of Carvalho and others (2021) and the effect of each index.

mod item;
mod of_draws;
mod of_refits;
mod of_spict;
#[cfg(test)]
mod tests;

pub use item::Item;
pub use of_draws::{ACCEPTED_PPP, random_residuals};
pub use of_refits::ACCEPTED_RHO;
pub(super) use of_refits::Refits;
pub(super) use of_spict::checklist as checklist_of_spict;

use crate::fit::spict::Estimated;
use crate::fit::{Estimate, Fit};
use crate::posterior::{Posterior, Variable};
use crate::quantity::Quantity;
use crate::score::Score;

/// All that the items are judged on.
pub(super) struct Evidence<'a> {
    pub converged: bool,
    pub variables: &'a [Variable],
    pub scores: &'a [Score],
    /// `None` without `[diagnostics]`.
    pub refits: Option<Refits<'a>>,
}

impl Evidence<'_> {
    pub fn checklist(&self) -> Vec<Item> {
        let refits = self.refits.as_ref();
        vec![
            of_draws::convergence(self.converged, self.variables),
            of_draws::finite_summaries(self.variables),
            random_residuals(self.scores),
            of_refits::retrospective(self.scores, refits),
            of_draws::realistic_curve(self.variables),
            of_draws::known_status(self.variables),
            of_refits::independence_of_start(refits),
            of_refits::hindcast_skill(self.scores, refits),
            of_refits::independence_of_each_index(refits),
        ]
    }
}

/// The checklist of a posterior with no refits. The items that need them are not tested.
pub fn checklist_without_refits(posterior: &Posterior, scores: &[Score]) -> Vec<Item> {
    Evidence { converged: posterior.converged, variables: &posterior.variables, scores, refits: None }.checklist()
}

/// The checklist of a fit with no refits. SPiCT's model often converges where the data say next to nothing, so there the
/// width of status is judged too.
pub fn checklist_of_fit(fit: &Fit) -> Vec<Item> {
    let mut items = vec![random_residuals(&fit.scores)];
    if fit.spict.is_some() {
        let quantiles = |quantity| {
            let Some(Estimate { value, se, .. }) = fit.variable(quantity) else { return [f64::NAN; 5] };
            Estimated { value, se: se.unwrap_or(f64::NAN) }.lognormal_quantiles()
        };
        items.push(of_draws::curve_with_peak(quantiles(Quantity::BmsyOverK)));
        items.push(of_draws::status_within(item::STATUS.map(|(ratio, _)| quantiles(ratio))));
    }
    items
}
