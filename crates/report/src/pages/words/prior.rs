//! A prior in words.

use shoal_assess::spec::Prior;
use shoal_sampler::{Distribution, Family};

use crate::format::exact;

/// A prior, such as "lognormal, median 0.4, sdlog 0.3".
pub fn describe_prior(prior: &Prior) -> String {
    match prior {
        Prior::Fixed(value) => format!("fixed at {}", exact(*value)),
        Prior::Flat => "flat on its logarithm".to_owned(),
        Prior::On(distribution) => describe(distribution),
        Prior::OnVariance(distribution) => format!("on its square: {}", describe(distribution)),
        Prior::Joint => "joint prior of r and m".to_owned(),
        Prior::JointMean => "follows from the means of the index and the catch".to_owned(),
    }
}

fn describe(distribution: &Distribution) -> String {
    let mut text = describe_family(distribution.family());

    let (low, high) = distribution.truncation();
    if let Some(low) = low {
        text += &format!(", at least {}", exact(low));
    }
    if let Some(high) = high {
        text += &format!(", at most {}", exact(high));
    }
    text
}

fn describe_family(family: Family) -> String {
    let range = |min, max| format!("from {} to {}", exact(min), exact(max));

    match family {
        Family::Lognormal { median, sdlog } => format!("lognormal, median {}, sdlog {}", exact(median), exact(sdlog)),
        Family::Normal { mean, sd } => format!("normal, mean {}, sd {}", exact(mean), exact(sd)),
        Family::Beta { alpha, beta, min, max } => {
            format!("beta, α {}, β {}, {}", exact(alpha), exact(beta), range(min, max))
        }
        Family::Uniform { min, max } => format!("uniform, {}", range(min, max)),
        Family::LogUniform { min, max } => format!("log-uniform, {}", range(min, max)),
        Family::Gamma { shape, rate } => format!("gamma, shape {}, rate {}", exact(shape), exact(rate)),
        Family::InverseGamma { shape, scale } => {
            format!("inverse gamma, shape {}, scale {}", exact(shape), exact(scale))
        }
    }
}

#[test]
fn a_prior_names_its_parameters_and_its_truncation() {
    let normal = Distribution::from(Family::Normal { mean: 1200.0, sd: 0.25 }).truncated(0.0, 5000.0);
    let beta = Distribution::from(Family::Beta { alpha: 2.0, beta: 3.5, min: 0.2, max: 1.0 });

    assert_eq!(describe_prior(&Prior::On(normal)), "normal, mean 1,200, sd 0.25, at least 0, at most 5,000");
    assert_eq!(describe_prior(&Prior::OnVariance(beta)), "on its square: beta, α 2, β 3.5, from 0.2 to 1");
}
