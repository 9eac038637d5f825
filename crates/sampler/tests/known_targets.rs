//! Every sampler faces the same targets, whose quantiles are known exactly.

use shoal_lanes::Number;
use shoal_sampler::statistics::{Summariser, normal_cdf};
use shoal_sampler::{Coordinate, Draws, Input, Layout, Method, Options, Outcome, Ridge, Seed, Silent, Target, sample};

/// Each records two values that should be standard normal, or for `HeavyTails` Student-t with 2 degrees of freedom.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Known {
    Correlated,
    Banana,
    HeavyTails,
    TwoModes,
    /// Two modes, of which one holds 4% of the mass.
    SmallMode,
    /// A latent value, drawn from a deliberately wrong normal distribution.
    Latent,
    /// The same, from one so narrow that the weights have a heavy tail.
    NarrowLatent,
    Nowhere,
}

impl Target for Known {
    type Scratch<N: Number> = ();

    fn layout(&self) -> Layout {
        let guess = Coordinate { centre: 1.0, spread: 5.0, defended: true };
        match self {
            Self::Latent | Self::NarrowLatent => {
                Layout { deviates: 1, record: 2, hinted: 1..2, ..Layout::new(vec![guess]) }
            }
            _ => Layout { ridge: Some(Ridge { follower: 1, leaders: vec![0] }), ..Layout::new(vec![guess; 2]) },
        }
    }

    fn scratch<N: Number>(&self) {}

    fn ln_weight<N: Number>(&self, input: Input<N>, record: &mut [N], _: &mut ()) -> N {
        let (x, y) = (input.point[0], input.point[input.point.len() - 1]);
        let mut extra = N::constant(0.0);
        let [a, b] = match self {
            Self::Correlated => [x, (y - x * 0.99) * (1.0 - 0.99f64 * 0.99).sqrt().recip()],
            Self::Banana => [x, (y - x.square()) * 10.0],
            Self::HeavyTails => {
                record.copy_from_slice(&[x, y]);
                return ((x.square() + 2.0).ln() + (y.square() + 2.0).ln()) * -1.5;
            }
            Self::TwoModes | Self::SmallMode => {
                let small = if *self == Self::TwoModes { 0.3 } else { 0.04 };
                record.copy_from_slice(&[x, y]);
                let mode = |centre: f64, share: f64| ((x - centre).square() * -0.5).exp() * share;
                return (mode(-6.0, small) + mode(6.0, 1.0 - small)).ln() - y.square() * 0.5;
            }
            Self::Latent | Self::NarrowLatent => {
                let spread = if *self == Self::Latent { 1.3 } else { 0.3 };
                extra = input.deviates[0].square() * 0.5;
                [x, input.deviates[0] * spread + x * 0.3]
            }
            Self::Nowhere => return N::constant(f64::NAN),
        };
        record.copy_from_slice(&[a, b]);
        (a.square() + b.square()) * -0.5 + extra
    }
}

fn run(target: Known, method: Method, draws: usize) -> Outcome<f64> {
    let judge = |draws: &Draws| {
        let summaries = [0, 1].map(|i| Summariser::new(4, draws.per_chain()).summarise(&draws.column(i)));
        let sizes = summaries.iter().flat_map(|summary| [summary.ess_bulk, summary.ess_tail]);
        (sizes.flatten().fold(f64::INFINITY, f64::min), summaries.iter().all(|summary| summary.converged()))
    };
    sample(&target, &Options { method, draws, seed: Seed(7), ..Options::default() }, &Silent, judge).unwrap()
}

