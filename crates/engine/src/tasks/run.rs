//! The posterior of an assessment, with its checks and its projection.

use std::sync::Arc;

use shoal_assess::checks::{
    Approximation, Checks, Constraints, Item, beyond_priors, checklist_without_refits, prior_ratios, residual_scores,
};
use shoal_assess::executive::ExecutiveSummary;
use shoal_assess::posterior::{Fitted, Posterior, Trajectory, Variable, prior_draws};
use shoal_assess::projection::Projection;
use shoal_assess::{Coverage, Infeasible, Score};
use shoal_io::config::{Config, Estimation, Purpose, Reading, ignored_keys};
use shoal_io::stored::StoredModel;
use shoal_io::{prior_file, results};
use shoal_report::page::Page;
use shoal_report::pages::{self, Context, Verdict};
use shoal_sampler::statistics::Quantiles;
use shoal_sampler::{Options, Progress};

use super::run_doubts;
use crate::digest::Digest;
use crate::error::Error;
use crate::results::{Content, Results};
use crate::session::Session;
use crate::task::Task;
use crate::timer::Timer;
use crate::{memory, wording};

/// Enough draws for a smooth curve of each prior in the report.
const PLOTTED_PRIOR_DRAWS: usize = 4000;

const NO_TIME_FOR_CHECKS: &str =
    "the checks of `[diagnostics]` are left out, since the time limit came before their refits had finished";

/// A posterior, and all that is made of it.
pub(super) struct Run {
    pub posterior: Arc<Posterior>,
    pub summary: ExecutiveSummary,
    options: Options,
    trajectories: Vec<Trajectory<Quantiles>>,
    fits: Vec<Fitted>,
    scores: Vec<Score>,
    /// What the scores say about the priors.
    remarks: Vec<String>,
    checklist: Vec<Item>,
    checks: Option<Checks>,
    constraints: Constraints,
    projection: Option<Projection>,
    approximation: Option<Approximation>,
}

pub(crate) fn execute(session: &Session) -> Result<Results, Error> {
    let config = session.read(Purpose::Run)?;
    memory::check_run(&config, 1)?;
    session.start_work(&config.record)?;

    let (mut run, mut results) = assess(&config, true, &Timer::of_run(session.watch))
        .map_err(|cause| Error::infeasible(&config.record.file, cause))?;
    if session.request.saves_states {
        results.add("states.csv", Content::States(run.posterior.clone()));
    }

    run.use_coverage(config.presentation.coverage);
    run.add_tables_for_managers(&mut results);

    let verdict = Verdict {
        trusted: results.manifest.converged,
        headline: wording::status(&run.posterior.quadrants(), &config.spec.status_date()),
        problems: results.manifest.problems.clone(),
    };
    results.digest = run.digest(&config, &verdict);
    results.set_report(move |context| run.page(context, &verdict));
    Ok(results)
}

