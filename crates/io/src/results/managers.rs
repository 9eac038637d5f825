//! The tables that managers ask for, in the layouts that they know.

use shoal_assess::executive::ExecutiveSummary;
use shoal_assess::posterior::Trajectory;
use shoal_assess::projection::Projection;
use shoal_assess::spec::Assessment;
use shoal_assess::{Coverage, Quantity};

use crate::Frame;

const UNKNOWN: [f64; 3] = [f64::NAN; 3];

/// `executive-summary.csv`.
pub fn executive_summary(summary: &ExecutiveSummary) -> Frame {
    let alone = |name: &str, value: f64| (name.to_owned(), [value, f64::NAN, f64::NAN]);

    let mut rows = vec![alone("catch", summary.catch), alone("mean_catch", summary.mean_catch)];
    rows.extend(summary.estimates.iter().map(|(quantity, figures)| (quantity.to_string(), *figures)));
    if let Some(quadrants) = &summary.quadrants {
        rows.push(alone("p_overfished", quadrants.overfished()));
        rows.push(alone("p_overfishing", quadrants.overfishing()));
        rows.extend(quadrants.scores().iter().map(|score| alone(score.name, score.value.unwrap_or(f64::NAN))));
    }
    rows.extend(summary.limits.iter().map(|(limit, chance)| alone(&format!("p_safe[{}]", limit.name), *chance)));

    let Coverage(coverage) = summary.coverage;
    Frame::of(&rows)
        .text("variable", |(name, _)| name)
        .integer("year", |(name, _)| {
            i64::from(if name.ends_with("catch") { summary.year } else { summary.status_year })
        })
        .numbers(["estimate", "lower", "upper"], |(_, figures)| *figures)
        .optional("coverage", |(_, [_, lower, _])| (!lower.is_nan()).then_some(coverage))
        .finish()
}

/// `years.csv`: a row for each year of catch, and for the biomass of the next. `figures` gives a year's central value, and
/// its lower and upper limits.
pub fn years<T>(
    spec: &Assessment,
    trajectories: &[Trajectory<T>],
    figures: impl Fn(&T) -> [f64; 3],
    Coverage(coverage): Coverage,
) -> Frame {
    let years: Vec<i32> = (spec.first_year..=spec.last_year() + 1).collect();
    let catches = spec.whole_catches();
    let mut table = Frame::of(&years)
        .integer("year", |&year| i64::from(year))
        .optional("catch", |year| catches.get((year - spec.first_year) as usize).copied());

    for quantity in
        [Quantity::Biomass, Quantity::HarvestRate, Quantity::BOverBmsy, Quantity::UOverUmsy, Quantity::Depletion]
    {
        let trajectory = trajectories.iter().find(|trajectory| trajectory.name == quantity);
        let cells = |&year: &i32| trajectory.and_then(|trajectory| trajectory.in_year(year)).map_or(UNKNOWN, &figures);
        table = table.numbers([quantity.name(), &format!("{quantity}_lower"), &format!("{quantity}_upper")], cells);
    }
    table.number("coverage", |_| coverage).finish()
}

/// `catch-scenarios.csv`: the first year of each scenario, in medians.
pub fn catch_scenarios(projection: &Projection, spec: &Assessment) -> Frame {
    Frame::of(&projection.catch_options(spec))
        .text("scenario", |option| option.scenario.name())
        .integer("year", |_| i64::from(projection.plan.first_year))
        .number("catch", |option| option.catch)
        .number("U_Umsy", |option| option.u_umsy)
        .number("next_B", |option| option.next_biomass)
        .number("next_B_Bmsy", |option| option.next_b_bmsy)
        .number("percent_B_change", |option| 100.0 * option.biomass_change)
        .optional("percent_catch_change", |option| option.catch_change.map(|change| 100.0 * change))
        .optional("percent_advice_change", |option| option.advice_change.map(|change| 100.0 * change))
        .finish()
}
