//! Each curve and step against plain importance sampling from the prior, written out here with no help from the engine
//! but the yearly step; and the derivatives behind the fits against finite differences of refits.

use shoal_assess::fit::{self, Fit};
use shoal_assess::posterior::Posterior;
use shoal_assess::spec::*;
use shoal_model::{Curve, Step};
use shoal_sampler::{Family, Method, Options, Seed, Silent, normal};

const CATCH: [f64; 8] = [8.0, 12.0, 16.0, 18.0, 14.0, 9.0, 6.0, 7.0];
const INDEX: [f64; 8] = [1.0, 1.05, 0.7, 0.75, 0.5, 0.42, 0.55, 0.5];
const INDEX_SD: f64 = 0.2;

fn lognormal(median: f64, sdlog: f64) -> Prior {
    Prior::On(Family::Lognormal { median, sdlog }.into())
}

fn assessment(curve: CurveKind, step: Step, process_sd: f64, catch_sd: f64) -> Specification {
    let growth = match curve {
        CurveKind::Shepherd => [(Key::NaturalMortality, lognormal(0.3, 0.4)), (Key::Resilience, lognormal(1.5, 0.3))],
        _ => [(Key::R, lognormal(0.3, 0.4)), (Key::M, lognormal(1.5, 0.3))],
    };
    let rest = [
        (Key::K, lognormal(100.0, 0.4)),
        (Key::InitialDepletion, Prior::Fixed(0.9)),
        (Key::ProcessSd, Prior::Fixed(process_sd)),
    ];
    let shared = |prior| Shared { group: 0, prior };
    let observations = (2000..)
        .zip(INDEX)
        .map(|(year, value)| Observation { year, timing: Timing::Mean, value, variance: 0.0, weight: 1.0 })
        .collect();
    let sdlog = CatchError::Constant(shared(Prior::Fixed(catch_sd)));
    let fleet =
        Fleet { name: "all".into(), catch: CATCH.to_vec(), sdlog, effort: None, selectivity: Selectivity::default() };
    let mut spec = Specification::new(2000, vec![fleet], Model::Production(curve, step));
    spec.indices.push(Index::new("cpue", observations, shared(Prior::Flat), shared(Prior::Fixed(INDEX_SD))));
    spec.priors = growth.into_iter().chain(rest).collect();
    spec
}

fn checked(spec: &Specification) -> Assessment {
    Assessment::new(spec.clone()).unwrap()
}

/// Weighted draws of K and of the last year's depletion. A flat ln q integrates out to the spread of the residuals.
fn from_the_prior(kind: CurveKind, step: Step, process_sd: f64, catch_sd: f64) -> Vec<(f64, [f64; 2])> {
    let mut generator = Seed(5).generator();
    let mut around = |median: f64, sdlog: f64| median * (sdlog * normal(&mut generator)).exp();
    let mut one = || {
        let (rate, shape, k) = (around(0.3, 0.4), around(1.5, 0.3), around(100.0, 0.4));
        let curve = if kind == CurveKind::Shepherd {
            Curve::Shepherd { resilience: shape, natural_mortality: rate }
        } else {
            Curve::pella_tomlinson(rate, shape)
        };
        let (mut depletion, mut last, mut residuals) = (around(0.9, process_sd), 0.0, Vec::new());
        for (catch, index) in CATCH.into_iter().zip(INDEX) {
            let catch = around(catch / k, catch_sd);
            let year = step.advance(&curve, depletion.ln(), catch);
            (last, depletion) = (depletion, around(Some(year.next).filter(|&next| next > 0.0)?, process_sd));
            let seen = match step {
                Step::Discrete => 0.5 * (last + depletion),
                Step::CatchFirst => last - 0.5 * catch,
                Step::Continuous => catch / year.harvest_rate,
            };
            residuals.push((index / seen).ln());
        }
        Some(((-3.5 * shoal_sampler::statistics::variance(&residuals) / INDEX_SD.powi(2)).exp(), [k, last]))
    };
    (0..60_000).filter_map(|_| one()).collect()
}

