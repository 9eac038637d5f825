//! Everything that is reported of one point: its variables, then its trajectories, then its fit to each observation.

use shoal_lanes::Number;

use super::{Evaluation, RegimePoints, System};
use crate::inputs::Key;
use crate::layout::{Label, Name, Outputs, Parameter};
use crate::models::{Current, Dynamics};
use crate::quantity::Quantity;

/// Labels do not depend on values, so any value will do for a parameter that is not fixed.
const STAND_IN_VALUE: f64 = 0.5;

impl<M: Dynamics> System<M> {
    /// The labels of [`describe`](Self::describe).
    pub fn labels(&self) -> Vec<Label> {
        let mut row: Vec<f64> = self.layout.parameters.fixed_values(STAND_IN_VALUE).collect();
        row.resize(self.layout.width(), 0.0);

        let mut outputs = Outputs::with_labels(self.layout.grid);
        self.describe(&row, &mut self.evaluation(), &mut outputs);
        outputs.labels.unwrap_or_default()
    }

    /// The quantities of one point, in the order of the labels.
    pub fn quantities<N: Number>(&self, row: &[N]) -> Vec<N> {
        let mut outputs = Outputs::new(self.layout.grid);
        self.describe(row, &mut self.evaluation(), &mut outputs);
        outputs.values
    }

    /// Runs the dynamics at a point, and lists its quantities in place of what `outputs` held.
    #[inline(always)]
    pub fn describe<N: Number>(&self, row: &[N], evaluation: &mut Evaluation<N, M>, outputs: &mut Outputs<N>) {
        N::outlined(
            #[inline(always)]
            || {
                let point = self.layout.split(row);
                let values = point.values;
                self.evaluate(point, evaluation);

                let now = self.current(evaluation);
                let current = self.regime_points(values, evaluation, now.node, &mut None);
                let k = evaluation.path.ln_k.exp();

                outputs.values.clear();
                self.describe_parameters(values, outputs);
                outputs.reference_points(&current.msy, k);
                describe_status(evaluation.path.ln_depletion[now.node], now.harvest_rate, &current, k, outputs);
                self.model.describe(values, &evaluation.path, &mut evaluation.detail, &current.msy, outputs);
                self.describe_years(values, evaluation, current, k, outputs);

                let path = &mut evaluation.path;
                self.layout.observations.fitted(values, &path.predicted, &mut path.fitted);
                for observation in 0..path.fitted.len() {
                    outputs.fitted(observation, path.fitted[observation]);
                }
            },
        );
    }

    /// Reports the parameters. One that several indices share is shown for each of them.
    #[inline(always)]
    pub fn describe_parameters<N: Number>(&self, values: &[N], outputs: &mut Outputs<N>) {
        self.model.describe_parameters(values, outputs);

        let indices = self.layout.index_series();
        for (slot, parameter) in self.layout.parameters.iter().enumerate() {
            let is_of_index = indices.iter().any(|series| series.q == Some(slot) || series.sd == Some(slot));
            if !is_of_index && !is_derived_anyway(parameter) {
                outputs.variable(parameter, values[slot]);
            }
        }

        for series in indices {
            if let Some(sd) = series.sd {
                outputs.variable_of_series(Quantity::IndexSd, &series.name, values[sd]);
            }
            if let Some(q) = series.q {
                outputs.variable_of_series(Quantity::Catchability, &series.name, values[q]);
            }
        }
    }

    #[inline(always)]
    fn current<N: Number>(&self, evaluation: &Evaluation<N, M>) -> Current<N> {
        if let Some(current) = self.model.current(&evaluation.detail) {
            return current;
        }
        let grid = self.layout.grid;
        let last_year = grid.years() - 1;
        Current {
            node: grid.start_of(last_year),
            harvest_rate: grid.mean_over_year(&evaluation.path.harvest, last_year),
        }
    }

    /// Each year's status, against the reference points that hold at its start. Biomass has one year more than fishing.
    #[inline(always)]
    fn describe_years<N: Number>(
        &self,
        values: &[N],
        evaluation: &Evaluation<N, M>,
        current: RegimePoints<N>,
        k: N,
        outputs: &mut Outputs<N>,
    ) {
        let grid = self.layout.grid;
        let mut last_points = Some(current);
        for offset in 0..=grid.years() {
            let node = grid.start_of(offset);
            let points = self.regime_points(values, evaluation, node, &mut last_points);
            let depletion = evaluation.path.ln_depletion[node].exp();
            let own_depletion =
                if let Some(ln) = self.ln_own_depletion(evaluation, node) { ln.exp() } else { depletion };

            outputs.yearly(Quantity::Biomass, offset, depletion * k);
            outputs.yearly(Quantity::Depletion, offset, own_depletion);
            outputs.yearly(Quantity::BOverBmsy, offset, depletion * points.per_bmsy);
            if offset < grid.years() {
                let harvest_rate = grid.mean_over_year(&evaluation.path.harvest, offset);
                outputs.yearly(Quantity::HarvestRate, offset, harvest_rate);
                outputs.yearly(Quantity::UOverUmsy, offset, harvest_rate * points.per_umsy);
            }
        }
    }
}

#[inline(always)]
fn describe_status<N: Number>(
    ln_depletion: N,
    harvest_rate: N,
    points: &RegimePoints<N>,
    k: N,
    outputs: &mut Outputs<N>,
) {
    let depletion = ln_depletion.exp();
    outputs.variable(Quantity::CurrentBiomass, depletion * k);
    outputs.variable(Quantity::CurrentHarvestRate, harvest_rate);
    outputs.variable(Quantity::Depletion, depletion);
    outputs.variable(Quantity::BOverBmsy, depletion * points.per_bmsy);
    outputs.variable(Quantity::UOverUmsy, harvest_rate * points.per_umsy);
}

/// Whether it is one of the ways to give the curve and K. All of those are reported, whichever were parameters.
#[inline(always)]
fn is_derived_anyway(parameter: &Parameter) -> bool {
    use Key::{BmsyK, K, M, Msy, MsyK, R, Umsy, VirginIndex};
    matches!(parameter.key(), Some(R | Umsy | MsyK | Msy | M | BmsyK | K | VirginIndex))
}

impl From<&Parameter> for Name {
    fn from(parameter: &Parameter) -> Self {
        Self { quantity: parameter.quantity, text: parameter.name.clone() }
    }
}
