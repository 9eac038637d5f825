//! SPiCT's model against its equations written out plainly, with a dense Hessian.

use std::f64::consts::TAU;

use nalgebra::{DMatrix, DVector};
use shoal_assess::checks::Checks;
use shoal_assess::fit::{Fit, Method, Options};
use shoal_assess::projection::{Plan, Projection, Rule, Scenario};
use shoal_assess::simulate::from_model;
use shoal_assess::spec::*;
use shoal_sampler::statistics::{mean, normal_quantile, variance};
use shoal_sampler::{Seed, Silent, normal};

use crate::support::*;

const STEPS_PER_YEAR: usize = 2;
const STEP: f64 = 0.5;

const CATCH: [f64; 8] = [6.0, 9.0, 12.0, 14.0, 13.0, 10.0, 8.0, 8.5];
const INDEX: [f64; 8] = [8.4, 7.5, 7.9, 6.1, 4.9, 5.2, 4.6, 5.5];

/// The parameters, in the paper's symbols but for `r`.
#[derive(Clone, Copy)]
struct Stock {
    r: f64,
    k: f64,
    n: f64,
    q: f64,
    sd_b: f64,
    sd_f: f64,
    sd_c: f64,
    sd_i: f64,
    first_depletion: LogNormal,
    first_f: LogNormal,
}

const STOCK: Stock = Stock {
    r: 0.4,
    k: 100.0,
    n: 1.6,
    q: 0.1,
    sd_b: 0.1,
    sd_f: 0.25,
    sd_c: 0.2,
    sd_i: 0.15,
    first_depletion: LogNormal { median: 0.8, sdlog: 0.2 },
    first_f: LogNormal { median: 0.1, sdlog: 0.4 },
};

/// Minus the log of a normal density.
fn loss(x: f64, mean: f64, sd: f64) -> f64 {
    0.5 * ((x - mean) / sd).powi(2) + sd.ln() + 0.5 * TAU.ln()
}

impl Stock {
    /// With every parameter fixed. Each index is seen at the start of its year.
    fn spec(&self, catch: &[f64], indices: &[f64]) -> Specification {
        let of_year = |(year, &value)| IntervalValue { start: f64::from(year), length: 1.0, value, sd_factor: 1.0 };
        let values = (FIRST_YEAR..).zip(catch).map(of_year).collect();
        let mut model = Spict::new(IntervalSeries { name: "catch".into(), values, is_robust: false });
        model.steps_per_year = STEPS_PER_YEAR;
        model.has_stochastic_points = false;
        model.catch_sd = Prior::Fixed(self.sd_c);
        model.priors.initial_depletion = self.first_depletion;
        model.priors.initial_f = self.first_f;

        let mut spec = Specification::spict(model, vec![index(0, indices, Prior::Fixed(self.q), self.sd_i)]);
        let known =
            [(Key::R, self.r), (Key::K, self.k), (Key::M, self.n), (Key::ProcessSd, self.sd_b), (Key::FSd, self.sd_f)];
        spec.priors = known.map(|(key, value)| (key, Prior::Fixed(value))).into();
        spec
    }

    fn next_ln_biomass(&self, x: f64, y: f64) -> f64 {
        let growth = self.r / (self.n - 1.0) * (1.0 - (x.exp() / self.k).powf(self.n - 1.0));
        x + STEP * (growth - y.exp() - 0.5 * self.sd_b.powi(2))
    }

    fn loss_of_data(&self, x: &[f64], y: &[f64], years: usize) -> f64 {
        let mut sum = 0.0;
        for year in 0..years {
            let first = year * STEPS_PER_YEAR;
            let catch: f64 = (first..first + STEPS_PER_YEAR).map(|node| STEP * (x[node] + y[node]).exp()).sum();
            sum += loss(CATCH[year].ln(), catch.ln(), self.sd_c);
            sum += loss(INDEX[year].ln(), self.q.ln() + x[first], self.sd_i);
        }
        sum
    }

    /// `J`, of all the `ln B` and then all the `ln F`.
    fn joint_loss(&self, states: &DVector<f64>) -> f64 {
        let (x, y) = states.as_slice().split_at(states.len() / 2);
        let mut sum = loss(x[0] - self.k.ln(), self.first_depletion.median.ln(), self.first_depletion.sdlog);
        sum += loss(y[0], self.first_f.median.ln(), self.first_f.sdlog);
        for node in 1..x.len() {
            sum += loss(x[node], self.next_ln_biomass(x[node - 1], y[node - 1]), self.sd_b * STEP.sqrt());
            sum += loss(y[node], y[node - 1], self.sd_f * STEP.sqrt());
        }

        // SPiCT's default priors count though their parameters are fixed, and though there is no effort.
        sum += loss(self.n.ln(), 2f64.ln(), 2.0) + loss(0.2f64.ln(), 0.4f64.ln(), 10.0);
        sum += loss((self.sd_i / self.sd_b).ln(), 0.0, 2.0) + loss((self.sd_c / self.sd_f).ln(), 0.0, 2.0);
        sum + self.loss_of_data(x, y, CATCH.len())
    }

