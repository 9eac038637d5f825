//! The checks that a working group expects beside a posterior. They serve every model.

mod checklist;
mod influence;
mod predictive;
mod residuals;
mod retrospective;
mod warnings;

use rayon::prelude::*;
use shoal_sampler::statistics::Quantiles;
use shoal_sampler::{Options, Progress, Silent};

use crate::posterior::{Fitted, Posterior, Trajectory, Variable};
use crate::spec::Assessment;
use crate::system::Label;
use crate::{Infeasible, Score};
pub use checklist::{ACCEPTED_PPP, ACCEPTED_RHO, Item};
pub use influence::{SENSITIVE, prior_ratios};
pub(crate) use predictive::total;
pub use predictive::{ObservationDraws, Pointwise, leave_one_out, pointwise_ln_likelihood, predictive_draws};
pub use residuals::{LEAST_RUNS_P, ResidualCheck, by_series, residual_scores};
use retrospective::FOLLOWED;
pub use retrospective::{Hindcast, Peel};

/// What is kept of a posterior that was sampled for comparison.
#[derive(Clone, Debug)]
pub struct Refit {
    /// What sets it apart.
    pub name: String,
    /// Whether it converged.
    pub converged: bool,
    /// The quantiles of its variables.
    pub variables: Vec<(String, Quantiles)>,
    /// Its B, U, B/Bmsy and U/Umsy.
    pub trajectories: Vec<Trajectory<Quantiles>>,
}

impl Refit {
    pub(crate) fn new(name: String, posterior: &Posterior) -> Self {
        let variables =
            posterior.variables.iter().map(|variable| (variable.name.clone(), variable.summary.quantiles)).collect();
        Self { name, converged: posterior.converged, variables, trajectories: posterior.trajectories_of(is_followed) }
    }

    /// The quantiles of one variable.
    pub fn quantiles(&self, name: impl AsRef<str>) -> Option<Quantiles> {
        self.variables.iter().find(|variable| variable.0 == name.as_ref()).map(|variable| variable.1)
    }
}

fn is_followed(label: &Label) -> bool {
    matches!(label, Label::Yearly(name, _) if FOLLOWED.contains(&name.as_str()))
}

/// Every check of one posterior.
pub struct Checks {
    /// The statistics.
    pub scores: Vec<Score>,
    /// What they say about the priors, in words.
    pub remarks: Vec<String>,
    /// The acceptance checklist.
    pub checklist: Vec<Item>,
    /// The posterior itself, in the form of the refits.
    pub full: Refit,
    /// The peels, from the longest.
    pub peels: Vec<Peel>,
    /// A refit without each index, if there are several.
    pub without_index: Vec<Refit>,
    /// Leave-one-out results for each observation.
    pub pointwise: Vec<Pointwise>,
    /// The prior, less the stocks that could not have supplied the catches. Empty if it could not be sampled.
    pub surviving_prior: Vec<Variable>,
}

enum Job {
    Peel(i32),
    Without(usize),
    Survivors,
}

enum Done {
    Peel(Peel),
    Without(Refit),
    Survivors(Vec<Variable>),
}

impl Job {
    fn run(&self, spec: &Assessment, options: &Options) -> Result<Done, Infeasible> {
        let sample = |spec: &Assessment, seed| {
            Posterior::sample_keeping(spec, &Options { seed, ..*options }, &Silent, is_followed)
        };
        let mut reduced = spec.clone();
        match *self {
            Self::Peel(years) => {
                let seed = options.seed.named("peel").part(years as usize);
                Ok(Done::Peel(Peel::new(spec, &sample(&spec.peeled(years), seed)?, seed.named("next year"))))
            }
            Self::Without(index) => {
                let name = reduced.indices.remove(index).name;
                Ok(Done::Without(Refit::new(
                    format!("without {name}"),
                    &sample(&reduced, options.seed.named("without").part(index))?,
                )))
            }
            Self::Survivors => {
                (reduced.indices, reduced.status) = (Vec::new(), Vec::new());
                let survivors =
                    sample(&reduced, options.seed.named("survivors")).ok().filter(|posterior| posterior.converged);
                Ok(Done::Survivors(survivors.map(|posterior| posterior.variables).unwrap_or_default()))
            }
        }
    }
}

impl Checks {
    /// Runs every check. The refits use the same options as the posterior did.
    pub fn new(
        posterior: &Posterior,
        fits: &[Fitted],
        peels: usize,
        options: &Options,
        progress: &dyn Progress,
    ) -> Result<Self, Infeasible> {
        let (spec, system) = (posterior.spec(), &posterior.system);
        // An index that sets the scale of the stock cannot be left out, and catches that are fitted are data.
        let sets_scale = spec.priors.contains_key(&crate::spec::Key::VirginIndex);
        let has_effort = spec.fleets.iter().any(|fleet| fleet.effort.is_some());
        let droppable =
            usize::from(sets_scale)..if system.observations.series.len() > 1 { spec.indices.len() } else { 0 };
        let survivors = (!sets_scale && !has_effort && !spec.indices.is_empty()).then_some(Job::Survivors);
        let jobs: Vec<Job> =
            (1..=peels as i32).map(Job::Peel).chain(droppable.map(Job::Without)).chain(survivors).collect();
        progress.begin("refits for the checks", jobs.len());
        let refits = || {
            jobs.par_iter().map(|job| (job.run(spec, options), progress.advance(1)).0).collect::<Result<Vec<_>, _>>()
        };
        let (done, mut checks) = rayon::join(refits, || Self::without_refits(posterior, fits, options));
        for done in done? {
            match done {
                Done::Peel(peel) => checks.peels.push(peel),
                Done::Without(refit) => checks.without_index.push(refit),
                Done::Survivors(variables) => checks.surviving_prior = variables,
            }
        }
        if peels > 0 {
            let series: Vec<&str> = by_series(fits).map(|series| series.0).collect();
            checks.scores.extend(retrospective::rho_scores(&checks.full, &checks.peels));
            checks.scores.extend(retrospective::mase_scores(&series, &checks.peels));
        }
        checks.checklist = checklist::checklist(posterior, &checks);
        Ok(checks)
    }

    fn without_refits(posterior: &Posterior, fits: &[Fitted], options: &Options) -> Self {
        let (predictive, ln_likelihood) = predictive::predictive_scores(posterior, options.seed.named("replicates"));
        let ((ratios, unmoved), (sensitivities, mut remarks)) =
            (prior_ratios(posterior), influence::power_scaling(posterior, &ln_likelihood));
        remarks.extend(unmoved);
        let pointwise = leave_one_out(posterior);
        let loo = if pointwise.is_empty() {
            Vec::new()
        } else {
            predictive::loo_scores(&pointwise, posterior.points.count())
        };
        Self {
            scores: [residual_scores(fits), predictive, loo, ratios, sensitivities].concat(),
            remarks,
            checklist: Vec::new(),
            full: Refit::new("all data".to_owned(), posterior),
            peels: Vec::new(),
            without_index: Vec::new(),
            pointwise,
            surviving_prior: Vec::new(),
        }
    }
}
