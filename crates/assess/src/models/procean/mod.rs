//! PROCEAN (Maury and Chassot 2001): the continuous production model, driven by the effort of several fleets.
//!
//! ```text
//! dB/dt  = K(t) g(B / K(t)) - Σ F B - catch that has no effort
//! F      = q(t) × effort × exp(η - s²/2)        for each fleet, with robust errors η
//! catch  ~ lognormal around F × the year's mean B
//! ```
//!
//! `ln q` of each fleet and `ln K` may follow random walks. Depletion and reference points refer to the last year's K.

mod fleet;
mod walk;

use shoal_lanes::Number;
use shoal_model::{CurveKind, ReferencePoints, Step};

use super::dynamics::{Dynamics, YieldPoint};
use super::growth::{Growth, Resolved};
use crate::error::Invalid;
use crate::inputs::{Key, Specification};
use crate::layout::{LatentKind, Layout, Outputs, Parameter, Path, Point, Slot, zeros};
use crate::operating::{Pool, Population};
use crate::quantity::Quantity;
use fleet::{EffortFleet, FleetPath};
use walk::Walk;

#[derive(Clone)]
pub(crate) struct Procean {
    growth: Growth,
    initial_depletion: Slot,
    fleets: Vec<EffortFleet>,
    /// Each year's catch that has no effort. It is taken as known, at an even pace.
    removal: Vec<f64>,
    k_walk: Option<Walk>,
}

pub(crate) struct ProceanDetail<N> {
    /// Each year's `ln K`, less the last year's.
    ln_k_shift: Vec<N>,
    fleets: Vec<FleetPath<N>>,
}

impl<N> Default for ProceanDetail<N> {
    fn default() -> Self {
        Self { ln_k_shift: Vec::new(), fleets: Vec::new() }
    }
}

impl Procean {
    pub fn new(curve: CurveKind, layout: &mut Layout) -> Result<Self, Invalid> {
        let growth = Growth::new(curve, Step::Continuous, layout)?;
        let typical_values: Vec<f64> = layout.parameters.iter().map(Parameter::typical).collect();
        let typical_k = growth.resolve(&typical_values).k;

        let years = layout.grid.years();
        let mut removal = vec![0.0; years];
        for fleet in &layout.spec.fleets {
            let has_effort = |year: usize| fleet.effort.as_ref().is_some_and(|effort| effort.values[year] > 0.0);
            for year in (0..years).filter(|&year| !has_effort(year)) {
                removal[year] += fleet.catch[year];
            }
        }

        let numbers = 0..layout.spec.fleets.len();
        let fleets = numbers.filter_map(|number| EffortFleet::new(number, typical_k, layout)).collect();
        let k_walk_sd = layout.parameters.active(Key::KWalkSd);
        let k_walk = k_walk_sd.map(|sd| Walk::new(sd, LatentKind::CarryingCapacity, years - 1, layout));
        let initial_depletion = layout.parameters.required(Key::InitialDepletion)?;
        Ok(Self { growth, initial_depletion, fleets, removal, k_walk })
    }

    #[inline(always)]
    fn years(&self) -> usize {
        self.removal.len()
    }

    /// Runs the biomass through the years, as a share of the first year's K. Gives how far `ln K` has moved by the last.
    #[inline(always)]
    fn run<N: Number>(
        &self,
        layout: &Layout,
        point: Point<N>,
        stock: &Resolved<N>,
        path: &mut Path<N>,
        detail: &mut ProceanDetail<N>,
    ) -> N {
        let curve = &stock.production.curve;
        let mut ln_biomass = point.values[self.initial_depletion].ln();
        let mut k_drift = N::constant(0.0);
        for year in 0..self.years() {
            if let Some(walk) = self.k_walk.filter(|_| year > 0) {
                k_drift = walk.next(layout, year - 1, k_drift, point, path);
            }
            let k_ratio = if self.k_walk.is_some() { k_drift.exp() } else { N::constant(1.0) };

            let mut f = N::constant(0.0);
            for fleet in &detail.fleets {
                f += fleet.f[year];
            }
            let flow = if self.removal[year] > 0.0 {
                let removal = (stock.k * k_ratio).recip() * self.removal[year];
                let flow = curve.flow_with_removal(ln_biomass - k_drift, f, removal);
                f += removal / flow.mean;
                flow
            } else {
                curve.flow(ln_biomass - k_drift, f)
            };

            path.ln_depletion[year] = ln_biomass;
            path.harvest[year] = f;
            path.mean[year] = flow.mean * k_ratio;
            detail.ln_k_shift[year] = k_drift;
            ln_biomass = flow.ln_end + k_drift;
        }
        path.ln_depletion[self.years()] = ln_biomass;
        k_drift
    }
}

