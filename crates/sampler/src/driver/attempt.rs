//! The record of each attempt, and the sentences that the caller is given for it.

use std::fmt;

use crate::nuts::NutsFacts;
use crate::outcome::Facts;
use crate::sir::WeightDiagnostics;
use crate::statistics::{LARGEST_PARETO_K, LEAST_ESS};

/// The sampler of an attempt, with the setting that tells it from others of its kind.
#[derive(Clone, Copy)]
pub(super) enum Sampler {
    Resampling,
    LongerResampling { factor: usize },
    ShortMetropolis,
    Metropolis { thin: usize },
    Nuts { acceptance: f64, thin: usize },
    Hurried,
}

impl fmt::Display for Sampler {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Resampling => write!(f, "importance resampling"),
            Self::LongerResampling { factor } => {
                write!(f, "importance resampling, run on to {factor} times its length")
            }
            Self::ShortMetropolis => write!(f, "adaptive Metropolis, with short sweeps"),
            Self::Metropolis { thin } => write!(f, "adaptive Metropolis, keeping 1 sweep in {thin}"),
            Self::Hurried => write!(f, "independence Metropolis, with one proposal for each draw"),
            Self::Nuts { acceptance, thin: 1 } => write!(f, "NUTS, aiming to accept {acceptance}"),
            Self::Nuts { acceptance, thin } => {
                write!(f, "NUTS, aiming to accept {acceptance} and keeping 1 trajectory in {thin}")
            }
        }
    }
}

/// A reason to distrust draws that the judge, who sees only the draws, may be content with.
#[derive(Clone, Copy)]
pub(super) enum Alarm {
    Inefficient { efficiency: f64 },
    HeavyTail { pareto_k: f64 },
    EarlierHeavyTails { attempts: usize },
    DominantWeight { share: f64 },
    FewDistinctDraws,
    ChainNeverStarted,
    Divergences { divergences: usize, trajectories: usize },
    MissedRegion { share: f64 },
    FarFromNormal,
    Stopped,
    OutOfTime,
}

impl fmt::Display for Alarm {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Inefficient { efficiency } => write!(f, "only {efficiency:.3} effective draws for each proposal"),
            Self::HeavyTail { pareto_k } => {
                write!(f, "Pareto k of the weights is {pareto_k:.2}, above {LARGEST_PARETO_K}")
            }
            Self::EarlierHeavyTails { attempts } => {
                write!(f, "the weights had a heavy tail in {attempts} earlier attempts")
            }
            Self::DominantWeight { share } => write!(f, "one proposal holds {:.0}% of the weight", 100.0 * share),
            Self::FewDistinctDraws => write!(f, "fewer than {LEAST_ESS} of the draws are distinct"),
            Self::ChainNeverStarted => write!(f, "a chain found no possible point"),
            Self::Divergences { divergences, trajectories } => {
                write!(f, "{divergences} of {trajectories} trajectories diverged")
            }
            Self::MissedRegion { share } => {
                write!(f, "NUTS missed a region that held {:.0}% of the draws by Metropolis", 100.0 * share)
            }
            Self::FarFromNormal => write!(f, "no normal approximation serves the whole posterior"),
            Self::OutOfTime => write!(f, "the time limit ended sampling before the draws passed"),
            Self::Stopped => write!(f, "sampling was stopped before the draws passed"),
        }
    }
}

/// What a sampler measured of its own work.
pub(super) enum Diagnostics {
    Resampling(WeightDiagnostics),
    Metropolis { acceptance: f64 },
    Nuts(NutsFacts),
}

/// One run of one sampler.
pub(super) struct Attempt {
    pub sampler: Sampler,
    pub alarms: Vec<Alarm>,
    /// Proposals spent on its own adaptation.
    pub warmup_proposals: usize,
    /// Proposals spent on its draws.
    pub proposals: usize,
    /// `None` if it was given up before it drew anything.
    pub diagnostics: Option<Diagnostics>,
}

impl Attempt {
    pub fn new(sampler: Sampler) -> Self {
        Self { sampler, alarms: Vec::new(), warmup_proposals: 0, proposals: 0, diagnostics: None }
    }

    /// Says why it was given up. With no alarm, the judge must have turned it down.
    pub fn describe_failure(&self) -> String {
        match self.alarms.first() {
            Some(alarm) => format!("{}: {alarm}", self.sampler),
            None => format!("{}: R-hat was too high, or the effective sample size too low", self.sampler),
        }
    }
}

/// The public account of a run, whose last attempt made the draws and whose others were given up.
pub(super) fn to_facts(attempts: &[Attempt], warmup_proposals: usize) -> Facts {
    let mut facts = Facts { warmup_proposals, ..Facts::default() };
    let Some((last, given_up)) = attempts.split_last() else {
        return facts;
    };

    for attempt in given_up {
        facts.attempts.push(attempt.describe_failure());
        facts.warmup_proposals += attempt.warmup_proposals + attempt.proposals;
    }

    facts.method = last.sampler.to_string();
    facts.alarms = last.alarms.iter().map(Alarm::to_string).collect();
    facts.warmup_proposals += last.warmup_proposals;
    facts.proposals = last.proposals;
    match &last.diagnostics {
        Some(Diagnostics::Resampling(weights)) => {
            facts.efficiency = Some(weights.efficiency);
            facts.pareto_k = weights.pareto_k;
            facts.largest_weight = Some(weights.largest_share);
        }
        Some(Diagnostics::Metropolis { acceptance }) => facts.acceptance = Some(*acceptance),
        Some(Diagnostics::Nuts(nuts)) => facts.nuts = Some(nuts.clone()),
        None => {}
    }
    facts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn attempts_that_were_given_up_count_as_warm_up() {
        let heavy_tailed = Attempt {
            alarms: vec![Alarm::HeavyTail { pareto_k: 0.912 }],
            proposals: 1000,
            ..Attempt::new(Sampler::Resampling)
        };
        let turned_down =
            Attempt { warmup_proposals: 200, proposals: 30, ..Attempt::new(Sampler::Metropolis { thin: 3 }) };
        let last = Attempt {
            alarms: vec![Alarm::MissedRegion { share: 0.04 }],
            proposals: 7,
            ..Attempt::new(Sampler::Nuts { acceptance: 0.85, thin: 1 })
        };

        let facts = to_facts(&[heavy_tailed, turned_down, last], 4);

        assert_eq!(facts.method, "NUTS, aiming to accept 0.85");
        assert_eq!(facts.alarms, ["NUTS missed a region that held 4% of the draws by Metropolis"]);
        assert_eq!(
            facts.attempts,
            [
                "importance resampling: Pareto k of the weights is 0.91, above 0.7",
                "adaptive Metropolis, keeping 1 sweep in 3: R-hat was too high, or the effective sample size too low",
            ]
        );
        assert_eq!(facts.warmup_proposals, 1234);
        assert_eq!(facts.proposals, 7);
    }
}
