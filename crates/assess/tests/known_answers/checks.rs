//! The checks, on a stock that is hardly fished. Its biomass is K, so an absolute index with a known error makes the
//! posterior of ln K normal, and every check has a closed form.

use shoal_assess::Score;
use shoal_assess::checks::{Checks, predictive_draws};
use shoal_assess::posterior::Posterior;
use shoal_assess::spec::*;
use shoal_model::likelihood::ln_normal;
use shoal_sampler::statistics::{chi_squared_tail, mean, normal_cdf, variance};
use shoal_sampler::{Family, Options, Seed, Silent};

use crate::support::*;

const LN_INDEX: [f64; 10] = [4.5, 4.7, 4.4, 4.6, 4.5, 4.3, 4.8, 4.9, 5.1, 4.7];
const SD: f64 = 0.2;
const COUNT: f64 = 10.0;

fn posterior(k: Prior, ln_index: [f64; 10]) -> Posterior {
    let mut spec = schaefer(&[1e-6; 10]);
    spec.priors.insert(Key::K, k);
    spec.indices.push(index(0, &ln_index.map(f64::exp), Prior::Fixed(1.0), SD));
    sample(&spec)
}

fn scores(k: Prior, ln_index: [f64; 10], peels: usize) -> Vec<Score> {
    let posterior = posterior(k, ln_index);
    Checks::new(&posterior, &posterior.fits(Seed(1)), peels, &Options::default(), &Silent).unwrap().scores
}

fn flat_in_logs() -> Prior {
    Prior::On(Family::LogUniform { min: 1.0, max: 1e4 }.into())
}

fn with_flat_ln_k(peels: usize) -> Vec<Score> {
    scores(flat_in_logs(), LN_INDEX, peels)
}

fn note<'a>(scores: &'a [Score], name: &str) -> &'a str {
    &Score::find(scores, name, "all").unwrap().note
}

fn value(scores: &[Score], name: &str, subject: &str) -> f64 {
    Score::find(scores, name, subject).unwrap().value.unwrap()
}

#[test]
fn waic_and_loo_are_those_of_a_normal_mean() {
    let scores = with_flat_ln_k(0);
    let mut lpd = 0.0;
    let mut p_waic = 0.0;
    let mut loo_terms = Vec::new();
    for y in LN_INDEX {
        let residual = y - mean(&LN_INDEX);
        lpd += ln_normal(residual, SD * SD * (1.0 + 1.0 / COUNT));
        p_waic += (residual / SD).powi(2) / COUNT + 0.5 / (COUNT * COUNT);
        loo_terms.push(ln_normal(residual * COUNT / (COUNT - 1.0), SD * SD * COUNT / (COUNT - 1.0)));
    }
    let elpd_loo: f64 = loo_terms.iter().sum();

    assert_near(value(&scores, "p_waic", "all"), p_waic, 0.06);
    assert_near(value(&scores, "waic", "all"), -2.0 * (lpd - p_waic), 0.15);
    assert_near(value(&scores, "elpd_loo", "all"), elpd_loo, 0.08);
    assert_near(value(&scores, "p_loo", "all"), lpd - elpd_loo, 0.08);
    assert_near(value(&scores, "elpd_loo_se", "all"), (COUNT * variance(&loo_terms)).sqrt(), 0.08);
}

#[test]
fn an_outlier_casts_doubt_on_waic_and_loo() {
    let level = scores(flat_in_logs(), [4.6; 10], 0);
    assert_eq!(note(&level, "elpd_loo"), "");
    assert_eq!(note(&level, "elpd_waic"), "");

    // Left out, this value moves the mean by five posterior standard deviations. It leaves the others 1.5 errors off.
    let mut ln_index = [4.6; 10];
    ln_index[4] += 15.0 * SD;
    let wild = scores(flat_in_logs(), ln_index, 0);
    assert_eq!(note(&wild, "elpd_loo"), "doubtful: 1 of 10 observations have Pareto k above 0.70");
    assert_eq!(note(&wild, "elpd_waic"), "doubtful: 1 of 10 observations have p_waic above 0.4");
}

#[test]
fn a_predicted_value_has_the_error_of_the_index_and_that_of_its_mean() {
    let predicted = predictive_draws(&posterior(flat_in_logs(), LN_INDEX), Seed(1));

    assert_eq!(predicted.len(), LN_INDEX.len());
    for observation in predicted {
        let ln_values: Vec<f64> = observation.draws.iter().map(|value| value.ln()).collect();
        assert_near(mean(&ln_values), mean(&LN_INDEX), 0.008);
        assert_near(variance(&ln_values).sqrt(), SD * (1.0 + 1.0 / COUNT).sqrt(), 0.006);
    }
}

#[test]
fn mase_says_when_its_naive_forecast_spans_a_gap() {
    assert_eq!(note(&with_flat_ln_k(1), "mase"), "");

    let mut ln_index = LN_INDEX;
    ln_index[8] = f64::NAN;
    let with_gap = scores(flat_in_logs(), ln_index, 1);
    assert!(note(&with_gap, "mase").starts_with("the index has gaps"));
    assert_near(value(&with_gap, "naive_error", "all"), LN_INDEX[7] - LN_INDEX[9], 1e-12);
}

