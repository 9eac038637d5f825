//! `shoal fit`.

use shoal_assess::fit::{Estimate, Fit, Method, Options};
use shoal_assess::projection::Projection;
use shoal_assess::{Infeasible, Score};
use shoal_io::config::{Config, Estimation, Library, Purpose, Sources};
use shoal_io::output;
use shoal_io::stored::{StoredModel, to_json};
use shoal_report::{level, number, pages};
use shoal_sampler::Progress;

use crate::Ending;
use crate::args::Task;
use crate::terminal::Terminal;
use crate::wording::{self, MAIN_VARIABLES};
use crate::workspace::Results;

/// A finished fit, not yet written.
pub struct Finished {
    pub results: Results,
    pub fit: Fit,
    projection: Option<Projection>,
}

pub fn execute(task: &Task, terminal: &Terminal) -> Ending {
    let config = Config::read(&task.input.open()?, Purpose::Fit, Sources::new(&Library::default()), terminal)?;
    let Estimation::Fit(options) = &config.estimation else { unreachable!("the config was read for `fit`") };
    let out = task.output.folder("outputs", &format!("{}-fit", task.input.stem()))?;
    let Finished { results, fit, projection } =
        estimate(&config, options, task.output.report(), terminal).map_err(wording::infeasible(&config.record.file))?;
    let (problems, warnings) = (results.manifest.problems.clone(), results.manifest.warnings.clone());
    let place = results.write(&out)?;
    terminal.warn(&warnings);
    let objective =
        fit.scores.first().map(|score| format!("{} {}", score.name, score.value.map_or_else(String::new, number)));
    terminal.say(format_args!("{}: {}\n", config.record.title, objective.unwrap_or_default()));
    let row = |(name, found): &(String, Estimate)| {
        let spread = [found.se, found.interval.map(|limits| limits.0), found.interval.map(|limits| limits.1)];
        [name.clone(), number(found.value)]
            .into_iter()
            .chain(spread.map(|value| value.map(number).unwrap_or_default()))
            .collect()
    };
    let [lower, upper] = ["lower", "upper"].map(|side| format!("{side} {}", level(options.interval)));
    let shown =
        fit.variables.iter().filter(|variable| MAIN_VARIABLES.contains(&&variable.0[..]) || variable.0 == "resilience");
    terminal.table(&["", "estimate", "se", &lower, &upper], shown.map(row));
    if fit.trials.is_some() {
        terminal.say(format_args!("{}\n", shoal_assess::fit::BOOTSTRAP_CAVEAT));
    }
    projection.iter().for_each(|projection| wording::show_projection(terminal, projection, &config.record.units));
    if problems.is_empty() {
        terminal.say(status(&fit));
    }
    terminal.say(place);
    terminal.warn(&problems);
    Ok(problems.is_empty())
}

fn status(fit: &Fit) -> String {
    let [biomass, harvest] =
        ["B_Bmsy", "U_Umsy"].map(|name| number(fit.variable(name).map_or(f64::NAN, |found| found.value)));
    format!(
        "In {}, biomass is estimated at {biomass} times Bmsy, and the harvest rate at {harvest} times Umsy.",
        fit.spec().last_year()
    )
}

/// Fits and projects one config.
pub fn estimate(
    config: &Config,
    options: &Options,
    report: Option<bool>,
    progress: &dyn Progress,
) -> Result<Finished, Infeasible> {
    let mut results = Results::new("fit", &config.record, options.seed.0);
    let mut fit = Fit::new(&config.spec, options, progress)?;
    let projection =
        config.projection.as_ref().and_then(|plan| Projection::of_fit(&fit, plan, options.seed.named("projection")));
    fit.scores.extend(projection.as_ref().and_then(Projection::goal_score));
    results.lap("fitting");
    results.distrust(
        fit.problems.iter().map(|fault| format!("{}. Next step: {}.", fault.problem, fault.remedy)).collect(),
    );
    let failures = Score::find(&fit.scores, "bootstrap_failures", "all")
        .and_then(|score| score.value)
        .filter(|&count| count > 0.0);
    let warnings = [
        projection.as_ref().and_then(wording::capped_scenarios),
        failures.map(|count| {
            format!("{count} of {} bootstrap trials failed or ran to a bound, and are left out", options.bootstrap)
        }),
        (options.method == Method::LeastAbsolute && options.bootstrap == 0)
            .then(|| "least absolute values give no standard errors; set `fit.bootstrap` for them".to_owned()),
        (config.projection.is_some() && projection.is_none())
            .then(|| "there is no projection, since the fit gave no bootstrap trials".to_owned()),
    ];
    results.manifest.warnings.extend(warnings.into_iter().flatten());
    for profile in fit.profiles.iter().filter(|profile| profile.cut_short.contains(&true)) {
        results.manifest.warnings.push(format!(
            "the profile of {} ends before the cut-off, where the other parameters could not be fitted; fix one of them",
            profile.name
        ));
    }
    results.add(output::fit_tables(&fit).into_iter().chain(projection.iter().flat_map(output::projection_tables)));
    results.add([("model.json", to_json(&StoredModel::new(&config.spec, config.projection.as_ref(), None)))]);
    let verdict = pages::Verdict {
        trusted: fit.problems.is_empty(),
        headline: status(&fit),
        problems: results.manifest.problems.clone(),
    };
    results.report(report, |context| pages::fit(context, &verdict, &fit, options, projection.as_ref()));
    Ok(Finished { results, fit, projection })
}
