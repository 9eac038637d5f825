//! The age-structured production model's own plots.

use shoal_assess::spec::{AgeStructure, Assessment};

use super::{curve, distinct, grid, stock, yields};
use crate::chart::{Colour, Figure, Panel};
use crate::pages::results::Results;

const RECRUITS: &str = "Recruits (numbers)";

/// Recruitment, total biomass, fishing mortality by fleet and selectivity.
pub fn figures(results: &Results, ages: &AgeStructure) -> Vec<Figure> {
    let recruits = results.panel("recruits", Some((results.value("R0"), "Unfished level")));
    let recruitment = grid(
        "recruitment",
        "Stock and recruitment",
        "Left: recruits against the spawning biomass of the year before, with the curve at the central values of \
         steepness, K and R0. Right: recruits by year. They count in units of catch over units of body weight: thousands, \
         with tonnes and kilograms.",
        recruits.into_iter().flat_map(|panel| [stock_recruitment(results, ages), panel.y_label(RECRUITS)]),
    );
    let deviations = stock::deviations(
        results,
        "recruitment_deviation",
        "Recruitment deviations",
        "How far each year's recruitment lies from the curve. Above zero is a strong year class. Where the data say \
         nothing, the deviations return to zero and their intervals to the prior's.",
    );
    let total = grid(
        "total-biomass",
        "Total biomass",
        "The biomass of all ages, mature or not, at the start of each year.",
        results.panel("Btotal", Some((results.value("Btotal_msy"), "Level at MSY"))),
    );
    let mortality = grid(
        "fishing-mortality",
        "Fishing mortality by fleet",
        "Each fleet's fishing mortality on the age that it selects most. Each panel has its own scale. The \
         stock's U is that of all fleets together, on the most fished age.",
        results.panels_by_fleet("F", "F (per year)"),
    );
    [recruitment, deviations.into_iter().collect(), total, mortality, selectivity(results.spec, ages)].concat()
}

fn stock_recruitment(results: &Results, ages: &AgeStructure) -> Panel {
    let [k, unfished, steepness] = ["K", "R0", "steepness"].map(|name| results.value(name));
    let reach = results.path("B").iter().copied().fold(k, f64::max);
    let spawning = (0..=60).map(|step| reach * f64::from(step) / 60.0);
    let expected = spawning.map(|spawning| (spawning, unfished * ages.recruitment.recruits(steepness, spawning / k)));
    let (years, recruits) = (results.years(), results.path("recruits"));
    let [years, recruits] = [&years[..], recruits].map(|values| values.get(1..).unwrap_or_default());
    Panel::new(results.glossary.axis("B"), RECRUITS)
        .from_zero()
        .x_from_zero()
        .mark(curve(expected).colour(Colour::BAD).label("Stock-recruitment curve"))
        .marks(yields::yearly_path(years, results.path("B"), recruits, "Yearly recruits"))
}

fn selectivity(spec: &Assessment, ages: &AgeStructure) -> Vec<Figure> {
    let fleets = spec.fleets.iter().map(|fleet| (fleet.name.clone(), &fleet.selectivity.0[..]));
    let indices = spec.indices.iter().map(|index| (format!("index {}", index.name), &index.selectivity.0[..]));
    let series: Vec<_> = fleets.chain(indices).collect();
    let mut changes = distinct(series.iter().flat_map(|series| series.1.iter().skip(1).map(|block| block.0)));
    changes.sort_unstable();
    let patterns = distinct(series.iter().map(|series| series.1));
    let mut caption =
        "How vulnerable each age is to the fleets and indices. These are inputs, not estimates.".to_owned();
    let panels = patterns.into_iter().map(|blocks| {
        let users: Vec<&str> = series.iter().filter(|series| series.1 == blocks).map(|series| &series.0[..]).collect();
        let title = match users.as_slice() {
            [first, others @ ..] if !others.is_empty() => {
                caption += &format!(" The same as {first}: {}.", others.join(", "));
                format!("{first} and {} more", others.len())
            }
            _ => users.concat(),
        };
        let lines = blocks.iter().enumerate().map(|(block, (year, shares))| {
            let line = curve((ages.first_age..).map(f64::from).zip(shares.iter().copied()));
            match changes.binary_search(year) {
                Ok(change) if block > 0 => line.colour(Colour::series(change + 1)).label(format!("From {year}")),
                _ => line.label(if changes.is_empty() { "" } else { "From the start" }),
            }
        });
        Panel::new("Age (years)", "Selectivity").title(title).years().from_zero().marks(lines)
    });
    let panels: Vec<Panel> = panels.collect();
    grid("selectivity", "Selectivity at age", &caption, panels)
}
