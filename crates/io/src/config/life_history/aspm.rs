//! The life history of the ASPM, which is fixed but for natural mortality and steepness.

use shoal_assess::spec::{self, AgeStructure, Prior};

use super::biology::{Outline, constant_mortality};
use super::reader::LifeReader;
use crate::config::age_table::Ages;
use crate::config::keys::{life_history, model, priors, root};
use crate::config::section::{Section, WHOLE_TABLE};
use crate::config::setup::Setup;

pub(in crate::config) struct AspmBiology {
    pub structure: AgeStructure,
    /// The priors of natural mortality and steepness.
    pub priors: Vec<(spec::Key, Prior)>,
}

impl AspmBiology {
    pub fn ages(&self) -> Ages {
        Ages { first: self.structure.first_age, count: self.structure.mortality_at_age.len() }
    }
}

pub(in crate::config) fn for_aspm(top: &Section, setup: &Setup) -> Option<AspmBiology> {
    let reader = LifeReader::open(top)?;
    let section = &reader.section;
    let Outline { life, has_mortality_by_age, steepness } = reader.outline()?;

    let mut own_priors = Vec::new();
    if !has_mortality_by_age {
        own_priors.push((spec::Key::NaturalMortality, section.get(constant_mortality())?));
    } else if section.has(life_history::MORTALITY_SCALE) {
        own_priors.push((spec::Key::MortalityScale, section.get(life_history::MORTALITY_SCALE)));
    }
    let is_estimated = setup.is_fit() && !section.has(steepness);
    let steepness = if is_estimated { section.assume(steepness, Prior::Flat) } else { section.get(steepness)? };
    own_priors.push((spec::Key::Steepness, steepness));

    if let Some(input) = reader.inputs.borrow().first() {
        let remedy = "give it as a number; only natural mortality and steepness may be distributions here";
        return section.refuse(WHOLE_TABLE, format!("the ASPM cannot estimate `{}`", input.name), remedy);
    }
    reader.require_possible(&life)?;

    // A weight is read only where the term that it multiplies is in the model.
    let given_number = |key: &str| top.table(root::PRIORS).peek(key).map(|node| node.number());
    let has_fixed_deviations = given_number(priors::RECRUITMENT_SD.name).flatten().is_some_and(|sd| sd > 0.0);
    let has_initial_prior = setup.uses_priors() && given_number(priors::INITIAL_DEPLETION.name) == Some(None);
    let structure = AgeStructure {
        first_age: life.first_age,
        weights: life.biology(&[]).ok()?.weights,
        mortality_at_age: life.mortality_at_age,
        recruitment: life.recruitment,
        recruitment_weight: top.table(root::MODEL).get_if(has_fixed_deviations, model::RECRUITMENT_WEIGHT),
        initial_weight: top.table(root::MODEL).get_if(has_initial_prior, model::INITIAL_WEIGHT),
    };
    Some(AspmBiology { structure, priors: own_priors })
}