    /// Newton's method on finite differences.
    fn laplace(&self) -> Laplace {
        const DELTA: f64 = 1e-4;
        let nodes = CATCH.len() * STEPS_PER_YEAR;
        let size = 2 * nodes;
        let unit = |i: usize| DVector::from_fn(size, |row, _| if row == i { DELTA } else { 0.0 });
        let slope = |at: &DVector<f64>, i| {
            (self.joint_loss(&(at + unit(i))) - self.joint_loss(&(at - unit(i)))) / (2.0 * DELTA)
        };
        let hessian_at = |at: &DVector<f64>| {
            DMatrix::from_fn(size, size, |i, j| (slope(&(at + unit(j)), i) - slope(&(at - unit(j)), i)) / (2.0 * DELTA))
        };

        let mut mode = DVector::from_fn(size, |i, _| if i < nodes { 62f64.ln() } else { 0.16f64.ln() });
        for _ in 0..8 {
            mode -= hessian_at(&mode).lu().solve(&DVector::from_fn(size, |i, _| slope(&mode, i))).unwrap();
        }
        let hessian = hessian_at(&mode);
        let loss = self.joint_loss(&mode) + 0.5 * hessian.determinant().ln() - 0.5 * size as f64 * TAU.ln();
        Laplace {
            loss,
            last_ln_biomass: mode[nodes - 1],
            its_variance: hessian.try_inverse().unwrap()[(nodes - 1, nodes - 1)],
        }
    }
}

struct Laplace {
    loss: f64,
    last_ln_biomass: f64,
    its_variance: f64,
}

fn fit(spec: &Specification) -> Fit {
    let fit = Fit::new(&checked(spec), &Options::new(Method::Map), &Silent).unwrap();
    assert!(fit.problems.is_empty(), "{:?}", fit.problems);
    fit
}

fn model_of(spec: &mut Specification) -> &mut Spict {
    let Model::Spict(model) = &mut spec.model else { panic!("another model") };
    model
}

#[test]
fn the_objective_the_estimate_and_its_error_are_those_of_a_dense_laplace_approximation() {
    let mut spec = STOCK.spec(&CATCH, &INDEX);
    spec.priors.insert(Key::K, Prior::Flat);
    let found = fit(&spec);
    let k = found.variable("K").unwrap();

    let delta: f64 = 0.01;
    let [below, at, above] = [-delta, 0.0, delta].map(|shift| Stock { k: k.value * shift.exp(), ..STOCK }.laplace());
    let curvature = (below.loss - 2.0 * at.loss + above.loss) / delta.powi(2);
    assert_near(found.scores[0].value.unwrap(), at.loss, 1e-5);
    assert_near((above.loss - below.loss) / (2.0 * delta) / curvature, 0.0, 2e-4);
    assert_near(k.se.unwrap() / k.value, curvature.sqrt().recip(), 1e-3);

    // The variance of a state is its own, and that which K hands on to it.
    let biomass = found.variable("B_current").unwrap();
    let by_ln_k = (above.last_ln_biomass - below.last_ln_biomass) / (2.0 * delta);
    assert_near(biomass.value.ln(), at.last_ln_biomass, 1e-6);
    assert_near(biomass.se.unwrap() / biomass.value, (at.its_variance + by_ln_k.powi(2) / curvature).sqrt(), 1e-4);
}

#[test]
fn stochastic_reference_points_are_those_of_pedersen_and_berg() {
    let mut spec = STOCK.spec(&CATCH, &INDEX);
    model_of(&mut spec).has_stochastic_points = true;
    let found = fit(&spec);

    let Stock { r, k, n, sd_b, .. } = STOCK;
    let b = k * n.powf(-1.0 / (n - 1.0));
    let f = r / n;
    let variance = sd_b * sd_b;
    let expected = [
        ("Bmsy", b * (1.0 - variance * (1.0 + f * (n - 2.0) / 2.0) / (f * (2.0 - f).powi(2)))),
        ("Umsy", f - variance * (n - 1.0) * (1.0 - f) / (2.0 - f).powi(2)),
        ("MSY", b * f * (1.0 - n * variance / (2.0 * f * (2.0 - f)))),
    ];
    for (name, value) in expected {
        assert_near(found.variable(name).unwrap().value, value, 1e-10);
    }
}

