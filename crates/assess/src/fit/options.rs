//! The choice of estimator.

use serde::{Deserialize, Serialize};
use shoal_sampler::Seed;

use crate::assessment::{Assessment, Review};
use crate::error::Invalid;
use crate::inputs::{Key, Model, Prior};

/// Bootstrap intervals need at least so many trials that succeeded.
pub const LEAST_TRIALS: usize = 10;

/// What a reader of bootstrap intervals must know.
pub const BOOTSTRAP_CAVEAT: &str = "Bootstrap intervals are too narrow where the data are weak: in simulations of such \
    data, 95% intervals held the truth only 81 to 85% of the time.";

/// What is minimised.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    /// The negative log likelihood.
    Ml,
    /// The same, with the priors.
    Map,
    /// The weighted sum of squared log residuals: ASPIC's objective, or with a process weight Conser's.
    LeastSquares,
    /// The weighted sum of their sizes.
    LeastAbsolute,
}

impl Method {
    /// Whether it sums residuals, and so knows no error variances.
    pub fn uses_residuals(self) -> bool {
        matches!(self, Self::LeastSquares | Self::LeastAbsolute)
    }
}

/// How to fit.
#[derive(Clone, Debug)]
pub struct Options {
    /// The estimator.
    pub method: Method,
    /// Conser's weight on the process errors, which selects his estimator.
    pub process_weight: Option<f64>,
    /// His weight on the errors of the catch.
    pub catch_weight: Option<f64>,
    /// ASPIC's weight on a first biomass above K.
    pub initial_penalty: f64,
    /// The number of bootstrap trials.
    pub bootstrap: usize,
    /// The coverage of the intervals, such as 0.95.
    pub interval: f64,
    /// The names of the parameters to profile.
    pub profiles: Vec<String>,
    /// The seed of the bootstrap.
    pub seed: Seed,
}

impl Options {
    /// An estimator with 95% intervals, and no bootstrap, profiles or weights of its own.
    pub fn new(method: Method) -> Self {
        Self {
            method,
            process_weight: None,
            catch_weight: None,
            initial_penalty: 0.0,
            bootstrap: 0,
            interval: 0.95,
            profiles: Vec::new(),
            seed: Seed(1),
        }
    }

    /// Whether this estimator suits an assessment.
    pub fn review(&self, spec: &Assessment) -> Review {
        let mut review = Review::default();
        if (1..LEAST_TRIALS).contains(&self.bootstrap) {
            let remedy = format!("ask for at least {LEAST_TRIALS}; 500 is usual");
            review.errors.push(Invalid::new("fit.bootstrap", "so few trials give no interval", remedy));
        }

        if matches!(spec.model, Model::Spict(_)) {
            let asked = [
                ("fit.method", self.method != Method::Map),
                ("fit.bootstrap", self.bootstrap > 0),
                ("fit.profile", !self.profiles.is_empty()),
            ];
            for (key, _) in asked.into_iter().filter(|(_, is_asked)| *is_asked) {
                let problem = "SPiCT's model is fitted by `map`, with normal intervals";
                review.errors.push(Invalid::new(key, problem, "remove this; `shoal run` gives exact intervals"));
            }
        }
        if !spec.soft_bounds.is_empty() && self.method != Method::Map {
            let remedy = "set `fit.method = \"map\"`, or remove them";
            review.errors.push(Invalid::new(
                "priors.soft_bounds",
                "soft bounds are priors, which only `map` uses",
                remedy,
            ));
        }
        if self.method.uses_residuals() {
            review.errors.extend(needing_variances(spec));
        }

        let is_distribution = |prior: &Prior| matches!(prior, Prior::On(_) | Prior::OnVariance(_) | Prior::Joint);
        if self.method == Method::Ml && spec.priors.values().any(is_distribution) {
            let warning =
                "with `ml`, a distribution gives only a start and bounds; set `fit.method = \"map\"` to use the priors";
            review.warnings.push(warning.to_owned());
        }
        review
    }
}

/// The parts of a model that shape its errors, and so mean nothing to a sum of residuals.
fn needing_variances(spec: &Assessment) -> Vec<Invalid> {
    let mut keys = Vec::new();
    for key in [Key::EarlyProcessSd, Key::ProcessRho] {
        if spec.is_switched_on(key) {
            keys.push(key.dotted());
        }
    }
    for key in [Key::QWalkSd, Key::EffortSd] {
        let mut own_priors = spec.fleets.iter().filter_map(|fleet| fleet.effort.as_ref()?.own_prior(key));
        if own_priors.any(|prior| !prior.is_zero()) {
            keys.push(format!("catch.{}", key.name()));
        }
    }
    if spec.is_under_reported {
        keys.push("catch.error".to_owned());
    }
    let refuse = |key| Invalid::new(key, "a sum of residuals has no such error", "use `ml` or `map`, or remove this");
    keys.into_iter().map(refuse).collect()
}
