//! The conditions of a study, and its replicates as jobs.

use std::ops::Range;

use rayon::prelude::*;
use shoal_assess::study::{Estimator, Replicate};
use shoal_assess::{Coverage, fit};
use shoal_io::Faults;
use shoal_io::config::{Config, Estimation, Library, Reading, Simulated, Simulation, Study, ignored_keys};
use shoal_io::stored::fingerprint;
use shoal_sampler::Progress;

use crate::error::Error;
use crate::jobs::{Finished, Jobs};
use crate::memory;
use crate::session::Session;
use crate::timer::Timer;

/// Enough to make a job's folder a small cost, and few enough that an interruption loses little.
const REPLICATES_IN_A_JOB: usize = 20;

/// A condition that gives no valid data set in so many trials is at fault itself.
const TRIALS: usize = 5;

/// The failure of each replicate that its job had no time for.
pub(super) const OUT_OF_TIME: &str = "the time limit came first";

/// A study whose every condition has been tried.
pub(crate) struct Design<'a> {
    session: &'a Session<'a>,
    pub study: Study,
    trials: Vec<Trial>,
}

/// What one data set shows of its condition.
struct Trial {
    config: Config,
    /// Changes whenever the condition's replicates would.
    stamp: String,
}

/// Some replicates of one condition.
pub(crate) struct Part {
    condition: usize,
    replicates: Range<usize>,
}

impl<'a> Design<'a> {
    pub fn read(session: &'a Session<'a>) -> Result<Self, Error> {
        let mut study = Study::read(session.document, &session.library)?;

        let mut trials = Vec::new();
        let mut warnings = ignored_keys(session.document, Reading::Study);
        for (_, simulation) in &study.conditions {
            trials.push(Trial::new(simulation, &session.library)?);
            warnings.extend(simulation.record.warnings.iter().cloned());
        }
        for warning in warnings {
            if !study.record.warnings.contains(&warning) {
                study.record.warnings.push(warning);
            }
        }
        Ok(Self { session, study, trials })
    }

    pub fn jobs_in_a_condition(&self) -> usize {
        self.study.replicates.div_ceil(REPLICATES_IN_A_JOB)
    }

    /// The share of a condition's intervals that should hold the truth.
    pub fn nominal_coverage(&self, condition: usize) -> f64 {
        match &self.trials[condition].config.estimation {
            Estimation::Posterior(..) => Coverage::USUAL.0,
            Estimation::Fit(options) => options.interval,
        }
    }

    /// Conditions share their random numbers, so that their differences are not noise.
    fn replicate(&self, simulation: &Simulation, number: usize, timer: &Timer) -> Replicate {
        if timer.is_out_of_time() {
            return Replicate::failed(&OUT_OF_TIME);
        }
        let seed = simulation.seed.part(number);
        let Simulated { config, truth, .. } = match simulation.simulate(seed.named("data"), &self.session.library) {
            Ok(simulated) => simulated,
            Err(faults) => return Replicate::failed(&faults),
        };
        let estimator = match config.estimation {
            Estimation::Posterior(options, _) => Estimator::Posterior(shoal_sampler::Options { seed, ..options }),
            Estimation::Fit(options) => Estimator::Fit(fit::Options { seed, ..options }),
        };
        let replicate = Replicate::unless_stopped(&config.spec, &truth, &estimator, &timer.all_or_nothing());
        if timer.has_run_out() { Replicate::failed(&OUT_OF_TIME) } else { replicate }
    }
}

impl Trial {
    fn new(simulation: &Simulation, library: &Library) -> Result<Self, Faults> {
        let attempt = |number| simulation.simulate(simulation.seed.named("trial").part(number), library);
        let mut simulated = attempt(0);
        for number in 1..TRIALS {
            simulated = simulated.or_else(|_| attempt(number));
        }

        let Simulated { config, truth, .. } = simulated?;
        let options = format!("{:?} {truth:?} {:?}", config.estimation, simulation.record.settings);
        let stamp = fingerprint(&(env!("CARGO_PKG_VERSION"), &config.spec, options));
        Ok(Self { config, stamp })
    }
}

impl Jobs for Design<'_> {
    type Input = Part;
    type Summary = Vec<Replicate>;

    const HAVE_RESULTS: bool = false;
    const TABLE: &'static str = "study.csv";

    fn names(&self) -> Vec<String> {
        let mut names = Vec::new();
        for condition in 1..=self.trials.len() {
            names.extend((1..=self.jobs_in_a_condition()).map(|part| format!("condition-{condition}-part-{part}")));
        }
        names
    }

    fn read(&self, number: usize) -> Part {
        let first = number % self.jobs_in_a_condition() * REPLICATES_IN_A_JOB;
        let end = self.study.replicates.min(first + REPLICATES_IN_A_JOB);
        Part { condition: number / self.jobs_in_a_condition(), replicates: first..end }
    }

    fn stamp(&self, part: &Part) -> String {
        format!("{} {:?}", self.trials[part.condition].stamp, part.replicates)
    }

    fn work(&self, part: Part, at_once: usize, timer: &Timer) -> Result<Finished<Vec<Replicate>>, Error> {
        let replicates_at_once = at_once * rayon::current_num_threads().min(part.replicates.len());
        memory::check_run(&self.trials[part.condition].config, replicates_at_once)?;

        let (_, simulation) = &self.study.conditions[part.condition];
        timer.begin("replicates", part.replicates.len());
        let replicates = part.replicates.into_par_iter().map(|number| {
            self.session.watch.may_go_on()?;
            let replicate = self.replicate(simulation, number, timer);
            timer.advance(1);
            Ok(replicate)
        });
        Ok(Finished { summary: replicates.collect::<Result<_, Error>>()?, results: None })
    }
}
