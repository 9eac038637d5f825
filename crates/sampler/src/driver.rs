//! Runs a sampler, and tries harder until the draws pass.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::engine::{Erased, Problem, Spot};
use crate::metropolis::{Chain, Plan, Stage};
use crate::nuts::{self, NutsFacts, Tuning};
use crate::proposal::Proposal;
use crate::statistics::{LARGEST_PARETO_K, LEAST_ESS};
use crate::warmup::{Effort, Warmup, lesson_from};
use crate::{Draws, Progress, Seed, Target, sir};

/// With more coordinates than this, no learnt proposal covers the posterior, and gradients are needed.
const MANY_COORDINATES: usize = 28;
/// `auto` trusts resampling only with so many effective draws for each proposal, in each of its attempts.
const LEAST_EFFICIENCY: [f64; 3] = [0.1, 0.05, 0.05];
/// No one proposal may hold more than this share of the weight.
const LARGEST_WEIGHT: f64 = 0.02;
/// After this many attempts with heavy-tailed weights, one that passes has more likely missed the tail than tamed it.
const HEAVY_TAILED_ATTEMPTS: usize = 2;
/// The marks of resampling lie this many times further apart than the weights' own scale, which leaves about nine
/// distinct draws in ten.
const SPACING: f64 = 1.6;
/// One attempt with Markov chains.
#[derive(Clone, Copy)]
enum Attempt {
    /// With so many sweeps between kept draws.
    Metropolis(usize),
    Nuts(Tuning),
}

/// The attempts that follow resampling, from the cheapest. A named method makes only its own.
const LADDER: [Attempt; 8] = [
    Attempt::Metropolis(1),
    Attempt::Nuts(Tuning { warmup: 600, acceptance: 0.8, thin: 1, direct: true, substeps: 4 }),
    Attempt::Metropolis(3),
    Attempt::Nuts(Tuning { warmup: 1000, acceptance: 0.85, thin: 1, direct: true, substeps: 8 }),
    Attempt::Metropolis(10),
    Attempt::Nuts(Tuning { warmup: 600, acceptance: 0.9, thin: 1, direct: false, substeps: 1 }),
    Attempt::Metropolis(30),
    Attempt::Nuts(Tuning { warmup: 1000, acceptance: 0.97, thin: 2, direct: true, substeps: 8 }),
];

/// A way to sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    /// Resampling first, then the sturdier methods as needed.
    Auto,
    /// Sampling importance resampling.
    Sir,
    /// Adaptive Metropolis.
    Metropolis,
    /// The No-U-Turn sampler.
    Nuts,
}

/// What to sample, and how.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// The sampler.
    pub method: Method,
    /// The number of chains.
    pub chains: usize,
    /// Kept draws in each chain.
    pub draws: usize,
    /// The seed. With it, the draws are the same at any thread count.
    pub seed: Seed,
}

impl Default for Options {
    fn default() -> Self {
        Self { method: Method::Auto, chains: 4, draws: 2500, seed: Seed(1) }
    }
}

/// What the sampler did.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Facts {
    /// The method that made the draws.
    pub method: String,
    /// Each attempt that was given up, and why.
    pub attempts: Vec<String>,
    /// The sampler's own reasons to distrust the draws.
    pub alarms: Vec<String>,
    /// Proposals spent on adaptation.
    pub warmup_proposals: usize,
    /// Proposals spent on the kept draws.
    pub proposals: usize,
    /// Resampling: effective draws for each proposal.
    pub efficiency: Option<f64>,
    /// Resampling: the Pareto k of the weights.
    pub pareto_k: Option<f64>,
    /// Resampling: the largest weight, as a share of all.
    pub largest_weight: Option<f64>,
    /// Metropolis: the share of steps that were accepted.
    pub acceptance: Option<f64>,
    /// NUTS: how its trajectories went.
    pub nuts: Option<NutsFacts>,
}

/// The draws of the last attempt, and what was made of them.
pub struct Outcome<J> {
    /// The draws.
    pub draws: Draws,
    /// What the judge made of them.
    pub judgement: J,
    /// Whether the judge was content and no alarm was raised.
    pub converged: bool,
    /// What the sampler did.
    pub facts: Facts,
}

