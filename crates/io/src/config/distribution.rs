//! Numbers and distributions, as priors take them.

use shoal_assess::spec::Prior;
use shoal_sampler::statistics::normal_quantile;
use shoal_sampler::{Distribution, Family};

use super::node::Value;
use super::section::Section;
use super::untyped::{Limit, find_word};
use crate::fault::{choices, quoted};

/// Each distribution, with its keys.
pub(super) const FAMILIES: [(&str, &[&str]); 8] = [
    ("lognormal", &["median", "sdlog", "cv", "range", "min", "max"]),
    ("normal", &["mean", "sd", "min", "max"]),
    ("half-normal", &["sd", "min", "max"]),
    ("beta", &["alpha", "beta", "min", "max"]),
    ("uniform", &["min", "max"]),
    ("log-uniform", &["min", "max"]),
    ("gamma", &["shape", "rate", "min", "max"]),
    ("inverse-gamma", &["shape", "scale", "min", "max"]),
];

/// The values that a parameter can take. The ends are excluded, unless they are said to be allowed.
#[derive(Clone, Copy)]
pub(super) struct Range {
    pub low: f64,
    pub high: f64,
    pub allows: Option<f64>,
}

impl Range {
    pub const POSITIVE: Self = Self::open((0.0, f64::INFINITY));
    pub const ANY: Self = Self::open((f64::NEG_INFINITY, f64::INFINITY));
    /// For an error, which zero switches off.
    pub const SPREAD: Self = Self { allows: Some(0.0), ..Self::POSITIVE };

    pub const fn open((low, high): (f64, f64)) -> Self {
        Self { low, high, allows: None }
    }

    pub fn contains(self, value: f64) -> bool {
        self.low < value && value < self.high || Some(value) == self.allows
    }

    fn describe(self) -> String {
        let inside = if self.high.is_finite() {
            format!("between {} and {}", self.low, self.high)
        } else {
            format!("above {}", self.low)
        };
        self.allows.map_or(inside.clone(), |end| format!("{inside}, or exactly {end}"))
    }
}

