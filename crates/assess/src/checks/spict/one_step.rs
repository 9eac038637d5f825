//! One-step-ahead residuals (Thygesen and others 2017): each observation against its prediction from those before it.
//!
//! With the parameters held, let `L` be the marginal loss of the observations up to and including one, `Δ` how much that
//! one adds to it, and `G` the derivative of `L` by its logarithm. If its prediction is normal, its standardised residual `e`
//! has the sign of `G`, and solves `e² exp(e²) = G² exp(2Δ) / 2π`.

use shoal_model::likelihood::HALF_LN_TAU;

use crate::fit::spict::Optimum;
use crate::inputs::SAME_TIME;
use crate::layout::Datum;
use crate::models::spict::smoother::{Mode, Problem};
use crate::models::spict::{Process, Seen, State, Term};

/// A catch and an effort are known this long before their intervals end, which puts them before an index of that time.
const CATCH_LEAD: f64 = 1e-4;
const EFFORT_LEAD: f64 = 1e-5;
/// The step of the central difference that gives `G`.
const STEP: f64 = 1e-4;
/// Newton's method on `u + ln u` converges in fewer steps than this from any start.
const NEWTON_STEPS: usize = 50;

/// An observation's residual, given all that was observed before it. Under the model they are independent standard normals.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OneStepResidual {
    /// The observation.
    pub datum: Datum,
    /// In standard deviations of its prediction.
    pub residual: f64,
}

/// In the order of the layout's observations. Those of the first year start the predictions, and get none.
pub(super) fn residuals(optimum: &Optimum) -> Vec<OneStepResidual> {
    let model = optimum.model();
    let structure = &model.structure;
    let process = Process::new(structure, &optimum.values);
    let solve = |terms: &[Term], start: &[State<f64>]| {
        let of_priors = model.problem.status_priors.iter().map(|prior| prior.node + 1);
        let nodes = terms.iter().map(|term| term.nodes.end).chain(of_priors).max().unwrap_or(1);
        Mode::find(&Problem::new(structure, nodes, terms.to_vec()), &process, &optimum.values, start)
    };

    let first_predicted = structure.grid.time_of(0) + 1.0 - SAME_TIME;
    let (mut known, mut waiting): (Vec<Term>, Vec<Term>) =
        model.problem.terms.iter().cloned().partition(|term| term.start < first_predicted);
    waiting.sort_by(|a, b| known_at(a).total_cmp(&known_at(b)).then(a.observation.cmp(&b.observation)));

    let conditioned = known.len();
    known.append(&mut waiting);

    // The first few observations leave the states with several modes. As in SPiCT, the observations are taken away one by
    // one from the last, so that each search follows the mode of all the data.
    let mut residuals = Vec::new();
    let mut with_it = solve(&known, &optimum.states);
    while known.len() > conditioned {
        let start = with_it.as_ref().map_or(optimum.states.as_slice(), Mode::states);
        let last = known.len() - 1;
        let Term { observation, ln_value, .. } = known[last];
        let [above, below] = [STEP, -STEP].map(|shift| {
            known[last].ln_value = ln_value + shift;
            solve(&known, start).map(|mode| mode.marginal_loss)
        });

        known.pop();
        let without_it = solve(&known, start);
        if let (Some(with_it), Some(without_it), Some(above), Some(below)) = (&with_it, &without_it, above, below) {
            let added_loss = with_it.marginal_loss - without_it.marginal_loss;
            residuals.push((observation, standardised(added_loss, (above - below) / (2.0 * STEP))));
        }
        with_it = without_it;
    }

    residuals.sort_by_key(|&(observation, _)| observation);
    let data = &optimum.assessment.system().layout.observations.data;
    residuals
        .into_iter()
        .map(|(observation, residual)| OneStepResidual { datum: data[observation].clone(), residual })
        .collect()
}

fn known_at(term: &Term) -> f64 {
    match term.seen {
        Seen::Index { .. } => term.end,
        Seen::Catch => term.end - CATCH_LEAD,
        Seen::Effort { .. } => term.end - EFFORT_LEAD,
    }
}

/// `e`, from `Δ` and `G`. With `v = ln e²` the equation is `v + exp(v) = target`, whose left side is convex and rises.
fn standardised(added_loss: f64, slope: f64) -> f64 {
    if slope == 0.0 {
        return 0.0;
    }
    let target = 2.0 * (slope.abs().ln() + added_loss - HALF_LN_TAU);
    let mut v = if target > 1.0 { target.ln() } else { target };
    for _ in 0..NEWTON_STEPS {
        v -= (v + v.exp() - target) / (1.0 + v.exp());
    }
    (0.5 * v).exp().copysign(slope)
}

#[test]
fn a_normal_prediction_gives_back_its_residual() {
    for (residual, sd) in [(1.3f64, 0.2f64), (-0.01, 3.0), (-7.0, 0.05)] {
        let added_loss = 0.5 * residual * residual + sd.ln() + HALF_LN_TAU;
        assert!((standardised(added_loss, residual / sd) - residual).abs() < 1e-12);
    }
}
