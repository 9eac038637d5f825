//! The `[report]` and `[[limit]]` tables.

use shoal_assess::executive::Presentation;
use shoal_assess::projection::Aim;
use shoal_assess::{Coverage, Limit, Limited, fit};

use super::keys::{limit, report, root};
use super::kinds::{Choice, spells};
use super::section::{Section, WHOLE_TABLE};
use crate::fault::quoted;

/// The aims that a goal may name beside the limits.
pub(super) const AIMS: Choice<Aim> =
    Choice::Of(&[("green", Aim::Green), ("B_above_Bmsy", Aim::Biomass), ("U_below_Umsy", Aim::Harvest)]);

/// Each limit has a matrix and a panel of its own, and more would not fit a figure.
const MOST_LIMITS: usize = 8;

/// A fit's intervals are made in the fitting, so the report can have no others.
pub(super) fn read(top: &Section, fit: Option<&fit::Options>) -> Presentation {
    let section = top.table(root::REPORT);
    let given = section.get(report::INTERVAL);
    if let Some(fit) = fit
        && given.is_some_and(|given| given != fit.interval)
    {
        section.warn(format!("`report.interval` is not used, since `fit.interval` is {}", fit.interval));
    }

    let coverage = fit.map(|fit| fit.interval).or(given).map_or(Coverage::USUAL, Coverage);
    Presentation { coverage, rate: section.get(report::RATE), limits: limits(top) }
}

/// Those that are sound.
fn limits(top: &Section) -> Vec<Limit> {
    let tables = top.tables(root::LIMIT);
    if tables.len() > MOST_LIMITS {
        top.fail(root::LIMIT, format!("there are {} limits", tables.len()), format!("give at most {MOST_LIMITS}"));
    }

    let mut limits = Vec::new();
    for table in tables {
        limits.extend(one_limit(&table, &limits));
    }
    limits
}

fn one_limit(section: &Section, earlier: &[Limit]) -> Option<Limit> {
    let name = section.get(limit::NAME);
    let keys =
        [(limit::B_BMSY, Limited::BOverBmsy), (limit::B_K, Limited::Depletion), (limit::U_UMSY, Limited::UOverUmsy)];

    let mut levels = Vec::new();
    for (key, of) in keys {
        if section.has(key) {
            levels.push((of, section.get(key)));
        }
    }
    let [(of, level)] = levels[..] else {
        let problem = format!("a limit has one level, and this has {}", levels.len());
        return section.refuse(WHOLE_TABLE, problem, "give one of `B_Bmsy`, `B_K` and `U_Umsy`");
    };

    let name = name?;
    if name.trim().is_empty() {
        return section.refuse(limit::NAME, "the name is empty", "give one such as \"Blim\"");
    }
    if AIMS.find(&name).is_some() || earlier.iter().any(|other| spells(&other.name, &name)) {
        return section.refuse(limit::NAME, format!("the name {} is taken", quoted(&name)), "choose another");
    }
    Some(Limit { name, of, level: level? })
}
