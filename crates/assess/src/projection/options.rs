//! The first year of each scenario, as ICES's table of annual catch scenarios gives it.

use super::plan::Scenario;
use super::stocks::ProjectedYear;
use crate::inputs::Specification;

/// What one scenario means for the first year that the advice governs. All are medians, and changes are shares.
#[derive(Clone, Debug)]
pub struct CatchOption {
    /// Its basis.
    pub scenario: Scenario,
    /// The catch that it advises.
    pub catch: f64,
    /// U/Umsy in that year.
    pub u_umsy: f64,
    /// Biomass at the start of the next.
    pub next_biomass: f64,
    /// B/Bmsy then.
    pub next_b_bmsy: f64,
    /// The change in biomass over the year.
    pub biomass_change: f64,
    /// The change from the last recorded catch, unless that is zero.
    pub catch_change: Option<f64>,
    /// The change from the previous advice, unless there is none or it is zero.
    pub advice_change: Option<f64>,
}

impl CatchOption {
    pub(super) fn new(scenario: &Scenario, year: &ProjectedYear, spec: &Specification, advised: Option<f64>) -> Self {
        let catch = year.advised_catch();
        let change_from = |earlier: Option<f64>| Some(catch / earlier.filter(|&earlier| earlier > 0.0)? - 1.0);
        let [_, _, u_umsy, _, _] = year.u_umsy;
        Self {
            scenario: scenario.clone(),
            catch,
            u_umsy,
            next_biomass: year.next.biomass,
            next_b_bmsy: year.next.b_bmsy,
            biomass_change: year.next.change,
            catch_change: change_from(Some(spec.recent_catch(1))),
            advice_change: change_from(advised),
        }
    }
}
