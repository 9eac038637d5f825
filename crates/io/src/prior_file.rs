//! `prior.toml`: a joint prior on r and m.

use std::path::Path;

use serde::{Deserialize, Serialize};
use shoal_priors::{Goodness, JointPrior};
use shoal_sampler::{Component, Mixture};

use crate::stored::{FORMAT_VERSION, check_version};
use crate::{Fault, limits, text};

const HEADER: &str = "\
# A joint prior on the growth rate r and the shape m. Use it with `r_m = { file = \"prior.toml\" }`.
# Each [[component]] is a normal distribution of (ln r, ln m).
";

/// Holds either a point, as `r` and `m`, or a density, as components and their fit.
#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct PriorFile {
    format_version: u32,
    r: Option<f64>,
    m: Option<f64>,
    fit: Option<Goodness>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    component: Vec<Component>,
}

/// The text of a prior file.
pub fn to_text(prior: &JointPrior) -> String {
    let blank = PriorFile { format_version: FORMAT_VERSION, ..PriorFile::default() };
    let file = match prior {
        JointPrior::Point { r, m } => PriorFile { r: Some(*r), m: Some(*m), ..blank },
        JointPrior::Density(mixture, fit) => PriorFile { fit: *fit, component: mixture.components.clone(), ..blank },
    };
    format!("{HEADER}{}", toml::to_string(&file).unwrap_or_default())
}

/// The prior in a file, and the file's hash.
pub(crate) fn read(path: &Path) -> Result<(JointPrior, String), Fault> {
    let name = path.display().to_string();
    let bytes = limits::read_bytes(path)?;
    if bytes.len() > limits::CONFIG_BYTES {
        return Err(limits::exceeded(&name, limits::CONFIG_BYTES, "bytes of prior"));
    }
    let refuse = |problem: &str| {
        let remedy = "make it again with `shoal prior`; a config of that command goes under `life_history`";
        Fault::new(&name, format!("this is not a prior file: {problem}"), remedy)
    };

    // The version comes first, since a later format may have keys that this one would refuse.
    let text = text::decode_text(&name, &bytes, None)?.text;
    let table: toml::Table = toml::from_str(&text).map_err(|error| refuse(error.message()))?;
    check_version(&name, table.get("format_version").and_then(toml::Value::as_integer))?;

    let file: PriorFile = table.try_into().map_err(|error: toml::de::Error| refuse(error.message()))?;
    let Some(prior) = file.into_prior() else {
        return Err(refuse("it holds neither positive `r` and `m` nor a density of their logarithms"));
    };
    Ok((prior, crate::sha256(&bytes)))
}

impl PriorFile {
    fn into_prior(self) -> Option<JointPrior> {
        let mixture = Mixture { components: self.component };
        match (self.r, self.m) {
            (Some(r), Some(m)) => {
                let is_valid = r > 0.0 && m > 0.0 && (r * m).is_normal() && mixture.components.is_empty();
                is_valid.then_some(JointPrior::Point { r, m })
            }
            (None, None) => {
                let is_bivariate = mixture.density().is_some() && mixture.components[0].mean.len() == 2;
                is_bivariate.then_some(JointPrior::Density(mixture, self.fit))
            }
            _ => None,
        }
    }
}
