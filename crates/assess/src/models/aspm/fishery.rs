//! The ASPM's data, arranged by year: who fishes which ages, and which ages each index sees.

use shoal_model::age::{Gear, Weights};

use crate::inputs::{AgeStructure, Specification, Timing};
use crate::layout::Layout;

/// One year's fishing. Fleets with the same selectivity fish as one *gear*, which leaves fewer mortalities to solve for.
#[derive(Clone)]
pub(super) struct FishingYear {
    pub gear: Gear,
    pub weights: Weights,
    /// The catch of each gear.
    pub catch: Vec<f64>,
    /// For each fleet that fishes in this year, its part in its gear.
    pub fleets: Vec<Option<FleetShare>>,
}

#[derive(Clone, Copy)]
pub(super) struct FleetShare {
    pub gear: usize,
    /// The fleet's greatest mortality at age, for each unit of its gear's F.
    pub of_f: f64,
}

impl FishingYear {
    /// The fishing of a year that is counted from 0.
    pub fn new(spec: &Specification, biology: &AgeStructure, year: usize) -> Self {
        let mut selectivities: Vec<&[f64]> = Vec::new();
        let mut catch = Vec::new();
        let mut gear_of_fleet = Vec::new();
        for fleet in &spec.fleets {
            if fleet.catch[year] <= 0.0 {
                gear_of_fleet.push(None);
                continue;
            }
            let selectivity = fleet.selectivity.in_year(spec.first_year + year as i32);
            let gear = selectivities.iter().position(|&known| known == selectivity).unwrap_or(selectivities.len());
            if gear == selectivities.len() {
                selectivities.push(selectivity);
                catch.push(0.0);
            }
            catch[gear] += fleet.catch[year];
            gear_of_fleet.push(Some(gear));
        }

        let mut fleets = Vec::new();
        for (fleet, gear) in spec.fleets.iter().zip(gear_of_fleet) {
            fleets.push(gear.map(|gear| {
                let greatest = selectivities[gear].iter().copied().fold(0.0, f64::max);
                FleetShare { gear, of_f: fleet.catch[year] * greatest / catch[gear] }
            }));
        }
        let weights = biology.weights_in(spec.first_year + year as i32);
        Self { gear: Gear::new(&selectivities, &weights), weights, catch, fleets }
    }
}

/// One observation of an index, as a weighted sum over the ages.
#[derive(Clone)]
pub(super) struct ObservationAtAge {
    /// Its place among all observations.
    pub place: usize,
    pub timing: Timing,
    /// What one fish of each age adds: its selectivity, times its weight unless the index counts fish.
    pub per_fish: Vec<f64>,
}

impl ObservationAtAge {
    /// The observations of each year, and of the year after the last.
    pub fn by_year(layout: &Layout, biology: &AgeStructure) -> Vec<Vec<Self>> {
        let mut by_year = vec![Vec::new(); layout.grid.years() + 1];
        for (index, series) in layout.spec.indices.iter().zip(layout.index_series()) {
            for place in series.range.clone() {
                let datum = &layout.observations.data[place];
                let mut per_fish = index.selectivity.in_year(datum.seen.year).to_vec();
                if !index.numbers {
                    let weights = biology.weights_in(datum.seen.year);
                    let weights = if datum.timing == Timing::At(0.0) { &weights.start } else { &weights.mid };
                    for (share, weight) in per_fish.iter_mut().zip(weights) {
                        *share *= weight;
                    }
                }
                by_year[datum.step].push(Self { place, timing: datum.timing, per_fish });
            }
        }
        by_year
    }
}
