//! Distributions, such as `{ dist = "lognormal", median = 0.2, sdlog = 0.5 }`.

use serde_json::{Value as Json, json};
use shoal_assess::spec::{LogGamma, defaults, moments};
use shoal_sampler::statistics::normal_quantile;
use shoal_sampler::{Distribution, Family};

use super::key::{Definition, Key, Required, key};
use super::kinds::{Choice, List, Number, Text, spells};
use super::node::{Node, number_to_toml};
use super::range::Range;
use super::section::Section;
use crate::fault::{choices, quoted};

/// A `range` is the central 95%, which ends at this quantile.
const END_OF_RANGE: f64 = 0.975;

/// Bounds that keep less of a distribution than this were meant for another one.
const LEAST_KEPT: f64 = 1e-9;

/// At least half of a distribution must be possible. A normal one about 0 has exactly that, but for rounding.
const LEAST_POSSIBLE: f64 = 0.5 - 1e-9;

/// If more than this share is possible, the rest is cut off without a warning.
const NEARLY_ALL: f64 = 0.999;

/// What `dist` may name.
#[derive(Clone, Copy, PartialEq)]
enum Named {
    Lognormal,
    Normal,
    HalfNormal,
    Beta,
    Uniform,
    LogUniform,
    Gamma,
    InverseGamma,
}

const NAMES: &[(&str, Named)] = &[
    ("lognormal", Named::Lognormal),
    ("normal", Named::Normal),
    ("half-normal", Named::HalfNormal),
    ("beta", Named::Beta),
    ("uniform", Named::Uniform),
    ("log-uniform", Named::LogUniform),
    ("gamma", Named::Gamma),
    ("inverse-gamma", Named::InverseGamma),
];

const DIST: Required<Choice<Named>> = key("dist", Choice::Of(NAMES), "The family.").required("\"lognormal\"");
const MIN: Key<Number> = key("min", Number::Any, "The lowest value.");
const MAX: Key<Number> = key("max", Number::Any, "The highest value.");
const MEDIAN: Required<Number> = key("median", Number::Positive, "The median.").required("0.2");
const SDLOG: Required<Number> =
    key("sdlog", Number::Positive, "The standard deviation of the logarithm.").required("0.5");
const CV: Key<Number> = key("cv", Number::Positive, "The coefficient of variation.");
const RANGE: Key<List<Number>> = key("range", List(Number::Any), "The two ends of the central 95%.");
const MEAN: Required<Number> = key("mean", Number::Any, "The mean.").required("1");
const SD: Required<Number> = key("sd", Number::Positive, "The standard deviation.").required("1");
const ALPHA: Required<Number> = key("alpha", Number::Positive, "The first shape.").required("2");
const BETA: Required<Number> = key("beta", Number::Positive, "The second shape.").required("2");
const SHAPE: Required<Number> = key("shape", Number::Positive, "The shape.").required("2");
const RATE: Required<Number> = key("rate", Number::Positive, "The rate.").required("1");
const SCALE: Required<Number> = key("scale", Number::Positive, "The scale.").required("1");
const MAX_AGE: Required<Number> = key("max_age", Number::Positive, "The greatest age, in years.").required("20");

impl Named {
    fn keys(self) -> &'static [&'static dyn Definition] {
        match self {
            Self::Lognormal => &[&MEDIAN, &SDLOG, &CV, &RANGE, &MEAN, &SD, &MIN, &MAX],
            Self::Normal => &[&MEAN, &SD, &MIN, &MAX],
            Self::HalfNormal => &[&SD, &MIN, &MAX],
            Self::Beta => &[&ALPHA, &BETA, &MEAN, &SD, &CV, &MIN, &MAX],
            Self::Uniform | Self::LogUniform => &[&MIN, &MAX],
            Self::Gamma => &[&SHAPE, &RATE, &MEAN, &SD, &CV, &MIN, &MAX],
            Self::InverseGamma => &[&SHAPE, &SCALE, &MIN, &MAX],
        }
    }

    /// The distribution before `min` and `max` truncate it.
    fn read(self, table: &Section) -> Option<Distribution> {
        // Both keys are read before either is found wanting, so that both faults are reported.
        let pair = |first: Required<Number>, second: Required<Number>| table.look(first).zip(table.look(second));
        let ends = |limit: Number| pair(MIN.taking(limit).required("1"), MAX.taking(limit).required("10"));

        let has_moments = table.has(MEAN);
        if !has_moments && matches!(self, Self::Lognormal | Self::Gamma | Self::Beta) {
            refuse_spread_without_mean(table, self)?;
        }

        let family = match self {
            Self::Lognormal if has_moments => {
                let Moments { mean, sd } = Moments::read(table, &[MEDIAN.name, SDLOG.name, RANGE.name])?;
                moments::lognormal(mean, sd)
            }
            Self::Gamma if has_moments => {
                let Moments { mean, sd } = Moments::read(table, &[SHAPE.name, RATE.name])?;
                moments::gamma(mean, sd)
            }
            Self::Beta if has_moments => beta_from_moments(table)?,
            Self::Lognormal => lognormal(table)?,
            Self::Normal => pair(MEAN, SD).map(|(mean, sd)| Family::Normal { mean, sd })?,
            Self::HalfNormal => {
                let whole = Distribution::from(Family::Normal { mean: 0.0, sd: table.look(SD)? });
                return Some(whole.truncated(0.0, f64::INFINITY));
            }
            Self::Beta => {
                let (alpha, beta) = pair(ALPHA, BETA)?;
                Family::Beta { alpha, beta, min: table.look(MIN).unwrap_or(0.0), max: table.look(MAX).unwrap_or(1.0) }
            }
            Self::Uniform => ends(Number::Any).map(|(min, max)| Family::Uniform { min, max })?,
            Self::LogUniform => ends(Number::Positive).map(|(min, max)| Family::LogUniform { min, max })?,
            Self::Gamma => pair(SHAPE, RATE).map(|(shape, rate)| Family::Gamma { shape, rate })?,
            Self::InverseGamma => pair(SHAPE, SCALE).map(|(shape, scale)| Family::InverseGamma { shape, scale })?,
        };
        Some(family.into())
    }
}

