//! `shoal run`.

use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use shoal_assess::checks::{Checks, prior_ratios, residual_scores};
use shoal_assess::posterior::{Posterior, Variable, prior_draws};
use shoal_assess::projection::Projection;
use shoal_assess::{Infeasible, Score};
use shoal_io::config::{Config, Estimation, Library, Purpose, Sources};
use shoal_io::stored::{StoredModel, points_file, to_json};
use shoal_io::{DrawTable, output, prior_file};
use shoal_report::{number, pages};
use shoal_sampler::{Options, Progress};

use crate::Ending;
use crate::args::Run;
use crate::terminal::Terminal;
use crate::wording::{self, MAIN_VARIABLES};
use crate::workspace::Results;

/// The prior draws behind the report's plots.
const PLOTTED_PRIOR: usize = 4000;

/// What a run keeps besides its summaries.
#[derive(Clone, Copy)]
pub struct Keep {
    pub draws: bool,
    pub states: bool,
    pub report: Option<bool>,
}

/// A finished run, not yet written.
pub struct Finished {
    pub results: Results,
    pub posterior: Arc<Posterior>,
    projection: Option<Projection>,
    remarks: Vec<String>,
}

pub fn execute(run: &Run, terminal: &Terminal) -> Ending {
    let (input, output) = (&run.task.input, &run.task.output);
    let config = Config::read(&input.open()?, Purpose::Run, Sources::new(&Library::default()), terminal)?;
    let Estimation::Posterior(options, peels) = config.estimation else {
        unreachable!("the config was read for `run`")
    };
    let out = output.folder("outputs", &input.stem())?;
    terminal.warn(&config.record.warnings);
    if run.prior_only {
        return prior_only(&config, &options, &out, output.report(), terminal);
    }
    let keep = Keep { draws: true, states: run.save_states, report: output.report() };
    let Finished { results, posterior, projection, remarks } =
        assess(&config, (&options, peels), keep, terminal).map_err(wording::infeasible(&config.record.file))?;
    let (problems, new_warnings) =
        (results.manifest.problems.clone(), results.manifest.warnings[config.record.warnings.len()..].to_vec());
    let place = results.write(&out)?;
    terminal.warn(&new_warnings);
    terminal.say(format_args!(
        "{}: {} draws by {}\n",
        config.record.title,
        posterior.points.count(),
        posterior.facts.method
    ));
    show_variables(terminal, &posterior.variables);
    projection.iter().for_each(|projection| wording::show_projection(terminal, projection, &config.record.units));
    remarks.iter().for_each(|remark| terminal.say(remark));
    if posterior.converged {
        terminal.say(wording::status(&posterior.quadrants(), config.spec.last_year()));
    }
    terminal.say(place);
    terminal.warn(&problems);
    Ok(posterior.converged)
}

pub fn show_variables(terminal: &Terminal, variables: &[Variable]) {
    let row = |Variable { name, summary, .. }: &Variable| {
        let [low, _, middle, _, high] = summary.quantiles.map(number);
        let (rhat, ess) =
            (summary.rhat.map(|rhat| format!("{rhat:.3}")), summary.ess_bulk.map(|ess| format!("{ess:.0}")));
        let spread = if summary.constant {
            Default::default()
        } else {
            [low, high, rhat.unwrap_or_default(), ess.unwrap_or_default()]
        };
        [name.clone(), middle].into_iter().chain(spread).collect()
    };
    terminal.table(
        &["", "median", "2.5%", "97.5%", "R-hat", "ESS"],
        variables.iter().filter(|variable| MAIN_VARIABLES.contains(&&variable.name[..])).map(row),
    );
}

