//! The history of the stock and its fishery.

use shoal_assess::spec::Model;

use super::{aspm, grid, procean, variables, yields};
use crate::chart::{Figure, Mark};
use crate::figures;
use crate::page::Section;
use crate::pages::results::Results;

/// An MSY beyond this multiple of the largest catch would flatten the plot of catches.
const FURTHEST_MSY: f64 = 4.0;

/// Trajectories, catches, the yield curve and the model's own plots, then the estimates as tables.
pub fn section(results: &Results, extra: Option<variables::Column>) -> Section {
    let own = match &results.spec.model {
        Model::Production(..) => Vec::new(),
        Model::Procean(_) => procean::figures(results),
        Model::Aspm(ages) => aspm::figures(results, ages),
    };
    Section::new("Stock and fishery")
        .tables(variables::management(results, extra))
        .figures(trajectories(results))
        .tables(variables::recent_years(results))
        .figure(catch(results))
        .figures(yields::against_biomass(results))
        .figures(own)
        .tables(variables::parameters(results, extra))
}

/// B, U, B/Bmsy and U/Umsy, in that order, each with its level at MSY.
pub fn levels(results: &Results) -> [(&'static str, f64); 4] {
    [("B", results.value("Bmsy")), ("U", results.value("Umsy")), ("B_Bmsy", 1.0), ("U_Umsy", 1.0)]
}

/// Biomass and fishing over the years, as they are and relative to MSY.
pub fn trajectories(results: &Results) -> Vec<Figure> {
    let panels = levels(results).map(|(name, level)| results.panel(name, Some((level, "Level at MSY"))));
    let caption = format!(
        "B is {} at the start of each year, so it runs one year past the catches. U is the year's {}. The lower \
         panels divide each by its level at MSY: a healthy stock has B above the dashed line and U below it.",
        results.glossary.biomass, results.glossary.pressure
    );
    grid("trajectories", "Biomass and fishing over time", &caption, panels.into_iter().flatten())
}

/// The catches of each fleet against MSY.
pub fn catch(results: &Results) -> Figure {
    let fleets: Vec<_> = results.spec.fleets.iter().map(|fleet| (&fleet.name, &fleet.catch)).collect();
    let (msy, largest) = (results.value("MSY"), results.spec.total_catch().into_iter().fold(0.0, f64::max));
    let rule =
        (msy <= FURTHEST_MSY * largest).then(|| Mark::horizontal_rule(msy).label(format!("MSY, {}", results.centre)));
    let reading = match rule {
        Some(_) => "Catches that stay above the dashed line must shrink the stock.",
        None => "MSY is undefined or far above them, and is not drawn.",
    };
    let panel = figures::catch(&results.glossary.mass("Catch"), &results.years(), &fleets).marks(rule);
    Figure::new("catch", "Catch")
        .caption(format!("Yearly catches of all fleets. {reading}"))
        .panel(panel)
        .panel_height(210)
}

/// Yearly deviations about zero, if the model has the trajectory `name`.
pub fn deviations(results: &Results, name: &str, title: &str, caption: &str) -> Option<Figure> {
    let panel = results.panel(name, None)?.y_label("Log deviation").mark(Mark::horizontal_rule(0.0));
    Some(Figure::new(name.replace('_', "-"), title).caption(caption).panel(panel).panel_height(190))
}
