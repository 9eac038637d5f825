//! The life history of the ASPM, which is fixed but for natural mortality and steepness.

use shoal_assess::spec::{self, AgeStructure, Prior};

use super::aspm_options;
use super::biology::{Outline, constant_mortality};
use super::reader::LifeReader;
use crate::config::age_table::Ages;
use crate::config::keys::{life_history, model, priors, root};
use crate::config::section::{Section, WHOLE_TABLE};
use crate::config::selectivity::AtAge;
use crate::config::setup::Setup;
use crate::config::vpa;

pub(in crate::config) struct AspmBiology {
    pub structure: AgeStructure,
    /// The priors of natural mortality and steepness.
    pub priors: Vec<(spec::Key, Prior)>,
    pub at_age: AtAge,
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
    let ages = Ages { first: life.first_age, count: life.mortality_at_age.len() };
    let structure = AgeStructure {
        options: aspm_options::read(top, setup, ages, has_fixed_deviations)?,
        first_age: life.first_age,
        weights: life.biology(&[]).ok()?.weights,
        mortality_at_age: life.mortality_at_age,
        recruitment: life.recruitment,
        recruitment_weight: top.table(root::MODEL).get_if(has_fixed_deviations, model::RECRUITMENT_WEIGHT),
        initial_weight: top.table(root::MODEL).get_if(has_initial_prior, model::INITIAL_WEIGHT),
    };
    let estimated = vpa::read(top, ages, typical_mortality(&structure, &own_priors))?;
    Some(AspmBiology { structure, priors: own_priors, at_age: AtAge { ages, estimated } })
}

/// Natural mortality at age, with the median of its level if that is uncertain.
fn typical_mortality(structure: &AgeStructure, priors: &[(spec::Key, Prior)]) -> Vec<f64> {
    let level = match priors.iter().find(|(key, _)| *key != spec::Key::Steepness) {
        Some((_, Prior::Fixed(value))) => *value,
        Some((_, Prior::On(distribution))) => distribution.quantile(0.5),
        _ => 1.0,
    };
    structure.mortality_at_age.iter().map(|mortality| mortality * level).collect()
}