impl Dynamics for Procean {
    type Detail<N: Number> = ProceanDetail<N>;

    fn detail<N: Number>(&self) -> ProceanDetail<N> {
        ProceanDetail {
            ln_k_shift: zeros(self.years()),
            fleets: self.fleets.iter().map(|_| FleetPath::new(self.years())).collect(),
        }
    }

    #[inline(always)]
    fn evaluate<N: Number>(&self, layout: &Layout, point: Point<N>, path: &mut Path<N>, detail: &mut ProceanDetail<N>) {
        let stock = self.growth.resolve(point.values);
        for (fleet, own) in self.fleets.iter().zip(&mut detail.fleets) {
            fleet.fish(layout, point, path, own);
        }
        let k_drift = self.run(layout, point, &stock, path, detail);

        // From shares of the first year's K to shares of the last year's.
        path.ln_k = stock.k.ln() + k_drift;
        if self.k_walk.is_some() {
            let first_k_per_last = (-k_drift).exp();
            for year in 0..self.years() {
                path.mean[year] = path.mean[year] * first_k_per_last;
                path.ln_depletion[year] -= k_drift;
                detail.ln_k_shift[year] -= k_drift;
            }
            path.ln_depletion[self.years()] -= k_drift;
        }

        // A fleet's catch is its F times the year's mean biomass.
        self.growth.predict_biomass(layout, path);
        let catch_series = &layout.observations.series[layout.index_series().len()..];
        for (series, own) in catch_series.iter().zip(&detail.fleets) {
            for i in series.range.clone() {
                path.predicted[i] += own.f[layout.observations.data[i].step].ln();
            }
        }
    }

    #[inline(always)]
    fn reference_points<N: Number>(&self, values: &[N], _: &ProceanDetail<N>, _: usize) -> ReferencePoints<N> {
        self.growth.resolve(values).production.reference_points()
    }

    #[inline(always)]
    fn ln_k_shift<N: Number>(&self, detail: &ProceanDetail<N>, node: usize) -> Option<N> {
        self.k_walk.and(detail.ln_k_shift.get(node).copied())
    }

    #[inline(always)]
    fn describe_parameters<N: Number>(&self, values: &[N], outputs: &mut Outputs<N>) {
        self.growth.describe_parameters(values, outputs);
    }

    #[inline(always)]
    fn describe<N: Number>(
        &self,
        _: &[N],
        path: &Path<N>,
        detail: &mut ProceanDetail<N>,
        msy: &ReferencePoints<N>,
        outputs: &mut Outputs<N>,
    ) {
        Growth::describe_catch_at_umsy(path, msy, outputs);
        if self.k_walk.is_some() {
            outputs.variable(Quantity::CurrentK, path.ln_k.exp());
            for year in 0..self.years() {
                outputs.yearly(Quantity::K, year, (detail.ln_k_shift[year] + path.ln_k).exp());
            }
        }
        for (fleet, own) in self.fleets.iter().zip(&detail.fleets) {
            fleet.describe(own, outputs);
        }
    }

    fn yield_curve(&self, values: &[f64], _: &ProceanDetail<f64>) -> Vec<YieldPoint> {
        self.growth.yield_curve(values)
    }

    fn population(&self, values: &[f64], _: &Path<f64>, _: &ProceanDetail<f64>) -> Population {
        let k_walk_sd = self.k_walk.map_or(0.0, |walk| values[walk.sd]);
        Population::Pool(Pool::with_walking_k(self.growth.resolve(values).production, k_walk_sd))
    }

    #[inline(always)]
    fn growth(&self) -> Option<&Growth> {
        Some(&self.growth)
    }

    fn index_values_changed(&mut self, spec: &Specification) {
        self.growth.index_values_changed(spec);
    }
}
