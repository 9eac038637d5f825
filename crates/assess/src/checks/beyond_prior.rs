//! Posteriors that lie where their priors said that they would not.

use shoal_sampler::Family;
use shoal_sampler::statistics::{median, normal_cdf};

use crate::inputs::{Prior, StatusPrior};
use crate::posterior::Posterior;

/// A median lies beyond its prior if less than this share of the prior lies further out.
const TAIL: f64 = 0.025;
/// A prior whose limits are further apart than this ratio is meant to say nothing. Most of an inverse gamma of shape
/// 0.001 lies above any real variance.
const VAGUE_RATIO: f64 = 1e6;

/// Names each parameter, and each year's status, whose posterior median is outside the central 95% of its prior.
pub fn beyond_priors(posterior: &Posterior) -> Option<String> {
    let mut found = Vec::new();
    for (slot, parameter) in posterior.parameters().iter().enumerate() {
        let Some(variable) = posterior.variable(&parameter.name) else { continue };
        let median = variable.summary.median();

        let side = match parameter.prior {
            Prior::On(prior) | Prior::OnVariance(prior) => {
                side_of(median, prior.family(), |share| parameter.quantile(share).unwrap_or(f64::NAN))
            }
            Prior::Joint => share_of_joint_prior(posterior, slot, median).and_then(side_of_share),
            _ => None,
        };
        found.extend(side.map(|side| format!("{} lies {side}", parameter.name)));
    }

    for StatusPrior { year, status, distribution } in &posterior.spec().status {
        let Some(draws) = posterior.yearly_draws(status.name(), *year) else { continue };
        let side = side_of(median(&draws), distribution.family(), |share| distribution.quantile(share));
        found.extend(side.map(|side| format!("{} in {year} lies {side}", status.name().replace('_', "/"))));
    }

    (!found.is_empty()).then(|| {
        format!(
            "The posterior median of {} the central 95% of its prior. The data and that prior disagree: check its \
             source and its units, and see whether the advice holds under a wider one.",
            found.join(", and that of ")
        )
    })
}

fn side_of(median: f64, family: Family, quantile: impl Fn(f64) -> f64) -> Option<&'static str> {
    let low = quantile(TAIL);
    let high = quantile(1.0 - TAIL);

    // A flat prior finds a value near its end as likely as any other.
    let is_flat = matches!(family, Family::Uniform { .. } | Family::LogUniform { .. });
    let is_vague = !high.is_finite() || (low >= 0.0 && high > VAGUE_RATIO * low);
    if is_flat || is_vague {
        None
    } else if median < low {
        Some("below")
    } else {
        (median > high).then_some("above")
    }
}

fn side_of_share(share_below: f64) -> Option<&'static str> {
    if share_below < TAIL { Some("below") } else { (share_below > 1.0 - TAIL).then_some("above") }
}

/// The share of the joint prior's margin of r, or of m, that lies below a value.
fn share_of_joint_prior(posterior: &Posterior, slot: usize, value: f64) -> Option<f64> {
    let mixture = posterior.spec().joint.as_ref()?;
    let dimension = posterior.system().joint.as_ref()?.dimension_of(slot);

    let mut below = 0.0;
    let mut total = 0.0;
    for part in &mixture.components {
        let sd = part.covariance[dimension][dimension].sqrt();
        below += part.weight * normal_cdf((value.ln() - part.mean[dimension]) / sd);
        total += part.weight;
    }
    Some(below / total)
}

#[test]
fn only_a_prior_that_says_something_can_be_left_behind() {
    let side =
        |median, family| side_of(median, family, |share| shoal_sampler::Distribution::from(family).quantile(share));
    let normal = Family::Normal { mean: 10.0, sd: 1.0 };

    let sides = [8.0, 8.1, 11.9, 12.0].map(|median| side(median, normal));
    assert_eq!(sides, [Some("below"), None, None, Some("above")]);
    assert_eq!(side(1.0, Family::Uniform { min: 0.0, max: 1000.0 }), None);
    assert_eq!(side(0.01, Family::InverseGamma { shape: 0.001, scale: 0.001 }), None);
}
