//! What a manager reads: the executive summary of the tuna commissions, and the terms that it is given in.

use shoal_model::Step;
use shoal_sampler::statistics::weighted_quantiles;

use crate::assessment::Assessment;
use crate::coverage::Coverage;
use crate::ensemble::Ensemble;
use crate::fit::Fit;
use crate::inputs::Model;
use crate::kobe::Quadrants;
use crate::limit::Limit;
use crate::posterior::Posterior;
use crate::quantity::Quantity;
use crate::score::Score;

/// IOTC's summaries give the mean catch of so many years.
const AVERAGED_YEARS: usize = 5;

/// In the order of those summaries.
const SUMMARISED: [Quantity; 6] =
    [Quantity::Msy, Quantity::Umsy, Quantity::Bmsy, Quantity::UOverUmsy, Quantity::BOverBmsy, Quantity::Depletion];

/// The letter for the rate of fishing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RateSymbol {
    /// As for a harvest rate.
    U,
    /// As for an instantaneous rate.
    F,
}

impl RateSymbol {
    /// F wherever the rate is instantaneous.
    pub fn of(model: &Model) -> Self {
        if matches!(model, Model::Production(_, Step::Discrete | Step::CatchFirst)) { Self::U } else { Self::F }
    }
}

/// The terms in which results are given. They change no estimate.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Presentation {
    /// That of the intervals.
    pub coverage: Coverage,
    /// If there is none, the model decides.
    pub rate: Option<RateSymbol>,
    /// The user's reference points.
    pub limits: Vec<Limit>,
}

impl Presentation {
    /// The letter for the rate of fishing: the user's, or else the model's.
    pub fn rate_in(&self, model: &Model) -> RateSymbol {
        self.rate.unwrap_or(RateSymbol::of(model))
    }
}

/// The last year's catch and status, and the reference points.
#[derive(Clone, Debug)]
pub struct ExecutiveSummary {
    /// The last year of catch.
    pub year: i32,
    /// The year in which status is reported. Only in SPiCT's model can it be another.
    pub status_year: i32,
    /// That of the last twelve months of catch.
    pub catch: f64,
    /// The mean catch of the last years.
    pub mean_catch: f64,
    /// The first of those years.
    pub mean_since: i32,
    /// That of the intervals.
    pub coverage: Coverage,
    /// Each quantity's median or estimate, and its lower and upper limits, which are NaN if there are none.
    pub estimates: Vec<(Quantity, [f64; 3])>,
    /// A fit has none.
    pub quadrants: Option<Quadrants>,
    /// Each limit, and the chance of its safe side. A fit has none.
    pub limits: Vec<(Limit, f64)>,
}

impl ExecutiveSummary {
    /// From the draws of a posterior.
    pub fn of_posterior(posterior: &Posterior, presentation: &Presentation) -> Self {
        let coverage = presentation.coverage;
        let estimate = |quantity| {
            let [lower, _, median, _, upper] = coverage.quantiles(&posterior.variable(quantity)?.draws);
            Some([median, lower, upper])
        };
        let chance = |limit: &Limit| (limit.clone(), limit.chance_of_safety(posterior.draws(limit.quantity()), None));
        Self {
            quadrants: Some(posterior.quadrants()),
            limits: presentation.limits.iter().map(chance).collect(),
            ..Self::new(posterior.spec(), coverage, estimate)
        }
    }

    /// From pooled draws, with the catches of `spec`.
    pub fn of_ensemble(ensemble: &Ensemble, spec: &Assessment, presentation: &Presentation) -> Self {
        let coverage = presentation.coverage;
        let weights = ensemble.weights();
        let estimate = |quantity| {
            let draws = ensemble.draws(quantity)?;
            let [lower, _, median, _, upper] = weighted_quantiles(&draws, weights, coverage.probabilities());
            Some([median, lower, upper])
        };
        let chance = |limit: &Limit| {
            Some((limit.clone(), limit.chance_of_safety(&ensemble.draws(limit.quantity())?, Some(weights))))
        };
        Self {
            quadrants: Some(ensemble.quadrants()),
            limits: presentation.limits.iter().filter_map(chance).collect(),
            ..Self::new(spec, coverage, estimate)
        }
    }

    /// From a fit whose intervals have that coverage.
    pub fn of_fit(fit: &Fit, coverage: Coverage) -> Self {
        Self::new(fit.spec(), coverage, |quantity| {
            let estimate = fit.variable(quantity)?;
            let (lower, upper) = estimate.interval.unwrap_or((f64::NAN, f64::NAN));
            Some([estimate.value, lower, upper])
        })
    }

    /// `p_safe` of each limit.
    pub fn scores(&self) -> impl Iterator<Item = Score> {
        self.limits.iter().map(|(limit, chance)| Score::new("p_safe", &limit.name, Ok(*chance)))
    }

    fn new(spec: &Assessment, coverage: Coverage, estimate: impl Fn(Quantity) -> Option<[f64; 3]>) -> Self {
        let skipped = spec.years().saturating_sub(AVERAGED_YEARS);
        Self {
            year: spec.last_year(),
            status_year: spec.status_time().floor() as i32,
            catch: spec.recent_catch(1),
            mean_catch: spec.recent_catch(AVERAGED_YEARS),
            mean_since: spec.first_year + skipped as i32,
            coverage,
            estimates: SUMMARISED.into_iter().filter_map(|quantity| Some((quantity, estimate(quantity)?))).collect(),
            quadrants: None,
            limits: Vec::new(),
        }
    }
}
