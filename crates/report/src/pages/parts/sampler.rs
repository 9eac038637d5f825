//! Whether the draws can be trusted.

use shoal_assess::Quantity;
use shoal_assess::posterior::{Posterior, Variable};
use shoal_sampler::NutsFacts;
use shoal_sampler::statistics::{LARGEST_PARETO_K, LARGEST_RHAT, LEAST_ESS, Summary};

use super::common::{grid, row};
use super::priors;
use super::scores::{FAILED, PASSED};
use crate::figures::{ranks, trace};
use crate::format::{count, decimals, number, percent};
use crate::page::{Cell, Section, Table};
use crate::pages::lists::{distinct, find_varying};
use crate::pages::words::{Glossary, capitalised};

/// The most variables whose chains are drawn: two rows of panels.
const MOST_DRAWN: usize = 6;
/// Of those, the most that are drawn because they did not converge. The others would mostly look the same.
const MOST_UNCONVERGED: usize = 2;

/// The worst R-hat and effective sample size, against their limits.
pub fn soundness(posterior: &Posterior) -> String {
    let (Some(rhat), Some(size)) = posterior.worst() else {
        return "No variable varies.".to_owned();
    };
    format!(
        "Over {} draws, the largest R-hat is {rhat:.3} (at most {LARGEST_RHAT} passes) and the least effective sample \
         size is {} (at least {LEAST_ESS}).",
        count(posterior.points.count()),
        decimals(size, 0)
    )
}

/// What the sampler did, the chains of the main variables, and the diagnostics of all.
pub fn section(glossary: Glossary, posterior: &Posterior) -> Section {
    let mut trace_panels = Vec::new();
    let mut rank_panels = Vec::new();
    for name in names_to_draw(posterior) {
        let chains: Vec<&[f64]> = posterior.draws(name).chunks(posterior.points.per_chain().max(1)).collect();
        trace_panels.push(trace("", &chains).y_label(glossary.label(name)));
        rank_panels.push(ranks(&glossary.symbol(name), &chains));
    }

    let about_traces =
        "The draws of each chain in order, thinned for drawing. Chains that have mixed look like one band of noise.";
    let about_ranks =
        "Where each chain's draws rank among those of all chains. Chains that have mixed stay near the dashed line.";
    Section::new("Sampler")
        .key_values(facts(posterior))
        .figures(grid("trace", "Trace plots", about_traces, trace_panels))
        .figures(grid("ranks", "Rank plots", about_ranks, rank_panels))
        .table(diagnostics(glossary, &posterior.variables))
}

/// Those that did not converge, then the status, then the parameters.
fn names_to_draw(posterior: &Posterior) -> Vec<&str> {
    let unconverged = posterior.variables.iter().filter(|variable| !variable.summary.converged());
    let mut variables: Vec<&Variable> = unconverged.take(MOST_UNCONVERGED).collect();
    variables.extend(find_varying(&posterior.variables, Quantity::BOverBmsy));
    variables.extend(find_varying(&posterior.variables, Quantity::UOverUmsy));
    variables.extend(priors::estimated(posterior));

    let mut names = distinct(variables.into_iter().map(|variable| variable.name.as_str()));
    names.truncate(MOST_DRAWN);
    names
}

/// A heading, and what is said under it.
type Fact = (&'static str, String);

fn facts(posterior: &Posterior) -> Vec<Fact> {
    let facts = &posterior.facts;
    let points = &posterior.points;
    let mut list = vec![
        ("Method", capitalised(&facts.method)),
        ("Draws", format!("{} in each of {} chains", count(points.per_chain()), points.chains())),
        ("Proposals", format!("{}, after {} in warm-up", count(facts.proposals), count(facts.warmup_proposals))),
    ];

    if let Some(efficiency) = facts.efficiency {
        list.push(("Efficiency", format!("{} effective draws for each proposal", number(efficiency))));
    }
    if let Some(k) = facts.pareto_k {
        list.push(("Pareto k of the weights", format!("{} (at most {LARGEST_PARETO_K} passes)", decimals(k, 2))));
    }
    if let Some(acceptance) = facts.acceptance {
        list.push(("Steps accepted", percent(acceptance)));
    }
    if let Some(nuts) = &facts.nuts {
        list.extend(nuts_facts(nuts));
    }

    list.extend(facts.attempts.iter().map(|attempt| ("Tried first", attempt.clone())));
    list.extend(facts.alarms.iter().map(|alarm| ("Alarm", alarm.clone())));
    list
}

fn nuts_facts(nuts: &NutsFacts) -> [Fact; 3] {
    [
        ("Divergences", format!("{} of {} trajectories", count(nuts.divergences), count(nuts.trajectories))),
        (
            "Tree depth",
            format!("{:.1} on average; {} at the limit", nuts.mean_tree_depth, count(nuts.depth_limit_hits)),
        ),
        ("Energy (E-BFMI)", format!("{} in the worst chain (below 0.3 is poor)", decimals(nuts.energy_fraction, 2))),
    ]
}

fn diagnostics(glossary: Glossary, variables: &[Variable]) -> Table {
    let caption = "Convergence of every variable. R-hat is 1 when the chains agree. The effective sample size (ESS) is \
                   the number of independent draws that would be as good, for the bulk and for the tails. MCSE is the \
                   error that sampling leaves in the mean.";
    let mut table = Table::new(caption, ["Variable", "R-hat", "Bulk ESS", "Tail ESS", "MCSE", "Result"]);

    let cell = |value: Option<f64>, places: usize| match value {
        Some(value) => Cell::Number(decimals(value, places)),
        None => Cell::Number("undefined".to_owned()),
    };
    for Variable { name, summary, .. } in variables.iter().filter(|variable| !variable.summary.constant) {
        let cells = [
            cell(summary.rhat, 3),
            cell(summary.ess_bulk, 0),
            cell(summary.ess_tail, 0),
            Cell::from(summary.mcse_mean.unwrap_or(f64::NAN)),
            Cell::Text(verdict(summary)),
        ];
        table = table.row(row(glossary.symbol(name), cells));
    }
    table
}

fn verdict(summary: &Summary) -> String {
    if summary.converged() {
        PASSED.to_owned()
    } else if summary.mean.is_nan() {
        format!("{FAILED}: undefined in some draws")
    } else if summary.rhat.is_none() {
        format!("{FAILED}: too few distinct draws")
    } else {
        FAILED.to_owned()
    }
}
