//! What the parts of a model that are easily overlooked did to its posterior: soft bounds, the crash floor, and the priors
//! of the catchabilities.

use shoal_sampler::Family;
use shoal_sampler::statistics::{LARGEST_PARETO_K, smooth_weights, weighted_quantiles};

use crate::inputs::{Prior, SoftBound};
use crate::layout::{Parameter, Slot};
use crate::posterior::Posterior;
use crate::quantity::Quantity;
use crate::score::Score;

/// A constraint is worth a word if it touches more than this share of the draws.
const NOTABLE_SHARE: f64 = 0.03;
/// A catchability touches a hard bound if it lies within this factor of it. That is about the width of its posterior.
const NEAR_BOUND: f64 = 1.1;
/// Trajectories are kept in single precision, so a log depletion is on the floor if it is this near to it.
const ON_FLOOR: f64 = 1e-4;
/// The variables that are compared between the two priors on q.
const COMPARED: [Quantity; 4] = [Quantity::K, Quantity::Msy, Quantity::BOverBmsy, Quantity::UOverUmsy];

/// What the constraints did. It is empty for a model that has none.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Constraints {
    /// Every constraint in use, whether it touches any draw or not.
    pub touches: Vec<Touch>,
    /// If some catchability has a uniform prior: what a flat prior on its logarithm would give.
    pub flat_q: Option<FlatQ>,
}

/// How many draws one constraint touches.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Touch {
    /// The constraint, for tables: `crash_floor`, or a variable and its side, such as `B_K upper`.
    pub subject: String,
    /// What a touched draw does, such as "cross the upper soft bound of B/K, 1.3, in some year".
    pub finding: String,
    /// The key that sets it.
    pub key: String,
    /// The share of the draws.
    pub share: f64,
}

/// The posterior under flat priors on `ln q`, by reweighting the draws.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FlatQ {
    /// How many catchabilities have a uniform prior.
    pub catchabilities: usize,
    /// The Pareto k of the weights.
    pub pareto_k: Option<f64>,
    /// Empty if the weights are too uneven to be trusted.
    pub shifts: Vec<Shift>,
}

/// One variable's median under the two priors.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Shift {
    /// The variable.
    pub quantity: Quantity,
    /// As it was sampled.
    pub uniform: f64,
    /// As it would be.
    pub flat: f64,
}

impl Constraints {
    /// Reads them off the draws, with no refit.
    pub fn of(posterior: &Posterior) -> Self {
        let spec = posterior.spec();
        let mut touches = Vec::new();
        if let Some(bound) = spec.soft_bounds.depletion {
            let years = spec.first_year..=spec.last_year();
            let columns: Vec<_> = years.filter_map(|year| posterior.yearly_draws(Quantity::Depletion, year)).collect();
            touches.extend(soft_touches(Quantity::Depletion.name(), "B_K", bound, &columns));
        }
        if let Some(bound) = spec.soft_bounds.k {
            touches.extend(soft_touches(Quantity::K.name(), "K", bound, &[posterior.draws(Quantity::K).to_vec()]));
        }
        for (slot, parameter) in posterior.parameters().iter().enumerate() {
            let draws = || posterior.points.column(slot);
            // The bound on K is counted above, whether K is a parameter or not.
            if let Some(bound) = parameter.soft_bound
                && parameter.quantity != Quantity::K
            {
                touches.extend(soft_touches(&parameter.name, parameter.config_key(), bound, &[draws()]));
            }
            if parameter.quantity == Quantity::Catchability && parameter.is_free() {
                touches.extend(hard_touches(parameter, &draws()));
            }
        }
        touches.extend(spec.crash_floor.map(|floor| floor_touch(posterior, floor)));
        Self { touches, flat_q: FlatQ::of(posterior) }
    }

    /// Those that touch more than a few percent of the draws.
    pub fn notable(&self) -> impl Iterator<Item = &Touch> {
        self.touches.iter().filter(|touch| touch.share > NOTABLE_SHARE)
    }

    /// One for each notable constraint.
    pub fn warnings(&self) -> Vec<String> {
        let warn = |Touch { finding, key, share, .. }: &Touch| {
            format!("{:.0}% of the draws {finding}, so the result depends on `{key}`", 100.0 * share)
        };
        self.notable().map(warn).collect()
    }

    /// `share_touching` of each constraint that touches any draw, and `flat_q_median` of each compared variable.
    pub fn scores(&self) -> Vec<Score> {
        let touching = self.touches.iter().filter(|touch| touch.share > 0.0);
        let mut scores: Vec<Score> =
            touching.map(|touch| Score::new("share_touching", &touch.subject, Ok(touch.share))).collect();
        if let Some(flat_q) = &self.flat_q {
            for quantity in COMPARED {
                let median = flat_q.shifts.iter().find(|shift| shift.quantity == quantity).map(|shift| shift.flat);
                let unreliable = "not known: the two priors differ too much to reweight the draws";
                scores.push(Score::new("flat_q_median", quantity, median.ok_or(unreliable)));
            }
        }
        scores
    }
}

