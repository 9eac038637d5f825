//! The priors that fix the production curve: its growth rate, its shape and its size. Each may be given in several
//! terms, of which a config picks one.

use shoal_assess::spec::defaults::{self, jabba};
use shoal_assess::spec::{self, Prior};
use shoal_model::Step;
use shoal_model::curves::{CurveKind, Family};
use shoal_priors::JointPrior;
use shoal_sampler::Progress;

use super::reader::PriorReader;
use super::{joint, resilience};
use crate::config::catch::Catches;
use crate::config::key::key;
use crate::config::keys::priors::{BMSY_K, K, M, MSY, MSY_K, R, R_M, UMSY, VIRGIN_INDEX};
use crate::config::kinds::spells;
use crate::config::parameter::{JOINT_MEAN, OfModel};
use crate::config::range::Range;
use crate::config::section::Section;
use crate::config::setup::Setup;

pub(super) fn read(reader: &mut PriorReader, catches: Option<&Catches>, progress: &dyn Progress) {
    let mut size_keys = vec![K.name];
    if let Some(curve) = reader.setup.model.curve() {
        match curve.family() {
            Family::FixedShape(_) => {
                refuse_shape(reader);
                read_rate(reader);
            }
            Family::FreeShape => {
                read_shape(reader, progress);
                read_rate(reader);
            }
            Family::Other => read_own_parameters(reader, curve),
        }

        // Conser and others (1991) give the size of their stock by its virgin index, under Shepherd's curve.
        if curve == CurveKind::Shepherd {
            size_keys.push(VIRGIN_INDEX.name);
        }
        let msy_is_the_rate = reader.priors.named.contains_key(&spec::Key::Msy);
        if !msy_is_the_rate {
            size_keys.push(MSY.name);
        }
    }
    read_size(reader, &size_keys, catches);
}

/// The parameters of a curve that is not Pella and Tomlinson's, each under its own name.
fn read_own_parameters(reader: &mut PriorReader, curve: CurveKind) {
    let advice = format!("the {} curve needs it", curve.name());
    for parameter in curve.parameters().iter().copied().filter_map(spec::Key::named) {
        reader.read_needed(key(parameter.name(), OfModel::new(parameter), ""), &advice);
    }
}

fn rate_key(reader: &PriorReader) -> Option<&'static str> {
    reader.section.one_of(&[R_M.name, R.name, UMSY.name, MSY_K.name])
}

fn shape_key(reader: &PriorReader) -> Option<&'static str> {
    reader.section.one_of(&[R_M.name, M.name, BMSY_K.name])
}

fn read_rate(reader: &mut PriorReader) {
    let given = rate_key(reader);
    if given == Some(R_M.name) {
        // It was read with the shape.
    } else if given == Some(UMSY.name) && reader.setup.model.step() == Step::CatchFirst {
        // Under that step, a harvest rate is a share of the biomass.
        reader.read_if_given(UMSY.taking(UMSY.kind.within(Range::between(0.0, 1.0))));
    } else if given == Some(UMSY.name) {
        reader.read_if_given(UMSY);
    } else if given == Some(MSY_K.name) {
        reader.read_if_given(MSY_K);
    } else if given.is_none() && reader.section.has(MSY) {
        reader.read_if_given(MSY);
    } else if resilience::is_given(&reader.section) {
        resilience::read(reader);
    } else if reader.setup.follows_jabba() {
        reader.read_or(R, Prior::On(jabba::R.into()));
    } else {
        let advice =
            "use one of `r`, `umsy` and `msy_k`, or a joint `r_m`, which `shoal prior` builds from life history";
        reader.read_needed(R, advice);
    }
}

fn refuse_shape(reader: &PriorReader) {
    if let Some(given) = shape_key(reader) {
        report_fixed_shape(&reader.section, given);
    }
}

/// Reports a key that sets the shape of a curve whose shape is fixed.
pub(super) fn report_fixed_shape(section: &Section, name: &str) {
    let remedy = "set `curve = \"pella-tomlinson\"` under `[model]`, or remove this";
    section.fail(name, "the curve fixes the shape already", remedy);
}

fn read_shape(reader: &mut PriorReader, progress: &dyn Progress) {
    let rate_is_r = rate_key(reader).map_or(!reader.section.has(MSY), |given| given == R.name)
        && !resilience::is_given(&reader.section);
    let given = shape_key(reader);

    if given == Some(R_M.name) {
        read_joint(reader, progress);
    } else if given.is_none() && reader.setup.follows_jabba() {
        reader.read_or(M, Prior::Fixed(jabba::M));
    } else if given != Some(BMSY_K.name) {
        reader.read_needed(M, "Pella-Tomlinson needs one of `m`, `bmsy_k` and `r_m`");
    } else if rate_is_r && reader.setup.model.step() == Step::CatchFirst {
        let problem = "under the catch-first step, `r` and `bmsy_k` do not fix one curve";
        reader.section.fail(BMSY_K, problem, "give `m`, or `umsy` or `msy_k` in place of `r`");
    } else {
        reader.read_if_given(BMSY_K);
    }
}

fn read_joint(reader: &mut PriorReader, progress: &dyn Progress) {
    let joint = joint::read(&reader.section.table(R_M), progress);
    let [r, m] = match joint {
        Some(JointPrior::Point { r, m }) => [r, m].map(Prior::Fixed),
        Some(JointPrior::Density(..)) | None => [Prior::Joint; 2],
    };
    reader.set(spec::Key::R, r);
    reader.set(spec::Key::M, m);
    reader.priors.joint = joint;
}

/// Reads K, or whichever of the other `keys` stands for it.
fn read_size(reader: &mut PriorReader, keys: &[&'static str], catches: Option<&Catches>) {
    let section = reader.section.clone();
    let given = section.one_of(keys);
    let is_joint_mean =
        section.peek(VIRGIN_INDEX).and_then(|node| node.text()).is_some_and(|text| spells(&text, JOINT_MEAN));

    if given == Some(VIRGIN_INDEX.name) && is_joint_mean {
        section.take(VIRGIN_INDEX);
        reader.set(spec::Key::VirginIndex, Prior::JointMean);
    } else if given == Some(VIRGIN_INDEX.name) {
        reader.read_if_given(VIRGIN_INDEX.taking(OfModel::new(spec::Key::VirginIndex)));
    } else if given == Some(MSY.name) {
        reader.read_if_given(MSY);
    } else {
        reader.read_or(K, default_k(reader.setup, catches.map_or(1.0, Catches::largest)));
    }
}

pub(super) fn default_k(setup: &Setup, largest_catch: f64) -> Prior {
    if setup.follows_jabba() {
        Prior::On(jabba::k(largest_catch).into())
    } else if setup.is_fit() {
        Prior::Flat
    } else {
        Prior::On(defaults::k(largest_catch).into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::config::schema::definition;

    #[test]
    fn every_parameter_of_every_curve_has_its_key() {
        for name in CurveKind::ALL.iter().flat_map(|curve| curve.parameters()) {
            assert!(spec::Key::named(name).is_some(), "`{name}` is no parameter of `shoal_assess`");
            assert!(definition(&format!("priors.{name}")).is_some(), "`{name}` is no key of `[priors]`");
        }
    }
}
