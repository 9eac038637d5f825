//! Gives the findings of the scientific rules their places in the config.

use shoal_assess::Invalid;
use shoal_assess::spec::{Assessment, Review, Specification};

use super::keys::{joint, priors, root};
use super::section::Section;

/// `None` if the inputs break a rule, which is then reported.
pub(super) fn checked(top: &Section, inputs: Specification) -> Option<Assessment> {
    let spec = Assessment::new(inputs).map_err(|broken| refuse(top, broken)).ok()?;
    for warning in spec.warnings() {
        top.warn(warning);
    }

    // Only the config says where a joint prior came from.
    let from_life_history =
        top.table(root::PRIORS).peek(priors::R_M).is_some_and(|table| table.get(joint::DIST.name).is_none());
    if from_life_history {
        spec.life_history_warning().into_iter().for_each(|warning| top.warn(warning));
    }
    Some(spec)
}

pub(super) fn report(top: &Section, review: Review) {
    refuse(top, review.errors);
    for warning in review.warnings {
        top.warn(warning);
    }
}

fn refuse(top: &Section, broken: Vec<Invalid>) {
    for invalid in broken {
        match invalid.key.split_once('.') {
            Some((table, key)) => top.table(table).fail(key, invalid.problem, invalid.remedy),
            None => top.fail(&invalid.key, invalid.problem, invalid.remedy),
        }
    }
}