impl Section<'_> {
    /// A number or a distribution. A faulty one is reported, and stands in as flat so that reading goes on.
    pub fn prior(&self, key: &str, range: Range) -> Option<Prior> {
        let node = self.take(key)?;
        let prior = match (&node.value, node.number()) {
            (Value::Table(_), _) => self.distribution(key, range).map(Prior::On),
            (_, Some(x)) if range.low < x && x < range.high || Some(x) == range.allows => Some(Prior::Fixed(x)),
            (_, Some(x)) => {
                self.refuse(key, format!("{x} is impossible"), format!("give a value {}", range.describe()))
            }
            _ => self.refuse(
                key,
                "this must be a number or a distribution",
                format!("write `{key} = 0.2`, or `{key} = {{ dist = \"lognormal\", median = 0.2, sdlog = 0.5 }}`"),
            ),
        };
        Some(prior.unwrap_or(Prior::Flat))
    }

    /// The prior of a standard deviation, from `NAME_sd` or `NAME_variance`.
    pub fn spread(&self, name: &str) -> Option<Prior> {
        let (sd, variance) = (format!("{name}_sd"), format!("{name}_variance"));
        let key = self.one_of(&[&sd, &variance])?;
        self.prior(key, Range::SPREAD).map(|prior| match prior {
            Prior::Fixed(value) if key == variance => Prior::Fixed(value.sqrt()),
            Prior::On(distribution) if key == variance => Prior::OnVariance(distribution),
            other => other,
        })
    }

    /// A default distribution, which is recorded.
    pub fn default_distribution(&self, key: &str, family: Family) -> Distribution {
        if let Ok(table) = toml::Value::try_from(family) {
            self.default(key, table);
        }
        family.into()
    }

    /// The default of a parameter that has no prior, which is recorded.
    pub fn default_flat(&self, key: &str) -> Prior {
        self.default(key, "estimated, flat on its logarithm");
        Prior::Flat
    }

    fn distribution(&self, key: &str, range: Range) -> Option<Distribution> {
        let table = self.table(key);
        let (name, names) = (
            table.require("dist", "\"lognormal\"")?.peek("dist")?.text().unwrap_or_default(),
            FAMILIES.map(|family| family.0),
        );
        let Some(name) = find_word(&name, names.into_iter()) else {
            return table.refuse(
                "dist",
                format!("{} is not a distribution", quoted(&name)),
                choices(&name, "distributions", names),
            );
        };
        let keys = FAMILIES.iter().find(|family| family.0 == name)?.1;
        let strays: Vec<_> = table
            .node?
            .entries()
            .iter()
            .filter(|entry| entry.0 != "dist" && !keys.contains(&entry.0.as_str()))
            .collect();
        for (stray, _) in &strays {
            table.fail(
                stray,
                format!("the {name} distribution has no such key"),
                format!("its keys are {}", keys.join(", ")),
            );
        }
        strays.is_empty().then_some(())?;
        let optional = |key: &str, limit| {
            table.peek(key).map_or(Some(None), |node| table.check_number(key, node, limit).map(Some))
        };
        let needed = |key: &str, limit| table.require(key, "1").and(optional(key, limit)?);
        let positive = |key: &str| needed(key, Limit::Positive);
        let (min, max) = optional("min", Limit::Any).zip(optional("max", Limit::Any))?;
        let family = match name {
            "lognormal" if table.one_of(&["range", "median"]) == Some("range") => {
                table.one_of(&["range", "sdlog", "cv"]);
                match table.peek("range")?.items().iter().map(|end| end.number()).collect::<Vec<_>>()[..] {
                    [Some(low), Some(high)] if 0.0 < low && low < high => Family::Lognormal {
                        median: (low * high).sqrt(),
                        sdlog: (high / low).ln() / (2.0 * normal_quantile(0.975)),
                    },
                    _ => {
                        return table.refuse(
                            "range",
                            "this must be two rising numbers above 0",
                            "give the central 95%, such as `range = [0.1, 0.6]`",
                        );
                    }
                }
            }
            "lognormal" => {
                let from_cv = table.one_of(&["sdlog", "cv"]) == Some("cv");
                let (median, spread) = positive("median").zip(positive(if from_cv { "cv" } else { "sdlog" }))?;
                Family::Lognormal { median, sdlog: if from_cv { sdlog_from_cv(spread) } else { spread } }
            }
            "normal" => needed("mean", Limit::Any).zip(positive("sd")).map(|(mean, sd)| Family::Normal { mean, sd })?,
            "half-normal" => Family::Normal { mean: 0.0, sd: positive("sd")? },
            "beta" => positive("alpha").zip(positive("beta")).map(|(alpha, beta)| Family::Beta {
                alpha,
                beta,
                min: min.unwrap_or(0.0),
                max: max.unwrap_or(1.0),
            })?,
            "uniform" => needed("min", Limit::Any)
                .zip(needed("max", Limit::Any))
                .map(|(min, max)| Family::Uniform { min, max })?,
            "log-uniform" => positive("min").zip(positive("max")).map(|(min, max)| Family::LogUniform { min, max })?,
            "gamma" => positive("shape").zip(positive("rate")).map(|(shape, rate)| Family::Gamma { shape, rate })?,
            _ => {
                positive("shape").zip(positive("scale")).map(|(shape, scale)| Family::InverseGamma { shape, scale })?
            }
        };
        let least = min.unwrap_or(f64::NEG_INFINITY).max(if name == "half-normal" { 0.0 } else { f64::NEG_INFINITY });
        let given = Distribution::from(family).truncated(least, max.unwrap_or(f64::INFINITY));
        if !(given.support().0 < given.support().1) {
            return table.refuse(
                "min",
                "`min` must lie below `max`",
                "swap them, or give a plain number to fix the parameter",
            );
        }
        let possible = given.truncated(range.low, range.high);
        let kept = possible.kept_mass() / given.kept_mass();
        if given.kept_mass() < 1e-9 {
            return self.refuse(
                key,
                "`min` and `max` leave next to none of this distribution",
                "move its centre between them, or widen them",
            );
        }
        if !(kept > 0.5 - 1e-9) {
            return self.refuse(
                key,
                "most of this distribution is impossible",
                format!("keep it {} with `min` and `max`", Range { allows: None, ..range }.describe()),
            );
        }
        if kept < 0.999 {
            self.warn(format!(
                "{:.1}% of the distribution of `{key}` is impossible, and is cut off",
                100.0 * (1.0 - kept)
            ));
        }
        Some(possible)
    }
}

/// The standard deviation of the logarithm of a lognormal value.
pub(super) fn sdlog_from_cv(cv: f64) -> f64 {
    (cv * cv).ln_1p().sqrt()
}
