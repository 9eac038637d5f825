//! Which parameters a sampler moves. Each one that it need not move makes it faster.

use shoal_sampler::{Distribution, Transform};

use crate::inputs::Prior;
use crate::layout::{Collapsed, Layout, Slot};

/// The bounds of a vague prior on q must lie this factor beyond its usual range. Nearer, they would turn away many draws.
const BOUND_CLEARANCE: f64 = 10.0;

/// A parameter that is a coordinate.
pub(super) struct Free {
    pub slot: Slot,
    /// From the real line onto its support.
    pub transform: Transform,
}

/// A catchability with a prior so wide that it is drawn as if flat but for a tilt. The weight then carries its real prior.
pub(super) struct Vague {
    pub q: Slot,
    pub prior: Distribution,
}

pub(super) struct Coordinates {
    pub free: Vec<Free>,
    /// The catchability whose *level*, `ln q + ln K`, is a coordinate though it could be collapsed. Given the level, an
    /// index pins the states, which are then nearly normal; the sampler learns how far the level itself is from normal.
    pub anchor: Option<Slot>,
    pub vague: Vec<Vague>,
}

impl Coordinates {
    /// Also changes which catchabilities of the layout are collapsed: none, unless the target can draw them.
    pub fn choose(layout: &mut Layout, is_guided: bool, draws_catchabilities: bool) -> Self {
        let vague = if draws_catchabilities { collapse_vague(layout) } else { Vec::new() };
        let Layout { parameters, observations, .. } = layout;

        // The index with the most observations pins the states best.
        let count = |&q: &Slot| observations.sharing_q(q).map(|series| series.range.len()).sum::<usize>();
        let is_of_biomass = |&q: &Slot| is_guided && observations.sharing_q(q).all(|series| series.sees.is_biomass());
        let anchor = observations.collapsed.iter().map(|collapsed| collapsed.q).filter(is_of_biomass).max_by_key(count);
        observations.collapsed.retain(|collapsed| draws_catchabilities && Some(collapsed.q) != anchor);

        let mut free = Vec::new();
        for slot in parameters.free().filter(|&slot| !observations.is_collapsed(slot)) {
            let support = parameters[slot].support();
            free.push(Free { slot, transform: Transform::onto(support.low, support.high) });
        }
        Self { free, anchor, vague }
    }

    /// The number of a parameter's coordinate, if it has one.
    pub fn of(&self, slot: Slot) -> Option<usize> {
        self.free.iter().position(|free| free.slot == slot)
    }
}

fn collapse_vague(layout: &mut Layout) -> Vec<Vague> {
    let Layout { parameters, observations, .. } = layout;
    let mut vague = Vec::new();
    for q in 0..parameters.len() {
        let parameter = &parameters[q];
        let (Prior::On(prior), Some(prior_slope)) = (parameter.prior, parameter.vague_q_slope()) else { continue };

        let support = parameter.support();
        let is_clear_of_bounds = support.low < parameter.usual.low / BOUND_CLEARANCE
            && support.high > parameter.usual.high * BOUND_CLEARANCE;
        if is_clear_of_bounds && observations.can_collapse(q, parameters) {
            vague.push(Vague { q, prior });
            parameters[q].prior = Prior::Flat;
            observations.collapsed.push(Collapsed { q, prior_slope });
        }
    }
    observations.collapsed.sort_unstable_by_key(|collapsed| collapsed.q);
    vague
}