#[test]
fn every_curve_and_step_has_the_posterior_of_plain_importance_sampling() {
    let mut methods = [Method::Sir, Method::Metropolis, Method::Auto, Method::Sir, Method::Nuts].into_iter().cycle();
    for curve in [CurveKind::PellaTomlinson, CurveKind::Shepherd] {
        for step in [Step::Discrete, Step::CatchFirst, Step::Continuous] {
            for (process_sd, catch_sd) in [(0.0, 0.0), (0.1, 0.0), (0.0, 0.2), (0.1, 0.2)] {
                let options = Options { method: methods.next().unwrap(), draws: 1000, ..Options::default() };
                let posterior =
                    Posterior::sample(&checked(&assessment(curve, step, process_sd, catch_sd)), &options, &Silent)
                        .unwrap();
                let reference = from_the_prior(curve, step, process_sd, catch_sd);
                let total: f64 = reference.iter().map(|draw| draw.0).sum();
                let size = total * total / reference.iter().map(|draw| draw.0 * draw.0).sum::<f64>();
                for (at, name) in ["K", "B_K"].into_iter().enumerate() {
                    let summary = &posterior.variable(name).unwrap().summary;
                    for (p, limit) in [0.025, 0.1, 0.5, 0.9, 0.975].into_iter().zip(summary.quantiles) {
                        let share =
                            reference.iter().filter(|draw| draw.1[at] < limit).map(|draw| draw.0).sum::<f64>() / total;
                        let error = (p * (1.0 - p) * (1.0 / size + 1.0 / posterior.worst().1.unwrap())).sqrt();
                        assert!(
                            (share - p).abs() < 4.5 * error,
                            "{curve:?} {step:?} {process_sd} {catch_sd} {options:?}: {name} {share} for {p}"
                        );
                    }
                }
            }
        }
    }
}

/// The objective with K held still has, in ln K, no slope at the estimate and the curvature that the standard error
/// implies. Only values go into that, so it tests the gradient and the Hessian, with the Laplace approximation too.
#[test]
fn standard_errors_are_those_of_finite_differences() {
    let options = fit::Options {
        method: fit::Method::Ml,
        process_weight: None,
        catch_weight: None,
        initial_penalty: 0.0,
        bootstrap: 0,
        interval: 0.95,
        profiles: Vec::new(),
        seed: Seed(1),
    };
    let mut generator = Seed(2).generator();
    for step in [Step::Discrete, Step::CatchFirst, Step::Continuous] {
        for (process_sd, catch_sd) in [(0.0, 0.0), (0.05, 0.0), (0.05, 0.1)] {
            let mut spec = assessment(CurveKind::PellaTomlinson, step, process_sd, catch_sd);
            spec.indices[0]
                .observations
                .iter_mut()
                .for_each(|seen| seen.value *= (0.05 * normal(&mut generator)).exp());
            spec.priors.extend([(Key::R, Prior::Fixed(0.25)), (Key::M, Prior::Fixed(1.4))]);
            let k = Fit::new(&checked(&spec), &options, &Silent).unwrap().variable("K").unwrap();
            let [below, at, above] = [-1e-3f64, 0.0, 1e-3].map(|shift| {
                spec.priors.insert(Key::K, Prior::Fixed(k.value * shift.exp()));
                Fit::new(&checked(&spec), &options, &Silent).unwrap().scores[0].value.unwrap()
            });
            let (slope, curvature) = ((above - below) / 2e-3, (above - 2.0 * at + below) / 1e-6);
            assert!(
                slope.abs() < 1e-3 && (k.se.unwrap() / k.value * curvature.sqrt() - 1.0).abs() < 2e-3,
                "{step:?} {process_sd}: {slope} {curvature}"
            );
        }
    }
}
