//! A layout and a model together: from a point to its path, its densities and its reported quantities.

mod priors;
mod quantities;
#[cfg(test)]
mod tests;

use shoal_lanes::Number;
use shoal_model::ReferencePoints;

use crate::error::{Infeasible, Invalid};
use crate::inputs::{Key, Specification};
use crate::layout::{Layout, Parameter, Path, Point};
use crate::models::{AnyModel, Dynamics};
use crate::operating::OperatingModel;
use priors::JointPrior;

#[derive(Clone)]
pub(crate) struct System<M = AnyModel> {
    pub layout: Layout,
    pub model: M,
    pub joint: Option<JointPrior>,
}

/// What a model has made of a point. It is made once and used for many points.
pub(crate) struct Evaluation<N: Number, M: Dynamics = AnyModel> {
    pub path: Path<N>,
    pub detail: M::Detail<N>,
}

impl System {
    pub fn new(spec: Specification) -> Result<Self, Invalid> {
        let mut layout = Layout::new(spec);
        let model = AnyModel::new(&mut layout)?;
        Ok(Self { joint: JointPrior::new(&layout), layout, model })
    }
}

impl<M: Dynamics> System<M> {
    /// Room for an evaluation.
    pub fn evaluation<N: Number>(&self) -> Evaluation<N, M> {
        Evaluation { path: self.layout.path(), detail: self.model.detail() }
    }

    /// Runs the dynamics, and predicts each observation but for its index's `q`.
    #[inline(always)]
    pub fn evaluate<N: Number>(&self, point: Point<N>, evaluation: &mut Evaluation<N, M>) {
        N::outlined(
            #[inline(always)]
            || {
                self.model.evaluate(&self.layout, point, &mut evaluation.path, &mut evaluation.detail);
                self.layout.observations.add_trends(point.values, &mut evaluation.path.predicted);
            },
        );
    }

    /// The same in new room, for a caller with one point.
    pub fn evaluated<N: Number>(&self, point: Point<N>) -> Evaluation<N, M> {
        let mut evaluation = self.evaluation();
        self.evaluate(point, &mut evaluation);
        evaluation
    }

    /// Those that hold at a node of the time grid.
    #[inline(always)]
    pub fn reference_points<N: Number>(
        &self,
        values: &[N],
        evaluation: &Evaluation<N, M>,
        node: usize,
    ) -> ReferencePoints<N> {
        N::outlined(
            #[inline(always)]
            || self.model.reference_points(values, &evaluation.detail, node),
        )
    }

    /// Equilibrium biomass and yield at one point, in the units of the catch.
    pub fn yield_curve(&self, row: &[f64]) -> Vec<(f64, f64)> {
        let point = self.layout.split(row);
        let evaluation = self.evaluated(point);
        let k = evaluation.path.ln_k.exp();
        let shares = self.model.yield_curve(point.values, &evaluation.detail);
        shares.into_iter().map(|share| (share.biomass * k, share.catch * k)).collect()
    }

    /// The stock of one point, at the start of the year after the last catch.
    pub fn operating_model(&self, row: &[f64], evaluation: &mut Evaluation<f64, M>) -> OperatingModel {
        let point = self.layout.split(row);
        self.evaluate(point, evaluation);

        let Evaluation { path, detail } = &*evaluation;
        let population = self.model.population(point.values, path, detail);
        let grid = self.layout.grid;
        let node = grid.start_of(grid.years());
        let msy = self.reference_points(point.values, evaluation, node);
        OperatingModel::new(population, path.ln_k.exp(), path.ln_depletion[node].exp(), msy)
    }

    /// The same system, reading every latent value as a standard deviate.
    pub fn simulating(&self) -> Self {
        let mut system = self.clone();
        for group in &mut system.layout.latents.groups {
            group.given = 0;
        }
        system
    }

    /// The path of some values of the parameters, with every error at zero.
    pub fn path_without_errors(&self, values: &[f64]) -> Path<f64> {
        let latents = vec![0.0; self.layout.latents.count];
        let point = Point { values, latents: &latents };
        if latents.is_empty() { self.evaluated(point).path } else { self.simulating().evaluated(point).path }
    }

    /// Why no point was possible: the first year whose catch even a hopeful stock cannot supply.
    pub fn infeasible(&self) -> Infeasible {
        let Layout { parameters, grid, .. } = &self.layout;
        let hopeful: Vec<f64> = parameters.iter().map(Parameter::hopeful).collect();
        let path = self.path_without_errors(&hopeful);
        let scale = parameters.scale().map_or(Key::K.name(), |slot| parameters[slot].config_key());

        let crashes_in = |offset: usize| !path.ln_depletion[grid.start_of(offset + 1)].is_finite();
        match (0..grid.years()).find(|&offset| crashes_in(offset)) {
            Some(offset) => Infeasible::new(
                format!("no stock that the priors allow can supply the catch of {}", grid.year(offset)),
                format!("widen `priors.{scale}` upwards, and check that it is in the units of the catch"),
            ),
            None => Infeasible::new(
                "the priors and the data leave no possible stock",
                format!("widen `priors.{scale}` and any bounded status prior"),
            ),
        }
    }
}

/// The reference points of one regime, with the reciprocals by which status is found.
#[derive(Clone, Copy)]
struct RegimePoints<N> {
    regime: usize,
    msy: ReferencePoints<N>,
    per_bmsy: N,
    per_umsy: N,
}

impl<M: Dynamics> System<M> {
    /// The reference points of a node. They can be dear, so the last ones serve again if their regime holds.
    #[inline(always)]
    fn regime_points<N: Number>(
        &self,
        values: &[N],
        evaluation: &Evaluation<N, M>,
        node: usize,
        last: &mut Option<RegimePoints<N>>,
    ) -> RegimePoints<N> {
        let regime = self.model.regime(node);
        if let Some(known) = *last
            && known.regime == regime
        {
            return known;
        }
        let msy = self.reference_points(values, evaluation, node);
        *last.insert(RegimePoints { regime, msy, per_bmsy: msy.bmsy_k.recip(), per_umsy: msy.umsy.recip() })
    }
}