/// Samples, checks and projects one config.
pub fn assess(
    config: &Config,
    (options, peels): (&Options, Option<usize>),
    keep: Keep,
    progress: &dyn Progress,
) -> Result<Finished, Infeasible> {
    let mut results = Results::new("run", &config.record, options.seed.0);
    let posterior = Arc::new(Posterior::sample(&config.spec, options, progress)?);
    results.lap("sampling");
    let ((trajectories, curve), (fits, ratios)) = rayon::join(
        || rayon::join(|| posterior.trajectories(), || posterior.median_yield_curve()),
        || rayon::join(|| posterior.fits(options.seed.named("predictive")), || prior_ratios(&posterior)),
    );
    results.lap("trajectories");
    let (checks, projection) = rayon::join(
        || peels.map(|peels| Checks::new(&posterior, &fits, peels, options, progress)).transpose(),
        || {
            config
                .projection
                .as_ref()
                .map(|plan| Projection::of_posterior(&posterior, plan, options.seed.named("projection")))
        },
    );
    let checks = checks?;
    let (mut scores, remarks) =
        checks.as_ref().map(|checks| (checks.scores.clone(), checks.remarks.clone())).unwrap_or_else(|| {
            let (ratios, remark) = ratios;
            ([residual_scores(&fits), ratios].concat(), remark.into_iter().collect())
        });
    scores
        .extend(posterior.quadrants().scores().into_iter().chain(projection.as_ref().and_then(Projection::goal_score)));
    results.lap("checks_and_projection");
    results.distrust(wording::convergence_problems(&posterior, options));
    results.manifest.warnings.extend(warnings(&posterior, checks.as_ref(), &scores));
    results.manifest.warnings.extend(projection.as_ref().and_then(wording::capped_scenarios));
    results.manifest.sampler = Some(posterior.facts.clone());
    results.add([
        ("summary.csv", output::summary(&posterior.variables)),
        ("trajectories.csv", output::trajectories(&trajectories)),
        ("fits.csv", output::fits(&fits)),
        ("scores.csv", output::scores(&scores)),
        ("yield-curve.csv", output::yield_curve(&curve)),
        (
            "model.json",
            to_json(&StoredModel::new(
                &config.spec,
                config.projection.as_ref(),
                keep.draws.then_some(&posterior.points),
            )),
        ),
    ]);
    if keep.draws {
        let (first, second, per_chain) = (posterior.clone(), posterior.clone(), options.draws);
        results.add_large("draws.csv", move |file| DrawTable::of_variables(&first.variables, per_chain).write(file));
        results.add_large("points.bin", move |file| file.write_all(&points_file(&second.points)));
    }
    if keep.states {
        let posterior = posterior.clone();
        results.add_large("states.csv", move |file| DrawTable::of_states(&posterior).write(file));
    }
    results.add(config.joint_prior.iter().map(|prior| ("prior.toml", prior_file::to_text(prior).into_bytes())));
    results
        .add(checks.iter().flat_map(output::check_tables).chain(projection.iter().flat_map(output::projection_tables)));
    results.lap("tables");
    let headline = wording::status(&posterior.quadrants(), config.spec.last_year());
    let verdict =
        pages::Verdict { trusted: posterior.converged, headline, problems: results.manifest.problems.clone() };
    results.report(keep.report, |context| {
        let prior = prior_draws(&config.spec, 1, PLOTTED_PRIOR, options.seed.named("prior"));
        let (checks, projection) = (checks.as_ref(), projection.as_ref());
        let run = pages::Run {
            posterior: &posterior,
            trajectories: &trajectories,
            fits: &fits,
            prior: &prior,
            scores: &scores,
            remarks: &remarks,
            checks,
            projection,
        };
        pages::run(context, &verdict, &run)
    });
    Ok(Finished { results, posterior, projection, remarks })
}

fn warnings(posterior: &Posterior, checks: Option<&Checks>, scores: &[Score]) -> Vec<String> {
    let mut warnings = Vec::new();
    if let Some(nuts) = &posterior.facts.nuts {
        let counts =
            [(nuts.divergences, "diverged"), (nuts.depth_limit_hits, "were cut off at the greatest tree depth")];
        warnings.extend(
            counts
                .iter()
                .filter(|count| count.0 > 0)
                .map(|(count, what)| format!("{count} of {} NUTS trajectories {what}", nuts.trajectories)),
        );
        warnings.extend((nuts.energy_fraction < 0.3).then(|| {
            format!(
                "NUTS explores the energy poorly (E-BFMI {:.2}); tighten the priors of the standard deviations",
                nuts.energy_fraction
            )
        }));
    }
    for parameter in posterior
        .parameters()
        .iter()
        .filter(|parameter| ["K", "r", "MSY", "Umsy", "process_sd"].contains(&&parameter.name[..]))
    {
        let range = parameter.quantile(0.0001).zip(parameter.quantile(0.9999));
        let median = posterior.variable(&parameter.name).map_or(f64::NAN, |variable| variable.summary.median());
        if range.is_some_and(|(low, high)| median < low || median > high) {
            warnings.push(format!(
                "the data push {} to {}, far outside its prior; check the prior and its units",
                parameter.name,
                number(median)
            ));
        }
    }
    let doubted = scores.iter().filter(|score| {
        score.name == "mohn_rho" && score.subject.ends_with("msy") || score.name == "mase" && score.subject != "all"
    });
    warnings.extend(
        doubted
            .filter(|score| !score.note.is_empty())
            .map(|score| format!("{} of {}: {}", score.name, score.subject, score.note)),
    );
    for checks in checks.iter() {
        warnings.extend(checks.warnings(posterior.spec()));
        warnings.extend(
            checks
                .without_index
                .iter()
                .filter(|refit| !refit.converged)
                .map(|refit| format!("the refit {} did not converge", refit.name)),
        );
        let failed = checks.checklist.iter().filter(|item| item.passed == Some(false) && posterior.converged);
        warnings.extend(failed.map(|item| format!("the check \"{}\" failed. {}", item.name, item.finding)));
    }
    warnings
}

fn prior_only(config: &Config, options: &Options, out: &Path, report: Option<bool>, terminal: &Terminal) -> Ending {
    let mut results = Results::new("run --prior-only", &config.record, options.seed.0);
    let variables = prior_draws(&config.spec, options.chains, options.draws, options.seed.named("prior"));
    results.lap("sampling");
    results.add_variables(&variables, options.draws);
    results.add(config.joint_prior.iter().map(|prior| ("prior.toml", prior_file::to_text(prior).into_bytes())));
    results.report(report, |context| pages::prior_only(context, &variables));
    let place = results.write(out)?;
    terminal.say(format_args!("{}: the prior alone, with no data and no dynamics\n", config.record.title));
    show_variables(terminal, &variables);
    terminal.say(place);
    Ok(true)
}
