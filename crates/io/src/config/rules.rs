//! Gives the findings of the scientific rules their places in the config.

use shoal_assess::Invalid;
use shoal_assess::spec::{Assessment, Review, Specification};

use super::section::Section;

/// `None` if the inputs break a rule, which is then reported.
pub(super) fn checked(root: &Section, inputs: Specification) -> Option<Assessment> {
    let spec = Assessment::new(inputs).map_err(|broken| refuse(root, broken)).ok()?;
    for warning in spec.warnings() {
        root.warn(warning);
    }

    // Only the config says where a joint prior came from.
    let from_life_history = root.table("priors").peek("r_m").is_some_and(|joint| joint.get("dist").is_none());
    if from_life_history {
        spec.life_history_warning().into_iter().for_each(|warning| root.warn(warning));
    }
    Some(spec)
}

pub(super) fn report(root: &Section, review: Review) {
    refuse(root, review.errors);
    for warning in review.warnings {
        root.warn(warning);
    }
}

fn refuse(root: &Section, broken: Vec<Invalid>) {
    for invalid in broken {
        match invalid.key.split_once('.') {
            Some((table, key)) => root.table(table).fail(key, invalid.problem, invalid.remedy),
            None => root.fail(&invalid.key, invalid.problem, invalid.remedy),
        }
    }
}