#[test]
fn the_predictive_p_value_is_a_chi_squared_tail() {
    // A draw's scatter is that around the mean, plus the square of a standard normal.
    let scatter: f64 = LN_INDEX.iter().map(|y| ((y - mean(&LN_INDEX)) / SD).powi(2)).sum();
    let deviates = (-600..600).map(|i| 0.01 * f64::from(i));
    let expected: f64 =
        deviates.map(|z| 0.01 * ln_normal(z, 1.0).exp() * chi_squared_tail(scatter + z * z, COUNT)).sum();

    let scores = with_flat_ln_k(0);
    assert_near(value(&scores, "ppp", "index 0"), expected, 0.015);
    assert_eq!(value(&scores, "ppp", "all"), value(&scores, "ppp", "index 0"));
}

#[test]
fn rho_and_mase_follow_from_the_running_mean() {
    let scores = with_flat_ln_k(3);
    let kept_years = [9, 8, 7];
    let peel_mean = |years: usize| mean(&LN_INDEX[..years]);
    let rho = mean(&kept_years.map(|years| (peel_mean(years) - peel_mean(10)).exp() - 1.0));
    let error = mean(&kept_years.map(|years| (LN_INDEX[years] - peel_mean(years)).abs()));
    let naive_error = mean(&kept_years.map(|years| (LN_INDEX[years] - LN_INDEX[years - 1]).abs()));

    for name in ["mohn_rho", "forecast_rho"] {
        assert_near(value(&scores, name, "B"), rho, 0.003);
    }
    assert_near(value(&scores, "mohn_rho", "MSY"), rho, 0.003);
    assert_near(value(&scores, "mohn_rho", "B_Bmsy"), 0.0, 1e-6);
    assert_near(value(&scores, "naive_error", "all"), naive_error, 1e-12);
    assert_near(value(&scores, "mase", "index 0"), error / naive_error, 0.015);
    assert_eq!(value(&scores, "predictions", "all"), 3.0);
}

/// The cumulative Jensen-Shannon distance between two lognormal distributions, each given by the mean and the standard
/// deviation of its logarithm, over the range that 10,000 draws of the first cover.
fn distance(first: [f64; 2], second: [f64; 2]) -> f64 {
    let from_one_side = |sign: f64| {
        let mut integral = 0.0;
        let mut bound = 0.0;
        for z in (-385..385).map(|i| 0.01 * f64::from(i)) {
            let ln_x = first[0] + first[1] * z;
            let [p, q] = [first, second].map(|[mean, sd]| normal_cdf(sign * (ln_x - mean) / sd));
            integral += ln_x.exp() * (p * (2.0 * p / (p + q)).log2() + q * (2.0 * q / (p + q)).log2());
            bound += ln_x.exp() * (p + q);
        }
        (integral / bound).sqrt()
    };
    from_one_side(1.0).max(from_one_side(-1.0))
}

#[test]
fn sensitivity_is_the_distance_between_power_scaled_normal_posteriors() {
    const PRIOR_MEAN: f64 = 4.4;
    const PRIOR_SD: f64 = 0.1;
    // The prior that is scaled is the density of K itself, so all but the first power of it tilts ln K.
    let posterior = |prior_power: f64, data_power: f64| {
        let of_prior = prior_power / PRIOR_SD.powi(2);
        let of_data = data_power * COUNT / (SD * SD);
        let information = of_prior * PRIOR_MEAN + of_data * mean(&LN_INDEX) + 1.0 - prior_power;
        [information / (of_prior + of_data), (of_prior + of_data).powf(-0.5)]
    };
    let sensitivity = |scaled: &dyn Fn(f64) -> [f64; 2]| {
        mean(&[0.99f64, 1.01].map(|power| distance(posterior(1.0, 1.0), scaled(power)) / power.log2().abs()))
    };

    let scores = scores(lognormal(PRIOR_MEAN.exp(), PRIOR_SD), LN_INDEX, 0);
    let to_prior = sensitivity(&|power| posterior(power, 1.0));
    let to_data = sensitivity(&|power| posterior(1.0, power));
    assert_near(value(&scores, "prior_sensitivity", "K") / to_prior, 1.0, 0.1);
    assert_near(value(&scores, "likelihood_sensitivity", "K") / to_data, 1.0, 0.1);

    let [ln_mean, ln_sd] = posterior(1.0, 1.0);
    let ppmr = (ln_mean + 0.5 * ln_sd * ln_sd - PRIOR_MEAN - 0.5 * PRIOR_SD * PRIOR_SD).exp();
    assert_near(value(&scores, "ppmr", "K"), ppmr, 0.004);
    assert_near(value(&scores, "ppvr", "K"), (ln_sd * ln_sd).exp_m1() / (PRIOR_SD * PRIOR_SD).exp_m1(), 0.02);
}
