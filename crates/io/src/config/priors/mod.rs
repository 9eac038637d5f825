//! The `[priors]` table. Which keys are read depends on the model and the estimator.

mod curve;
mod errors;
mod joint;
mod reader;
mod resilience;
mod soft_bounds;
mod spict;
mod status;

use shoal_assess::spec::defaults::{self, jabba};
use shoal_assess::spec::{self, Prior};
use shoal_sampler::Progress;

use self::reader::PriorReader;
pub(super) use self::reader::Priors;
pub(super) use self::spict::read as for_spict;
use super::catch::Catches;
use super::keys::{priors, root};
use super::section::Section;
use super::setup::Setup;

/// `catches` is `None` if they have faults; the priors' own faults are still reported.
pub(super) fn read(top: &Section, setup: &Setup, catches: Option<&Catches>, progress: &dyn Progress) -> Priors {
    let mut reader = PriorReader { section: top.table(root::PRIORS), setup, priors: Priors::default() };
    curve::read(&mut reader, catches, progress);

    if setup.is_consers() {
        reader.set(spec::Key::InitialDepletion, Prior::Fixed(defaults::INITIAL_DEPLETION));
    } else {
        let preset = setup.jabbas(Prior::On(jabba::initial_depletion().into()));
        reader.set(spec::Key::InitialDepletion, reader.section.get_preset(priors::INITIAL_DEPLETION, preset));
    }
    errors::read(&mut reader);

    if setup.uses_priors() {
        let tables = reader.section.tables(priors::STATUS);
        reader.priors.status = tables.iter().filter_map(|table| status::read(table, catches)).collect();
        reader.priors.soft_bounds = soft_bounds::read(&reader.section.table(priors::SOFT_BOUNDS), setup);
    }
    reader.priors
}
