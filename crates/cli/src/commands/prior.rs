//! `shoal prior`.

use shoal_assess::posterior::Variable;
use shoal_io::config::{Library, PriorConfig};
use shoal_io::prior_file;
use shoal_model::Curve;
use shoal_priors::JointPrior;
use shoal_report::{number, pages};

use crate::Ending;
use crate::args::Task;
use crate::terminal::Terminal;
use crate::workspace::Results;

/// A fitted density that is further than this from its draws gets a warning.
const LARGEST_GAP: f64 = 0.05;

pub fn execute(task: &Task, terminal: &Terminal) -> Ending {
    let mut config = PriorConfig::read(&task.input.open()?, &Library::default())?;
    let out = task.output.folder("priors", &task.input.stem())?;
    let draws = config.build(terminal)?;
    let (count, fit) =
        (draws.columns[0].1.len(), if let JointPrior::Density(_, fit) = &draws.joint { *fit } else { None });
    if let Some(fit) = fit.filter(|fit| fit.largest_gap > LARGEST_GAP) {
        config.record.warnings.push(format!("the fitted density is up to {:.2} in probability from the draws; ask for more draws, or look at the plot of the two", fit.largest_gap));
    }
    let (variables, peers) = (Variable::summarise(draws.columns.clone(), 1, count), peer_settings(&draws.joint));
    let mut results = Results::new("prior", &config.record, config.options.seed.0);
    results.add_variables(&variables, count);
    results.add([("prior.toml", prior_file::to_text(&draws.joint).into_bytes())]);
    results.report(task.output.report(), |context| {
        pages::prior(context, &config.life, &config.options, &draws, &variables, &peers)
    });
    let place = results.write(&out)?;
    terminal.warn(&config.record.warnings);
    terminal.say(format_args!("{}: {count} draws\n", config.record.title));
    let row = |variable: &Variable| {
        [variable.name.clone()].into_iter().chain([2, 0, 4].map(|at| number(variable.summary.quantiles[at]))).collect()
    };
    terminal.table(&["", "median", "2.5%", "97.5%"], variables.iter().map(row));
    if let Some(fit) = fit {
        terminal.say(format_args!("The fitted density is within {:.3} in probability of the draws.", fit.largest_gap));
    }
    let path = out.join("prior.toml").display().to_string().replace('\\', "/");
    terminal.say(format_args!("{peers}\n\nUse it under [priors] as r_m = {{ file = {path:?} }}, with the path taken from the config's folder.\n{place}"));
    Ok(true)
}

/// JABBA's `r` and SPiCT's `r` are both `m Umsy`, as ours is; SPiCT's `rold` and `rc` are not.
fn peer_settings(prior: &JointPrior) -> String {
    // Neither program takes a spread of zero.
    let [(ln_r, r_sd), (ln_m, m_sd)] = prior.margins().map(|(mean, sd)| (mean, sd.max(0.001)));
    let (r, m) = (ln_r.exp(), ln_m.exp());
    format!(
        "The nearest separate priors, which lose the tie between r and m:\n  \
         JABBA: model.type = \"Pella_m\", r.prior = c({r:.4}, {r_sd:.3}), BmsyK = {:.4}, shape.CV = {m_sd:.3}\n  \
         SPiCT: inp$priors$logr <- c(log({r:.4}), {r_sd:.3}, 1); inp$priors$logn <- c(log({m:.4}), {m_sd:.3}, 1)",
        Curve::pella_tomlinson(r, m).peak().0
    )
}
