//! Operating models: made-up data, with the truth behind them.

mod fishery;

use shoal_model::likelihood::{OUTLIER_CHANCE, OUTLIER_SPREAD};
use shoal_sampler::{Seed, normal, uniform};

use crate::Infeasible;
use crate::posterior::Trajectory;
use crate::spec::{Assessment, Prior};
use crate::system::{Label, Law, System};
pub use fishery::{Fishery, FisheryData, SimulatedFleet, SimulatedIndex};

/// How many stocks are tried before it is concluded that none survives.
const ATTEMPTS: usize = 100_000;

/// The true values behind simulated data.
#[derive(Clone, Debug, Default)]
pub struct Truth {
    /// The variables, under the names that a run gives them.
    pub variables: Vec<(String, f64)>,
    /// The trajectories.
    pub trajectories: Vec<Trajectory<f64>>,
}

/// Draws a stock from the priors of `world`, and gives `template` new observations of it at the same times.
///
/// The two differ only in their priors. A stock that cannot supply the catches has zero density in the model that is
/// fitted, so the whole draw is made again: parameters and errors alike. A flat catchability takes a typical value,
/// on which no other posterior depends.
pub fn from_model(world: &Assessment, template: &Assessment, seed: Seed) -> Result<(Assessment, Truth), Infeasible> {
    let (system, mut generator) = (System::new(world).simulating(), seed.generator());
    let refuse = |problem: String, remedy: &str| Err(Infeasible { problem, remedy: remedy.to_owned() });
    let collapsed = &system.observations.collapsed;
    if let Some((_, flat)) =
        system.parameters.iter().enumerate().find(|(slot, p)| p.prior == Prior::Flat && !collapsed.contains(slot))
    {
        return refuse(
            format!("{} has no true value to simulate from", flat.name),
            "give it a number or a distribution",
        );
    }
    if !world.status.is_empty() {
        return refuse("a stock cannot be simulated from priors on status".to_owned(), "remove `[[priors.status]]`");
    }
    let (labels, data) = (system.labels(), &system.observations.data);
    for _ in 0..ATTEMPTS {
        let mut point = system.draw_parameters(&mut generator);
        collapsed.iter().for_each(|&q| point[q] = system.parameters[q].typical());
        for group in &system.latents.groups {
            point.extend(group.range.clone().map(|_| match group.law {
                Law::Robust if uniform(&mut generator) < OUTLIER_CHANCE => OUTLIER_SPREAD * normal(&mut generator),
                Law::Standard(weight) => normal(&mut generator) / weight.sqrt(),
                _ => normal(&mut generator),
            }));
        }
        let quantities = system.quantities(&point);
        let fitted = quantities[labels.len() - data.len()..].iter().enumerate();
        let observe = |(i, y): (usize, &f64)| {
            data[i].unscale(y + system.observations.variance(i, &point).sqrt() * normal(&mut generator))
        };
        let observed: Vec<f64> = fitted.map(observe).collect();
        let alive = |(label, value): (&Label, &f64)| {
            !matches!(label, Label::Yearly(name, _) if name == "B") || value.is_normal() && *value > 0.0
        };
        if !labels.iter().zip(&quantities).all(alive) || !observed.iter().all(|value| value.is_normal() && *value > 0.0)
        {
            continue;
        }
        let (mut spec, mut observed) = (template.clone(), observed.into_iter().zip(data));
        for (seen, (value, _)) in spec.indices.iter_mut().flat_map(|index| &mut index.observations).zip(&mut observed) {
            seen.value = value;
        }
        for (value, datum) in observed {
            spec.fleets
                .iter_mut()
                .filter(|fleet| fleet.name == datum.series)
                .for_each(|fleet| fleet.catch[datum.step] = value);
        }
        let named = |(label, &value): (&Label, &f64)| {
            if let Label::Variable(name) = label { Some((name.clone(), value)) } else { None }
        };
        let variables = labels.iter().zip(&quantities).filter_map(named).collect();
        return Ok((spec, Truth { variables, trajectories: Trajectory::collect(labels.iter().zip(quantities)) }));
    }
    Err(system.infeasible())
}
