//! Distributions, statistics and the optimiser against closed forms.

use nalgebra::{DMatrix, DVector};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use shoal_sampler::optimise::{Local, Objective, Stopping, minimise};
use shoal_sampler::statistics::{self, PROBABILITIES, Summariser};
use shoal_sampler::{Distribution, Family, Mixture, Seed, Transform, normal, uniform};

#[test]
fn densities_quantiles_draws_and_moments_agree() {
    let families = [
        Family::Lognormal { median: 2.0, sdlog: 0.4 },
        Family::Normal { mean: 2.0, sd: 0.3 },
        Family::Beta { alpha: 3.0, beta: 2.0, min: 1.0, max: 4.0 },
        Family::Uniform { min: 1.0, max: 4.0 },
        Family::LogUniform { min: 1.0, max: 4.0 },
        Family::Gamma { shape: 5.0, rate: 2.0 },
        Family::InverseGamma { shape: 8.0, scale: 15.0 },
    ];
    let mut generator = Seed(1).generator();
    for prior in families.into_iter().map(Distribution::from).flat_map(|whole| [whole, whole.truncated(1.5, 3.0)]) {
        let transform = Transform::onto(prior.support().0, prior.support().1);
        let grid: Vec<(f64, f64)> = (-30_000..30_000)
            .map(|i| transform.apply(f64::from(i) / 1000.0))
            .map(|(x, ln_x, ln_slope)| (x, (prior.ln_kernel(x, ln_x) + ln_slope).exp()))
            .collect();
        let total: f64 = grid.iter().map(|point| point.1).sum();
        let expect = |f: &dyn Fn(f64) -> f64| grid.iter().map(|&(x, mass)| f(x) * mass).sum::<f64>() / total;
        let (mean, variance) = (prior.moments().0.unwrap(), prior.moments().1.unwrap());
        assert!((expect(&|x| x) - mean).abs() < 1e-5, "{prior:?}");
        assert!((expect(&|x| (x - mean).powi(2)) - variance).abs() < 1e-5, "{prior:?}");
        let limit = prior.quantile(0.3);
        assert!((expect(&|x| f64::from(x < limit)) - 0.3).abs() < 2e-3, "{prior:?}");
        assert!((transform.apply(transform.invert(limit)).0 - limit).abs() < 1e-12);
        let below = (0..10_000).filter(|_| prior.draw(&mut generator) < limit).count();
        assert!(below.abs_diff(3000) < 200, "{prior:?}");
    }
    assert_eq!(Distribution::from(Family::InverseGamma { shape: 2.0, scale: 0.01 }).moments(), (Some(0.01), None));
}

fn autoregressive(rho: f64) -> Vec<f64> {
    let (mut generator, mut x) = (Seed(2).generator(), 0.0);
    let step = |_| {
        x = rho * x + (1.0 - rho * rho).sqrt() * normal(&mut generator);
        x
    };
    (0..200_000).map(step).collect()
}

#[test]
fn effective_size_is_that_of_an_autoregressive_series() {
    for rho in [0.0, 0.6, 0.98] {
        let summary = Summariser::new(4, 50_000).summarise(&autoregressive(rho));
        let expected = 200_000.0 * (1.0 - rho) / (1.0 + rho);
        assert!((summary.ess_bulk.unwrap() / expected - 1.0).abs() < 0.15, "{summary:?}");
        assert!((summary.mcse_mean.unwrap() * expected.sqrt() - 1.0).abs() < 0.1 && summary.converged());
    }
}

#[test]
fn rhat_sees_a_chain_with_another_mean_or_spread() {
    for (shift, scale) in [(0.6, 1.0), (0.0, 2.0)] {
        let mut values = autoregressive(0.0);
        values[..50_000].iter_mut().for_each(|x| *x = *x * scale + shift);
        assert!(Summariser::new(4, 50_000).summarise(&values).rhat.unwrap() > 1.02);
    }
    assert_eq!(Summariser::new(2, 10).summarise(&[3.0; 20]).rhat, None);
}

#[test]
fn pareto_k_is_the_tail_index() {
    let mut generator = Seed(3).generator();
    for k in [0.3, 0.9] {
        let ln_ratios: Vec<f64> = (0..100_000).map(|_| -k * uniform(&mut generator).ln()).collect();
        assert!((statistics::smooth_weights(&ln_ratios).1.unwrap() - k).abs() < 0.12);
    }
    assert_eq!(statistics::smooth_weights(&[0.0; 100]), (vec![0.01; 100], None));
}

#[test]
fn a_mixture_follows_a_curved_cloud() {
    let mut generator = Seed(4).generator();
    let x: Vec<f64> = (0..5000).map(|_| normal(&mut generator)).collect();
    let y: Vec<f64> = x.iter().map(|x| 0.5 * x * x + 0.3 * normal(&mut generator)).collect();
    let density = Mixture::fit(&[&x, &y], 8).density().unwrap();
    let fit = x.iter().zip(&y).map(|(&x, &y)| density.ln_density([x, y])).sum::<f64>() / 5000.0;
    let exact = -(std::f64::consts::TAU * std::f64::consts::E * 0.3).ln();
    assert!((fit - exact).abs() < 0.05, "{fit} for {exact}");
}

struct Rosenbrock {
    curvature: bool,
}

impl Objective for Rosenbrock {
    fn value(&mut self, point: &[f64]) -> f64 {
        self.local(point).value
    }

    fn local(&mut self, p: &[f64]) -> Local {
        let residuals = DVector::from_vec(vec![10.0 * (p[1] - p[0] * p[0]), 1.0 - p[0]]);
        let local = Local::least_squares(&residuals, &DMatrix::from_row_slice(2, 2, &[-20.0 * p[0], 10.0, -1.0, 0.0]));
        Local { curvature: local.curvature.filter(|_| self.curvature), ..local }
    }
}

#[test]
fn the_optimiser_finds_the_valley_floor_within_its_bounds() {
    let stopping = Stopping { tolerance: 1e-14, floor: 1.0, iterations: 500 };
    for (curvature, limit) in [(true, 5.0f64), (false, 5.0), (true, 0.5), (false, 0.5)] {
        let found =
            minimise(&mut Rosenbrock { curvature }, &[-1.2, 1.0], &[(-5.0, limit), (-5.0, 5.0)], stopping).unwrap();
        let x = limit.min(1.0);
        assert!(found.converged && (found.point[0] - x).abs() < 1e-5 && (found.point[1] - x * x).abs() < 1e-5);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn quantiles_are_those_of_the_sorted_values(
        mut values in prop::collection::vec(prop_oneof![8 => -1e3..1e3f64, 1 => Just(0.0), 1 => 1e-9..1e9f64], 1..6000)
    ) {
        values.iter_mut().for_each(|value| *value = f64::from(*value as f32));
        let found = statistics::quantiles(&values, PROBABILITIES);
        let narrow: Vec<f32> = values.iter().map(|&value| value as f32).collect();
        prop_assert_eq!(statistics::narrow_quantiles(&narrow, PROBABILITIES), found);
        values.sort_by(f64::total_cmp);
        for (found, p) in found.into_iter().zip(PROBABILITIES) {
            let at = p * (values.len() - 1) as f64;
            let (low, high) = (values[at.floor() as usize], values[at.ceil() as usize]);
            prop_assert_eq!(found, low + at.fract() * (high - low));
        }
    }
}
