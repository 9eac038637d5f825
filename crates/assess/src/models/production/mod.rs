//! The state-space production model (Meyer and Millar 1999).
//!
//! With `P` the depletion at the start of a year, and `step` a year of growth and catch:
//!
//! ```text
//! ln P(1)     ~ N(ln P₀, σ²)
//! ln P(t + 1) ~ N(ln step(P(t), C(t) / K), σ²)
//! C(t)        = reported catch × exp(s(t) e(t)),   e(t) ~ N(0, 1)
//! ```
//!
//! The latent values are the catch errors `e`, then the states `ln P`. Either error may be switched off.
//!
//! JABBA's further parts are each off unless asked for: a floor under the step (`transition`), one-sided catch errors
//! (`catch_error`), other process errors (`process_error`) and series that do not see biomass (`auxiliary`).

mod auxiliary;
mod catch_error;
mod guide;
mod process_error;
mod transition;

use shoal_lanes::Number;
use shoal_model::{CurveKind, ReferencePoints, Step};
use shoal_sampler::Input;

use super::dynamics::{Dynamics, FirstState, YieldPoint};
use super::growth::Growth;
use crate::error::Invalid;
use crate::inputs::Specification;
use crate::layout::{Layout, Outputs, Path, Point};
use crate::operating::{Pool, Population};
use crate::quantity::{Bounds, Quantity};
use guide::Guide;
use transition::{StoredErrors, Transition};

#[derive(Clone)]
pub(crate) struct Production {
    transition: Transition,
}

impl Production {
    pub fn new(curve: CurveKind, step: Step, layout: &mut Layout) -> Result<Self, Invalid> {
        let growth = Growth::new(curve, step, layout)?;
        Ok(Self { transition: Transition::new(growth, layout)? })
    }
}

/// The guide is made when it is first used, since only samplers need one.
pub(crate) struct ProductionDetail<N: Number> {
    guide: Option<Guide<N>>,
}

impl<N: Number> Default for ProductionDetail<N> {
    fn default() -> Self {
        Self { guide: None }
    }
}

impl Dynamics for Production {
    type Detail<N: Number> = ProductionDetail<N>;

    fn detail<N: Number>(&self) -> ProductionDetail<N> {
        ProductionDetail::default()
    }

    #[inline(always)]
    fn evaluate<N: Number>(&self, layout: &Layout, point: Point<N>, path: &mut Path<N>, _: &mut ProductionDetail<N>) {
        let transition = &self.transition;
        let mut errors = StoredErrors { transition, layout, point };
        transition.run(layout, point.values, &transition.growth.resolve(point.values), &mut errors, path);
    }

    #[inline(always)]
    fn reference_points<N: Number>(&self, values: &[N], _: &ProductionDetail<N>, _: usize) -> ReferencePoints<N> {
        self.transition.growth.resolve(values).production.reference_points()
    }

    #[inline(always)]
    fn describe_parameters<N: Number>(&self, values: &[N], outputs: &mut Outputs<N>) {
        self.transition.growth.describe_parameters(values, outputs);
    }

    #[inline(always)]
    fn describe<N: Number>(
        &self,
        values: &[N],
        path: &Path<N>,
        _: &mut ProductionDetail<N>,
        msy: &ReferencePoints<N>,
        outputs: &mut Outputs<N>,
    ) {
        Growth::describe_catch_at_umsy(path, msy, outputs);
        if let Some(errors) = &self.transition.catch_errors {
            for (year, &reported) in self.transition.catch.iter().enumerate() {
                let error = errors.standardised(path.latents[errors.errors.place(year)]) * errors.sdlog(year, values);
                outputs.yearly(Quantity::TrueCatch, year, error.exp() * reported);
            }
        }

        let Some(process) = &self.transition.process else { return };
        let noise = process.noise(values);
        let mut deviation = N::constant(0.0);
        for year in 1..=self.transition.years() {
            deviation = noise.deviation(year, path.innovations[process.states.place(year)], deviation);
            outputs.yearly(Quantity::ProcessDeviation, year, deviation);
        }
    }

    fn bounds(&self, quantity: Quantity) -> Bounds {
        self.transition.growth.bounds(quantity)
    }

    fn yield_curve(&self, values: &[f64], _: &ProductionDetail<f64>) -> Vec<YieldPoint> {
        self.transition.growth.yield_curve(values)
    }

    fn population(&self, values: &[f64], path: &Path<f64>, _: &ProductionDetail<f64>) -> Population {
        let transition = &self.transition;
        let noise = transition.noise(values);
        let mut pool = Pool::with_process_error(transition.growth.resolve(values).production, noise.sd);
        pool.crash_floor = transition.crash_floor;

        if let Some(process) = &transition.process
            && let Some(rho) = process.rho
        {
            let mut last_deviation = 0.0;
            for year in 1..=transition.years() {
                last_deviation = noise.deviation(year, path.innovations[process.states.place(year)], last_deviation);
            }
            pool.correlate(values[rho], last_deviation);
        }
        Population::Pool(pool)
    }

    #[inline(always)]
    fn growth(&self) -> Option<&Growth> {
        Some(&self.transition.growth)
    }

    fn index_values_changed(&mut self, spec: &Specification) {
        self.transition.growth.index_values_changed(spec);
    }

    fn first_state(&self) -> Option<FirstState> {
        let process = self.transition.process.as_ref()?;
        Some(FirstState { initial_depletion: self.transition.initial_depletion, place: process.states.place(0) })
    }

    /// With no process error, a catch error is felt in all later years.
    fn latent_reach(&self, layout: &Layout) -> Option<usize> {
        let of_dynamics = 1 + usize::from(self.transition.process.as_ref()?.rho.is_some());
        let lags = layout.observations.series.iter().map(|series| series.lag);
        Some(lags.fold(of_dynamics, usize::max))
    }

    fn proposes_latents(&self) -> bool {
        self.transition.process.is_some() || self.transition.catch_errors.is_some()
    }

    #[inline(always)]
    fn propose_latents<N: Number>(
        &self,
        layout: &Layout,
        input: Input<N>,
        values: &mut [N],
        path: &mut Path<N>,
        detail: &mut ProductionDetail<N>,
    ) -> N {
        let guide = detail.guide.get_or_insert_with(|| Guide::new(layout, &self.transition));
        guide.draw(layout, &self.transition, input, values, path)
    }
}
