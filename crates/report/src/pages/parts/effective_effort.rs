//! What age structure does to catchability and to effort (Maury and Chassot 2001, figures 7, 13 and 14).

use shoal_assess::Quantity;
use shoal_priors::{Biology, Effort, EffortHistory};

use super::common::{grid, in_two_columns};
use crate::chart::{Colour, Figure, Mark, Panel};
use crate::pages::results::Results;

/// For each fleet of a simulated age-structured stock.
pub fn of_fleets(results: &Results) -> Vec<Figure> {
    let catchability = results.panels_by_fleet(Quantity::PopulationCatchability, "Population catchability");
    let effort = results.panels_by_fleet(Quantity::EffectiveEffort, "Effective effort (per year)");
    let panels = catchability.into_iter().zip(effort).flat_map(<[Panel; 2]>::from);

    let caption = "Left: catch per effort over the biomass of all ages. It is the catchability that a production model \
                   of total biomass would need, and it drifts as fishing changes the age structure. Right: effort \
                   times that catchability, which is catch over total biomass.";
    in_two_columns(grid("effective-effort", "Population catchability and effective effort", caption, panels))
}

/// The history to which Maury's method fits a production model, and its fit under each kind of effort.
pub fn of_prior(biology: &Biology) -> Vec<Figure> {
    let Ok(history) = EffortHistory::new(biology) else { return Vec::new() };
    let EffortHistory { nominal, effective, catch, .. } = &history;
    let years: Vec<f64> = (1..=catch.len()).map(|year| year as f64).collect();

    let ratios: Vec<f64> = effective.iter().zip(nominal).map(|(effective, nominal)| effective / nominal).collect();
    let catchability =
        Panel::new("Year", "Population catchability").years().from_zero().mark(Mark::line(&years, &ratios));
    let efforts = Panel::new("Year", "Effort (per year)")
        .years()
        .from_zero()
        .mark(Mark::line(&years, nominal).colour(Colour::series(0)).label("Nominal effort"))
        .mark(Mark::line(&years, effective).colour(Colour::series(1)).label("Effective effort"));

    let fit = |kind: Effort, effort: &[f64], x_label: &str| {
        let simulated = Mark::points(effort, catch).colour(Colour::OBSERVED).size(2.0).label("Age-structured stock");
        let fitted = history.fitted_catch(kind).map(|fitted| Mark::line(effort, fitted));
        Panel::new(x_label, "Yield / unfished biomass")
            .from_zero()
            .x_from_zero()
            .mark(simulated)
            .marks(fitted.map(|line| line.colour(Colour::series(2)).label("Production model")))
    };
    let nominal_fit = fit(Effort::Nominal, nominal, "Nominal effort (per year)");
    let effective_fit = fit(Effort::Effective, effective, "Effective effort (per year)");

    let caption = "The simulated fishery of Maury's method, at the median inputs. Population catchability is catch per \
                   effort over the biomass of all ages, and effective effort is nominal effort times it. Below: each \
                   year's yield, and that of the production model which is fitted with each kind of effort.";
    let panels = [catchability, efforts, nominal_fit, effective_fit];
    in_two_columns(grid("effective-effort", "Nominal and effective effort", caption, panels))
}
