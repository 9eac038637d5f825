//! The `[priors.soft_bounds]` table.

use shoal_assess::spec::defaults::jabba;
use shoal_assess::spec::{SoftBound, SoftBounds};

use crate::config::key::Key;
use crate::config::keys::soft_bounds::{B_K, INDEX_SD, K, PROCESS_SD};
use crate::config::kinds::{List, Number};
use crate::config::section::Section;
use crate::config::setup::Setup;

pub(super) fn read(section: &Section, setup: &Setup) -> SoftBounds {
    let preset = setup.jabbas(jabba::SOFT_BOUNDS).unwrap_or_default();
    SoftBounds {
        depletion: bound(section, B_K, preset.depletion),
        k: bound(section, K, preset.k),
        process_sd: bound(section, PROCESS_SD, preset.process_sd),
        index_sd: bound(section, INDEX_SD, preset.index_sd),
    }
}

fn bound(section: &Section, key: Key<List<Number>>, preset: Option<SoftBound>) -> Option<SoftBound> {
    match section.get_or_preset(key, preset.map(|bound| vec![bound.lower, bound.upper]))?[..] {
        [lower, upper] => Some(SoftBound { lower, upper }),
        _ => section.refuse(key, "this must be two numbers", "give `[lower, upper]`, with 0 for no lower bound"),
    }
}
