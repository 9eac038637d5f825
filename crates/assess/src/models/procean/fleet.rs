//! From a fleet's effort to its fishing mortality.

use shoal_lanes::Number;

use super::walk::Walk;
use crate::inputs::{Key, Shared};
use crate::layout::{Density, LatentBlock, LatentKind, Layout, Name, Outputs, Path, Point, Slot, zeros};
use crate::quantity::{Bounds, Quantity};

/// Where a catchability usually lies, as a multiple of catch per effort over K: the stock is between a third of K and a
/// little above it.
const USUAL_Q: Bounds = Bounds::new(0.7, 3.0);
/// Where a fleet's own yearly step or error of effort usually lies.
const USUAL_SD: Bounds = Bounds::new(0.04, 0.3);

#[derive(Clone)]
pub(super) struct EffortFleet {
    /// The names of its trajectories.
    q_name: Name,
    f_name: Name,
    /// Its catchability in its first year.
    q: Slot,
    effort: Vec<f64>,
    /// Its first year with effort, counted from 0.
    first_year: usize,
    q_walk: Option<Walk>,
    effort_errors: Option<EffortErrors>,
}

#[derive(Clone, Copy)]
struct EffortErrors {
    /// One standardised error for each year with effort.
    errors: LatentBlock,
    sd: Slot,
}

/// A fleet's yearly values.
pub(super) struct FleetPath<N> {
    ln_q: Vec<N>,
    pub f: Vec<N>,
}

impl<N: Number> FleetPath<N> {
    pub fn new(years: usize) -> Self {
        Self { ln_q: zeros(years), f: zeros(years) }
    }
}

impl EffortFleet {
    /// The fleet with this number, if it has effort.
    pub fn new(number: usize, typical_k: f64, layout: &mut Layout) -> Option<Self> {
        let fleet = layout.spec.fleets[number].clone();
        let effort = fleet.effort?;
        let years = layout.grid.years();
        let fished: Vec<usize> = (0..years).filter(|&year| effort.values[year] > 0.0).collect();
        let first_year = fished.first().copied().unwrap_or(0);

        // Its catchability is its own, so it takes a group number that no index has.
        let shared = Shared { group: usize::MAX - number, prior: effort.q };
        let catch: f64 = fished.iter().map(|&year| fleet.catch[year]).sum();
        let q_at_k = catch / effort.values.iter().sum::<f64>() / typical_k;
        let q = layout.parameters.share(Quantity::Catchability, &fleet.name, shared, USUAL_Q.times(q_at_k));

        let kind = LatentKind::Catchability { fleet: fleet.name.clone() };
        let mut sd_of = |key: Key| match effort.own_prior(key) {
            Some(prior) if prior.is_zero() => None,
            Some(prior) => {
                Some(layout.parameters.share(key.quantity(), &fleet.name, Shared { prior, ..shared }, USUAL_SD))
            }
            None => layout.parameters.active(key),
        };
        let q_walk_sd = sd_of(Key::QWalkSd);
        let effort_sd = sd_of(Key::EffortSd);

        let q_walk = q_walk_sd.map(|sd| Walk::new(sd, kind, years - first_year - 1, layout));
        let effort_errors = effort_sd.map(|sd| {
            let kind = LatentKind::EffortError { fleet: fleet.name.clone() };
            EffortErrors { errors: layout.latents.add(kind, fished.len(), Density::Robust), sd }
        });

        Some(Self {
            q_name: Name::of_series(Quantity::Catchability, &fleet.name),
            f_name: Name::of_series(Quantity::FishingMortality, &fleet.name),
            q,
            effort: effort.values,
            first_year,
            q_walk,
            effort_errors,
        })
    }

    /// `F = q(t) × effort × exp(η - s²/2)` in each year.
    #[inline(always)]
    pub fn fish<N: Number>(&self, layout: &Layout, point: Point<N>, path: &mut Path<N>, own: &mut FleetPath<N>) {
        let first_q = point.values[self.q];
        let mut q_drift = N::constant(0.0);
        let mut years_fished = 0;
        for (year, &effort) in self.effort.iter().enumerate() {
            if let Some(walk) = self.q_walk.filter(|_| year > self.first_year) {
                q_drift = walk.next(layout, year - self.first_year - 1, q_drift, point, path);
            }

            let mut ln_change = q_drift;
            if let Some(EffortErrors { errors, sd }) = self.effort_errors.filter(|_| effort > 0.0) {
                let place = errors.place(years_fished);
                let error = point.latents[place];
                path.record_latent(place, error, error);
                ln_change += point.values[sd] * (error - point.values[sd] * 0.5);
                years_fished += 1;
            }

            own.ln_q[year] = first_q.ln() + q_drift;
            own.f[year] = first_q * ln_change.exp() * effort;
        }
    }

    #[inline(always)]
    pub fn describe<N: Number>(&self, own: &FleetPath<N>, outputs: &mut Outputs<N>) {
        for year in self.first_year..self.effort.len() {
            outputs.yearly(&self.q_name, year, own.ln_q[year].exp());
            outputs.yearly(&self.f_name, year, own.f[year]);
        }
    }
}