/// Samples, checks and projects one config, and makes its tables.
pub(super) fn assess(config: &Config, keeps_draws: bool, timer: &Timer) -> Result<(Run, Results), Infeasible> {
    let (options, peels) = sampling_options(config);
    let mut results = Results::new(Task::Run.command(), &config.record, options.seed.0);

    results.presentation = config.presentation.clone();

    let posterior = Arc::new(Posterior::sample(&config.spec, &options, timer)?);
    let was_sampled_in_time = !timer.is_out_of_time();
    results.lap("sampling");

    let ((trajectories, yield_curve), (fits, (ratios, remark_on_ratios))) = rayon::join(
        || rayon::join(|| posterior.trajectories(), || posterior.median_yield_curve()),
        || rayon::join(|| posterior.fits(options.seed.named("predictive")), || prior_ratios(&posterior)),
    );
    results.lap("trajectories");

    let refitting = timer.all_or_nothing();
    let check = |peels| Checks::new(&posterior, &fits, peels, &options, &refitting);
    let project = |plan| Projection::of_posterior(&posterior, plan, options.seed.named("projection"));
    let (checks, projection) = rayon::join(
        || peels.filter(|_| !refitting.should_stop()).map(check).transpose(),
        || config.projection.as_ref().map(project),
    );
    // Checks that were cut short say nothing, whether they ended in results or in an error.
    let checks = if timer.has_run_out() { None } else { checks? };

    let mut remarks = Vec::from_iter(beyond_priors(&posterior));
    let (mut scores, checklist) = if let Some(checks) = &checks {
        remarks.extend(checks.remarks.iter().cloned());
        (checks.scores.clone(), checks.checklist.clone())
    } else {
        remarks.extend(remark_on_ratios);
        let scores = [residual_scores(&fits), ratios].concat();
        let checklist = checklist_without_refits(&posterior, &scores);
        (scores, checklist)
    };

    let constraints = Constraints::of(&posterior);
    let approximation = Approximation::of(&posterior, projection.as_ref(), &refitting).filter(|_| !timer.has_run_out());
    let summary = ExecutiveSummary::of_posterior(&posterior, &config.presentation);

    scores.extend(posterior.quadrants().scores());
    scores.extend(projection.as_ref().and_then(Projection::goal_score));
    scores.extend(constraints.scores());
    scores.extend(summary.scores());
    results.lap("checks_and_projection");

    if timer.has_run_out() {
        results.distrust(run_doubts::lack_of_time(&posterior, was_sampled_in_time));
        if peels.is_some() && checks.is_none() {
            results.warn([NO_TIME_FOR_CHECKS.to_owned()]);
        }
    } else {
        results.distrust(run_doubts::convergence_problems(&posterior, &options));
    }
    results.warn(run_doubts::warnings(&posterior, checks.as_ref(), &scores));
    results.warn(constraints.warnings());
    results.warn(approximation.as_ref().and_then(Approximation::warning));
    results.warn(projection.as_ref().and_then(wording::capped_scenarios));
    results.manifest.sampler = Some(posterior.facts.clone());

    let run = Run {
        posterior,
        summary,
        options,
        trajectories,
        fits,
        scores,
        remarks,
        checklist,
        checks,
        constraints,
        projection,
        approximation,
    };
    if keeps_draws {
        run.add_draws(&mut results);
    }
    run.add_tables(&mut results, &yield_curve);
    let points = keeps_draws.then_some(&run.posterior.points);
    results.add_model(StoredModel::new(&config.spec, config.projection.as_ref(), points));
    add_joint_prior(&mut results, config);
    results.lap("tables");
    Ok((run, results))
}

impl Run {
    /// They come first among the files, since they take longest to write.
    fn add_draws(&self, results: &mut Results) {
        results.add("draws.csv", Content::Draws(self.posterior.clone()));
        results.add("points.bin", Content::Points(self.posterior.clone()));
        results.posterior = Some(self.posterior.clone());
    }

    fn add_tables(&self, results: &mut Results, yield_curve: &[(f64, f64)]) {
        results.add_tables([
            ("summary.csv", results::summary(&self.posterior.variables)),
            ("trajectories.csv", results::trajectories(&self.trajectories)),
            ("fits.csv", results::fits(&self.fits)),
            ("scores.csv", results::scores(&self.scores)),
            ("yield-curve.csv", results::yield_curve(yield_curve)),
        ]);
        results.add_tables(results::at_age(self.posterior.spec()));
        let approximation = self.approximation.as_ref().map(results::approximation);
        results.add_tables(approximation.map(|table| ("normal-approximation.csv", table)));
        results.add_tables(self.checks.iter().flat_map(results::check_tables));
        results.add_tables(self.projection.iter().flat_map(results::projection_tables));
    }

    /// The usual tables keep their quantiles. Once they are made, the intervals take the coverage of the report.
    fn use_coverage(&mut self, coverage: Coverage) {
        if coverage == Coverage::USUAL {
            return;
        }
        let seed = self.options.seed;
        self.trajectories = self.posterior.trajectories_covering(coverage);
        self.fits = self.posterior.fits_covering(seed.named("predictive"), coverage);
        if let Some(projection) = &mut self.projection {
            *projection = Projection::of_posterior_covering(
                &self.posterior,
                &projection.plan,
                seed.named("projection"),
                coverage,
            );
        }
    }