/// The share of the draws for which something holds in at least one column.
fn share_where(columns: &[Vec<f64>], holds: impl Fn(f64) -> bool) -> f64 {
    let draws = columns.first().map_or(0, Vec::len);
    let touched = (0..draws).filter(|&draw| columns.iter().any(|column| holds(column[draw])));
    touched.count() as f64 / draws as f64
}

fn soft_touches(name: &str, key: &str, bound: SoftBound, columns: &[Vec<f64>]) -> [Touch; 2] {
    let when = if columns.len() > 1 { ", in some year" } else { "" };
    let touch = |side: &str, value: f64, share: f64| Touch {
        subject: format!("{name} {side}"),
        finding: format!("cross the {side} soft bound of {name}, {value}{when}"),
        key: format!("priors.soft_bounds.{key}"),
        share,
    };
    [
        touch("lower", bound.lower, share_where(columns, |value| value < bound.lower)),
        touch("upper", bound.upper, share_where(columns, |value| value > bound.upper)),
    ]
}

fn hard_touches(q: &Parameter, draws: &[f64]) -> Vec<Touch> {
    let support = q.support();
    let touch = |side: &str, value: f64, is_near: &dyn Fn(f64) -> bool| Touch {
        subject: format!("{} {side}", q.name),
        finding: format!("lie within {:.0}% of the {side} bound of {}, {value}", 100.0 * (NEAR_BOUND - 1.0), q.name),
        key: q.config_key().to_owned(),
        share: draws.iter().filter(|&&draw| is_near(draw)).count() as f64 / draws.len() as f64,
    };

    let mut touches = Vec::new();
    if support.low > 0.0 {
        touches.push(touch("lower", support.low, &|draw| draw < support.low * NEAR_BOUND));
    }
    if support.high.is_finite() {
        touches.push(touch("upper", support.high, &|draw| draw > support.high / NEAR_BOUND));
    }
    touches
}

/// A step ended on the floor if the next log depletion, less its process error, is the floor's.
fn floor_touch(posterior: &Posterior, floor: f64) -> Touch {
    let spec = posterior.spec();
    let mut expected = Vec::new();
    for year in spec.first_year + 1..=spec.last_year() + 1 {
        let depletion = posterior.yearly_draws(Quantity::Depletion, year).unwrap_or_default();
        let mut ln_expected: Vec<f64> = depletion.into_iter().map(f64::ln).collect();
        let deviations = posterior.yearly_draws(Quantity::ProcessDeviation, year).unwrap_or_default();
        for (ln_expected, deviation) in ln_expected.iter_mut().zip(deviations) {
            *ln_expected -= deviation;
        }
        expected.push(ln_expected);
    }

    let highest_on_floor = floor.ln() + ON_FLOOR;
    Touch {
        subject: "crash_floor".to_owned(),
        finding: format!("cannot supply the catch of some year, and are kept alive at {floor} K"),
        key: "model.crash_floor".to_owned(),
        share: share_where(&expected, |ln_expected| ln_expected < highest_on_floor),
    }
}

impl FlatQ {
    /// A uniform prior on q is a density of `ln q` in proportion to `q`, so each draw is weighted by one over their product.
    fn of(posterior: &Posterior) -> Option<Self> {
        let parameters = posterior.parameters();
        let is_uniform_q = |&slot: &Slot| {
            let is_uniform =
                matches!(parameters[slot].prior, Prior::On(prior) if matches!(prior.family(), Family::Uniform { .. }));
            is_uniform && parameters[slot].quantity == Quantity::Catchability
        };
        let slots: Vec<Slot> = (0..parameters.len()).filter(is_uniform_q).collect();
        if slots.is_empty() {
            return None;
        }

        let ln_weight = |draw| -slots.iter().map(|&slot| posterior.points.row(draw)[slot].ln()).sum::<f64>();
        let ln_weights: Vec<f64> = (0..posterior.points.count()).map(ln_weight).collect();
        let (weights, pareto_k) = smooth_weights(&ln_weights);

        let mut shifts = Vec::new();
        if posterior.converged && pareto_k.is_some_and(|k| k <= LARGEST_PARETO_K) {
            for quantity in COMPARED {
                let variable = posterior.variable(quantity)?;
                let [flat] = weighted_quantiles(&variable.draws, &weights, [0.5]);
                shifts.push(Shift { quantity, uniform: variable.summary.median(), flat });
            }
        }
        Some(Self { catchabilities: slots.len(), pareto_k, shifts })
    }
}
