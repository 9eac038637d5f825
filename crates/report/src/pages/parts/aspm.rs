//! The age-structured production model's own plots.

use shoal_assess::Quantity;
use shoal_assess::spec::{AgeStructure, Assessment};

use super::common::{AT_MSY, deviations, grid};
use super::yields;
use crate::chart::{Colour, Figure, Mark, Panel};
use crate::pages::lists::{distinct, greatest, lookup};
use crate::pages::results::Results;

const RECRUITS_LABEL: &str = "Recruits (numbers)";
/// The stock-recruitment curve is drawn in so many straight pieces, which is enough to look smooth.
const CURVE_PIECES: u32 = 60;

/// Recruitment, total biomass, fishing mortality by fleet and selectivity.
pub fn figures(results: &Results, ages: &AgeStructure) -> Vec<Figure> {
    let mut figures = recruitment(results, ages);

    figures.extend(deviations(
        results,
        Quantity::RecruitmentDeviation,
        "Recruitment deviations",
        "How far each year's recruitment lies from the curve. Above zero is a strong year class. Where the data say \
         nothing, the deviations return to zero and their intervals to the prior's.",
    ));

    figures.extend(grid(
        "total-biomass",
        "Total biomass",
        "The biomass of all ages, mature or not, at the start of each year.",
        results.panel(Quantity::TotalBiomass, Some((results.value(Quantity::TotalBiomassAtMsy), AT_MSY))),
    ));

    figures.extend(grid(
        "fishing-mortality",
        "Fishing mortality by fleet",
        "Each fleet's fishing mortality on the age that it selects most. Each panel has its own scale. The \
         stock's rate of fishing is that of all fleets together, on the most fished age.",
        results.panels_by_fleet(Quantity::FishingMortality, "F (per year)"),
    ));

    figures.extend(selectivity(results.spec, ages));
    figures.extend(msy_by_period(results));
    figures
}

/// Nothing, unless the config asks for it.
fn msy_by_period(results: &Results) -> Vec<Figure> {
    let mut levels = Vec::new();
    for period in results.spec.selectivity_periods() {
        let Some(msy) = lookup(&results.variables, Quantity::Msy.of_series(&period.to_string())) else { continue };
        // A level spans the whole width of its years' bars.
        let ends = [f64::from(period.first) - 0.5, f64::from(period.last) + 0.5];
        if msy.varies() {
            let band = Mark::band(&ends, &[msy.lower; 2], &[msy.upper; 2]).opacity(0.2);
            levels.push(band.colour(Colour::BAD).label(results.interval_name()));
        }
        levels.push(Mark::line(&ends, &[msy.centre; 2]).colour(Colour::BAD).label("MSY"));
    }

    let catch = Mark::bars(&results.years(), &results.spec.total_catch()).label("Catch");
    let panel = Panel::new("Year", results.glossary.mass("Catch")).years().from_zero().mark(catch);
    let caption = "MSY depends on the ages that are caught. Each period's is that of the pattern of fishing in its last \
                   fished year. Status is judged against the last period's.";
    grid("msy-by-period", "MSY by period of selectivity", caption, (!levels.is_empty()).then(|| panel.marks(levels)))
}

fn recruitment(results: &Results, ages: &AgeStructure) -> Vec<Figure> {
    let unfished = results.value(Quantity::R0);
    let Some(by_year) = results.panel(Quantity::Recruits, Some((unfished, "Unfished level"))) else {
        return Vec::new();
    };

    let caption = "Left: recruits against the spawning biomass of the year before, with the curve at the central \
                   values of steepness, K and R0. Right: recruits by year. They count in units of catch over units of \
                   body weight: thousands, with tonnes and kilograms.";
    let panels = [stock_recruitment(results, ages), by_year.y_label(RECRUITS_LABEL)];
    grid("recruitment", "Stock and recruitment", caption, panels)
}

