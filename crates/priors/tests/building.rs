//! Priors of stocks whose answers are known in closed form, and the stopping of a build.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::SeqCst;

use shoal_model::age::Recruitment;
use shoal_priors::{Failure, Input, LifeHistory, Method, NoDraws, Options, Schedule, Size, Source, Value, build};
use shoal_sampler::{Family, Progress, Silent};

const MORTALITY: f64 = 0.3;

/// Fish that all weigh the same, spawn and are caught.
fn ageless_stock(steepness: Value, inputs: Vec<Input>) -> LifeHistory {
    LifeHistory {
        first_age: 1,
        size: Size::Table { weight: vec![1.0; 5], weight_mid: None, length: None },
        fecundity: None,
        maturity: Schedule::Table(vec![1.0; 5]),
        fleets: vec![(Value::Fixed(1.0), Schedule::Table(vec![1.0; 5]))],
        mortality_at_age: vec![1.0; 5],
        mortality: Value::Fixed(MORTALITY),
        steepness,
        recruitment: Recruitment::BevertonHolt,
        inputs,
    }
}

fn with_steepness_between(min: f64, max: f64) -> LifeHistory {
    let source = Source::Distribution(Family::Uniform { min, max }.into());
    ageless_stock(Value::Uncertain(0), vec![Input { name: "steepness".to_owned(), source }])
}

#[test]
fn the_growth_rate_of_an_ageless_stock_is_its_survival_plus_its_recruits() {
    let steepness = 0.3;
    let options = Options { method: Method::EulerLotka, draws: 1, ..Options::default() };

    let prior = build(&ageless_stock(Value::Fixed(steepness), Vec::new()), &options, &Silent).unwrap();

    let survival = (-MORTALITY).exp();
    let recruits_per_spawner = 4.0 * steepness / (1.0 - steepness) * (1.0 - survival);
    let expected = (survival + recruits_per_spawner).ln();
    assert!((prior.column("r").unwrap()[0] - expected).abs() < 1e-8);
}

#[test]
fn too_few_draws_are_blamed_on_their_commonest_failure() {
    let options = Options { draws: 100, ..Options::default() };
    let NoDraws(cause) = build(&with_steepness_between(0.0, 0.2), &options, &Silent).unwrap_err();
    assert_eq!(cause, Failure::Steepness);
}

/// Asks to stop once so many draws are done.
struct StopAfter {
    limit: usize,
    done: AtomicUsize,
}

impl Progress for StopAfter {
    fn begin(&self, _stage: &str, _steps: usize) {}

    fn advance(&self, steps: usize) {
        self.done.fetch_add(steps, SeqCst);
    }

    fn should_stop(&self) -> bool {
        self.done.load(SeqCst) >= self.limit
    }
}

#[test]
fn a_build_that_is_stopped_draws_no_more_and_gives_no_prior() {
    let life = with_steepness_between(0.3, 0.4);
    let options = Options { draws: 1000, ..Options::default() };
    let progress = StopAfter { limit: 200, done: AtomicUsize::new(0) };
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();

    assert!(build(&life, &options, &Silent).is_ok());
    assert!(one_thread.install(|| build(&life, &options, &progress)).is_err());
    assert_eq!(progress.done.load(SeqCst), 200);
}

#[test]
fn effective_effort_is_nominal_effort_where_all_ages_are_caught_alike() {
    let biology = ageless_stock(Value::Fixed(0.5), Vec::new()).biology(&[]).unwrap();

    let history = shoal_priors::EffortHistory::new(&biology).unwrap();

    assert!((history.nominal[99] / biology.f_msy().unwrap() - 1.5).abs() < 1e-12);
    assert!(
        history.nominal.iter().zip(&history.effective).all(|(nominal, effective)| (nominal - effective).abs() < 1e-12)
    );
    let fitted = history.fitted_catch(shoal_priors::Effort::Effective).unwrap();
    assert!(fitted.iter().zip(&history.catch).all(|(fitted, catch)| (fitted / catch - 1.0).abs() < 0.03));
}
