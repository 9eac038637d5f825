//! Runs every check of one posterior, with the refits that they need side by side.

use rayon::prelude::*;
use shoal_sampler::{Options, Progress, Seed};

use super::checklist::{Evidence, Item, Refits};
use super::loo::{self, Pointwise};
use super::peel::{Peel, is_hindcast, moved_status_priors};
use super::refit::{Refit, is_followed};
use super::spict::{self, OneStepResidual};
use super::{hindcast, predictive, prior_ratios, retrospective, sensitivity};
use crate::assessment::Assessment;
use crate::error::Infeasible;
use crate::fit::Fit;
use crate::inputs::{Model, Specification};
use crate::posterior::{Fitted, Posterior, Variable};
use crate::progress::Quiet;
use crate::residuals::{by_series, residual_scores};
use crate::score::Score;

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
    /// For a fit of SPiCT's model: each observation against its prediction from those before it.
    pub one_step: Vec<OneStepResidual>,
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
        let spec = posterior.spec();
        let jobs = Job::all(spec, peels);
        let run = |job: &Job| {
            let done = job.run(posterior, options, &Quiet(progress));
            progress.advance(1);
            done
        };

        // It starts from nothing, since it is there to find what the first run missed.
        let run_again = || {
            let options = Options { seed: options.seed.named("second run"), ..*options };
            let again = Posterior::sample_keeping(spec, None, &options, &Quiet(progress), |_| false);
            progress.advance(1);
            again.map(|again| Refit::new("second run".to_owned(), &again))
        };

        progress.begin("refits for the checks", jobs.len() + 1);
        let run_jobs = || jobs.par_iter().map(run).collect::<Result<Vec<_>, _>>();
        let (of_refits, of_draws) =
            rayon::join(|| rayon::join(run_jobs, run_again), || Self::without_refits(posterior, fits, options.seed));
        Infeasible::unless_stopped(progress)?;

        let (done, second_run) = of_refits;
        let (mut checks, mut sensitivities) = of_draws;
        for done in done? {
            match done {
                Done::Peel(peel) => checks.peels.push(peel),
                Done::WithoutIndex(refit) => checks.without_index.push(refit),
                Done::SurvivingPrior(variables) => checks.surviving_prior = variables,
            }
        }

        if peels > 0 {
            let series: Vec<&str> =
                by_series(fits).map(|(name, _)| name).filter(|name| is_hindcast(spec, name)).collect();
            checks.scores.extend(retrospective::scores(&checks.full, &checks.peels));
            checks.scores.extend(hindcast::scores(&series, &checks.peels));
        }

        sensitivity::compare_widths(
            &mut sensitivities,
            posterior,
            &checks.surviving_prior,
            options.seed.named("widths"),
        );
        checks.scores.extend(sensitivity::width_scores(&sensitivities));
        checks.remarks.extend(sensitivity::remarks(&sensitivities));

        let refits = Refits {
            full: &checks.full,
            second_run: &second_run?,
            peels: &checks.peels,
            without_index: &checks.without_index,
            moves_status_prior: moved_status_priors(spec, &checks.peels).is_some(),
        };
        let Posterior { converged, variables, .. } = posterior;
        checks.checklist =
            Evidence { converged: *converged, variables, scores: &checks.scores, refits: Some(refits) }.checklist();
        Ok(checks)
    }

    /// SPiCT's checks of a fit of its model. `None` for any other fit.
    pub fn of_fit(fit: &Fit, peels: usize, progress: &dyn Progress) -> Result<Option<Self>, Infeasible> {
        let Some(optimum) = &fit.spict else { return Ok(None) };
        let found = spict::check(optimum, peels, progress);
        Infeasible::unless_stopped(progress)?;
        Ok(Some(Self {
            scores: found.scores,
            remarks: Vec::new(),
            checklist: found.checklist,
            full: found.full,
            peels: found.peels,
            without_index: Vec::new(),
            pointwise: Vec::new(),
            surviving_prior: Vec::new(),
            one_step: found.one_step,
        }))
    }

    fn without_refits(posterior: &Posterior, fits: &[Fitted], seed: Seed) -> (Self, Vec<sensitivity::Sensitivity>) {
        let pointwise = loo::leave_one_out(posterior);
        let (ratios, unmoved) = prior_ratios::prior_ratios(posterior);
        let sensitivities = sensitivity::power_scaling(posterior);

        let mut scores = residual_scores(fits);
        scores.extend(predictive::scores(posterior, seed.named("replicates")));
        scores.extend(loo::scores(&pointwise, posterior.points.count()));
        scores.extend(ratios);
        scores.extend(sensitivity::scores(&sensitivities));

        let checks = Self {
            scores,
            remarks: Vec::from_iter(unmoved),
            checklist: Vec::new(),
            full: Refit::new("all data".to_owned(), posterior),
            peels: Vec::new(),
            without_index: Vec::new(),
            pointwise,
            surviving_prior: Vec::new(),
            one_step: Vec::new(),
        };
        (checks, sensitivities)
    }

    /// What calls the refits themselves into doubt.
    pub fn warnings(&self, spec: &Assessment) -> Vec<String> {
        let mut warnings = Vec::from_iter(moved_status_priors(spec, &self.peels));
        for refit in self.without_index.iter().filter(|refit| !refit.converged) {
            warnings.push(format!("the refit {} did not converge", refit.name));
        }
        warnings
    }
}

