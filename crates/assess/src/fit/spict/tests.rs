//! The derivatives of the marginal loss and of the mode, against finite differences, for random mixes of the model's parts.

use shoal_sampler::{Family, Generator, Seed, normal, uniform};

use super::coordinates::Coordinates;
use super::marginal::Marginal;
use crate::assessment::Assessment;
use crate::inputs::*;

const YEARS: usize = 6;

fn around(median: f64) -> Prior {
    Prior::On(Family::Lognormal { median, sdlog: 0.5 }.into())
}

fn intervals(name: &str, per_year: usize, yearly_total: f64, generator: &mut Generator) -> IntervalSeries {
    let length = (per_year as f64).recip();
    let is_robust = uniform(generator) < 0.3;
    let interval = |n: usize| IntervalValue {
        start: 2000.0 + n as f64 * length,
        length,
        value: yearly_total * length * (0.1 * normal(generator)).exp(),
        sd_factor: 1.0 + uniform(generator),
    };
    IntervalSeries { name: name.to_owned(), values: (0..YEARS * per_year).map(interval).collect(), is_robust }
}

fn random_assessment(generator: &mut Generator) -> Assessment {
    let [has_seasons, has_effort, has_covariate, has_status_prior, changes, changes_at_random] =
        std::array::from_fn(|_| uniform(generator) < 0.5);
    let mut priors = vec![(Key::R, 0.5), (Key::K, 100.0), (Key::M, 1.7), (Key::ProcessSd, 0.1), (Key::FSd, 0.2)];

    let mut model = Spict::new(intervals("catch", if has_seasons { 4 } else { 1 }, 10.0, generator));
    model.steps_per_year = 8;
    model.catch_sd = around(0.1);
    model.priors.initial_depletion = LogNormal { median: 0.7, sdlog: 0.3 };
    if has_effort {
        model.effort = Some(intervals("effort", 2, 30.0, generator));
        model.effort_q = around(0.005);
        priors.push((Key::EffortSd, 0.15));
    }
    if has_covariate {
        let value = |year: usize| CovariateValue { time: 2000.0 + year as f64, value: normal(generator) };
        model.covariate = (0..=YEARS).map(value).collect();
    }
    if has_status_prior {
        let prior = LogNormal { median: 0.8, sdlog: 0.4 };
        model.priors.status =
            [Status::Biomass, Status::Harvest].map(|status| TimedStatus { time: 2003.3, status, prior }).into();
    }
    if changes && changes_at_random {
        priors.extend([(Key::ProductivitySd, 0.2), (Key::ProductivityReversion, 0.3)]);
    } else if changes {
        model.regimes = vec![2003.0];
    }

    let observe =
        |year: usize| Observation::new(2000 + year as i32, Timing::At(0.4), 7.0 * (0.1 * normal(generator)).exp());
    let shared = |median| Shared { group: 0, prior: around(median) };
    let index = Index::new("index", (0..YEARS).map(observe).collect(), shared(0.1), shared(0.15));

    let is_robust = model.catch.is_robust || model.effort.as_ref().is_some_and(|effort| effort.is_robust);
    let mut spec = Specification::spict(model, vec![index]);
    spec.priors = priors.into_iter().map(|(key, median)| (key, around(median))).collect();
    if has_covariate {
        spec.priors.insert(Key::CovariateEffect, Prior::Flat);
    }
    if is_robust {
        spec.priors.extend([(Key::RobustShare, Prior::Flat), (Key::RobustFactor, Prior::Flat)]);
    }
    Assessment::new(spec).unwrap()
}

#[test]
fn derivatives_agree_with_finite_differences() {
    const STEP: f64 = 1e-5;
    for case in 0..40 {
        let mut generator = Seed(case).generator();
        let assessment = random_assessment(&mut generator);
        let system = assessment.system();
        let model = system.model.as_spict().unwrap();
        let coordinates = Coordinates::new(system);
        let typical: Vec<f64> = system.layout.parameters.iter().map(|parameter| parameter.typical()).collect();
        let at: Vec<f64> = coordinates.of(&typical).iter().map(|x| x + 0.1 * normal(&mut generator)).collect();

        let mut marginal = Marginal::new(&coordinates, &model.structure, &model.problem, &[]);
        let exact = marginal.derivatives(&at).unwrap_or_else(|| panic!("case {case} has no mode"));
        for i in 0..at.len() {
            let [(states_above, above), (states_below, below)] = [STEP, -STEP].map(|step| {
                let mut moved = at.clone();
                moved[i] += step;
                let (states, loss) = marginal.mode(&moved).unwrap();
                (states.concat(), loss)
            });

            let name = &coordinates.parameter(i).name;
            let assert_slope = |exact: f64, above: f64, below: f64| {
                let differenced = (above - below) / (2.0 * STEP);
                let error = (exact - differenced).abs() / (1.0 + exact.abs());
                assert!(error < 1e-4, "case {case}, by {name}: {exact} and {differenced}");
            };
            assert_slope(exact.of_loss[i], above, below);
            for (n, &slope) in exact.of_states[i].as_flattened().iter().enumerate() {
                assert_slope(slope, states_above[n], states_below[n]);
            }
        }
    }
}
