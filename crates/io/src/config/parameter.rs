//! The kind of key that takes a number or a distribution.

use serde_json::{Value as Json, json};
use shoal_assess::spec::{self, Prior};

use super::distribution::Range;
use super::key::{Form, Kind};
use super::node::{Node, number_to_toml};
use super::section::Section;

/// A number, which fixes a parameter, or its distribution.
#[derive(Clone, Copy)]
pub(super) enum Parameter {
    Within(Range),
    /// A parameter of the model, which knows its own range.
    Of(spec::Key),
}

impl Parameter {
    pub const ANY: Self = Self::Within(Range::ANY);
    pub const POSITIVE: Self = Self::Within(Range::POSITIVE);
    /// For an error or a share, which zero switches off.
    pub const SPREAD: Self = Self::Within(Range::SPREAD);

    pub fn range(self) -> Range {
        match self {
            Self::Within(range) => range,
            Self::Of(parameter) => Range::open(parameter.range()),
        }
    }
}

impl Form for Parameter {
    fn schema(&self) -> Json {
        json!({ "anyOf": [{ "type": "number" }, { "$ref": "#/definitions/distribution" }] })
    }
}

impl Kind for Parameter {
    type Value = Prior;

    fn read(&self, section: &Section, name: &str, _: &Node) -> Option<Prior> {
        section.prior(name, self.range())
    }

    fn spell(&self, prior: &Prior) -> toml::Value {
        match prior {
            Prior::Fixed(value) => number_to_toml(*value),
            Prior::Flat => "estimated, flat on its logarithm".into(),
            Prior::OnVariance(_) => "its variance is inverse-gamma (2, 0.01)".into(),
            Prior::On(_) | Prior::Joint | Prior::JointMean => "a distribution".into(),
        }
    }
}