/// One refit.
enum Job {
    Peel { years: usize },
    WithoutIndex { number: usize },
    SurvivingPrior,
}

enum Done {
    Peel(Peel),
    WithoutIndex(Refit),
    SurvivingPrior(Vec<Variable>),
}

impl Job {
    fn all(spec: &Assessment, peels: usize) -> Vec<Self> {
        let mut jobs: Vec<Self> = (1..=peels).map(|years| Self::Peel { years }).collect();

        // An index that sets the scale of the stock cannot be left out, and catches that are fitted are data.
        let sets_scale = spec.first_index_sets_scale();
        let observations = &spec.system().layout.observations;
        // Catches alone say nothing of the stock where F is free to walk.
        let informative = observations.series.len() - usize::from(matches!(spec.model, Model::Spict(_)));
        if informative > 1 {
            jobs.extend((usize::from(sets_scale)..spec.indices.len()).map(|number| Self::WithoutIndex { number }));
        }
        if !sets_scale && !spec.fits_catches() && !spec.indices.is_empty() {
            jobs.push(Self::SurvivingPrior);
        }
        jobs
    }

    fn run(&self, posterior: &Posterior, options: &Options, quiet: &Quiet) -> Result<Done, Infeasible> {
        let full = posterior.spec();
        // A posterior is no guide to its prior, and draws that have not converged are no guide to anything.
        let start = Some(posterior).filter(|posterior| posterior.converged && !matches!(self, Self::SurvivingPrior));
        let sample = |spec: Specification, seed: Seed| {
            Posterior::sample_keeping(
                &Assessment::derived(spec)?,
                start,
                &Options { seed, ..*options },
                quiet,
                is_followed,
            )
        };
        match *self {
            Self::Peel { years } => {
                let seed = options.seed.named("peel").part(years);
                let peeled = sample(full.peeled(years as i32), seed)?;
                Ok(Done::Peel(Peel::new(full, &peeled, seed.named("next year"))?))
            }
            Self::WithoutIndex { number } => {
                let mut spec = full.to_specification();
                let left_out = spec.indices.remove(number);
                let posterior = sample(spec, options.seed.named("without").part(number))?;
                Ok(Done::WithoutIndex(Refit::new(format!("without {}", left_out.name), &posterior)))
            }
            Self::SurvivingPrior => {
                let mut spec = full.to_specification();
                spec.indices.clear();
                spec.status.clear();
                // It only adds a curve to a plot, so the checks go on without it.
                let posterior = sample(spec, options.seed.named("survivors")).ok().filter(|found| found.converged);
                Ok(Done::SurvivingPrior(posterior.map(|found| found.variables).unwrap_or_default()))
            }
        }
    }
}