    /// They repeat the report's own tables, so the jobs of a batch go without them.
    fn add_tables_for_managers(&self, results: &mut Results) {
        let spec = self.posterior.spec();
        let figures = |&[lower, _, median, _, upper]: &Quantiles| [median, lower, upper];
        results.add_tables([
            ("executive-summary.csv", results::executive_summary(&self.summary)),
            ("years.csv", results::years(spec, &self.trajectories, figures, self.summary.coverage)),
        ]);
        let scenarios = self.projection.as_ref().map(|projection| results::catch_scenarios(projection, spec));
        results.add_tables(scenarios.map(|table| ("catch-scenarios.csv", table)));
    }

    fn digest(&self, config: &Config, verdict: &Verdict) -> String {
        let posterior = &self.posterior;
        let mut digest = Digest::default();
        let draws = posterior.points.count();
        digest.heading(format_args!("{}: {draws} draws by {}", config.record.title, posterior.facts.method));
        digest.variables(&posterior.variables, self.summary.coverage);

        if let Some(projection) = &self.projection {
            digest.projection(projection, &config.record.units);
        }
        // The checks of draws that have not converged would only add noise to that one problem.
        if verdict.trusted {
            digest.checklist(&self.checklist);
        }
        for remark in &self.remarks {
            digest.line(remark);
        }
        if verdict.trusted {
            digest.line(&verdict.headline);
            digest.limits(&self.summary);
        }
        digest.finish()
    }

    fn page(&self, context: &Context, verdict: &Verdict) -> Page {
        let prior = prior_draws(self.posterior.spec(), 1, PLOTTED_PRIOR_DRAWS, self.options.seed.named("prior"));
        let run = pages::Run {
            posterior: &self.posterior,
            summary: &self.summary,
            trajectories: &self.trajectories,
            fits: &self.fits,
            prior: &prior,
            scores: &self.scores,
            remarks: &self.remarks,
            checklist: &self.checklist,
            constraints: &self.constraints,
            checks: self.checks.as_ref(),
            projection: self.projection.as_ref(),
            approximation: self.approximation.as_ref(),
        };
        pages::run(context, verdict, &run)
    }
}

/// Draws from the priors alone.
pub(crate) fn prior_only(session: &Session) -> Result<Results, Error> {
    let mut config = session.read(Purpose::Run)?;
    config.record.warnings.extend(ignored_keys(session.document, Reading::PriorOnly));
    session.start_work(&config.record)?;

    let (options, _) = sampling_options(&config);
    let mut results = Results::new(Task::PriorOnly.command(), &config.record, options.seed.0);
    let variables: Arc<[Variable]> =
        prior_draws(&config.spec, options.chains, options.draws, options.seed.named("prior")).into();
    results.lap("sampling");
    results.add_prior_draws(&variables, options.draws);
    add_joint_prior(&mut results, &config);

    let mut digest = Digest::default();
    digest.heading(format_args!("{}: the prior alone, with no data and no dynamics", config.record.title));
    digest.summary(&results::summary(&variables));
    results.digest = digest.finish();
    results.set_report(move |context| pages::prior_only(context, &variables));
    Ok(results)
}

/// The sampler's options, and the number of peels if the config asks for checks.
fn sampling_options(config: &Config) -> (Options, Option<usize>) {
    match config.estimation {
        Estimation::Posterior(options, peels) => (options, peels),
        Estimation::Fit(_) => unreachable!("the config was read for a run"),
    }
}

fn add_joint_prior(results: &mut Results, config: &Config) {
    if let Some(prior) = &config.joint_prior {
        results.add_bytes([("prior.toml", prior_file::to_text(prior).into_bytes())]);
    }
}