/// The density was zero wherever the sampler looked.
#[derive(Debug, thiserror::Error)]
#[error("the density is zero at nearly all of the {tried} points that were tried")]
pub struct NoSupport {
    /// How many points were tried.
    pub tried: usize,
}

/// Samples a target. `judge` summarises each attempt's draws, and says whether they have converged.
pub fn sample<T: Target, J>(
    target: &T,
    options: &Options,
    progress: &dyn Progress,
    mut judge: impl FnMut(&Draws) -> (J, bool),
) -> Result<Outcome<J>, NoSupport> {
    let problem = Erased { target, layout: target.layout() };
    let mut judgement = None;
    let mut keep = |draws: &Draws| {
        judgement = None;
        let (summary, content) = judge(draws);
        judgement = Some(summary);
        content
    };
    let draws = Draws::zeros(options.chains, options.draws, problem.layout.record);
    let mut run = Run {
        problem: &problem,
        options,
        progress,
        judge: &mut keep,
        draws,
        facts: Facts::default(),
        judged: None,
        suspects: Vec::new(),
        heavy_tails: 0,
    };
    let warmup = run.all_attempts()?;
    let Run { draws, mut facts, judged, .. } = run;
    facts.warmup_proposals += warmup;
    match (judgement, judged) {
        (Some(judgement), Some(converged)) => Ok(Outcome { draws, judgement, converged, facts }),
        _ => Err(NoSupport { tried: facts.warmup_proposals }),
    }
}

struct Run<'a> {
    problem: &'a dyn Problem,
    options: &'a Options,
    progress: &'a dyn Progress,
    judge: &'a mut dyn FnMut(&Draws) -> bool,
    draws: Draws,
    facts: Facts,
    /// Whether the draws in hand have converged; `None` while there are none.
    judged: Option<bool>,
    /// Where failed attempts found the heaviest weights, latest first. A later attempt must look there, or it could
    /// pass merely by not meeting them again.
    suspects: Vec<Spot>,
    /// How many attempts at resampling had heavy-tailed weights.
    heavy_tails: usize,
}

