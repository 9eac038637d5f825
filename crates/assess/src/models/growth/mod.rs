//! What the models of one pool of biomass share: from whichever parameters the user chose to a curve and K.

mod curve;
mod scale;

use shoal_lanes::Number;
use shoal_model::{CurveKind, Production, ReferencePoints, Step};

use crate::error::Invalid;
use crate::inputs::{Key, Specification, Timing};
use crate::layout::{Layout, Outputs, Path};
use crate::quantity::{Bounds, Quantity};
use curve::CurveParameters;
use scale::Scale;

/// A yield curve has so many pieces, which is smooth in a plot.
const YIELD_CURVE_PIECES: u32 = 100;
/// It ends at this depletion, since zero has no logarithm.
const LEAST_PLOTTED_DEPLETION: f64 = 1e-9;

/// An equilibrium, in shares of K.
#[derive(Clone, Copy)]
pub(crate) struct YieldPoint {
    pub biomass: f64,
    pub catch: f64,
}

#[derive(Clone)]
pub(crate) struct Growth {
    pub step: Step,
    curve: CurveParameters,
    scale: Scale,
    /// Below this depletion, production falls away; 0 for never.
    limit: f64,
}

/// The stock that some values of the parameters describe.
#[derive(Clone, Copy)]
pub(crate) struct Resolved<N> {
    pub production: Production<N>,
    pub k: N,
}

impl Growth {
    pub fn new(kind: CurveKind, step: Step, layout: &mut Layout) -> Result<Self, Invalid> {
        let growth = Self {
            step,
            curve: CurveParameters::new(kind, &layout.parameters)?,
            scale: Scale::new(layout)?,
            limit: layout.spec.limit_depletion.unwrap_or(0.0),
        };
        if let Some(umsy) = layout.parameters.slot(Key::Umsy) {
            layout.parameters[umsy].confine(growth.bounds(Quantity::Umsy));
        }
        Ok(growth)
    }

    pub fn index_values_changed(&mut self, spec: &Specification) {
        self.scale.index_values_changed(spec);
    }

    #[inline(always)]
    pub fn resolve<N: Number>(&self, values: &[N]) -> Resolved<N> {
        N::outlined(
            #[inline(always)]
            || {
                let production = Production::new(self.curve.curve(values, self.step).with_limit(self.limit), self.step);
                Resolved { production, k: self.scale.k(values, &production) }
            },
        )
    }

    /// Under catch-first the harvest rate is the share of the biomass that is taken before it grows.
    pub fn bounds(&self, quantity: Quantity) -> Bounds {
        let is_harvest_rate = matches!(quantity, Quantity::Umsy | Quantity::HarvestRate | Quantity::CurrentHarvestRate);
        if is_harvest_rate && self.step == Step::CatchFirst { Bounds::SHARE } else { quantity.bounds() }
    }

    /// Predicts every observation from the path's biomass. Between two nodes, its logarithm is a straight line.
    #[inline(always)]
    pub fn predict_biomass<N: Number>(&self, layout: &Layout, path: &mut Path<N>) {
        let x = &path.ln_depletion;
        for (i, datum) in layout.observations.data.iter().enumerate() {
            let t = datum.step;
            let ln_depletion = match datum.timing {
                Timing::At(0.0) => x[t],
                Timing::At(fraction) => x[t] * (1.0 - fraction) + x[t + 1] * fraction,
                Timing::Mean => self.step.mean_depletion(path.mean[t], x[t + 1]).ln(),
            };
            path.predicted[i] = path.ln_k + ln_depletion;
        }
    }

    #[inline(always)]
    pub fn describe_parameters<N: Number>(&self, values: &[N], outputs: &mut Outputs<N>) {
        let Resolved { production, k } = self.resolve(values);
        outputs.variable(Quantity::R, production.curve.growth_rate());
        outputs.variable(Quantity::K, k);
        if let Some(m) = production.curve.shape() {
            outputs.variable(Quantity::M, m);
        } else if let Some(m) = self.curve.own_m() {
            outputs.variable(Quantity::M, values[m]);
        }
        if let Some(q) = self.scale.catchability() {
            outputs.variable(Quantity::VirginIndex, k * values[q]);
        }
    }

    /// Reports what Umsy would have taken from the biomass at the start of the last year.
    #[inline(always)]
    pub fn describe_catch_at_umsy<N: Number>(path: &Path<N>, msy: &ReferencePoints<N>, outputs: &mut Outputs<N>) {
        let ln_biomass = path.ln_depletion[path.harvest.len() - 1] + path.ln_k;
        outputs.variable(Quantity::CatchAtUmsy, msy.umsy * ln_biomass.exp());
    }

    pub fn yield_curve(&self, values: &[f64]) -> Vec<YieldPoint> {
        let curve = self.curve.curve(values, self.step).with_limit(self.limit);
        let equilibrium = |piece: u32| {
            let depletion = (f64::from(piece) / f64::from(YIELD_CURVE_PIECES)).max(LEAST_PLOTTED_DEPLETION);
            let catch = depletion * curve.per_capita(depletion, depletion.ln());
            // Under catch-first the curve sees what is left after the catch.
            let biomass = if self.step == Step::CatchFirst { depletion + catch } else { depletion };
            YieldPoint { biomass, catch }
        };
        (0..=YIELD_CURVE_PIECES).rev().map(equilibrium).collect()
    }
}
