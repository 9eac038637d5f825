//! The kinds of key that take a number or a distribution.

use serde_json::{Value as Json, json};
use shoal_assess::spec::{self, Prior};

use super::distribution;
use super::key::{Form, Key, Kind};
use super::node::{Node, Value, number_to_toml};
use super::range::Range;
use super::section::Section;

/// A number within a range, which fixes a parameter, or its distribution.
#[derive(Clone, Copy)]
pub(super) struct Parameter {
    pub range: Range,
}

impl Parameter {
    pub const ANY: Self = Self { range: Range::ANY };
    pub const POSITIVE: Self = Self { range: Range::POSITIVE };
    pub const SPREAD: Self = Self { range: Range::SPREAD };
}

impl Form for Parameter {
    fn schema(&self) -> Json {
        json!({ "anyOf": [{ "type": "number" }, { "$ref": "#/definitions/distribution" }] })
    }
}

impl Kind for Parameter {
    type Value = Prior;

    /// A flat prior stands in for a faulty one, so that it is not also reported as missing.
    fn read(&self, section: &Section, name: &str, node: &Node) -> Option<Prior> {
        let range = self.range;
        let prior = match (&node.value, node.number()) {
            (Value::Table(_), _) if name == spec::Key::NaturalMortality.name() && distribution::has_max_age(node) => {
                distribution::from_max_age(&section.table(name)).map(Prior::On)
            }
            (Value::Table(_), _) => distribution::read(section, name, range).map(Prior::On),
            (_, Some(value)) if range.contains(value) => Some(Prior::Fixed(value)),
            (_, Some(value)) => section.refuse(name, format!("{value} is impossible"), format!("give a value {range}")),
            (_, None) => {
                let example = "{ dist = \"lognormal\", median = 0.2, sdlog = 0.5 }";
                let remedy = format!("write `{name} = 0.2`, or `{name} = {example}`");
                section.refuse(name, "this must be a number or a distribution", remedy)
            }
        };
        Some(prior.unwrap_or(Prior::Flat))
    }

    fn spell(&self, prior: &Prior) -> toml::Value {
        match prior {
            Prior::Fixed(value) => number_to_toml(*value),
            Prior::Flat => "estimated, flat on its logarithm".into(),
            Prior::On(given) | Prior::OnVariance(given) => distribution::spell(given.family()).into(),
            Prior::Joint => "part of `r_m`".into(),
            Prior::JointMean => JOINT_MEAN.into(),
        }
    }
}

/// The word that takes the virgin index from the data.
pub(super) const JOINT_MEAN: &str = "joint-mean";

/// The same for a parameter of the model itself, which knows its own range.
#[derive(Clone, Copy)]
pub(super) struct OfModel {
    pub parameter: spec::Key,
    other_range: Option<Range>,
    /// Words that the key takes too, which its reader looks for first.
    words: fn() -> Vec<&'static str>,
}

impl OfModel {
    pub const fn new(parameter: spec::Key) -> Self {
        Self { parameter, other_range: None, words: Vec::new }
    }

    pub const fn or_words(self, words: fn() -> Vec<&'static str>) -> Self {
        Self { words, ..self }
    }

    /// A standard deviation, which may also be 0.
    pub const fn error(parameter: spec::Key) -> Self {
        Self::new(parameter).within(Range::SPREAD)
    }

    pub const fn within(self, range: Range) -> Self {
        Self { other_range: Some(range), ..self }
    }

    fn plain(self) -> Parameter {
        let (low, high) = self.parameter.range();
        Parameter { range: self.other_range.unwrap_or(Range::between(low, high)) }
    }
}

impl Form for OfModel {
    fn schema(&self) -> Json {
        match (self.words)() {
            words if words.is_empty() => self.plain().schema(),
            words => json!({ "anyOf": [self.plain().schema(), { "enum": words }] }),
        }
    }
}

impl Kind for OfModel {
    type Value = Prior;

    fn read(&self, section: &Section, name: &str, node: &Node) -> Option<Prior> {
        self.plain().read(section, name, node)
    }

    fn spell(&self, prior: &Prior) -> toml::Value {
        self.plain().spell(prior)
    }
}

impl Section<'_> {
    /// The prior of a standard deviation, which may be given as that of its variance.
    pub fn spread(&self, sd: Key<Parameter>, variance: Key<Parameter>) -> Option<Prior> {
        if self.one_of(&[sd.name, variance.name])? == sd.name {
            return self.get(sd);
        }
        Some(match self.get(variance)? {
            Prior::Fixed(value) => Prior::Fixed(value.sqrt()),
            Prior::On(distribution) => Prior::OnVariance(distribution),
            other => other,
        })
    }
}