fn lognormal(table: &Section) -> Option<Family> {
    if table.one_of(&[RANGE.name, MEDIAN.name]) == Some(RANGE.name) {
        table.one_of(&[RANGE.name, SDLOG.name, CV.name]);
        return match table.look(RANGE)?[..] {
            [low, high] if 0.0 < low && low < high => {
                let sdlog = (high / low).ln() / (2.0 * normal_quantile(END_OF_RANGE));
                Some(Family::Lognormal { median: (low * high).sqrt(), sdlog })
            }
            _ => {
                let remedy = "give the central 95%, such as `range = [0.1, 0.6]`";
                table.refuse(RANGE, "this must be two rising numbers above 0", remedy)
            }
        };
    }

    let has_cv = table.one_of(&[SDLOG.name, CV.name]) == Some(CV.name);
    let median = table.look(MEDIAN);
    let sdlog = if has_cv { table.look(CV).map(moments::sdlog_from_cv) } else { table.look(SDLOG) };
    Some(Family::Lognormal { median: median?, sdlog: sdlog? })
}

/// A mean and a standard deviation on the natural scale.
struct Moments {
    mean: f64,
    sd: f64,
}

impl Moments {
    /// `own_keys` give the family in its own terms, and so may not stand beside a mean.
    fn read(table: &Section, own_keys: &[&str]) -> Option<Self> {
        if let Some(own) = own_keys.iter().find(|key| table.has(key)) {
            return table.refuse(
                own,
                "this does not go with `mean`",
                "give `mean` with `cv` or `sd`, and nothing else",
            );
        }
        let mean = table.look(MEAN.taking(Number::Positive))?;
        let sd = match table.one_of(&[SD.name, CV.name]) {
            None => return table.refuse(MEAN, "this has no spread beside it", "add `cv` or `sd`"),
            Some(given) if given == CV.name => mean * table.look(CV)?,
            Some(_) => table.look(SD)?,
        };
        Some(Self { mean, sd })
    }
}

/// An `sd` beside a median is often meant as that of the logarithm, so it is not guessed at.
fn refuse_spread_without_mean(table: &Section, named: Named) -> Option<()> {
    if named == Named::Lognormal && table.has(SD) {
        let remedy = "give `median` with `sdlog` or `cv`, or `mean` with `sd` or `cv`";
        return table.refuse(SD, "this is on the natural scale, and goes with `mean`", remedy);
    }
    match [SD.name, CV.name].into_iter().find(|key| table.has(key)) {
        Some(spread) if named != Named::Lognormal => table.refuse(spread, "this goes with `mean`", "add `mean`"),
        _ => Some(()),
    }
}

fn beta_from_moments(table: &Section) -> Option<Family> {
    let Moments { mean, sd } = Moments::read(table, &[ALPHA.name, BETA.name])?;
    let min = table.look(MIN).unwrap_or(0.0);
    let max = table.look(MAX).unwrap_or(1.0);
    moments::beta(mean, sd, min, max).or_else(|| {
        let problem = format!("no beta distribution from {min} to {max} has this mean and so wide a spread");
        table.refuse(MEAN, problem, "put the mean between `min` and `max`, and lower `cv` or `sd`")
    })
}

