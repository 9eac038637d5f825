//! Every stage of sampling ends soon after the caller asks it to. Work is counted in evaluations, not in time.

use std::sync::Mutex;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::SeqCst;

use shoal_lanes::Number;
use shoal_sampler::{Coordinate, Draws, Input, Layout, Method, NoSupport, Options, Outcome, Progress, Target, sample};

/// The evaluations into a stage at which the caller asks to stop.
const EVALUATIONS_BEFORE_STOP: usize = 40;
/// The most that may follow on one thread, even with no vector instructions. Each stage here takes many more.
const MOST_EVALUATIONS_AFTER_STOP: usize = 300;

/// A normal density that counts its evaluations, and asks to stop part of the way through the named stage.
struct Impatient {
    stage: &'static str,
    evaluations_before_stop: usize,
    evaluations: AtomicUsize,
    stop_at: Mutex<Option<usize>>,
    /// Whether it says that time is over, in place of asking to stop.
    runs_out_of_time: bool,
    /// The stages and the attempts that it was told of.
    log: Mutex<Vec<String>>,
}

impl Impatient {
    fn new(stage: &'static str, runs_out_of_time: bool) -> Self {
        Self {
            stage,
            evaluations_before_stop: EVALUATIONS_BEFORE_STOP,
            evaluations: 0.into(),
            stop_at: Mutex::default(),
            runs_out_of_time,
            log: Mutex::default(),
        }
    }

    fn is_due(&self) -> bool {
        self.stop_at.lock().unwrap().is_some_and(|stop_at| self.evaluations.load(SeqCst) >= stop_at)
    }
}

impl Target for Impatient {
    type Scratch<N: Number> = ();

    fn layout(&self) -> Layout {
        Layout::new(vec![Coordinate { centre: 1.0, spread: 5.0, defended: true }; 5])
    }

    fn scratch<N: Number>(&self) {}

    fn ln_weight<N: Number>(&self, input: Input<N>, record: &mut [N], _: &mut ()) -> N {
        self.evaluations.fetch_add(1, SeqCst);
        record.copy_from_slice(input.point);
        input.point.iter().fold(N::constant(0.0), |sum, &x| sum - x.square() * 0.5)
    }
}

impl Progress for Impatient {
    fn begin(&self, stage: &str, _steps: usize) {
        self.log.lock().unwrap().push(stage.to_owned());
        if stage.starts_with(self.stage) {
            self.stop_at.lock().unwrap().get_or_insert(self.evaluations.load(SeqCst) + self.evaluations_before_stop);
        }
    }

    fn advance(&self, _steps: usize) {}

    fn should_stop(&self) -> bool {
        !self.runs_out_of_time && self.is_due()
    }

    fn is_out_of_time(&self) -> bool {
        self.runs_out_of_time && self.is_due()
    }

    fn gave_up(&self, attempt: &str) {
        self.log.lock().unwrap().push(attempt.to_owned());
    }
}

/// Samples with a judge that is never content, and checks how much was done after the request to stop.
fn stop_during(stage: &'static str, method: Method) -> Result<Outcome<()>, NoSupport> {
    let target = Impatient::new(stage, false);
    let options = Options { method, ..Options::default() };
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();

    let result = one_thread.install(|| sample(&target, &options, &target, |_: &Draws| ((), false)));

    let stop_at = target.stop_at.lock().unwrap().expect("the stage was reached");
    let after_stop = target.evaluations.load(SeqCst) - stop_at;
    assert!(after_stop <= MOST_EVALUATIONS_AFTER_STOP, "{stage}: {after_stop} evaluations after the stop");
    result
}

#[test]
fn a_first_attempt_that_is_stopped_gives_no_draws() {
    assert!(stop_during("warming up", Method::Auto).is_err());
    assert!(stop_during("importance resampling", Method::Sir).is_err());
    assert!(stop_during("adaptive Metropolis", Method::Metropolis).is_err());
    assert!(stop_during("NUTS", Method::Nuts).is_err());
}

#[test]
fn whole_draws_of_an_earlier_attempt_come_back_as_not_converged() {
    for (stage, earlier_method) in [
        ("importance resampling, run on", "importance resampling"),
        ("warming up again", "importance resampling"),
        ("adaptive Metropolis", "importance resampling"),
        ("NUTS", "adaptive Metropolis"),
    ] {
        let outcome = stop_during(stage, Method::Auto).unwrap();

        assert!(!outcome.converged);
        assert!(outcome.facts.method.starts_with(earlier_method), "{:?}", outcome.facts);
        assert_eq!(outcome.facts.alarms, ["sampling was stopped before the draws passed"]);
    }
}

#[test]
fn a_run_that_is_out_of_time_gives_draws_that_have_not_converged() {
    // NUTS begins with some sweeps of Metropolis, which take fewer evaluations than this even one at a time.
    let within_nuts = 5000;
    for (stage, evaluations_before_stop, method, made_by) in [
        ("warming up", EVALUATIONS_BEFORE_STOP, Method::Auto, "independence Metropolis"),
        ("importance resampling", EVALUATIONS_BEFORE_STOP, Method::Auto, "independence Metropolis"),
        ("adaptive Metropolis", EVALUATIONS_BEFORE_STOP, Method::Metropolis, "independence Metropolis"),
        ("NUTS", EVALUATIONS_BEFORE_STOP, Method::Nuts, "independence Metropolis"),
        ("NUTS", within_nuts, Method::Nuts, "NUTS"),
    ] {
        let target = Impatient { evaluations_before_stop, ..Impatient::new(stage, true) };

        let outcome = sample(&target, &Options { method, ..Options::default() }, &target, |_| ((), true)).unwrap();

        assert!(!outcome.converged);
        assert!(outcome.facts.method.starts_with(made_by), "{stage}: {:?}", outcome.facts);
        assert_eq!(outcome.facts.alarms.last().unwrap(), "the time limit ended sampling before the draws passed");
        // Once there is a proposal, even such draws are of the right distribution, though they may be few.
        let mean_square = outcome.draws.values().iter().map(|value| value * value).sum::<f64>() / 50_000.0;
        assert!(stage == "warming up" || (0.5..1.6).contains(&mean_square), "{stage}: {mean_square}");
    }
}

#[test]
fn the_caller_hears_why_an_attempt_fell_short_before_the_next_begins() {
    let target = Impatient::new("no such stage", false);
    let mut judged = 0;
    let content_at_second = |_: &Draws| {
        judged += 1;
        ((), judged == 2)
    };

    assert!(sample(&target, &Options::default(), &target, content_at_second).unwrap().converged);

    let expected = [
        "warming up",
        "importance resampling",
        "importance resampling: R-hat was too high, or the effective sample size too low",
        "importance resampling, run on to 2 times its length",
    ];
    assert_eq!(*target.log.lock().unwrap(), expected);
}
