//! How far the data moved each parameter from its prior: the ratio of the means, `ppmr`, and that of the squared
//! coefficients of variation, `ppvr` (Winker and others 2018).

use shoal_sampler::Mixture;
use shoal_sampler::statistics::{mean, variance};

use crate::inputs::{Prior, Role};
use crate::posterior::Posterior;
use crate::score::Score;

/// A posterior has learnt little if it keeps this much of the prior's squared CV, and its mean lies within this distance
/// of the prior's on the log scale.
const LITTLE_NARROWING: f64 = 0.8;
const LITTLE_SHIFT: f64 = 0.25;

/// `ppmr` and `ppvr` of each parameter with a proper prior, on the scale of that prior; and a remark if they call for one.
pub fn prior_ratios(posterior: &Posterior) -> (Vec<Score>, Option<String>) {
    let system = posterior.system();
    let mut scores = Vec::new();
    let mut unmoved = Vec::new();
    for (slot, parameter) in posterior.parameters().iter().enumerate() {
        let mut name = parameter.name.clone();
        let mut draws = posterior.points.column(slot);
        let (prior_mean, prior_variance) = match (parameter.prior, &system.layout.spec.joint, &system.joint) {
            (Prior::On(distribution), ..) => distribution.moments(),
            (Prior::OnVariance(distribution), ..) => {
                name = name.replacen("_sd", "_variance", 1);
                for sd in &mut draws {
                    *sd *= *sd;
                }
                distribution.moments()
            }
            (Prior::Joint, Some(mixture), Some(joint)) => lognormal_moments(mixture, joint.dimension_of(slot)),
            _ => continue,
        };

        let ppmr = prior_mean.map(|prior| mean(&draws) / prior);
        let ppvr = ppmr.zip(prior_variance).map(|(ppmr, prior)| variance(&draws) / prior / (ppmr * ppmr));
        scores.push(Score::new("ppmr", &name, ppmr.ok_or("the prior's mean is infinite")));
        scores.push(Score::new("ppvr", &name, ppvr.ok_or("the prior's variance is infinite")));

        let shapes_advice = matches!(parameter.role(), Some(Role::Productivity | Role::Shape | Role::Size));
        let is_as_wide = ppvr.is_some_and(|ratio| ratio > LITTLE_NARROWING);
        let is_in_place = ppmr.is_some_and(|ratio| ratio.ln().abs() < LITTLE_SHIFT);
        if shapes_advice && is_as_wide && is_in_place {
            unmoved.push(name);
        }
    }

    let remark = (!unmoved.is_empty()).then(|| {
        let names = unmoved.join(", ");
        format!("The data add little to the prior of {names}: the posterior is about as wide, and in the same place.")
    });
    (scores, remark)
}

/// The mean and the variance of the exponential of one dimension of a mixture of normals.
fn lognormal_moments(mixture: &Mixture, dimension: usize) -> (Option<f64>, Option<f64>) {
    let moment = |order: f64| -> f64 {
        let of_component = |part: &shoal_sampler::Component| {
            let ln_moment = order * part.mean[dimension] + 0.5 * order * order * part.covariance[dimension][dimension];
            part.weight * ln_moment.exp()
        };
        mixture.components.iter().map(of_component).sum()
    };
    let mean = moment(1.0) / moment(0.0);
    (Some(mean), Some(moment(2.0) / moment(0.0) - mean.powi(2)))
}
