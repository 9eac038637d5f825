//! Whether the draws can be trusted.

use shoal_assess::posterior::{Posterior, Variable};
use shoal_sampler::Facts;
use shoal_sampler::statistics::{LARGEST_PARETO_K, LARGEST_RHAT, LEAST_ESS};

use super::{distinct, grid, priors, row};
use crate::chart::Panel;
use crate::figures::{ranks, trace};
use crate::format::{count, decimals};
use crate::page::{Cell, Section, Table};
use crate::pages::words::{Glossary, capitalised, symbol};
use crate::{number, percent};

/// The most variables whose chains are drawn.
const MOST_DRAWN: usize = 6;

/// The worst R-hat and effective sample size, against their limits.
pub fn soundness(posterior: &Posterior) -> String {
    let (Some(rhat), Some(size)) = posterior.worst() else { return "No variable varies.".to_owned() };
    format!(
        "Over {} draws, the largest R-hat is {rhat:.3} (at most {LARGEST_RHAT} passes) and the least effective sample \
         size is {} (at least {LEAST_ESS}).",
        count(posterior.points.count()),
        decimals(size, 0)
    )
}

/// What the sampler did, the chains of the main variables, and the diagnostics of all.
pub fn section(glossary: Glossary, posterior: &Posterior) -> Section {
    let failed = posterior.variables.iter().filter(|variable| !variable.summary.converged()).take(2);
    let status = ["B_Bmsy", "U_Umsy"].into_iter().filter_map(|name| priors::varying(&posterior.variables, name));
    let names = distinct(failed.chain(status).chain(priors::estimated(posterior)).map(|variable| &variable.name));
    let panels = |draw: fn(&str, &[&[f64]]) -> Panel| {
        names.iter().take(MOST_DRAWN).map(move |name| {
            let chains: Vec<&[f64]> = posterior.draws(name).chunks(posterior.points.per_chain().max(1)).collect();
            (name, draw(symbol(name), &chains))
        })
    };
    Section::new("Sampler")
        .key_values(facts(posterior))
        .figures(grid(
            "trace",
            "Trace plots",
            "The draws of each chain in order, thinned for drawing. Chains that have mixed look like one band of noise.",
            panels(|name, chains| trace(name, chains)).map(|(name, panel)| panel.title("").y_label(glossary.label(name))),
        ))
        .figures(grid(
            "ranks",
            "Rank plots",
            "Where each chain's draws rank among those of all chains. Chains that have mixed stay near the dashed line.",
            panels(|name, chains| ranks(name, chains)).map(|(_, panel)| panel),
        ))
        .table(diagnostics(&posterior.variables))
}

fn facts(posterior: &Posterior) -> Vec<(&'static str, String)> {
    let Facts { method, attempts, alarms, warmup_proposals, proposals, efficiency, pareto_k, acceptance, nuts, .. } =
        &posterior.facts;
    let points = &posterior.points;
    let mut facts = vec![
        ("Method", capitalised(method)),
        ("Draws", format!("{} in each of {} chains", count(points.per_chain()), points.chains())),
        ("Proposals", format!("{}, after {} in warm-up", count(*proposals), count(*warmup_proposals))),
    ];
    facts
        .extend(efficiency.map(|share| ("Efficiency", format!("{} effective draws for each proposal", number(share)))));
    facts.extend(
        pareto_k
            .map(|k| ("Pareto k of the weights", format!("{} (at most {LARGEST_PARETO_K} passes)", decimals(k, 2)))),
    );
    facts.extend(acceptance.map(|share| ("Steps accepted", percent(share))));
    facts.extend(nuts.iter().flat_map(|nuts| {
        [
            ("Divergences", format!("{} of {} trajectories", count(nuts.divergences), count(nuts.trajectories))),
            (
                "Tree depth",
                format!("{:.1} on average; {} at the limit", nuts.mean_tree_depth, count(nuts.depth_limit_hits)),
            ),
            (
                "Energy (E-BFMI)",
                format!("{} in the worst chain (below 0.3 is poor)", decimals(nuts.energy_fraction, 2)),
            ),
        ]
    }));
    facts.extend(attempts.iter().map(|attempt| ("Tried first", attempt.clone())));
    facts.extend(alarms.iter().map(|alarm| ("Alarm", alarm.clone())));
    facts
}

fn diagnostics(variables: &[Variable]) -> Table {
    let rows =
        variables.iter().filter(|variable| !variable.summary.constant).map(|Variable { name, summary, .. }| {
            let cells = [(summary.rhat, 3), (summary.ess_bulk, 0), (summary.ess_tail, 0)].map(|(value, places)| {
                Cell::Number(value.map_or("undefined".to_owned(), |value| decimals(value, places)))
            });
            let result = match summary.rhat {
                _ if summary.converged() => "✓ passed",
                _ if summary.mean.is_nan() => "✗ failed: undefined in some draws",
                None => "✗ failed: too few distinct draws",
                Some(_) => "✗ failed",
            };
            row(symbol(name), cells.into_iter().chain([summary.mcse_mean.unwrap_or(f64::NAN).into(), result.into()]))
        });
    let caption = "Convergence of every variable. R-hat is 1 when the chains agree. The effective sample size (ESS) is \
                   the number of independent draws that would be as good, for the bulk and for the tails. MCSE is the \
                   error that sampling leaves in the mean.";
    Table::new(caption, ["Variable", "R-hat", "Bulk ESS", "Tail ESS", "MCSE", "Result"]).rows(rows)
}