/// Whether a value is SPiCT's `logngamma`, which only its shape may have.
pub(super) fn is_log_gamma(node: &Node) -> bool {
    node.get(DIST.name).and_then(Node::text).is_some_and(|name| spells(&name, "log-gamma"))
}

/// The table `{ dist = "log-gamma", shape, rate }`.
pub(super) fn log_gamma(table: &Section) -> Option<LogGamma> {
    let known = [DIST.name, SHAPE.name, RATE.name];
    if let Some((stray, _)) = table.node?.entries().iter().find(|(name, _)| !known.contains(&name.as_str())) {
        return table.refuse(stray, "the log-gamma distribution has no such key", "its keys are shape, rate");
    }
    let (shape, rate) = table.look(SHAPE).zip(table.look(RATE))?;
    if shape < 1.0 {
        return table.refuse(SHAPE, "below 1, the density has no bound as m nears 1", "give 1 or more");
    }
    Some(LogGamma { shape, rate })
}

pub(super) fn has_max_age(node: &Node) -> bool {
    node.get(MAX_AGE.name).is_some()
}

/// The prior of natural mortality in a table `{ max_age = A }`.
pub(super) fn from_max_age(table: &Section) -> Option<Distribution> {
    if let Some((stray, _)) = table.node?.entries().iter().find(|(name, _)| name != MAX_AGE.name) {
        return table.refuse(stray, "`max_age` gives the whole distribution", "remove one of the two");
    }
    Some(defaults::natural_mortality(table.look(MAX_AGE)?).into())
}

/// The distribution under the key of this `name`, without the part that lies outside the parameter's `range`.
pub(super) fn read(section: &Section, name: &str, range: Range) -> Option<Distribution> {
    let table = section.table(name);
    let named = named_family(&table)?;
    let min = table.look(MIN).unwrap_or(f64::NEG_INFINITY);
    let max = table.look(MAX).unwrap_or(f64::INFINITY);
    let given = named.read(&table)?.truncated(min, max);

    let (lowest, highest) = given.support();
    if !(lowest < highest) {
        let remedy = "swap them, or give a plain number to fix the parameter";
        return table.refuse(MIN, "`min` must lie below `max`", remedy);
    }
    if given.kept_mass() < LEAST_KEPT {
        let problem = "`min` and `max` leave next to none of this distribution";
        return section.refuse(name, problem, "move its centre between them, or widen them");
    }

    let possible = given.truncated(range.low, range.high);
    let share = possible.kept_mass() / given.kept_mass();
    if !(share > LEAST_POSSIBLE) {
        let remedy = format!("keep it {} with `min` and `max`", Range::between(range.low, range.high));
        return section.refuse(name, "most of this distribution is impossible", remedy);
    }
    if share < NEARLY_ALL {
        let percent = 100.0 * (1.0 - share);
        section.warn(format!("{percent:.1}% of the distribution of `{name}` is impossible, and is cut off"));
    }
    Some(possible)
}

/// The family that `dist` names, provided that the table has no key of another.
fn named_family(table: &Section) -> Option<Named> {
    let text = table.look(DIST.taking(Text))?;
    let Some(named) = DIST.kind.find(&text) else {
        let remedy = choices(&text, "distributions", DIST.kind.words());
        return table.refuse(DIST, format!("{} is not a distribution", quoted(&text)), remedy);
    };

    let known: Vec<&str> = named.keys().iter().map(|key| key.name()).collect();
    let given = table.node?.entries().iter().map(|(name, _)| name.as_str());
    let strays: Vec<&str> = given.filter(|name| *name != DIST.name && !known.contains(name)).collect();
    for stray in &strays {
        let problem = format!("the {} distribution has no such key", DIST.kind.word(named));
        table.fail(stray, problem, format!("its keys are {}", known.join(", ")));
    }
    strays.is_empty().then_some(named)
}

/// A family's table in a config.
pub(super) fn spell(family: Family) -> toml::Table {
    toml::Table::try_from(family).unwrap_or_default()
}

/// Such as "inverse-gamma, shape 4, scale 0.01".
pub(super) fn in_words(family: Family) -> String {
    let parts = spell(family).into_iter().map(|(key, value)| match value {
        toml::Value::String(name) => name,
        toml::Value::Float(number) => format!("{key} {}", number_to_toml(number)),
        other => format!("{key} {other}"),
    });
    parts.collect::<Vec<_>>().join(", ")
}

/// The JSON schema of any distribution.
pub(super) fn schema() -> Json {
    let keys = NAMES.iter().flat_map(|(_, named)| named.keys()).copied().chain([&DIST as &dyn Definition]);
    let properties: serde_json::Map<_, _> = keys.map(|key| (key.name().to_owned(), key.schema())).collect();
    json!({ "type": "object", "properties": properties })
}
