//! What the prior did: prior-to-posterior ratios, and power-scaling sensitivity (Kallioinen and others 2023).

use rayon::prelude::*;
use shoal_sampler::statistics::{mean, order, smooth_weights, variance};

use crate::Score;
use crate::posterior::Posterior;
use crate::spec::Prior;

/// A sensitivity from this size on is flagged.
pub const SENSITIVE: f64 = 0.05;
/// A posterior that keeps this much of the prior's squared CV, and about its mean, has learnt little.
const LITTLE_LEARNT: f64 = 0.8;
const POWERS: [f64; 2] = [0.99, 1.01];
const WATCHED: [&str; 5] = ["K", "r", "MSY", "B_Bmsy", "U_Umsy"];

/// `ppmr` and `ppvr` of each parameter with a proper prior, on the scale of that prior; and a remark if they call for one.
pub fn prior_ratios(posterior: &Posterior) -> (Vec<Score>, Option<String>) {
    let (system, mut scores, mut unmoved) = (&posterior.system, Vec::new(), Vec::new());
    for (slot, parameter) in system.parameters.iter().enumerate() {
        let (mut name, mut draws) = (parameter.name.clone(), posterior.points.column(slot));
        let (prior_mean, prior_variance) = match (parameter.prior, &system.spec.joint, &system.joint) {
            (Prior::On(distribution), ..) => distribution.moments(),
            (Prior::OnVariance(distribution), ..) => {
                name = name.replacen("_sd", "_variance", 1);
                draws.iter_mut().for_each(|sd| *sd *= *sd);
                distribution.moments()
            }
            (Prior::Joint, Some(mixture), Some((_, [r, _]))) => {
                let i = usize::from(slot != *r);
                let term = |part: &shoal_sampler::Component, k: f64| {
                    part.weight * (k * part.mean[i] + 0.5 * k * k * part.covariance[i][i]).exp()
                };
                let [mass, first, second] =
                    [0.0, 1.0, 2.0].map(|k| mixture.components.iter().map(|part| term(part, k)).sum::<f64>());
                (Some(first / mass), Some(second / mass - (first / mass).powi(2)))
            }
            _ => continue,
        };
        let ppmr = prior_mean.map(|prior| mean(&draws) / prior);
        let ppvr = ppmr.zip(prior_variance).map(|(ppmr, prior)| variance(&draws) / prior / (ppmr * ppmr));
        let shapes_advice = parameter.key.is_some_and(|key| key < crate::spec::Key::InitialDepletion);
        if shapes_advice
            && ppvr.is_some_and(|ratio| ratio > LITTLE_LEARNT)
            && ppmr.is_some_and(|ratio| ratio.ln().abs() < 0.25)
        {
            unmoved.push(name.clone());
        }
        scores.push(Score::new("ppmr", &name, ppmr.ok_or("the prior's mean is infinite")));
        scores.push(Score::new("ppvr", &name, ppvr.ok_or("the prior's variance is infinite")));
    }
    let remark = format!(
        "The data add little to the prior of {}: the posterior is about as wide, and in the same place.",
        unmoved.join(", ")
    );
    (scores, (!unmoved.is_empty()).then_some(remark))
}

/// `prior_sensitivity` and `likelihood_sensitivity` of the main variables, and remarks on those that are flagged.
pub(super) fn power_scaling(posterior: &Posterior, ln_likelihood: &[f64]) -> (Vec<Score>, Vec<String>) {
    let system = &posterior.system;
    let ln_prior = |draw: usize| {
        let values = &posterior.points.row(draw)[..system.parameters.len()];
        let ln_prior = system.ln_prior(values, &values.iter().map(|value| value.ln()).collect::<Vec<_>>());
        if system.spec.status.is_empty() {
            return ln_prior;
        }
        let mut path = system.path();
        system.evaluate(values, &posterior.points.row(draw)[values.len()..system.width()], &mut path);
        ln_prior + system.ln_status(values, &path)
    };
    let ln_prior: Vec<f64> = (0..posterior.points.count()).map(ln_prior).collect();
    let weights = [&ln_prior[..], ln_likelihood].map(|component| {
        POWERS.map(|power| smooth_weights(&component.iter().map(|c| (power - 1.0) * c).collect::<Vec<_>>()).0)
    });
    let watched: Vec<_> = WATCHED
        .iter()
        .filter_map(|name| posterior.variable(name))
        .filter(|variable| !variable.summary.constant)
        .collect();
    let sensitivities = |variable: &&crate::posterior::Variable| {
        let order = order(&variable.draws);
        weights.each_ref().map(|pair| {
            (0..2).map(|i| distance(&variable.draws, &order, &pair[i]) / POWERS[i].log2().abs()).sum::<f64>() / 2.0
        })
    };
    let (mut scores, mut conflict, mut dominated) = (Vec::new(), Vec::new(), Vec::new());
    for (variable, [prior, likelihood]) in watched.iter().zip(watched.par_iter().map(sensitivities).collect::<Vec<_>>())
    {
        scores.push(Score::new("prior_sensitivity", &variable.name, Ok(prior)));
        scores.push(Score::new("likelihood_sensitivity", &variable.name, Ok(likelihood)));
        if prior >= SENSITIVE {
            (if likelihood >= SENSITIVE { &mut conflict } else { &mut dominated }).push(&variable.name[..]);
        }
    }
    let remarks = [
        (
            conflict,
            "The prior and the data may conflict over",
            "the posterior moves when the weight of either changes, so try a wider prior and see whether the advice holds",
        ),
        (
            dominated,
            "A strong prior and weak data decide",
            "the posterior moves with the prior's weight, and not with the data's",
        ),
    ];
    let remarks = remarks.into_iter().filter(|remark| !remark.0.is_empty());
    (
        scores,
        remarks.map(|(names, what, why)| format!("{what} {}: {why}.", names.join(", ").replace('_', "/"))).collect(),
    )
}

/// The cumulative Jensen-Shannon distance between the draws with equal weights and with the given ones; the larger of
/// those of the draws and of their negatives.
fn distance(draws: &[f64], order: &[usize], weights: &[f64]) -> f64 {
    let (mut below, mut sums) = (0.0, [[0.0; 2]; 2]);
    for (rank, pair) in order.windows(2).enumerate() {
        below += weights[pair[0]];
        let (width, share) = (draws[pair[1]] - draws[pair[0]], (rank + 1) as f64 / order.len() as f64);
        for (sum, (p, q)) in sums.iter_mut().zip([(share, below), (1.0 - share, 1.0 - below)]) {
            let term = |x: f64| if x > 0.0 { x * (2.0 * x / (p + q)).log2() } else { 0.0 };
            sum[0] += width * (term(p) + term(q));
            sum[1] += width * (p + q);
        }
    }
    sums.iter().map(|sum| (sum[0] / sum[1]).max(0.0).sqrt()).fold(0.0, f64::max)
}
