//! Gathers the priors of the model's own parameters.

use std::collections::BTreeMap;

use shoal_assess::spec::{self, Prior, SoftBounds, SpictPriors, StatusPrior};
use shoal_priors::JointPrior;
use shoal_sampler::Mixture;

use crate::config::key::{Defaulted, Key};
use crate::config::parameter::OfModel;
use crate::config::section::Section;
use crate::config::setup::Setup;

#[derive(Default)]
pub(in crate::config) struct Priors {
    pub named: BTreeMap<spec::Key, Prior>,
    pub joint: Option<JointPrior>,
    pub status: Vec<StatusPrior>,
    pub soft_bounds: SoftBounds,
    /// Those of SPiCT's priors that belong to no single parameter.
    pub spict: SpictPriors,
}

impl Priors {
    /// The density of `(ln r, ln m)`, unless the joint prior is absent or one point.
    pub fn mixture(&self) -> Option<Mixture> {
        match self.joint.as_ref()? {
            JointPrior::Density(mixture, _) => Some(mixture.clone()),
            JointPrior::Point { .. } => None,
        }
    }
}

pub(super) struct PriorReader<'a> {
    pub section: Section<'a>,
    pub setup: &'a Setup,
    pub priors: Priors,
}

impl PriorReader<'_> {
    pub fn set(&mut self, parameter: spec::Key, prior: Prior) {
        self.priors.named.insert(parameter, prior);
    }

    pub fn read(&mut self, key: Defaulted<OfModel>) {
        self.set(key.kind.parameter, self.section.get(key));
    }

    pub fn read_or(&mut self, key: Key<OfModel>, default: Prior) {
        self.set(key.kind.parameter, self.section.get_or(key, default));
    }

    pub fn read_if_given(&mut self, key: Key<OfModel>) {
        if let Some(prior) = self.section.get(key) {
            self.set(key.kind.parameter, prior);
        }
    }

    /// Reads a parameter that `fit` estimates if it is left out, and that `run` must be given.
    pub fn read_needed(&mut self, key: Key<OfModel>, advice: &str) {
        if self.section.has(key) || self.setup.is_fit() {
            self.set(key.kind.parameter, self.section.get_or(key, Prior::Flat));
        } else {
            let remedy = format!("give a number or a distribution: {advice}");
            self.section.fail(key, "this has no prior, and there is no safe default", remedy);
        }
    }
}
