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
    let (name, parameters) = match distribution.family() {
        Family::Lognormal { median, sdlog } => ("lognormal", vec![("median", median), ("sdlog", sdlog)]),
        Family::Normal { mean, sd } => ("normal", vec![("mean", mean), ("sd", sd)]),
        Family::Beta { alpha, beta, min, max } => ("beta", vec![("α", alpha), ("β", beta), ("from", min), ("to", max)]),
        Family::Uniform { min, max } => ("uniform", vec![("from", min), ("to", max)]),
        Family::LogUniform { min, max } => ("log-uniform", vec![("from", min), ("to", max)]),
        Family::Gamma { shape, rate } => ("gamma", vec![("shape", shape), ("rate", rate)]),
        Family::InverseGamma { shape, scale } => ("inverse gamma", vec![("shape", shape), ("scale", scale)]),
    };
    let (low, high) = distribution.truncation();
    let bounds = low.map(|low| ("at least", low)).into_iter().chain(high.map(|high| ("at most", high)));
    parameters.into_iter().chain(bounds).fold(name.to_owned(), |text, (name, value)| {
        format!("{text}{} {name} {}", if name == "to" { "" } else { "," }, exact(value))
    })
}
