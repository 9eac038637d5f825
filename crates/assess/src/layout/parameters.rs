//! The list of an assessment's parameters.

use std::ops::{Deref, DerefMut};

use super::parameter::{Owner, Parameter, Slot};
use crate::error::Invalid;
use crate::inputs::{Key, Prior, Shared, SoftBounds, Specification};
use crate::quantity::{Bounds, Quantity};

/// Where a standard deviation on the log scale usually lies.
pub(super) const USUAL_SD: Bounds = Bounds::new(0.04, 0.3);

/// The model's own parameters in the order of their keys, then those of the series.
#[derive(Clone, Debug)]
pub(crate) struct Parameters {
    list: Vec<Parameter>,
}

impl Deref for Parameters {
    type Target = [Parameter];

    #[inline(always)]
    fn deref(&self) -> &[Parameter] {
        &self.list
    }
}

impl DerefMut for Parameters {
    fn deref_mut(&mut self) -> &mut [Parameter] {
        &mut self.list
    }
}

impl Parameters {
    /// The model's own parameters.
    pub(super) fn new(spec: &Specification) -> Self {
        let mut list = Vec::new();
        for (&key, &prior) in &spec.priors {
            let mut parameter = Parameter {
                name: key.variable().to_owned(),
                prior,
                quantity: key.quantity(),
                owner: Owner::Model(key),
                range: Bounds::ANY,
                usual: joint_margin(key, spec).unwrap_or_else(|| usual_range(key, spec)),
                log_prior_weight: None,
                soft_bound: None,
            };
            parameter.confine(key.quantity().bounds());
            list.push(parameter);
        }
        Self { list }
    }

    pub fn slot(&self, key: Key) -> Option<Slot> {
        self.iter().position(|parameter| parameter.key() == Some(key))
    }

    /// The slot of a parameter that the model cannot do without.
    pub fn required(&self, key: Key) -> Result<Slot, Invalid> {
        let missing = || Invalid::new(key.dotted(), "the model needs this", "give a number or a distribution");
        self.slot(key).ok_or_else(missing)
    }

    /// The slot of an error's standard deviation, unless that error is switched off.
    pub fn active(&self, key: Key) -> Option<Slot> {
        self.slot(key).filter(|&slot| !self[slot].prior.is_zero())
    }

    /// The parameter that sets the size of the stock.
    pub fn scale(&self) -> Option<Slot> {
        [Key::K, Key::VirginIndex, Key::Msy].into_iter().find_map(|key| self.slot(key))
    }

    /// The slots of the parameters that are estimated.
    pub fn free(&self) -> impl Iterator<Item = Slot> {
        (0..self.len()).filter(|&slot| self[slot].is_free())
    }

    /// The value of each fixed parameter, and `stand_in` for each of the others.
    pub fn fixed_values(&self, stand_in: f64) -> impl Iterator<Item = f64> {
        self.iter().map(move |parameter| parameter.prior.fixed().unwrap_or(stand_in))
    }

    /// The slot of a series' parameter, which is added unless its group has one already.
    pub fn share(&mut self, quantity: Quantity, series: &str, shared: Shared, usual: Bounds) -> Slot {
        let owner = Owner::Series(shared.group);
        if let Some(slot) = self.iter().position(|known| known.quantity == quantity && known.owner == owner) {
            return slot;
        }

        let mut parameter = Parameter {
            name: quantity.of_series(series),
            prior: shared.prior,
            quantity,
            owner,
            range: Bounds::ANY,
            usual,
            log_prior_weight: None,
            soft_bound: None,
        };
        parameter.confine(quantity.bounds());
        self.list.push(parameter);
        self.list.len() - 1
    }

    /// Gives each estimated parameter its soft bound. On a fixed one, a bound would only add a constant.
    pub(super) fn add_soft_bounds(&mut self, bounds: &SoftBounds) {
        for parameter in self.list.iter_mut().filter(|parameter| parameter.is_free()) {
            parameter.soft_bound = match parameter.quantity {
                Quantity::K => bounds.k,
                Quantity::ProcessSd => bounds.process_sd,
                Quantity::IndexSd => bounds.index_sd,
                _ => None,
            };
        }
    }

    pub fn fix(&mut self, slot: Slot, value: f64) {
        self[slot].prior = Prior::Fixed(value);
    }
}

/// One standard deviation each way in the joint prior of r and m, for those two.
fn joint_margin(key: Key, spec: &Specification) -> Option<Bounds> {
    let dimension = [Key::R, Key::M].iter().position(|&joint| joint == key)?;
    let (mean, sd) = spec.joint.as_ref()?.density()?.margin(dimension);
    Some(Bounds::new((mean - sd).exp(), (mean + sd).exp()))
}

/// The range that holds most assessed stocks. It is no prior: searches start in it, and where the user gives no bound,
/// a point estimate is sought only within a wide factor of it.
fn usual_range(key: Key, spec: &Specification) -> Bounds {
    let largest_catch = || spec.largest_catch().max(f64::MIN_POSITIVE);
    let largest_index = || match spec.indices.first() {
        Some(index) => index.observations.iter().map(|seen| seen.value).fold(0.0, f64::max),
        None => 1.0,
    };

    match key {
        Key::R => Bounds::new(0.1, 0.9),
        Key::Umsy => Bounds::new(0.05, 0.45),
        Key::MsyK => Bounds::new(0.02, 0.2),
        Key::Msy => Bounds::new(0.3, 1.5).times(largest_catch()),
        Key::Resilience => Bounds::new(1.0, 10.0),
        Key::M => Bounds::new(0.8, 3.0),
        Key::BmsyK => Bounds::new(0.3, 0.55),
        Key::K => Bounds::new(3.0, 25.0).times(largest_catch()),
        Key::VirginIndex => Bounds::new(0.8, 2.0).times(largest_index()),
        Key::Steepness => Bounds::new(0.5, 0.9),
        Key::NaturalMortality => Bounds::new(0.1, 0.5),
        Key::MortalityScale => Bounds::new(0.7, 1.4),
        Key::InitialDepletion => Bounds::new(0.5, 1.0),
        Key::FSd => Bounds::new(0.1, 0.5),
        Key::ProductivitySd => Bounds::new(0.02, 0.2),
        Key::ProductivityReversion => Bounds::new(0.01, 0.3),
        Key::CovariateEffect => Bounds::new(-0.3, 0.3),
        Key::RobustShare => Bounds::new(0.92, 0.98),
        Key::RobustFactor => Bounds::new(7.5, 30.0),
        Key::RecruitmentRho | Key::ProcessRho => Bounds::new(-0.3, 0.5),
        Key::ProcessSd | Key::EarlyProcessSd | Key::QWalkSd | Key::KWalkSd | Key::EffortSd | Key::RecruitmentSd => {
            USUAL_SD
        }
    }
}
