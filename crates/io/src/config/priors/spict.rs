//! The `[priors]` table under SPiCT's model, where priors on several terms of one curve may stand side by side.
//!
//! `fit` has SPiCT's own defaults. They leave no posterior, so `run` has proper ones where it can.

use shoal_assess::spec::defaults::{self, spict as usual};
use shoal_assess::spec::{self, Index, LogNormal, Normal, Prior, TimedStatus};
use shoal_model::curves::{self, CurveKind};
use shoal_sampler::Family;

use super::curve::{default_k, report_fixed_shape};
use super::reader::{PriorReader, Priors};
use super::{resilience, status};
use crate::config::catch::{Catches, Fishing};
use crate::config::distribution;
use crate::config::key::{Key, key};
use crate::config::keys::{self, NO_PRIOR, priors, root, spict_priors};
use crate::config::kinds::spells;
use crate::config::parameter::{OfModel, Parameter};
use crate::config::section::Section;
use crate::config::setup::Setup;
use crate::config::spict::SpictChoices;

/// `catches` is `None` if they have faults; the priors' own faults are still reported.
pub(in crate::config) fn read(
    top: &Section,
    setup: &Setup,
    choices: &SpictChoices,
    catches: Option<&Catches>,
    indices: &[Index],
) -> Priors {
    let mut reader = PriorReader { section: top.table(root::PRIORS), setup, priors: Priors::default() };
    let fishing = catches.and_then(|catches| catches.by_interval.as_ref());

    read_productivity(&mut reader, choices);
    read_shape(&mut reader);
    reader.read_or(priors::K, default_k(setup, catches.map_or(1.0, Catches::largest)));
    read_first_state(&mut reader);
    read_errors(&mut reader, fishing, indices);

    let tables = reader.section.tables(priors::STATUS);
    reader.priors.spict.status = tables.iter().filter_map(timed_status).collect();
    reader.priors
}

fn read_productivity(reader: &mut PriorReader, choices: &SpictChoices) {
    let section = reader.section.clone();
    let unless_ignored = |name: &str, prior: Option<Prior>| {
        if choices.has_regimes() && reader.setup.is_fit() && matches!(prior, Some(Prior::On(_))) {
            section.warn(format!("with regimes, `fit` ignores the prior on `{name}`, as SPiCT does"));
            return None;
        }
        prior
    };
    let r = unless_ignored(priors::R.name, growth_rate(reader));
    let msy = unless_ignored(priors::MSY.name, section.get(priors::MSY));
    let effect = spict_priors::COVARIATE_EFFECT;
    let covariate_effect = choices.has_covariate().then(|| unless_ignored(effect.name, section.get(effect)));

    if let Some(fixed @ Prior::Fixed(_)) = msy {
        reader.set(spec::Key::Msy, fixed);
        reader.priors.spict.r = r.and_then(|prior| as_lognormal(&section, priors::R.name, prior));
    } else {
        reader.set(spec::Key::R, r.unwrap_or_else(|| section.assume(priors::R, Prior::Flat)));
        reader.priors.spict.msy = msy.and_then(|prior| as_lognormal(&section, priors::MSY.name, prior));
    }

    if let Some(given) = covariate_effect {
        section.assume_as_said(effect);
        reader.set(spec::Key::CovariateEffect, given.unwrap_or(Prior::Flat));
    }
    if choices.has_varying_productivity {
        reader.read_or(spict_priors::PRODUCTIVITY_SD, usual::PRODUCTIVITY_SD.into());
        reader.read_or(spict_priors::PRODUCTIVITY_REVERSION, usual::PRODUCTIVITY_REVERSION.into());
    }
}

fn growth_rate(reader: &PriorReader) -> Option<Prior> {
    let section = &reader.section;
    if !resilience::is_given(section) {
        return section.get(priors::R);
    }
    let range = resilience::range(section)?;
    if reader.setup.model.curve() != Some(CurveKind::Schaefer) {
        let problem =
            "a class speaks of Schaefer's r, and SPiCT's model has no prior on Umsy to carry it to another curve";
        return section.refuse(
            priors::R,
            problem,
            "set `curve = \"schaefer\"` under `[model]`, or give a distribution",
        );
    }
    Some(Prior::On(defaults::from_range(range).into()))
}

fn read_shape(reader: &mut PriorReader) {
    let section = reader.section.clone();
    let shape = priors::M;
    if reader.setup.model.curve().is_some_and(|curve| curve.family() != curves::Family::FreeShape) {
        if section.peek(shape).is_some_and(|node| node.number().is_some()) {
            report_fixed_shape(&section, shape.name);
            return;
        }
        // SPiCT counts the prior of a fixed shape too.
        if section.has(shape) {
            reader.priors.spict.fixed_shape = switchable(&section, shape.name, usual::SHAPE, usual::SHAPE_FALLBACK);
        }
        return;
    }

    if is_switched_off(&section, shape.name) {
        reader.set(spec::Key::M, usual::SHAPE_FALLBACK.into());
    } else if section.peek(shape).is_some_and(distribution::is_log_gamma) {
        section.take(shape);
        reader.priors.spict.shape_gamma = distribution::log_gamma(&section.table(shape));
        // It replaces the default prior, whose fallback stays.
        reader.set(spec::Key::M, usual::SHAPE_FALLBACK.into());
    } else {
        reader.read_or(shape, usual::SHAPE.into());
    }
    reader.priors.spict.bmsy_k = peak(&section);
}

