//! The items that set a posterior against refits: with another seed, without the last years, and without each index.

use std::ops::RangeInclusive;

use super::item::{Item, STATUS, shown};
use crate::checks::peel::Peel;
use crate::checks::refit::Refit;
use crate::posterior::Variable;
use crate::score::Score;

/// The range of Mohn's rho that is accepted for long-lived species (Hurtado-Ferro and others 2015).
pub const ACCEPTED_RHO: RangeInclusive<f64> = -0.15..=0.2;
/// Leaving out an index decides the status only if it moves a median by more than this factor. Less is within what
/// another reasonable prior would do.
const DECISIVE_FACTOR: f64 = 1.2;
/// Two runs may differ by so many Monte Carlo errors. Over six comparisons, chance gives more once in 2,500 times.
const MOST_ERRORS_APART: f64 = 4.0;

const NO_REFITS: &str = "It needs a [diagnostics] table.";

/// A posterior and its refits.
pub(in crate::checks) struct Refits<'a> {
    pub full: &'a Refit,
    /// The same model and data, from another seed.
    pub second_run: &'a Refit,
    pub peels: &'a [Peel],
    pub without_index: &'a [Refit],
    /// Whether a peel has moved a prior on status back with it.
    pub moves_status_prior: bool,
}

pub(super) fn retrospective(scores: &[Score], refits: Option<&Refits>) -> Item {
    let next_step = if refits.is_some_and(|refits| refits.moves_status_prior) {
        "The prior on status moves with the peels, and may be the cause: run the peels again without it."
    } else {
        "Look for unreported catch or a change in productivity or catchability in the last years."
    };
    let meaning = "Each new year of data revises the status, so the latest estimate is likely to be revised too.";
    let item = Item::new("No retrospective pattern", meaning, next_step);
    let Some(Refits { full, peels, .. }) = refits else { return item.found(None, NO_REFITS) };
    if peels.is_empty() {
        return item.found(None, "No peels were run.");
    }

    let rho = STATUS.map(|(ratio, _)| Score::find(scores, "mohn_rho", ratio).and_then(|score| score.value));
    let outside = peels.iter().filter(|peel| ends_outside_interval(peel, full)).count();
    let mut finding = format!(
        "Mohn's rho is {} for B/Bmsy and {} for U/Umsy ({:.2} to {:.2}); {outside} of {} peels end outside the 95% \
         interval.",
        shown(rho[0], 2),
        shown(rho[1], 2),
        ACCEPTED_RHO.start(),
        ACCEPTED_RHO.end(),
        peels.len()
    );

    let unconverged = peels.iter().filter(|peel| !peel.refit.converged).count();
    let passed = if unconverged > 0 {
        finding += &format!(" {unconverged} did not converge, so rho is unreliable.");
        None
    } else if outside > 0 || rho.iter().flatten().any(|rho| !ACCEPTED_RHO.contains(rho)) {
        Some(false)
    } else {
        rho.iter().all(Option::is_some).then_some(true)
    };
    item.found(passed, finding)
}

fn ends_outside_interval(peel: &Peel, full: &Refit) -> bool {
    STATUS.into_iter().any(|(ratio, _)| {
        match (peel.refit.quantiles_in(ratio, peel.last_year), full.quantiles_in(ratio, peel.last_year)) {
            (Some([_, _, median, _, _]), Some([low, _, _, _, high])) => !(low..=high).contains(&median),
            _ => false,
        }
    })
}

/// The chains of one run share their warm-up, so only a run with a warm-up of its own can show a mode that it missed.
pub(super) fn independence_of_start(refits: Option<&Refits>) -> Item {
    let item = Item::new(
        "The answer does not depend on the start",
        "The sampler misses part of the posterior in some runs, so another seed gives other advice.",
        "Look for several modes in the pairs plot, tighten the vaguest prior, or raise sampler.draws.",
    );
    let Some(Refits { full, second_run, .. }) = refits else { return item.found(None, NO_REFITS) };
    if !full.converged {
        return item.found(None, "The first run did not converge.");
    }
    if !second_run.converged {
        return item.found(false, "A second run, with its own seed and warm-up, did not converge.");
    }

    let mut medians = Vec::new();
    let mut largest_gap: f64 = 0.0;
    for (ratio, symbol) in STATUS {
        if let (Some(first), Some(second)) = (full.headline(ratio), second_run.headline(ratio)) {
            medians.push(format!("{symbol} {:.2} against {:.2}", second.summary.median(), first.summary.median()));
            largest_gap = largest_gap.max(errors_apart(first, second));
        }
    }
    let finding = format!(
        "A second run, with its own seed and warm-up, gives {}. The two differ by up to {largest_gap:.1} Monte Carlo \
         errors (at most {MOST_ERRORS_APART}).",
        medians.join(", and ")
    );
    item.found(largest_gap <= MOST_ERRORS_APART, finding)
}

