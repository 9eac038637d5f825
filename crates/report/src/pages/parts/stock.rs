//! The history of the stock and its fishery.

use shoal_assess::Quantity;
use shoal_assess::spec::Model;

use super::common::{AT_MSY, grid};
use super::variables::{self, ExtraColumn};
use super::{aspm, procean, yields};
use crate::chart::{Colour, Figure, Mark};
use crate::figures;
use crate::page::Section;
use crate::pages::lists::greatest;
use crate::pages::results::Results;

/// An MSY beyond this multiple of the largest catch would flatten the plot of catches.
const FURTHEST_MSY: f64 = 4.0;

/// Trajectories, catches, the yield curve and the model's own plots, with the estimates as tables.
pub fn section(results: &Results, extra: Option<ExtraColumn>) -> Section {
    let of_this_model = match &results.spec.model {
        Model::Spict(_) => super::spict::figures(results),
        Model::Production(..) => Vec::new(),
        Model::Procean(_) => procean::figures(results),
        Model::Aspm(ages) => aspm::figures(results, ages),
    };

    Section::new("Stock and fishery")
        .tables(variables::management(results, extra))
        .figures(trajectories(results))
        .figures(depletion(results))
        .figure(catch(results))
        .figures(true_catch(results))
        .figures(yields::against_biomass(results))
        .figures(of_this_model)
        .tables(variables::parameters(results, extra))
}

/// A trajectory, and the level that it is judged against.
#[derive(Clone, Copy)]
pub struct Level {
    pub trajectory: Quantity,
    /// `None` if it changes over the years.
    pub at_msy: Option<f64>,
}

/// The four trajectories that show status, in the order of their panels.
pub fn levels_at_msy(results: &Results) -> [Level; 4] {
    let steady_umsy = (!results.has_changing_productivity()).then(|| results.value(Quantity::Umsy));
    [
        Level { trajectory: Quantity::Biomass, at_msy: Some(results.value(Quantity::Bmsy)) },
        Level { trajectory: Quantity::HarvestRate, at_msy: steady_umsy },
        Level { trajectory: Quantity::BOverBmsy, at_msy: Some(1.0) },
        Level { trajectory: Quantity::UOverUmsy, at_msy: Some(1.0) },
    ]
}

/// Biomass and fishing over the years, as they are and relative to MSY.
pub fn trajectories(results: &Results) -> Vec<Figure> {
    let levels = levels_at_msy(results).into_iter();
    let panels = levels.filter_map(|level| results.panel(level.trajectory, level.at_msy.map(|at| (at, AT_MSY))));

    let rate = results.glossary.rate();
    let measures = results.glossary.measures;
    let caption = format!(
        "B is {} at the start of each year, so it runs one year past the catches. {rate} is the year's {}. The lower \
         panels divide each by its level at MSY: a healthy stock has B above the dashed line and {rate} below it.",
        measures.biomass, measures.pressure
    );
    grid("trajectories", "Biomass and fishing over time", &caption, panels)
}

/// B/K over the years, if the user has a limit on it.
pub fn depletion(results: &Results) -> Vec<Figure> {
    let has_limit = results.limits.iter().any(|limit| limit.quantity() == Quantity::Depletion);
    if !has_limit {
        return Vec::new();
    }
    let panel = results.panel(Quantity::Depletion, None);
    grid("depletion", "Depletion over time", "Biomass as a share of the unfished level, against its limits.", panel)
}

/// The catches of each fleet against MSY.
pub fn catch(results: &Results) -> Figure {
    let fleets: Vec<_> = results.spec.fleets.iter().map(|fleet| (&fleet.name, &fleet.catch)).collect();
    let mut panel = figures::catch(&results.glossary.mass("Catch"), &results.years(), &fleets);
    let mut caption = "Yearly catches of all fleets. ".to_owned();

    let msy = results.value(Quantity::Msy);
    if results.has_changing_productivity() {
        caption += "MSY changes with productivity, and is not drawn.";
    } else if msy <= FURTHEST_MSY * greatest(&results.spec.total_catch(), 0.0) {
        panel = panel.mark(Mark::horizontal_rule(msy).label(format!("MSY, {}", results.centre_name)));
        caption += "Catches that stay above the dashed line must shrink the stock.";
    } else {
        caption += "MSY is undefined or far above them, and is not drawn.";
    }

    Figure::new("catch", "Catch").caption(caption).panel(panel).panel_height(210)
}

/// The estimated catches beside the reported ones, if those have an error.
fn true_catch(results: &Results) -> Option<Figure> {
    let reported = Mark::points(&results.years(), &results.spec.total_catch()).colour(Colour::OBSERVED);
    let panel = results.panel(Quantity::TrueCatch, None)?.mark(reported.label("Reported catch"));

    let caption = "The catch that the model takes from the stock. It departs from the reported one only as far as the \
                   indices ask for that and the error of the catch allows.";
    Some(Figure::new("true-catch", "Estimated true catch").caption(caption).panel(panel).panel_height(210))
}