#[test]
fn every_sampler_finds_every_target() {
    for target in [Known::Correlated, Known::Banana, Known::HeavyTails, Known::TwoModes, Known::Latent] {
        for method in [Method::Auto, Method::Sir, Method::Metropolis, Method::Nuts] {
            if (target, method) == (Known::TwoModes, Method::Nuts) {
                continue;
            }
            let outcome = run(target, method, 2500);
            // Resampling may rightly distrust tails that are heavier than its proposal's.
            let excused = (target, method) == (Known::HeavyTails, Method::Sir);
            assert!(outcome.converged || excused, "{target:?} by {method:?}: {:?}", outcome.facts);
            for (column, limit) in [0, 1].into_iter().flat_map(|column| [-2.0f64, -0.5, 1.0, 2.0].map(|x| (column, x)))
            {
                let expected = match (target, column) {
                    (Known::HeavyTails, _) => 0.5 + 0.5 * limit / (2.0 + limit * limit).sqrt(),
                    (Known::TwoModes, 0) => 0.3,
                    _ => normal_cdf(limit),
                };
                let share = outcome.draws.column(column).iter().filter(|&&x| x < limit).count() as f64 / 10_000.0;
                let allowed = 4.5 * (expected * (1.0 - expected) / outcome.judgement).sqrt();
                assert!((share - expected).abs() < allowed, "{target:?} by {method:?}: {share} for {expected}");
            }
        }
    }
}

/// Keeps the names of the stages, so that a judge can turn down the attempts before some sampler.
#[derive(Default)]
struct Stage(std::sync::Mutex<Vec<String>>);

impl Stage {
    fn has_reached(&self, name: &str) -> bool {
        self.0.lock().unwrap().iter().any(|stage| stage.starts_with(name))
    }
}

impl shoal_sampler::Progress for Stage {
    fn begin(&self, stage: &str, _steps: usize) {
        self.0.lock().unwrap().push(stage.to_owned());
    }

    fn advance(&self, _steps: usize) {}
}

#[test]
fn nuts_does_not_pass_by_staying_out_of_a_mode_that_metropolis_found() {
    let mut caught = 0;
    for seed in 0..3 {
        // The attempts before the first NUTS with no jumps are turned down.
        let stage = Stage::default();
        let judge = |draws: &Draws| {
            (
                (),
                stage.has_reached("NUTS, aiming to accept 0.85")
                    && Summariser::new(4, draws.per_chain()).summarise(&draws.column(0)).converged(),
            )
        };
        let options = Options { seed: Seed(seed), ..Options::default() };
        let outcome = sample(&Known::SmallMode, &options, &stage, judge).unwrap();
        let in_small_mode = outcome.draws.column(0).iter().filter(|&&x| x < 0.0).count();
        assert!(outcome.converged && in_small_mode.abs_diff(400) < 120, "{in_small_mode}: {:?}", outcome.facts);
        caught += outcome.facts.attempts.iter().filter(|attempt| attempt.contains("missed a region")).count();
    }
    assert!(caught > 0);
}

#[test]
fn resampling_does_not_pass_after_two_heavy_tails() {
    let mut caught = 0;
    for (seed, method) in (0..30).flat_map(|seed| [(seed, Method::Auto), (seed, Method::Sir)]) {
        let options = Options { method, draws: 500, seed: Seed(seed), ..Options::default() };
        let Outcome { converged, facts, .. } = sample(&Known::NarrowLatent, &options, &Silent, |_| ((), true)).unwrap();
        if facts.attempts.iter().filter(|attempt| attempt.contains("Pareto k")).count() >= 2 {
            assert!(!converged || facts.pareto_k.is_none(), "{facts:?}");
            caught += facts.alarms.iter().filter(|alarm| alarm.contains("earlier attempts")).count();
        }
    }
    assert!(caught > 0);
}

/// Like process errors and their size: the first coordinate is standard normal, and sets the spread of the others.
struct Funnel;

impl Target for Funnel {
    type Scratch<N: Number> = ();

    fn layout(&self) -> Layout {
        Layout::new(vec![Coordinate { centre: 0.0, spread: 2.0, defended: true }; 8])
    }

    fn scratch<N: Number>(&self) {}

