//! `priors.r` as a class of resilience, such as `"medium"`.

use shoal_assess::spec::{self, Prior, defaults};
use shoal_model::Step;
use shoal_model::curves::CurveKind;
use shoal_sampler::Distribution;

use super::reader::PriorReader;
use crate::config::keys::priors::R;
use crate::config::kinds::Choice;
use crate::config::section::Section;

const CLASSES: Choice<[f64; 2]> = Choice::Of(&defaults::RESILIENCE_CLASSES);

/// Whether `r` is a word.
pub(super) fn is_given(priors: &Section) -> bool {
    priors.peek(R).is_some_and(|node| node.number().is_none() && node.text().is_some_and(|text| is_word(&text)))
}

/// A number with a slip in it, such as `0,2`, is no word.
fn is_word(text: &str) -> bool {
    text.starts_with(char::is_alphabetic)
}

/// The range of Schaefer's r that the class stands for.
pub(super) fn range(priors: &Section) -> Option<[f64; 2]> {
    priors.get(R.taking(CLASSES))
}

/// A class speaks of Schaefer's r. What carries over to another curve is his Umsy, which is half of it.
pub(super) fn read(reader: &mut PriorReader) {
    let Some(range) = range(&reader.section) else { return };
    let model = reader.setup.model;
    if model.curve() == Some(CurveKind::Schaefer) {
        reader.set(spec::Key::R, Prior::On(defaults::from_range(range).into()));
        return;
    }

    let mut umsy = Distribution::from(defaults::from_range(range.map(|r| r / 2.0)));
    if model.step() == Step::CatchFirst {
        // Under that step, a harvest rate is a share of the biomass.
        umsy = umsy.truncated(0.0, 1.0);
    }
    reader.set(spec::Key::Umsy, Prior::On(umsy));
}
