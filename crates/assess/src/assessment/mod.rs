//! Inputs that have passed the rules, and so can be estimated.

mod extensions;
mod plausibility;
mod rules;
mod spict_rules;

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::error::Invalid;
use crate::inputs::{Model, Specification};
use crate::system::System;

/// One stock's data, model and priors, checked and complete. It reads as its [`Specification`], and is cheap to clone.
#[derive(Clone)]
pub struct Assessment {
    system: Arc<System>,
}

/// What the rules say of an assessment under one estimator.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Review {
    /// Reasons not to go on.
    pub errors: Vec<Invalid>,
    /// What is legal, but may not be what the user meant.
    pub warnings: Vec<String>,
}

impl Assessment {
    /// Checks the inputs, and gives every rule that they break.
    pub fn new(spec: Specification) -> Result<Self, Vec<Invalid>> {
        let mut broken = rules::of_data(&spec);
        if let Model::Spict(spict) = &spec.model {
            broken.extend(spict_rules::errors(spict, &spec));
        }
        if !broken.is_empty() {
            return Err(broken);
        }

        broken.extend(rules::of_model(&spec));
        broken.extend(extensions::errors(&spec));
        broken.extend(plausibility::errors(&spec));
        match Self::derived(spec) {
            Ok(assessment) if broken.is_empty() => return Ok(assessment),
            Ok(_) => {}
            Err(missing) => broken.push(missing),
        }
        Err(broken)
    }

    /// Inputs that were made from a checked assessment, such as a peel. They can only fail by what they have lost.
    pub(crate) fn derived(spec: Specification) -> Result<Self, Invalid> {
        System::new(spec).map(Self::from)
    }

    /// Values that are legal, but far more often slips.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = plausibility::warnings(self);
        warnings.extend(extensions::warnings(&self.system));
        if let Model::Spict(spict) = &self.model {
            warnings.extend(spict_rules::warnings(spict, self));
        }
        warnings
    }

    /// A further warning, which holds only if the priors of r and m were made from a life history.
    pub fn life_history_warning(&self) -> Option<String> {
        plausibility::life_history_warning(self)
    }

    /// Whether the assessment has a posterior, and still has data after so many peels.
    pub fn review_for_posterior(&self, peels: usize) -> Review {
        let mut errors = rules::of_posterior(self, peels);
        if let Model::Spict(spict) = &self.model {
            errors.extend(spict_rules::of_posterior(spict, self));
        }
        Review { errors, warnings: rules::lack_of_data(self).into_iter().collect() }
    }

    /// The time of the status that is reported, in decimal years. In the yearly models it is the start of the last year.
    pub fn status_time(&self) -> f64 {
        match self.system.model.as_spict() {
            Some(model) => model.structure.grid.time_of(model.structure.current_node),
            None => f64::from(self.last_year()),
        }
    }

    /// That time as it is written: a year, or in SPiCT's model a decimal year, as SPiCT prints it.
    pub fn status_date(&self) -> String {
        let decimals = if self.system.model.as_spict().is_some() { 2 } else { 0 };
        format!("{:.decimals$}", self.status_time())
    }

    /// A copy of its inputs, to be changed and checked again.
    pub fn to_specification(&self) -> Specification {
        self.system.layout.spec.clone()
    }

    pub(crate) fn system(&self) -> &System {
        &self.system
    }
}

impl From<System> for Assessment {
    fn from(system: System) -> Self {
        Self { system: Arc::new(system) }
    }
}

impl Deref for Assessment {
    type Target = Specification;

    fn deref(&self) -> &Specification {
        &self.system.layout.spec
    }
}

impl fmt::Debug for Assessment {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.deref().fmt(formatter)
    }
}

impl Serialize for Assessment {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.deref().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Assessment {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::new(Specification::deserialize(deserializer)?).map_err(|broken| {
            let reasons: Vec<String> = broken.iter().map(Invalid::to_string).collect();
            serde::de::Error::custom(reasons.join("; "))
        })
    }
}