    fn ln_weight<N: Number>(&self, input: Input<N>, record: &mut [N], _: &mut ()) -> N {
        record.copy_from_slice(input.point);
        let (ln_sd, start) = (input.point[0] * 0.6, input.point[0].square() * -0.5);
        input.point[1..].iter().fold(start, |sum, &x| sum - (x * (-ln_sd).exp()).square() * 0.5 - ln_sd)
    }
}

/// A stopping rule that is not reversible shifts quantiles by about 1%, which only a long run can see.
#[test]
fn long_runs_have_no_bias_in_a_funnel() {
    for method in [Method::Sir, Method::Metropolis, Method::Nuts] {
        let options = Options { method, draws: 100_000, seed: Seed(7), ..Options::default() };
        let draws = sample(&Funnel, &options, &Silent, |_| ((), true)).unwrap().draws;
        let summary = Summariser::new(4, options.draws).summarise(&draws.column(0));
        assert!(summary.mean.abs() < 4.0 * summary.mcse_mean.unwrap(), "{method:?}: {summary:?}");

        // The neck is where NUTS halves its steps.
        let in_neck = draws.column(0).iter().filter(|&&x| x < -1.96).count() as f64 / draws.count() as f64;
        let error = (0.025 * 0.975 / summary.ess_tail.unwrap()).sqrt();
        assert!((in_neck - 0.025).abs() < 4.0 * error, "{method:?}: {in_neck}");
    }
}

#[test]
fn nuts_with_jumps_gives_a_small_mode_its_share() {
    // The attempts before it are turned down.
    let stage = Stage::default();
    let outcome = sample(&Known::SmallMode, &Options::default(), &stage, |_| ((), stage.has_reached("NUTS"))).unwrap();
    let in_small_mode = outcome.draws.column(0).iter().filter(|&&x| x < 0.0).count();
    assert!(outcome.facts.nuts.is_some() && in_small_mode.abs_diff(400) < 100, "{in_small_mode}: {:?}", outcome.facts);
}

/// A random walk of 60 steps from 1,000, far from the first guess, whose steps are standard normal times 0.01.
struct Walk;

impl Target for Walk {
    type Scratch<N: Number> = ();

    fn layout(&self) -> Layout {
        Layout::new(vec![Coordinate { centre: 999.0, spread: 1.0, defended: false }; 60])
    }

    fn scratch<N: Number>(&self) {}

    fn ln_weight<N: Number>(&self, input: Input<N>, record: &mut [N], _: &mut ()) -> N {
        record.copy_from_slice(input.point);
        let mut last = N::constant(1000.0);
        let mut ln_density = N::constant(0.0);
        for &state in input.point {
            ln_density -= ((state - last) * 100.0).square() * 0.5;
            last = state;
        }
        ln_density
    }
}

#[test]
fn nuts_learns_the_metric_of_many_correlated_coordinates() {
    let outcome =
        sample(&Walk, &Options { method: Method::Nuts, ..Options::default() }, &Silent, |_| ((), true)).unwrap();
    let summary = Summariser::new(4, 2500).summarise(&outcome.draws.column(48));
    assert!((summary.mean - 1000.0).abs() < 0.003 && (summary.sd / 0.07 - 1.0).abs() < 0.04, "{summary:?}");
    // With the right metric a trajectory turns after about 7 steps. With the scales alone it would take over 100.
    assert!(outcome.facts.nuts.unwrap().mean_tree_depth < 4.0);
}

#[test]
fn draws_do_not_depend_on_the_thread_count() {
    for method in [Method::Sir, Method::Metropolis, Method::Nuts] {
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| run(Known::Latent, method, 500).draws)
        });
        assert_eq!(one.values(), three.values());
    }
}

#[test]
fn short_chains_do_not_pass() {
    assert!(!run(Known::Correlated, Method::Auto, 50).converged);
}

#[test]
fn a_density_that_is_zero_everywhere_is_an_error() {
    assert!(sample(&Known::Nowhere, &Options::default(), &Silent, |_| ((), true)).is_err());
}