/// Compares the shares of two runs' draws below the first's 10%, 50% and 90% quantiles. Unlike a mean, a share has a
/// known error however heavy the tails are: `sqrt(p (1 - p) / ESS)`.
fn errors_apart(first: &Variable, second: &Variable) -> f64 {
    let effective_size = |variable: &Variable| Some(variable.summary.ess_bulk?.min(variable.summary.ess_tail?));
    // A constant has no effective size, and no Monte Carlo error.
    let (Some(first_size), Some(second_size)) = (effective_size(first), effective_size(second)) else { return 0.0 };

    let [_, low, median, high, _] = first.summary.quantiles;
    let gap = |(share, quantile): (f64, f64)| {
        let share_below = |draws: &[f64]| draws.iter().filter(|&&x| x < quantile).count() as f64 / draws.len() as f64;
        let variance = share * (1.0 - share) * (first_size.recip() + second_size.recip());
        (share_below(&second.draws) - share_below(&first.draws)).abs() / variance.sqrt()
    };
    [(0.1, low), (0.5, median), (0.9, high)].into_iter().map(gap).fold(0.0, f64::max)
}

pub(super) fn hindcast_skill(scores: &[Score], refits: Option<&Refits>) -> Item {
    let item = Item::new(
        "It predicts better than no change",
        "Last year's value foretells the index as well as the model does, so do not lean on the projections.",
        "See whether that index follows the others. Where it barely moves, judge by the adjusted MASE.",
    );
    let Some(Refits { peels, .. }) = refits else { return item.found(None, NO_REFITS) };
    if peels.is_empty() {
        return item.found(None, "No peels were run.");
    }

    let of_series = scores.iter().filter(|score| score.name == "mase" && score.subject != Score::ALL);
    let tested: Vec<(&str, f64)> = of_series.filter_map(|score| Some((score.subject.as_str(), score.value?))).collect();
    if tested.is_empty() {
        return item.found(None, "No series changes in the peeled years.");
    }

    let failing: Vec<(&str, f64)> = tested.iter().copied().filter(|&(_, mase)| mase >= 1.0).collect();
    let named = if failing.is_empty() { &tested } else { &failing };
    let values: Vec<String> = named.iter().map(|(series, mase)| format!("{mase:.2} for {series}")).collect();
    let finding = format!("MASE is {} (below 1 passes).", values.join(", "));

    let unconverged = peels.iter().filter(|peel| !peel.refit.converged).count();
    if unconverged > 0 {
        let doubt = format!("{unconverged} of {} peels did not converge, so it is unreliable.", peels.len());
        return item.found(None, format!("{finding} {doubt}"));
    }
    item.found(failing.is_empty(), finding)
}

pub(super) fn independence_of_each_index(refits: Option<&Refits>) -> Item {
    let item = Item::new(
        "No one index decides the status",
        "The status is only as sound as that index.",
        "Say so in the advice, or pool the runs with and without it with shoal compare.",
    );
    let Some(Refits { full, without_index, .. }) = refits else { return item.found(None, NO_REFITS) };
    if without_index.is_empty() {
        return item.found(None, "There is no index that can be left out.");
    }

    let converged = without_index.iter().filter(|refit| refit.converged);
    let changes: Vec<String> = converged.filter_map(|refit| decisive_change(full, refit)).collect();
    let unconverged = without_index.iter().filter(|refit| !refit.converged).count();
    if !changes.is_empty() {
        item.found(false, format!("The status changes {}.", changes.join("; ")))
    } else if unconverged > 0 {
        item.found(None, format!("{unconverged} of {} refits did not converge.", without_index.len()))
    } else {
        item.found(true, format!("The status holds in all {} refits that leave one out.", without_index.len()))
    }
}

/// Describes a refit whose median status moves by more than [`DECISIVE_FACTOR`], and either leaves the full run's 95%
/// interval or crosses the level of MSY.
fn decisive_change(full: &Refit, without: &Refit) -> Option<String> {
    let mut changes = Vec::new();
    for (ratio, symbol) in STATUS {
        let [low, _, before, _, high] = full.quantiles(ratio)?;
        let [_, _, after, _, _] = without.quantiles(ratio)?;

        let is_large = after.max(before) > DECISIVE_FACTOR * after.min(before);
        let leaves_interval = after < low || after > high;
        let changes_side = (before < 1.0) != (after < 1.0);
        if is_large && (leaves_interval || changes_side) {
            changes.push(format!("{symbol} goes from {before:.2} to {after:.2}"));
        }
    }
    (!changes.is_empty()).then(|| format!("{}: {}", without.name, changes.join(" and ")))
}