impl Run<'_> {
    /// Gives the proposals that the tempered rounds spent.
    fn all_attempts(&mut self) -> Result<usize, NoSupport> {
        let (size, method, seed) = (self.problem.layout().coordinates.len(), self.options.method, self.options.seed);
        let round = (512 + 64 * size).min(4096);
        let quick = Effort { round, goal: (300 + 70 * size) as f64, components: 4, patience: 1.0 };
        let thorough = Effort { round: 4 * round, goal: 4.0 * quick.goal, components: 8, patience: 3.0 };
        self.progress.begin("warming up", 0);
        let mut warmup = Warmup::start(self.problem, self.problem.layout().clone(), round, seed.named("start"))?;
        if size > MANY_COORDINATES && matches!(method, Method::Auto | Method::Nuts) {
            self.climb(warmup.proposal, Method::Nuts);
            return Ok(warmup.proposals);
        }
        if size > 0 {
            warmup.adapt(quick, seed.named("quick"));
            warmup.look_elsewhere(quick, thorough, seed.named("elsewhere"));
        }
        let resamples = matches!(method, Method::Auto | Method::Sir);
        for attempt in 0..if resamples { LEAST_EFFICIENCY.len() } else { 2 } {
            if attempt > 0 && size > 0 && (resamples || warmup.efficiency < LEAST_EFFICIENCY[0]) {
                self.progress.begin("warming up again, with more care", 0);
                let seed = seed.named("thorough").part(attempt);
                if attempt == 1 {
                    warmup.search_again(thorough, seed.named("search"));
                    warmup.renew(Effort { goal: 0.0, ..thorough }, seed.named("merge"));
                }
                if !self.suspects.is_empty() {
                    warmup.scout(&self.suspects, thorough, seed.named("scout"));
                }
                warmup.renew(thorough, seed);
                // Learning anew can drop a small, narrow mode that had been found.
                warmup.look_elsewhere(Effort { round: 2 * round, ..quick }, thorough, seed.named("elsewhere"));
            }
            if resamples && self.resample(&warmup, attempt) {
                return Ok(warmup.proposals);
            }
        }
        self.climb(warmup.proposal, method);
        Ok(warmup.proposals)
    }

    fn climb(&mut self, mut proposal: Proposal, method: Method) {
        let (mut chains, mut witness) = (self.new_chains(), None);
        for (number, attempt) in LADDER.into_iter().enumerate() {
            let settled = match (attempt, method) {
                (Attempt::Metropolis(thin), Method::Auto | Method::Metropolis) => {
                    let settled = self.metropolis(&mut proposal, &mut chains, thin);
                    witness = (!settled && self.judged.is_some()).then(|| self.draws.clone());
                    settled
                }
                (Attempt::Nuts(tuning), Method::Auto | Method::Nuts) => {
                    self.nuts(&proposal, &mut chains, (tuning, number), witness.as_ref())
                }
                _ => false,
            };
            if settled {
                return;
            }
        }
    }

    /// Up to half of the chains start at the suspects, and the rest at draws from the proposal.
    fn new_chains(&self) -> Vec<Chain> {
        let start = |number: usize| {
            let chain = Chain::new(self.problem, self.options.seed.named("chain").part(number));
            self.suspects.get(number / 2).filter(|_| number % 2 == 1).into_iter().fold(chain, Chain::starting_at)
        };
        (0..self.options.chains).map(start).collect()
    }

    /// Starts the record of a new attempt, and files the last one as given up.
    fn begin(&mut self, method: String) {
        let last = std::mem::take(&mut self.facts);
        self.facts.attempts = last.attempts;
        if !last.method.is_empty() {
            let reason = last.alarms.first().map_or("R-hat or the effective sample size fell short", String::as_str);
            self.facts.attempts.push(format!("{}: {reason}", last.method));
        }
        self.facts.warmup_proposals = last.warmup_proposals + last.proposals;
        self.progress.begin(&method, self.draws.count());
        (self.facts.method, self.judged) = (method, None);
    }

    /// Judges the draws in hand. True if nothing is gained by another attempt.
    fn settle(&mut self) -> bool {
        let hopeless = (self.draws.count() as f64) < 1.1 * LEAST_ESS;
        let varies = self.problem.layout().coordinates.len() + self.problem.layout().deviates > 0;
        if varies && !hopeless && self.draws.distinct_size() < LEAST_ESS {
            self.facts.alarms.push(format!("fewer than {LEAST_ESS} of the draws are distinct"));
        }
        let converged = (self.judge)(&self.draws) && self.facts.alarms.is_empty();
        self.judged = Some(converged);
        converged || hopeless
    }

    fn resample(&mut self, warmup: &Warmup, attempt: usize) -> bool {
        let is_last_resort = self.options.method == Method::Sir && attempt + 1 == LEAST_EFFICIENCY.len();
        let least = if is_last_resort { 0.0 } else { LEAST_EFFICIENCY[attempt] };
        let inefficient = |efficiency: f64| format!("only {efficiency:.3} effective draws for each proposal");
        let distrusted = self.heavy_tails >= HEAVY_TAILED_ATTEMPTS;
        if distrusted && !is_last_resort {
            return false;
        }
        self.begin("importance resampling".to_owned());
        if warmup.efficiency < 0.5 * least {
            self.facts.alarms.push(inefficient(warmup.efficiency));
            return false;
        }
        let ln_spacing = warmup.ln_evidence + (SPACING / warmup.efficiency.max(0.01)).ln();
        let (seed, patience) = (self.options.seed.named("resample").part(attempt), (4.0 / least.max(0.001)) as usize);
        let run =
            sir::resample(self.problem, &warmup.proposal, (ln_spacing, patience), &mut self.draws, seed, self.progress);
        self.suspects.truncate(2);
        self.suspects.splice(..0, run.heaviest.into_iter().take(4));
        (self.facts.proposals, self.facts.pareto_k) = (run.proposals, run.pareto_k);
        (self.facts.efficiency, self.facts.largest_weight) = (Some(run.efficiency), Some(run.largest_weight));
        if let Some(k) = run.pareto_k.filter(|&k| k > LARGEST_PARETO_K) {
            self.facts.alarms.push(format!("Pareto k of the weights is {k:.2}, above {LARGEST_PARETO_K}"));
            self.heavy_tails += 1;
        } else if distrusted {
            self.facts.alarms.push(format!("the weights had a heavy tail in {} earlier attempts", self.heavy_tails));
        } else if !run.complete || run.efficiency < least {
            self.facts.alarms.push(inefficient(run.efficiency));
        } else if run.largest_weight > LARGEST_WEIGHT {
            self.facts.alarms.push(format!("one proposal holds {:.0}% of the weight", 100.0 * run.largest_weight));
        }
        run.complete && (self.facts.alarms.is_empty() || is_last_resort) && self.settle()
    }

    fn metropolis(&mut self, proposal: &mut Proposal, chains: &mut [Chain], thin: usize) -> bool {
        let (problem, progress, layout) = (self.problem, self.progress, self.problem.layout());
        self.begin(format!("adaptive Metropolis, keeping 1 sweep in {thin}"));
        let stages = if thin > 1 { 3 } else { 1 };
        for stage in 1..=stages {
            let explore = |chain: &mut Chain| chain.explore((problem, proposal), 400, thin, Stage::Adapt);
            let rows: Vec<Vec<f64>> = chains.par_iter_mut().flat_map_iter(explore).collect();
            if !chains.iter().all(Chain::started) {
                self.facts.alarms.push("a chain found no possible point".to_owned());
                return false;
            }
            if stage < stages && !layout.coordinates.is_empty() {
                let rows: Vec<_> = rows.iter().map(|row| (&row[..], 1.0)).collect();
                *proposal = proposal.learn(layout, lesson_from(layout, &rows), 8, false);
            }
        }
        for chain in chains.iter_mut() {
            self.facts.warmup_proposals += std::mem::take(&mut chain.proposals);
            (chain.steps, chain.accepted) = (0, 0);
        }
        let plan = Plan { draws: self.options.draws, thin, stage: Stage::Sample };
        let rows = self.draws.values_mut().par_chunks_mut(plan.draws * layout.record);
        chains.par_iter_mut().zip(rows).for_each(|(chain, rows)| {
            let mut rows = rows.chunks_exact_mut(layout.record);
            chain.run((problem, proposal), plan, |_, record| {
                rows.next().into_iter().for_each(|row| row.copy_from_slice(record));
                progress.advance(1);
            });
        });
        self.facts.proposals = chains.iter_mut().map(|chain| std::mem::take(&mut chain.proposals)).sum();
        let (accepted, steps) = chains.iter().fold((0, 0), |sum, chain| (sum.0 + chain.accepted, sum.1 + chain.steps));
        self.facts.acceptance = Some(accepted as f64 / steps as f64);
        self.settle()
    }

    /// Starts where the chains stand. If a chain cannot leave its start, the draws in hand are kept.
    ///
    /// NUTS cannot jump between modes, so it can pass by staying out of the one that made Metropolis fail. It must
    /// therefore reach as far as `witness`, the last draws by Metropolis.
    fn nuts(
        &mut self,
        proposal: &Proposal,
        chains: &mut [Chain],
        (tuning, attempt): (Tuning, usize),
        witness: Option<&Draws>,
    ) -> bool {
        let start = |chain: &mut Chain| {
            chain.explore((self.problem, proposal), 30, 1, Stage::Adapt);
            chain.position(if tuning.direct { self.problem.layout().latent.clone() } else { 0..0 })
        };
        let starts: Vec<Vec<f64>> = chains.par_iter_mut().map(start).collect();
        let (mut draws, method) = (self.draws.clone(), format!("NUTS, aiming to accept {}", tuning.acceptance));
        let (proposal, seed) = (
            if tuning.direct { &proposal.made_direct() } else { proposal },
            self.options.seed.named("nuts").part(attempt),
        );
        self.progress.begin(&method, draws.count());
        let Some(facts) = nuts::run((self.problem, proposal), &starts, tuning, &mut draws, seed, self.progress) else {
            return false;
        };
        self.begin(method);
        if facts.divergences * 100 > facts.trajectories {
            self.facts.alarms.push(format!("{} of {} trajectories diverged", facts.divergences, facts.trajectories));
        }
        if let Some(share) = witness.and_then(|witness| draws.missed_share_of(witness)) {
            self.facts
                .alarms
                .push(format!("NUTS missed a region that held {:.0}% of the draws by Metropolis", 100.0 * share));
        }
        (self.draws, self.facts.proposals, self.facts.nuts) = (draws, facts.gradients, Some(facts));
        self.settle()
    }
}