fn stock_recruitment(results: &Results, ages: &AgeStructure) -> Panel {
    let unfished_spawning = results.value(Quantity::K);
    let unfished_recruits = results.value(Quantity::R0);
    let steepness = results.value(Quantity::Steepness);
    let yearly_spawning = results.path(Quantity::Biomass);

    let most_spawning = greatest(yearly_spawning, unfished_spawning);
    let mut curve = Vec::new();
    for step in 0..=CURVE_PIECES {
        let spawning = most_spawning * f64::from(step) / f64::from(CURVE_PIECES);
        let recruits = unfished_recruits * ages.recruitment.recruits(steepness, spawning / unfished_spawning);
        curve.push((spawning, recruits));
    }

    // Recruits come from the spawners of the year before, so those of the first year have none to be set against.
    let years = results.years();
    let later_years = years.get(1..).unwrap_or_default();
    let later_recruits = results.path(Quantity::Recruits).get(1..).unwrap_or_default();

    Panel::new(results.glossary.axis(Quantity::Biomass), RECRUITS_LABEL)
        .from_zero()
        .x_from_zero()
        .mark(Mark::line_through(curve).colour(Colour::BAD).label("Stock-recruitment curve"))
        .marks(yields::yearly_path(later_years, yearly_spawning, later_recruits, "Yearly recruits"))
}

/// A selectivity through time, and the fleets and indices that share it.
struct Pattern<'a> {
    /// The first year of each block, and its share at each age.
    blocks: &'a [(i32, Vec<f64>)],
    users: Vec<String>,
}

/// One panel for each distinct pattern, since many series often share one.
fn selectivity(spec: &Assessment, ages: &AgeStructure) -> Vec<Figure> {
    let patterns = patterns(spec);
    let later_blocks = patterns.iter().flat_map(|pattern| pattern.blocks.iter().skip(1));
    let mut years_of_change = distinct(later_blocks.map(|&(year, _)| year));
    years_of_change.sort_unstable();

    let mut caption =
        "How vulnerable each age is to the fleets and indices. The model takes these as known.".to_owned();
    let mut panels = Vec::new();
    for Pattern { blocks, users } in &patterns {
        let mut title = users[0].clone();
        let others = &users[1..];
        if !others.is_empty() {
            caption += &format!(" The same as {title}: {}.", others.join(", "));
            title += &format!(" and {} more", others.len());
        }

        let lines = block_lines(blocks, ages.first_age, &years_of_change);
        panels.push(Panel::new("Age (years)", "Selectivity").title(title).years().from_zero().marks(lines));
    }
    grid("selectivity", "Selectivity at age", &caption, panels)
}

fn patterns(spec: &Assessment) -> Vec<Pattern<'_>> {
    let fleets = spec.fleets.iter().map(|fleet| (fleet.name.clone(), &fleet.selectivity));
    let indices = spec.indices.iter().map(|index| (format!("index {}", index.name), &index.selectivity));

    let mut patterns: Vec<Pattern> = Vec::new();
    for (user, selectivity) in fleets.chain(indices) {
        let blocks = selectivity.0.as_slice();
        match patterns.iter_mut().find(|pattern| pattern.blocks == blocks) {
            Some(pattern) => pattern.users.push(user),
            None => patterns.push(Pattern { blocks, users: vec![user] }),
        }
    }
    patterns
}

/// A line for each block. Blocks that start in the same year have the same colour in every panel.
fn block_lines(blocks: &[(i32, Vec<f64>)], first_age: u32, years_of_change: &[i32]) -> Vec<Mark> {
    let first_label = if years_of_change.is_empty() { "" } else { "From the start" };

    let mut lines = Vec::new();
    for (index, (first_year, shares)) in blocks.iter().enumerate() {
        let ages = (first_age..).map(f64::from);
        let line = Mark::line_through(ages.zip(shares.iter().copied()));

        if index > 0
            && let Ok(change) = years_of_change.binary_search(first_year)
        {
            lines.push(line.colour(Colour::series(change + 1)).label(format!("From {first_year}")));
        } else {
            lines.push(line.label(first_label));
        }
    }
    lines
}
