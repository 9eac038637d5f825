//! The priors of each model's process errors.

use shoal_assess::spec::defaults::{self, jabba};
use shoal_assess::spec::{self, Prior};

use super::reader::PriorReader;
use crate::config::keys::{NO_ERROR, priors};
use crate::config::model::ModelChoice;

pub(super) fn read(reader: &mut PriorReader) {
    match reader.setup.model {
        ModelChoice::Production { .. } => read_process_error(reader),
        ModelChoice::Procean { .. } => {
            allow_no_process_error(reader);
            for key in [priors::Q_WALK_SD, priors::K_WALK_SD, priors::EFFORT_SD] {
                if is_usable(reader, key.name) {
                    reader.read(key);
                }
            }
        }
        ModelChoice::Aspm => {
            allow_no_process_error(reader);
            read_recruitment_error(reader);
        }
        // Its priors have a reader of their own.
        ModelChoice::Spict { .. } => {}
    }
}

/// Estimators that sum residuals have no variances, so under them an error must be absent or 0.
fn is_usable(reader: &PriorReader, key: &str) -> bool {
    reader.setup.has_variances() || !reader.section.has(key) || reader.section.is_zero(key)
}

/// A `process_sd` of 0 is true of a model that has none, and lets one config serve several models.
fn allow_no_process_error(reader: &PriorReader) {
    if reader.section.is_zero(priors::PROCESS_SD) {
        reader.section.take(priors::PROCESS_SD);
    }
}

fn read_process_error(reader: &mut PriorReader) {
    let is_usable = is_usable(reader, priors::PROCESS_SD.name) && is_usable(reader, priors::PROCESS_VARIANCE.name);
    if !is_usable || reader.setup.is_consers() {
        return;
    }

    let section = &reader.section;
    let prior = match section.spread(priors::PROCESS_SD, priors::PROCESS_VARIANCE) {
        Some(given) => given,
        None if reader.setup.follows_jabba() => {
            section.assume(priors::PROCESS_VARIANCE, Prior::OnVariance(jabba::PROCESS_VARIANCE.into()))
        }
        None if reader.setup.is_fit() => section.assume(priors::PROCESS_SD, Prior::Fixed(NO_ERROR)),
        None => section.assume(priors::PROCESS_VARIANCE, Prior::OnVariance(defaults::PROCESS_VARIANCE.into())),
    };
    reader.set(spec::Key::ProcessSd, prior);

    reader.read_if_given(priors::EARLY_PROCESS_SD);
    if let Some(rho) = reader.section.get(priors::PROCESS_RHO).filter(|rho| !rho.is_zero()) {
        reader.set(spec::Key::ProcessRho, rho);
    }
}

fn read_recruitment_error(reader: &mut PriorReader) {
    if is_usable(reader, priors::RECRUITMENT_SD.name) {
        reader.read(priors::RECRUITMENT_SD);
    }

    // With no deviations, there is nothing to correlate.
    let has_deviations = reader.priors.named.get(&spec::Key::RecruitmentSd).is_some_and(|sd| !sd.is_zero());
    let rho = priors::RECRUITMENT_RHO;
    if has_deviations || !reader.section.has(rho) || reader.section.is_zero(rho) {
        reader.read(rho);
    }
}
