//! Each curve and step against plain importance sampling from the prior, with no help from the engine but the yearly
//! step; and the derivatives behind the fits against finite differences of refits.

use shoal_assess::fit::{self, Fit};
use shoal_assess::posterior::Posterior;
use shoal_assess::spec::*;
use shoal_model::{Curve, Step};
use shoal_sampler::{Generator, Method, Options, Seed, Silent, normal};

use crate::support::*;

const CATCH: [f64; 8] = [8.0, 12.0, 16.0, 18.0, 14.0, 9.0, 6.0, 7.0];
const INDEX: [f64; 8] = [1.0, 1.05, 0.7, 0.75, 0.5, 0.42, 0.55, 0.5];
const INDEX_SD: f64 = 0.2;

fn assessment(curve: CurveKind, step: Step, process_sd: f64, catch_sd: f64) -> Specification {
    let mut spec = Specification::new(FIRST_YEAR, vec![fleet(&CATCH, catch_sd)], Model::Production(curve, step));
    spec.priors.extend(match curve {
        CurveKind::Shepherd => [(Key::NaturalMortality, lognormal(0.3, 0.4)), (Key::Resilience, lognormal(1.5, 0.3))],
        _ => [(Key::R, lognormal(0.3, 0.4)), (Key::M, lognormal(1.5, 0.3))],
    });
    spec.priors.insert(Key::K, lognormal(100.0, 0.4));
    spec.priors.insert(Key::InitialDepletion, Prior::Fixed(0.9));
    spec.priors.insert(Key::ProcessSd, Prior::Fixed(process_sd));

    spec.indices.push(index(0, &INDEX, Prior::Flat, INDEX_SD));
    for seen in &mut spec.indices[0].observations {
        seen.timing = Timing::Mean;
    }
    spec
}

/// K and the last year's depletion.
fn draw(kind: CurveKind, step: Step, process_sd: f64, catch_sd: f64, generator: &mut Generator) -> Option<Weighted<2>> {
    let mut around = |median: f64, sdlog: f64| median * (sdlog * normal(generator)).exp();
    let rate = around(0.3, 0.4);
    let shape = around(1.5, 0.3);
    let k = around(100.0, 0.4);
    let curve = if kind == CurveKind::Shepherd {
        Curve::Shepherd { resilience: shape, natural_mortality: rate }
    } else {
        Curve::pella_tomlinson(rate, shape)
    };

    let mut next = around(0.9, process_sd);
    let mut depletion = next;
    let mut residuals = Vec::new();
    for (catch, index) in CATCH.into_iter().zip(INDEX) {
        depletion = next;
        let catch = around(catch / k, catch_sd);
        let year = step.advance(&curve, depletion.ln(), catch);
        next = around(Some(year.next).filter(|&next| next > 0.0)?, process_sd);
        let seen = match step {
            Step::Discrete => 0.5 * (depletion + next),
            Step::CatchFirst => depletion - 0.5 * catch,
            Step::Continuous => catch / year.harvest_rate,
        };
        residuals.push((index / seen).ln());
    }
    Some(Weighted { weight: likelihood_with_flat_q(&residuals, INDEX_SD), values: [k, depletion] })
}

#[test]
fn every_curve_and_step_has_the_posterior_of_plain_importance_sampling() {
    let mut methods = [Method::Sir, Method::Metropolis, Method::Auto, Method::Sir, Method::Nuts].into_iter().cycle();
    for curve in [CurveKind::PellaTomlinson, CurveKind::Shepherd] {
        for step in [Step::Discrete, Step::CatchFirst, Step::Continuous] {
            for (process_sd, catch_sd) in [(0.0, 0.0), (0.1, 0.0), (0.0, 0.2), (0.1, 0.2)] {
                let options = Options { method: methods.next().unwrap(), draws: 1000, ..Options::default() };
                let spec = checked(&assessment(curve, step, process_sd, catch_sd));
                let posterior = Posterior::sample(&spec, &options, &Silent).unwrap();
                let reference = from_the_prior(60_000, |generator| draw(curve, step, process_sd, catch_sd, generator));
                let case = format!("{curve:?} {step:?} {process_sd} {catch_sd} {options:?}");
                assert_agrees(&posterior, ["K", "B_K"], &reference, &case);
            }
        }
    }
}

pub fn maximum_likelihood() -> fit::Options {
    fit::Options {
        method: fit::Method::Ml,
        process_weight: None,
        catch_weight: None,
        initial_penalty: 0.0,
        bootstrap: 0,
        interval: 0.95,
        profiles: Vec::new(),
        seed: Seed(1),
    }
}

/// The objective with K held still has, in ln K, no slope at the estimate and the curvature that the standard error
/// implies. Only values go into that, so it tests the gradient and the Hessian, with the Laplace approximation too.
#[track_caller]
pub fn assert_standard_error_of_k(spec: &Specification) {
    const STEP: f64 = 1e-3;
    let fit = |spec: &Specification| Fit::new(&checked(spec), &maximum_likelihood(), &Silent).unwrap();
    let k = fit(spec).variable("K").unwrap();
    let [below, at, above] = [-STEP, 0.0, STEP].map(|shift| {
        let mut held = spec.clone();
        held.priors.insert(Key::K, Prior::Fixed(k.value * shift.exp()));
        fit(&held).scores[0].value.unwrap()
    });

    assert_near((above - below) / (2.0 * STEP), 0.0, 1e-3);
    let curvature = (above - 2.0 * at + below) / (STEP * STEP);
    assert_near(k.se.unwrap() / k.value * curvature.sqrt(), 1.0, 2e-3);
}

#[test]
fn standard_errors_are_those_of_finite_differences() {
    let mut generator = Seed(2).generator();
    for step in [Step::Discrete, Step::CatchFirst, Step::Continuous] {
        for (process_sd, catch_sd) in [(0.0, 0.0), (0.05, 0.0), (0.05, 0.1)] {
            let mut spec = assessment(CurveKind::PellaTomlinson, step, process_sd, catch_sd);
            for seen in &mut spec.indices[0].observations {
                seen.value *= (0.05 * normal(&mut generator)).exp();
            }
            spec.priors.extend([(Key::R, Prior::Fixed(0.25)), (Key::M, Prior::Fixed(1.4))]);
            assert_standard_error_of_k(&spec);
        }
    }
}
