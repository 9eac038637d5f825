//! The biology behind a prior.

use shoal_priors::{Biology, Biomass, LifeHistory, YieldCurves};
use shoal_sampler::Seed;

use super::common::grid;
use super::effective_effort;
use crate::chart::{Colour, Figure, Mark, Panel, Point};
use crate::page::Section;

/// The life histories that are drawn to show the spread of the schedules. More would merge into a blot.
const SCHEDULE_DRAWS: usize = 30;

/// The schedules and the yield at the median inputs; empty if those give no viable stock.
pub fn section(life: &LifeHistory, seed: Seed) -> Section {
    let section = Section::new("The life history");
    match life.biology(&life.medians()) {
        Ok(typical) => section
            .figure(schedules(life, &typical, seed))
            .figures(yield_curves(&typical))
            .figures(effective_effort::of_prior(&typical)),
        Err(_) => section,
    }
}

pub fn biomass_name(biomass: Biomass) -> &'static str {
    match biomass {
        Biomass::Exploitable => "Exploitable biomass",
        Biomass::Total => "Total biomass",
        Biomass::Spawning => "Spawning biomass",
    }
}

fn schedules(life: &LifeHistory, typical: &Biology, seed: Seed) -> Figure {
    let ages = life.ages();
    let is_uncertain = !life.inputs.is_empty();
    let drawn = if is_uncertain { draw_viable(life, seed.named("schedules")) } else { Vec::new() };

    let panel = |y_label: &str, schedule: fn(&Biology) -> &[f64]| {
        let panel = Panel::new("Age (years)", y_label).years().from_zero();
        let at_medians = Mark::line(&ages, schedule(typical));
        if !is_uncertain {
            return panel.mark(at_medians);
        }

        let mut lines: Vec<Vec<Point>> = Vec::new();
        for biology in &drawn {
            lines.push(ages.iter().copied().zip(schedule(biology).iter().copied()).collect());
        }
        let spread = Mark::contours(&lines).colour(Colour::PRIOR).size(0.8).opacity(0.4);
        panel.mark(spread.label("Some draws")).mark(at_medians.label("At the median inputs"))
    };

    let caption =
        "The biology behind the prior. Selectivity is that of all fleets, mixed by their shares of fishing mortality.";
    Figure::new("schedules", "Schedules at age")
        .caption(caption)
        .columns(2)
        .panel(panel("Weight (units as given)", |biology| &biology.weights.start))
        .panel(panel("Share mature", |biology| &biology.maturity))
        .panel(panel("Selectivity", |biology| &biology.selectivity))
        .panel(panel("Natural mortality (per year)", |biology| &biology.natural_mortality))
}

fn draw_viable(life: &LifeHistory, seed: Seed) -> Vec<Biology> {
    let mut generator = seed.generator();
    (0..SCHEDULE_DRAWS).filter_map(|_| life.biology(&life.draw(&mut generator)).ok()).collect()
}

fn yield_curves(typical: &Biology) -> Vec<Figure> {
    let mut panels = Vec::new();
    for biomass in [Biomass::Exploitable, Biomass::Total, Biomass::Spawning] {
        if let Ok(curves) = YieldCurves::new(typical, biomass) {
            panels.push(yield_panel(curves));
        }
    }

    let caption = "The age-structured stock at the median inputs, beside the production curves that stand in for it. \
                   Maunder's matches the peak. Maury's is fitted to a simulated fishery: with nominal effort for \
                   exploitable biomass, and effective effort for total biomass.";
    grid("yield-curves", "Equilibrium yield", caption, panels)
}

fn yield_panel(curves: YieldCurves) -> Panel {
    let own = Mark::line_through(curves.age_structured).colour(Colour::OBSERVED).size(2.4);
    let mut panel = Panel::new("Share of unfished", "Yield / unfished")
        .title(biomass_name(curves.biomass))
        .from_zero()
        .x_from_zero()
        .mark(own.label("Age-structured stock"));

    let stand_ins = [("Maunder's curve", curves.maunder), ("Maury's curve", curves.maury)];
    for (index, (name, points)) in stand_ins.into_iter().enumerate() {
        if !points.is_empty() {
            panel = panel.mark(Mark::line_through(points).colour(Colour::series(index)).dashed().label(name));
        }
    }
    panel
}
