//! The point estimate of an assessment, with its projection.

use shoal_assess::checks::{Checks, Item, checklist_of_fit, random_residuals};
use shoal_assess::executive::ExecutiveSummary;
use shoal_assess::fit::{BOOTSTRAP_CAVEAT, Estimate, Fit, Method, Options};
use shoal_assess::projection::Projection;
use shoal_assess::spec::Model;
use shoal_assess::{Coverage, Infeasible, Quantity, Score};
use shoal_io::config::{Config, Estimation, Purpose};
use shoal_io::results;
use shoal_io::stored::StoredModel;
use shoal_report::page::Page;
use shoal_report::pages::{self, Context, Verdict};
use shoal_report::{level, number};
use shoal_sampler::Progress;

use crate::digest::Digest;
use crate::error::Error;
use crate::results::{Content, Results};
use crate::session::Session;
use crate::task::Task;
use crate::wording;

/// A fit, and what is made of it.
pub(super) struct Estimated {
    pub fit: Fit,
    options: Options,
    projection: Option<Projection>,
    /// Only SPiCT's model has checks of a fit.
    checks: Option<Checks>,
    checklist: Vec<Item>,
}

pub(crate) fn execute(session: &Session) -> Result<Results, Error> {
    let config = session.read(Purpose::Fit)?;
    session.start_work(&config.record)?;

    let (mut estimated, mut results) =
        estimate(&config, session.watch).map_err(|cause| Error::infeasible(&config.record.file, cause))?;
    session.watch.may_go_on()?;

    estimated.use_coverage_of_fit();
    estimated.add_tables_for_managers(&mut results);

    let verdict = Verdict {
        trusted: results.manifest.converged,
        headline: status(&estimated.fit),
        problems: results.manifest.problems.clone(),
    };
    results.digest = estimated.digest(&results, &verdict);
    results.set_report(move |context| estimated.page(context, &verdict));
    Ok(results)
}

/// Fits and projects one config, and makes its tables.
pub(super) fn estimate(config: &Config, progress: &dyn Progress) -> Result<(Estimated, Results), Infeasible> {
    let Estimation::Fit(options) = &config.estimation else { unreachable!("the config was read for a fit") };
    let mut results = Results::new(Task::Fit.command(), &config.record, options.seed.0);

    results.presentation = config.presentation.clone();

    let mut fit = Fit::new(&config.spec, options, progress)?;
    let plan = config.projection.as_ref();
    results.lap("fitting");

    // A fit that has failed is not worth checking.
    let peels = config.peels.filter(|_| fit.problems.is_empty());
    let (checks, projection) = rayon::join(
        || peels.map_or(Ok(None), |peels| Checks::of_fit(&fit, peels, progress)),
        || plan.and_then(|plan| Projection::of_fit(&fit, plan, options.seed.named("projection"))),
    );
    let checks = checks?;

    fit.scores.extend(checks.iter().flat_map(|checks| checks.scores.clone()));
    fit.scores.extend(projection.as_ref().and_then(Projection::goal_score));
    let checklist = match &checks {
        Some(checks) => [&checks.checklist[..], &[random_residuals(&fit.scores)]].concat(),
        None => checklist_of_fit(&fit),
    };
    results.lap("checks_and_projection");

    results.distrust(fit.problems.iter().map(|cause| format!("{}. Next step: {}.", cause.problem, cause.remedy)));
    results.warn(projection.as_ref().and_then(wording::capped_scenarios));
    results.warn(warnings(&fit, options));
    results.warn(checks.iter().flat_map(|checks| checks.warnings(&config.spec)));
    results.warn(checks.iter().flat_map(|checks| &checks.checklist).filter_map(Item::warning));
    if projection.is_some() {
        results.warn(fit.warnings_on_scenarios());
    } else if plan.is_some() {
        results.warn([why_no_projection(&fit)]);
    }

    results.add_tables(results::fit_tables(&fit));
    results.add_tables(checks.iter().flat_map(results::check_tables));
    results.add_tables(projection.iter().flat_map(results::projection_tables));
    results.add_model(StoredModel::new(&config.spec, plan, None));
    Ok((Estimated { fit, options: options.clone(), projection, checks, checklist }, results))
}

