//! Small made-up assessments, and plain importance sampling to hold their posteriors against.

use shoal_assess::posterior::Posterior;
use shoal_assess::spec::*;
use shoal_model::Step;
use shoal_sampler::{Family, Generator, Options, Seed, Silent};

pub const FIRST_YEAR: i32 = 2000;

pub fn lognormal(median: f64, sdlog: f64) -> Prior {
    Prior::On(Family::Lognormal { median, sdlog }.into())
}

pub fn fleet(catch: &[f64], sdlog: f64) -> Fleet {
    Fleet {
        name: "all".into(),
        catch: catch.to_vec(),
        sdlog: CatchError::Constant(Shared { group: 0, prior: Prior::Fixed(sdlog) }),
        effort: None,
        selectivity: Selectivity::default(),
    }
}

/// One value for each year from the first, at its start; NaN for none. Its q and its error are its own.
pub fn index(group: usize, values: &[f64], q: Prior, sd: f64) -> Index {
    let observe = |(year, &value)| Observation::new(year, Timing::At(0.0), value);
    let observations = (FIRST_YEAR..).zip(values).map(observe).filter(|seen| !seen.value.is_nan()).collect();
    let shared = |prior| Shared { group, prior };
    Index::new(format!("index {group}"), observations, shared(q), shared(Prior::Fixed(sd)))
}

/// A Schaefer stock with r = 0.4 and K = 100 that starts unfished, and has no errors.
pub fn schaefer(catch: &[f64]) -> Specification {
    let model = Model::Production(CurveKind::Schaefer, Step::Discrete);
    let mut spec = Specification::new(FIRST_YEAR, vec![fleet(catch, 0.0)], model);
    let known = [(Key::R, 0.4), (Key::K, 100.0), (Key::InitialDepletion, 1.0), (Key::ProcessSd, 0.0)];
    spec.priors = known.map(|(key, value)| (key, Prior::Fixed(value))).into();
    spec
}

pub fn checked(spec: &Specification) -> Assessment {
    Assessment::new(spec.clone()).unwrap()
}

pub fn sample(spec: &Specification) -> Posterior {
    let posterior = Posterior::sample(&checked(spec), &Options::default(), &Silent).unwrap();
    assert!(posterior.converged, "{:?}", posterior.facts.alarms);
    posterior
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not within {tolerance} of {expected}");
}

/// A draw from the prior, with its likelihood.
pub struct Weighted<const K: usize> {
    pub weight: f64,
    pub values: [f64; K],
}

/// `draw` gives `None` for a stock that crashes.
pub fn from_the_prior<const K: usize>(
    count: usize,
    mut draw: impl FnMut(&mut Generator) -> Option<Weighted<K>>,
) -> Vec<Weighted<K>> {
    let mut generator = Seed(5).generator();
    (0..count).filter_map(|_| draw(&mut generator)).collect()
}

/// Each quantile of each named variable must cut the reference where it should, within 4.5 standard errors of the two.
#[track_caller]
pub fn assert_agrees<const K: usize>(posterior: &Posterior, names: [&str; K], reference: &[Weighted<K>], case: &str) {
    let total: f64 = reference.iter().map(|draw| draw.weight).sum();
    let reference_ess = total * total / reference.iter().map(|draw| draw.weight.powi(2)).sum::<f64>();
    let ess = posterior.worst().1.unwrap();
    assert!(reference_ess > 300.0 && ess > 100.0, "{case}: too few draws to tell, {reference_ess} and {ess}");

    for (at, name) in names.into_iter().enumerate() {
        let quantiles = posterior.variable(name).unwrap().summary.quantiles;
        for (p, limit) in [0.025, 0.1, 0.5, 0.9, 0.975].into_iter().zip(quantiles) {
            let below = reference.iter().filter(|draw| draw.values[at] < limit);
            let share = below.map(|draw| draw.weight).sum::<f64>() / total;
            let error = (p * (1.0 - p) * (1.0 / reference_ess + 1.0 / ess)).sqrt();
            assert!((share - p).abs() < 4.5 * error, "{case}: {share} of the reference is below {name}'s {p} quantile");
        }
    }
}

/// The likelihood of some log residuals, but for a constant.
pub fn likelihood(residuals: &[f64], sd: f64) -> f64 {
    (-0.5 * residuals.iter().map(|residual| (residual / sd).powi(2)).sum::<f64>()).exp()
}

/// The same with a flat `ln q` integrated out, which leaves the scatter around their mean.
pub fn likelihood_with_flat_q(residuals: &[f64], sd: f64) -> f64 {
    let mean = shoal_sampler::statistics::mean(residuals);
    likelihood(&residuals.iter().map(|residual| residual - mean).collect::<Vec<_>>(), sd)
}
