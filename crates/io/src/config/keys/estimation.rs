//! The keys of `[sampler]`, `[fit]` and `[prior]`.

use shoal_assess::fit::Method as Estimator;
use shoal_priors::{Biomass, Effort, Method as PriorMethod, Options as PriorOptions};
use shoal_sampler::{Method as Sampler, Options as SamplerOptions, Seed};

use crate::config::key::{Defaulted, Key, group, key};
use crate::config::kinds::{Choice, Count, List, Number, Text, Whole};
use crate::limits;

/// The largest whole number that a config's numbers hold exactly.
const LARGEST_SEED: u64 = (1 << 53) - 1;

/// A bootstrap trial is a whole fit, and costs far more than a draw.
const MOST_TRIALS: usize = limits::DRAWS / 20;

const SAMPLERS: Choice<Sampler> = Choice::Of(&[
    ("auto", Sampler::Auto),
    ("metropolis", Sampler::Metropolis),
    ("sir", Sampler::Sir),
    ("nuts", Sampler::Nuts),
]);

group!(sampler, "`[sampler]`" {
    METHOD: Defaulted<Choice<Sampler>> =
        key("method", SAMPLERS, "The sampler.").or(|| SamplerOptions::default().method);
    CHAINS: Defaulted<Count> =
        key("chains", Whole(1, limits::CHAINS), "The number of chains.").or(|| SamplerOptions::default().chains);
    DRAWS: Defaulted<Count> =
        key("draws", Whole(10, limits::DRAWS), "Kept draws in each chain.").or(|| SamplerOptions::default().draws);
    SEED: Defaulted<Whole<u64>> = key("seed", Whole(0, LARGEST_SEED), "The seed of every command.").or(|| {
        let Seed(seed) = SamplerOptions::default().seed;
        seed
    });
});

const ESTIMATORS: Choice<Estimator> = Choice::Of(&[
    ("ml", Estimator::Ml),
    ("map", Estimator::Map),
    ("least-squares", Estimator::LeastSquares),
    ("least-absolute", Estimator::LeastAbsolute),
]);

group!(fit, "`[fit]`" {
    METHOD: Defaulted<Choice<Estimator>> =
        key("method", ESTIMATORS, "The estimator. SPiCT's model has only `\"map\"`, which is its default.")
            .or(|| Estimator::Ml);
    PROCESS_WEIGHT: Key<Number> = key(
        "process_weight",
        Number::Positive,
        "Conser's λ on process errors. With `least-squares` it selects his estimator.",
    );
    CATCH_WEIGHT: Key<Number> =
        key("catch_weight", Number::Positive, "His λ on errors of the catch.").or_said("no such errors");
    INITIAL_PENALTY: Defaulted<Number> =
        key("initial_penalty", Number::NotNegative, "ASPIC's weight on a first biomass above K.").or(|| 0.0);
    BOOTSTRAP: Defaulted<Count> = key("bootstrap", Whole(0, MOST_TRIALS), "The number of bootstrap trials.").or(|| 0);
    INTERVAL: Defaulted<Number> = key("interval", Number::SHARE, "The coverage of the intervals.").or(|| 0.95);
    PROFILE: Key<List<Text>> =
        key("profile", List(Text), "Parameters to profile, by their names in the outputs, or `\"all\"`.");
});

const PRIOR_METHODS: Choice<PriorMethod> = Choice::Of(&[
    ("maunder", PriorMethod::Maunder),
    ("maury", PriorMethod::Maury),
    ("euler-lotka", PriorMethod::EulerLotka),
]);

pub(super) const BIOMASSES: Choice<Biomass> =
    Choice::Of(&[("exploitable", Biomass::Exploitable), ("total", Biomass::Total), ("spawning", Biomass::Spawning)]);

const EFFORTS: Choice<Effort> = Choice::Of(&[("effective", Effort::Effective), ("nominal", Effort::Nominal)]);

group!(prior, "`[prior]`" {
    METHOD: Defaulted<Choice<PriorMethod>> =
        key("method", PRIOR_METHODS, "How r and m are found.").or(|| PriorOptions::default().method);
    BIOMASS: Defaulted<Choice<Biomass>> =
        key("biomass", BIOMASSES, "Maunder and Euler-Lotka: the biomass that the curve stands for.")
            .or(|| PriorOptions::default().biomass);
    EFFORT: Defaulted<Choice<Effort>> =
        key("effort", EFFORTS, "Maury: the effort that drives the fit.").or(|| PriorOptions::default().effort);
    DRAWS: Defaulted<Count> =
        key("draws", Whole(100, limits::DRAWS), "The number of draws.").or(|| PriorOptions::default().draws);
});