fn why_no_projection(fit: &Fit) -> String {
    let reason = match fit.spec().model {
        Model::Spict(_) if fit.problems.is_empty() => {
            "some scenario takes the stock where its intervals are not defined"
        }
        Model::Spict(_) => "the fit did not converge",
        _ => "the fit gave no bootstrap trials",
    };
    format!("there is no projection, since {reason}")
}

fn warnings(fit: &Fit, options: &Options) -> Vec<String> {
    let mut warnings = fit.warnings();

    let failures =
        Score::find(&fit.scores, "bootstrap_failures", Score::ALL).and_then(|score| score.value).unwrap_or(0.0);
    if failures > 0.0 {
        let trials = options.bootstrap;
        warnings.push(format!("{failures} of {trials} bootstrap trials failed or ran to a bound, and are left out"));
    }
    if options.method == Method::LeastAbsolute && options.bootstrap == 0 {
        warnings.push("least absolute values give no standard errors; set `fit.bootstrap` for them".to_owned());
    }
    for profile in fit.profiles.iter().filter(|profile| profile.cut_short.contains(&true)) {
        warnings.push(format!(
            "the profile of {} ends before the cut-off, where the other parameters could not be fitted; fix one of \
             them",
            profile.name
        ));
    }
    warnings
}

fn status(fit: &Fit) -> String {
    let estimate = |quantity| number(fit.variable(quantity).map_or(f64::NAN, |estimate| estimate.value));
    format!(
        "In {}, biomass is estimated at {} times Bmsy, and fishing at {} times Umsy.",
        fit.spec().status_date(),
        estimate(Quantity::BOverBmsy),
        estimate(Quantity::UOverUmsy)
    )
}

impl Estimated {
    /// The tables of a projection keep their quantiles. Once they are made, it takes the coverage of the fit.
    fn use_coverage_of_fit(&mut self) {
        let coverage = Coverage(self.options.interval);
        if coverage != Coverage::USUAL
            && let Some(projection) = &self.projection
        {
            let seed = self.options.seed.named("projection");
            self.projection = Projection::of_fit_covering(&self.fit, &projection.plan, seed, coverage);
        }
    }

    /// They repeat the report's own tables, so the jobs of a batch go without them.
    fn add_tables_for_managers(&self, results: &mut Results) {
        let spec = self.fit.spec();
        let coverage = Coverage(self.options.interval);
        let figures = |estimate: &Estimate| {
            let (lower, upper) = estimate.interval.unwrap_or((f64::NAN, f64::NAN));
            [estimate.value, lower, upper]
        };
        results.add_tables([
            ("executive-summary.csv", results::executive_summary(&ExecutiveSummary::of_fit(&self.fit, coverage))),
            ("years.csv", results::years(spec, &self.fit.trajectories, figures, coverage)),
        ]);
        let scenarios = self.projection.as_ref().map(|projection| results::catch_scenarios(projection, spec));
        results.add_tables(scenarios.map(|table| ("catch-scenarios.csv", table)));
    }

    fn page(&self, context: &Context, verdict: &Verdict) -> Page {
        let estimates = pages::Estimates {
            fit: &self.fit,
            options: &self.options,
            checklist: &self.checklist,
            checks: self.checks.as_ref(),
            projection: self.projection.as_ref(),
        };
        pages::fit(context, verdict, &estimates)
    }

    fn digest(&self, results: &Results, verdict: &Verdict) -> String {
        let manifest = &results.manifest;
        let mut digest = Digest::default();

        // The first score is what was minimised.
        let objective = self.fit.scores.first().map_or_else(String::new, |score| {
            format!("{} {}", score.name, score.value.map(number).unwrap_or_default())
        });
        digest.heading(format_args!("{}: {objective}", manifest.title));
        if let Some(Content::Table(estimates)) = results.content("estimates.csv") {
            digest.estimates(estimates, &level(self.options.interval));
        }
        if self.fit.trials.is_some() {
            digest.heading(BOOTSTRAP_CAVEAT);
        }

        if let Some(projection) = &self.projection {
            digest.projection(projection, &manifest.units);
        }
        if verdict.trusted {
            digest.checklist(&self.checklist);
            digest.line(&verdict.headline);
        }
        digest.finish()
    }
}