/// The prior on Bmsy/K, which comes on top of that on the shape.
fn peak(section: &Section) -> Option<Normal> {
    let prior = section.get(priors::BMSY_K.taking(Parameter::ANY))?;
    if let Prior::On(given) = prior
        && let Family::Normal { mean, sd } = given.family()
        && given.support() == (f64::NEG_INFINITY, f64::INFINITY)
        && 0.0 < mean
        && mean < 1.0
    {
        return Some(Normal { mean, sd });
    }
    let remedy = "write it as `{ dist = \"normal\", mean = 0.4, sd = 0.1 }`, or fix the shape with `m`";
    section.refuse(priors::BMSY_K, "SPiCT's model takes a normal prior here, about a share and with no bounds", remedy)
}

fn read_first_state(reader: &mut PriorReader) {
    let section = &reader.section;
    let depletion = if reader.setup.is_fit() { usual::FIRST_STATE_FALLBACK } else { usual::PROPER_INITIAL_DEPLETION };
    reader.priors.spict.initial_depletion = lognormal_or(section, priors::INITIAL_DEPLETION.name, depletion);
    reader.priors.spict.initial_f = lognormal_or(section, spict_priors::INITIAL_F.name, usual::FIRST_STATE_FALLBACK);
}

fn read_errors(reader: &mut PriorReader, fishing: Option<&Fishing>, indices: &[Index]) {
    let section = reader.section.clone();
    let process_sd = section.spread(priors::PROCESS_SD, priors::PROCESS_VARIANCE);
    reader.set(spec::Key::ProcessSd, process_sd.unwrap_or_else(|| section.assume(priors::PROCESS_SD, Prior::Flat)));
    reader.read(spict_priors::F_SD);
    if let Some(effort) = fishing.and_then(|fishing| fishing.effort.as_ref()) {
        reader.set(spec::Key::EffortSd, effort.sd);
    }

    let ratio = |name| switchable(&section, name, usual::SD_RATIO, usual::SD_RATIO_FALLBACK);
    reader.priors.spict.index_sd_ratio = ratio(spict_priors::INDEX_SD_RATIO.name);
    reader.priors.spict.catch_sd_ratio = ratio(spict_priors::CATCH_SD_RATIO.name);

    let has_outliers = fishing.is_some_and(|fishing| fishing.series().any(|series| series.is_robust))
        || indices.iter().any(|index| index.is_robust);
    if has_outliers {
        read_flat_in_fit(reader, spict_priors::ROBUST_SHARE, usual::PROPER_ROBUST_SHARE);
        read_flat_in_fit(reader, spict_priors::ROBUST_FACTOR, usual::PROPER_ROBUST_FACTOR);
    }
}

fn read_flat_in_fit(reader: &mut PriorReader, key: Key<OfModel>, proper: Family) {
    reader.read_or(key, if reader.setup.is_fit() { Prior::Flat } else { Prior::On(proper.into()) });
}

fn timed_status(section: &Section) -> Option<TimedStatus> {
    let (key, status) = status::measure(section)?;
    let time = section.get(keys::status::YEAR);
    let prior = as_lognormal(section, key.name, section.get(key)?)?;
    Some(TimedStatus { time: time?, status, prior })
}

/// Whether a key says `"none"`. If so, it counts as read.
fn is_switched_off(section: &Section, name: &str) -> bool {
    section.peek(name).and_then(|node| node.text()).is_some_and(|text| spells(&text, NO_PRIOR))
        && section.take(name).is_some()
}

/// A lognormal prior that `"none"` turns into its `fallback`.
fn switchable(section: &Section, name: &'static str, default: LogNormal, fallback: LogNormal) -> LogNormal {
    if is_switched_off(section, name) { fallback } else { lognormal_or(section, name, default) }
}

fn lognormal_or(section: &Section, name: &'static str, default: LogNormal) -> LogNormal {
    let prior = section.get_or(key(name, Parameter::POSITIVE, ""), default.into());
    as_lognormal(section, name, prior).unwrap_or(default)
}

fn as_lognormal(section: &Section, name: &str, prior: Prior) -> Option<LogNormal> {
    match prior {
        // A flat prior stands in for one whose fault has been reported.
        Prior::Flat => return None,
        Prior::On(given) if given.support() == (0.0, f64::INFINITY) => {
            if let Family::Lognormal { median, sdlog } = given.family() {
                return Some(LogNormal { median, sdlog });
            }
        }
        _ => {}
    }
    let remedy =
        "write it as `{ dist = \"lognormal\", median = 0.5, sdlog = 0.2 }`; an sdlog of 0.001 all but fixes it";
    section.refuse(name, "SPiCT's model takes a lognormal prior here, with no bounds", remedy)
}