#[test]
fn the_posterior_is_that_of_plain_importance_sampling() {
    let years = 4;
    let mut spec = STOCK.spec(&CATCH[..years], &INDEX[..years]);
    spec.priors.extend([
        (Key::R, lognormal(0.4, 0.4)),
        (Key::K, lognormal(100.0, 0.3)),
        (Key::FSd, lognormal(0.25, 0.5)),
    ]);

    let reference = from_the_prior(400_000, |generator| {
        let mut draw = |median: f64, sdlog: f64| median.ln() + sdlog * normal(generator);
        let stock = Stock { r: draw(0.4, 0.4).exp(), k: draw(100.0, 0.3).exp(), sd_f: draw(0.25, 0.5).exp(), ..STOCK };
        let mut x = vec![stock.k.ln() + draw(stock.first_depletion.median, stock.first_depletion.sdlog)];
        let mut y = vec![draw(stock.first_f.median, stock.first_f.sdlog)];
        for node in 1..years * STEPS_PER_YEAR {
            x.push(stock.next_ln_biomass(x[node - 1], y[node - 1]) + draw(1.0, stock.sd_b * STEP.sqrt()));
            y.push(y[node - 1] + draw(1.0, stock.sd_f * STEP.sqrt()));
        }

        let of_ratio = loss((stock.sd_c / stock.sd_f).ln(), 0.0, 2.0);
        let weight = (-stock.loss_of_data(&x, &y, years) - of_ratio).exp();
        let values = [stock.r, stock.k, stock.sd_f, x.last()?.exp(), y.last()?.exp()];
        (weight > 0.0).then_some(Weighted { weight, values })
    });
    assert_agrees(&sample(&spec), ["r", "K", "F_sd", "B_current", "U_current"], &reference, "SPiCT");
}

/// A Schaefer stock that is known to stand at Bmsy = 50, with F = Fmsy = 0.2.
const AT_MSY: Stock = Stock {
    n: 2.0,
    sd_b: 1e-3,
    sd_f: 1e-3,
    sd_c: 1e-3,
    sd_i: 1e-3,
    first_depletion: LogNormal { median: 0.5, sdlog: 0.01 },
    first_f: LogNormal { median: 0.2, sdlog: 0.01 },
    ..STOCK
};

#[test]
fn each_scenario_takes_the_catch_worked_out_by_hand_in_a_fit_and_in_a_posterior() {
    let spec = AT_MSY.spec(&[10.0; 6], &[5.0; 6]);
    // At F = 0.1 the stock grows by exp(0.5 × (0.2 - 0.1)) in the first half of the year.
    let at_half_the_rate = 0.5 * 0.1 * 50.0 * (1.0 + 0.05f64.exp());
    let expected = [
        (Scenario::HarvestRate(1.0), 10.0),
        (Scenario::HarvestRate(0.5), at_half_the_rate),
        (Scenario::CurrentRate(0.5), at_half_the_rate),
        (Scenario::Catch(7.0), 7.0),
        (Scenario::CurrentCatch(1.2), 12.0),
        (Scenario::Catch(0.0), 0.0),
        (Scenario::Rule(Rule::Ices), 10.0),
    ];
    let plan = Plan::new(2006, 2007, expected.iter().map(|(scenario, _)| scenario.clone()).collect());

    let of_fit = Projection::of_fit(&fit(&spec), &plan, Seed(1)).unwrap();
    for projection in [of_fit, Projection::of_posterior(&sample(&spec), &plan, Seed(1))] {
        for (outlook, (_, catch)) in projection.outlooks.iter().zip(&expected) {
            assert_near(outlook.years[0].advised_catch(), *catch, 0.02);
        }
        let after_half_the_rate = 0.05 + 0.5 * (0.4 * (1.0 - 0.5 * 0.05f64.exp()) - 0.1);
        assert_near(projection.outlooks[1].years[1].b_bmsy[2].ln(), after_half_the_rate, 0.002);
    }
}

#[test]
fn the_ices_rule_is_the_35th_percentile_of_the_catch_at_fmsy() {
    let plan = Plan::new(2008, 2008, vec![Scenario::HarvestRate(1.0), Scenario::Rule(Rule::Ices)]);
    let projection = Projection::of_fit(&fit(&STOCK.spec(&CATCH, &INDEX)), &plan, Seed(1)).unwrap();
    let [at_fmsy, of_rule] = [0, 1].map(|n| &projection.outlooks[n].years[0]);

    let se = (at_fmsy.catch[4] / at_fmsy.catch[2]).ln() / normal_quantile(0.975);
    assert!(at_fmsy.b_bmsy[2] > 0.5 && se > 0.1);
    assert_near(of_rule.advised_catch(), at_fmsy.catch[2] * (normal_quantile(0.35) * se).exp(), 1e-6);
}

