//! Runs a sampler, and tries harder until the draws pass.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::engine::{Erased, Problem};
use crate::metropolis::{Chain, Plan};
use crate::nuts::{self, NutsFacts, Tuning};
use crate::proposal::Proposal;
use crate::statistics::{LARGEST_PARETO_K, LEAST_ESS};
use crate::warmup::{Effort, Warmup, lesson_from};
use crate::{Draws, Progress, Seed, Target, sir};

/// With more coordinates than this, no learnt proposal covers the posterior, and gradients are needed.
const MANY_COORDINATES: usize = 28;
/// `auto` trusts resampling only with so many effective draws for each proposal, at the first and the second try.
const LEAST_EFFICIENCY: [f64; 2] = [0.1, 0.05];
/// The sweeps between kept draws in each Metropolis attempt.
const THINNING: [usize; 4] = [1, 3, 10, 30];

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
    let mut run =
        Run { problem: &problem, options, progress, judge: &mut keep, draws, facts: Facts::default(), judged: None };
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
}

impl Run<'_> {
    /// Gives the proposals that the tempered rounds spent.
    fn all_attempts(&mut self) -> Result<usize, NoSupport> {
        let (size, method, seed) = (self.problem.layout().coordinates.len(), self.options.method, self.options.seed);
        let round = (512 + 96 * size).min(4096);
        let quick = Effort { round, goal: (300 + 100 * size) as f64, components: 4, careful: false };
        let thorough = Effort { round: 4 * round, goal: 4.0 * quick.goal, components: 8, careful: true };
        self.progress.begin("warming up", 0);
        let mut warmup = Warmup::start(self.problem, round, seed.named("start"))?;
        if size > MANY_COORDINATES && matches!(method, Method::Auto | Method::Nuts) {
            self.nuts(&warmup.proposal, self.new_chains());
            return Ok(warmup.proposals);
        }
        if size > 0 {
            warmup.adapt(quick, seed.named("quick"));
        }
        let resamples = matches!(method, Method::Auto | Method::Sir);
        if resamples && self.resample(&warmup, 0) {
            return Ok(warmup.proposals);
        }
        if size > 0 && (resamples || warmup.efficiency < LEAST_EFFICIENCY[0]) {
            self.progress.begin("warming up again, with more care", 0);
            warmup.restart(thorough.round, seed.named("restart"));
            warmup.adapt(thorough, seed.named("thorough"));
        }
        if resamples && self.resample(&warmup, 1) || method == Method::Sir {
            return Ok(warmup.proposals);
        }
        let (mut proposal, mut chains) = (warmup.proposal, self.new_chains());
        if method == Method::Nuts || !self.metropolis(&mut proposal, &mut chains) && method == Method::Auto {
            self.nuts(&proposal, chains);
        }
        Ok(warmup.proposals)
    }

    fn new_chains(&self) -> Vec<Chain> {
        (0..self.options.chains)
            .map(|chain| Chain::new(self.problem, self.options.seed.named("chain").part(chain)))
            .collect()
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
        let is_last_resort = self.options.method == Method::Sir && attempt == 1;
        let least = if is_last_resort { 0.0 } else { LEAST_EFFICIENCY[attempt] };
        // Marks this far apart leave about four distinct draws in five.
        let mut ln_spacing = warmup.ln_evidence - warmup.efficiency.max(0.005).ln();
        for repeat in 0..2 {
            self.begin("importance resampling".to_owned());
            let seed = self.options.seed.named("resample").part(2 * attempt + repeat);
            let patience = if is_last_resort { 5000 } else { (4.0 / least) as usize };
            let resample = || {
                sir::resample(
                    self.problem,
                    &warmup.proposal,
                    (ln_spacing, patience),
                    &mut self.draws,
                    seed,
                    self.progress,
                )
            };
            let Some(run) = (warmup.efficiency >= least).then(resample).flatten() else {
                self.facts.alarms.push(format!("only {:.3} effective draws for each proposal", warmup.efficiency));
                return false;
            };
            self.facts.proposals = run.proposals;
            (self.facts.efficiency, self.facts.largest_weight) = (Some(run.efficiency), Some(run.largest_weight));
            self.facts.pareto_k = run.pareto_k;
            if let Some(k) = run.pareto_k.filter(|&k| k > LARGEST_PARETO_K) {
                self.facts.alarms.push(format!("Pareto k of the weights is {k:.2}, above {LARGEST_PARETO_K}"));
            } else if run.efficiency < 0.5 * least {
                self.facts.alarms.push(format!("only {:.3} effective draws for each proposal", run.efficiency));
            }
            if !self.facts.alarms.is_empty() && !is_last_resort {
                return false;
            }
            if self.settle() {
                return true;
            }
            ln_spacing += (2.0 * run.mean_weight / run.efficiency.max(0.005)).ln();
        }
        false
    }

    fn metropolis(&mut self, proposal: &mut Proposal, chains: &mut [Chain]) -> bool {
        let (problem, progress, layout) = (self.problem, self.progress, self.problem.layout());
        for thin in THINNING {
            self.begin(format!("adaptive Metropolis, keeping 1 sweep in {thin}"));
            for stage in 0..3 {
                let warm = |chain: &mut Chain| {
                    let mut rows = Vec::new();
                    chain.run((problem, proposal), Plan { draws: 400, thin, adapt: true }, |point, record| {
                        rows.push([point, &record[layout.hinted.clone()]].concat());
                    });
                    rows.split_off(40)
                };
                let rows: Vec<Vec<f64>> = chains.par_iter_mut().flat_map_iter(warm).collect();
                if !chains.iter().all(Chain::started) {
                    self.facts.alarms.push("a chain found no possible point".to_owned());
                    return false;
                }
                if stage < 2 && thin > 1 && !layout.coordinates.is_empty() {
                    let rows: Vec<_> = rows.iter().map(|row| (&row[..], 1.0)).collect();
                    *proposal = proposal.learn(layout, lesson_from(layout, &rows), 8, true);
                }
            }
            for chain in chains.iter_mut() {
                self.facts.warmup_proposals += std::mem::take(&mut chain.proposals);
                (chain.steps, chain.accepted) = (0, 0);
            }
            let plan = Plan { draws: self.options.draws, thin, adapt: false };
            let rows = self.draws.values_mut().par_chunks_mut(plan.draws * layout.record);
            chains.par_iter_mut().zip(rows).for_each(|(chain, rows)| {
                let mut rows = rows.chunks_exact_mut(layout.record);
                chain.run((problem, proposal), plan, |_, record| {
                    rows.next().into_iter().for_each(|row| row.copy_from_slice(record));
                    progress.advance(1);
                });
            });
            self.facts.proposals = chains.iter_mut().map(|chain| std::mem::take(&mut chain.proposals)).sum();
            let (accepted, steps) =
                chains.iter().fold((0, 0), |sum, chain| (sum.0 + chain.accepted, sum.1 + chain.steps));
            self.facts.acceptance = Some(accepted as f64 / steps as f64);
            if self.settle() {
                return true;
            }
        }
        false
    }

    fn nuts(&mut self, proposal: &Proposal, mut chains: Vec<Chain>) {
        let start = |chain: &mut Chain| {
            chain.run((self.problem, proposal), Plan { draws: 30, thin: 1, adapt: true }, |_, _| {});
            chain.position()
        };
        let starts: Vec<Vec<f64>> = chains.par_iter_mut().map(start).collect();
        let attempts = [(400, 0.8, 1), (800, 0.95, 1), (1000, 0.99, 3)];
        for (attempt, (warmup, acceptance, thin)) in attempts.into_iter().enumerate() {
            let mut draws = self.draws.clone();
            let (seed, tuning) = (self.options.seed.named("nuts").part(attempt), Tuning { warmup, acceptance, thin });
            let method = format!("NUTS, aiming to accept {acceptance}");
            self.progress.begin(&method, draws.count());
            let Some(facts) = nuts::run((self.problem, proposal), &starts, tuning, &mut draws, seed, self.progress)
            else {
                continue;
            };
            self.begin(method);
            if facts.divergences * 100 > facts.trajectories {
                self.facts
                    .alarms
                    .push(format!("{} of {} trajectories diverged", facts.divergences, facts.trajectories));
            }
            (self.draws, self.facts.proposals, self.facts.nuts) = (draws, facts.gradients, Some(facts));
            if self.settle() {
                return;
            }
        }
    }
}
