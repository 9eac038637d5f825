//! Data from the very model that will be fitted, as simulation-based calibration needs them.

use shoal_sampler::{Generator, Seed, normal, uniform};

use super::truth::Truth;
use crate::assessment::Assessment;
use crate::error::Infeasible;
use crate::inputs::defaults::spict::FIRST_STATE_FALLBACK;
use crate::inputs::{Model, Prior, Specification};
use crate::layout::Layout;
use crate::quantity::Quantity;
use crate::system::System;

/// How many stocks are tried before it is concluded that none survives.
const ATTEMPTS: usize = 100_000;

/// Draws a stock from the priors of `world`, and gives `template` new observations of it at the same times.
///
/// The two differ only in their priors. A stock that cannot supply the catches has zero density in the model that is
/// fitted, so the whole draw is made again: parameters and errors alike. A flat catchability takes a typical value,
/// on which no other posterior depends.
pub fn from_model(world: &Assessment, template: &Assessment, seed: Seed) -> Result<(Assessment, Truth), Infeasible> {
    let system = world.system().simulating();
    check_can_be_drawn(&system.layout)?;

    let labels = system.labels();
    let first_fit = labels.len() - system.layout.observations.data.len();
    let is_positive = |value: &f64| value.is_normal() && *value > 0.0;
    let mut generator = seed.generator();
    for _ in 0..ATTEMPTS {
        let point = draw_point(&system, &mut generator);
        if system.has_path_prior() && !passes_path_priors(&system, &point, &mut generator) {
            continue;
        }
        let quantities = system.quantities(&point);
        let observed = observe(&system.layout, &point, &quantities[first_fit..], &mut generator);

        let mut biomasses = labels.iter().zip(&quantities).filter(|(label, _)| label.is_year_of(&[Quantity::Biomass]));
        if biomasses.all(|(_, biomass)| is_positive(biomass)) && observed.iter().all(is_positive) {
            let data = with_observations(template.to_specification(), &system.layout, &observed);
            let truth: Vec<_> = labels.into_iter().zip(quantities).collect();
            return Ok((Assessment::derived(data)?, Truth::new(&truth)));
        }
    }
    Err(system.infeasible())
}

fn check_can_be_drawn(layout: &Layout) -> Result<(), Infeasible> {
    let mut lacking = Vec::new();
    for (slot, parameter) in layout.parameters.iter().enumerate() {
        if parameter.prior == Prior::Flat && !layout.observations.is_collapsed(slot) {
            let key = match parameter.quantity {
                Quantity::CatchSd => "catch.sdlog".to_owned(),
                _ => format!("priors.{}", parameter.config_key()),
            };
            lacking.push(format!("{} (`{key}`)", parameter.name));
        }
    }
    if let Model::Spict(spict) = &layout.spec.model {
        let first_states =
            [("initial_depletion", spict.priors.initial_depletion), ("initial_F", spict.priors.initial_f)];
        for (key, _) in first_states.into_iter().filter(|(_, prior)| *prior == FIRST_STATE_FALLBACK) {
            lacking.push(format!("{key} (`priors.{key}`, a lognormal distribution)"));
        }
    }
    if !lacking.is_empty() {
        let problem = format!("there is no true value to simulate from for {}", lacking.join(", "));
        let remedy =
            "give each a number or a distribution; a key of `[priors]` may stand under `[simulate.truth]` instead";
        return Err(Infeasible::new(problem, remedy));
    }
    if !layout.spec.status.is_empty() {
        let problem = "a stock cannot be simulated from priors on status";
        return Err(Infeasible::new(problem, "remove `[[priors.status]]`"));
    }
    Ok(())
}

fn draw_point(system: &System, generator: &mut Generator) -> Vec<f64> {
    let layout = &system.layout;
    let mut point = system.draw_parameters(generator);
    for collapsed in &layout.observations.collapsed {
        point[collapsed.q] = layout.parameters[collapsed.q].typical();
    }
    for group in &layout.latents.groups {
        point.extend(group.range.clone().map(|_| group.density.draw(generator)));
    }
    point
}

/// A path is kept with the chance that the soft bounds, and the model's own priors on it, leave it.
fn passes_path_priors(system: &System, row: &[f64], generator: &mut Generator) -> bool {
    let point = system.layout.split(row);
    uniform(generator).ln() < system.ln_path_prior(point.values, &system.evaluated(point))
}

/// Adds an error to each expected value, and gives the sum on the scale of the observation.
fn observe(layout: &Layout, point: &[f64], expected: &[f64], generator: &mut Generator) -> Vec<f64> {
    let observations = &layout.observations;
    let mut observed = Vec::new();
    for (i, datum) in observations.data.iter().enumerate() {
        let mut error = observations.variance(i, point).sqrt() * normal(generator);
        if let Some(slots) = observations.outliers_of(i) {
            error *= slots.at(point).draw_factor(generator);
        }
        observed.push(datum.unscale(expected[i] + error));
    }
    observed
}

/// Puts new values in place of those of the indices, and of the catches that are observations.
fn with_observations(mut spec: Specification, layout: &Layout, observed: &[f64]) -> Specification {
    let mut observed = observed.iter().zip(&layout.observations.data);
    let of_indices = spec.indices.iter_mut().flat_map(|index| &mut index.observations);
    for (seen, (&value, _)) in of_indices.zip(&mut observed) {
        seen.value = value;
    }
    if let Model::Spict(spict) = &mut spec.model {
        let intervals =
            spict.catch.values.iter_mut().chain(spict.effort.iter_mut().flat_map(|effort| &mut effort.values));
        for (interval, (&value, _)) in intervals.zip(&mut observed) {
            interval.value = value;
        }
        spec.fleets[0].catch = spict.yearly_catch(spec.first_year, layout.spec.last_year());
    }
    for (&value, datum) in observed {
        for fleet in spec.fleets.iter_mut().filter(|fleet| fleet.name == datum.series) {
            fleet.catch[layout.grid.offset(datum.seen.year)] = value;
        }
    }
    spec
}