#[test]
fn one_step_residuals_of_simulated_data_are_independent_standard_normals() {
    let stock = Stock { sd_f: 0.1, ..STOCK };
    let world = checked(&stock.spec(&[1.0; 25], &[1.0; 25]));
    let mut residuals = Vec::new();
    for seed in 0..20 {
        let (data, _) = from_model(&world, &world, Seed(seed)).unwrap();
        let checks = Checks::of_fit(&fit(&data), 0, &Silent).unwrap().unwrap();
        residuals.extend(checks.one_step.iter().map(|one| one.residual));
    }

    // The first year starts the predictions. The limits are 3.5 standard errors.
    assert_eq!(residuals.len(), 20 * 2 * 24);
    assert_near(mean(&residuals), 0.0, 0.115);
    assert_near(variance(&residuals), 1.0, 0.16);
    let products: Vec<f64> = residuals.windows(2).map(|pair| pair[0] * pair[1]).collect();
    assert_near(mean(&products), 0.0, 0.115);
}

#[test]
fn mohns_rho_is_zero_where_no_year_brings_news() {
    let checks = Checks::of_fit(&fit(&AT_MSY.spec(&[10.0; 9], &[5.0; 9])), 3, &Silent).unwrap().unwrap();
    assert_eq!(checks.peels.iter().map(|peel| peel.last_year).collect::<Vec<_>>(), [2007, 2006, 2005]);
    let rhos = checks.scores.iter().filter(|score| score.name == "mohn_rho");
    assert_eq!(rhos.filter(|rho| rho.value.unwrap().abs() < 1e-5).count(), 4);
}

#[test]
fn inputs_that_make_no_model_are_refused_by_their_key() {
    type Fault = fn(&mut Spict);
    let faults: [(Fault, &str, &str); 5] = [
        (|model| model.catch.values[2].length = 1.5, "catch", "from 2002 to 2003.5 overlaps"),
        (|model| model.regimes = vec![2003.2, 2003.6], "model.regimes", "from 2003.2 to 2003.6 has no data"),
        (|model| model.steps_per_year = 5000, "model.steps_per_year", "40000 steps"),
        (|model| model.catch_sd = Prior::Fixed(0.0), "catch.sdlog", "no error of 0"),
        (
            |model| model.covariate = [2002.0, 2009.0].map(|time| CovariateValue { time, value: time }).into(),
            "model.covariate",
            "from 2002 to 2009",
        ),
    ];
    for (fault, key, words) in faults {
        let mut spec = STOCK.spec(&CATCH, &INDEX);
        spec.priors.insert(Key::R, Prior::Flat);
        fault(model_of(&mut spec));
        let refusal = format!("{:?}", Assessment::new(spec).map(|_| ()).unwrap_err());
        assert!(refusal.contains(key) && refusal.contains(words), "{refusal}");
    }
}

#[test]
fn a_fit_that_cannot_tell_the_size_of_the_stock_names_the_parameter_and_a_prior() {
    let mut spec = Stock { first_f: LogNormal { median: 0.1, sdlog: 1e3 }, ..STOCK }.spec(&[10.0; 8], &[5.0; 8]);
    spec.priors.insert(Key::K, Prior::Flat);
    spec.indices[0].q.prior = Prior::Flat;
    spec.indices[0].observations.iter_mut().zip(0..).for_each(|(seen, year)| seen.value += 0.01 * f64::from(year));
    model_of(&mut spec).priors.initial_depletion = LogNormal { median: 1.0, sdlog: 0.01 };

    let problems = Fit::new(&checked(&spec), &Options::new(Method::Map), &Silent).unwrap().problems;
    assert!(problems[0].problem.starts_with("K is not identified"), "{problems:?}");
    assert!(problems[0].remedy.contains("priors.r"));
}

#[test]
fn an_error_bar_carries_its_observations_factor() {
    let mut spec = STOCK.spec(&CATCH, &INDEX);
    spec.indices[0].observations[1].sd_factor = 3.0;
    let fits = sample(&spec).fits(shoal_sampler::Seed(1));

    let of_index: Vec<f64> = fits.iter().filter(|fit| fit.datum.series == "index 0").map(|fit| fit.error_sd).collect();
    assert_near(of_index[0], STOCK.sd_i, 1e-6);
    assert_near(of_index[1], 3.0 * STOCK.sd_i, 1e-6);
}
