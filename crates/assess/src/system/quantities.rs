//! Everything that is reported of one point, as a flat list with labels.

use shoal_lanes::Number;
use shoal_model::ReferencePoints;

use super::System;
use crate::dynamics::Path;
use crate::spec::{Key, Prior};

/// What a reported quantity is.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Label {
    /// A parameter or a derived quantity.
    Variable(String),
    /// One year of a trajectory.
    Yearly(String, i32),
    /// The expected value of the observation with this number, on the scale of its error.
    Fitted(usize),
}

/// Collects quantities, and on request their labels, so that the two cannot fall out of step.
pub(crate) struct Sink<N> {
    pub values: Vec<N>,
    pub labels: Option<Vec<Label>>,
    first_year: i32,
}

impl<N: Number> Sink<N> {
    pub fn new(system: &System) -> Self {
        Self { values: Vec::new(), labels: None, first_year: system.spec.first_year }
    }

    #[inline(always)]
    fn put(&mut self, value: N, label: impl FnOnce() -> Label) {
        self.values.push(value);
        if let Some(labels) = &mut self.labels {
            labels.push(label());
        }
    }

    #[inline(always)]
    pub fn variable(&mut self, name: &str, value: N) {
        self.put(value, || Label::Variable(name.to_owned()));
    }

    #[inline(always)]
    pub fn reference_points(&mut self, msy: &ReferencePoints<N>, k: N) {
        self.variable("MSY", msy.msy_k * k);
        self.variable("Bmsy", msy.bmsy_k * k);
        self.variable("Umsy", msy.umsy);
        self.variable("Bmsy_K", msy.bmsy_k);
        self.variable("MSY_K", msy.msy_k);
    }

    /// The value of a trajectory, `step` years after the first.
    #[inline(always)]
    pub fn yearly(&mut self, name: &str, step: usize, value: N) {
        let year = self.first_year + step as i32;
        self.put(value, || Label::Yearly(name.to_owned(), year));
    }
}

impl System {
    /// The labels of [`describe`](Self::describe). The variables come first.
    pub fn labels(&self) -> Vec<Label> {
        let values: Vec<f64> = self.parameters.iter().map(|parameter| parameter.prior).map(stand_in).collect();
        let mut sink = Sink { labels: Some(Vec::new()), ..Sink::new(self) };
        self.describe(&[values, vec![0.0; self.latents.count]].concat(), &mut self.path(), &mut sink);
        sink.labels.unwrap_or_default()
    }

    /// Runs the dynamics at a point, and lists its quantities.
    #[inline(always)]
    pub fn describe<N: Number>(&self, point: &[N], path: &mut Path<N>, sink: &mut Sink<N>) {
        N::outlined(
            #[inline(always)]
            || {
                let (values, latents) = point.split_at(self.parameters.len());
                self.evaluate(values, latents, path);
                let (msy, k, last) = (self.reference_points(values, path), path.ln_k.exp(), self.spec.years() - 1);
                let (per_bmsy, per_umsy) = (msy.bmsy_k.recip(), msy.umsy.recip());
                sink.values.clear();
                self.dynamics.describe_parameters(values, sink);
                self.describe_parameters(values, sink);
                let depletion = path.ln_depletion[last].exp();
                sink.reference_points(&msy, k);
                sink.variable("B_current", depletion * k);
                sink.variable("U_current", path.harvest[last]);
                sink.variable("B_K", depletion);
                sink.variable("B_Bmsy", depletion * per_bmsy);
                sink.variable("U_Umsy", path.harvest[last] * per_umsy);
                self.dynamics.describe(values, path, &msy, sink);
                for step in 0..=last + 1 {
                    let depletion = path.ln_depletion[step].exp();
                    sink.yearly("B", step, depletion * k);
                    let own =
                        if let Some(ln) = self.dynamics.ln_own_depletion(path, step) { ln.exp() } else { depletion };
                    sink.yearly("B_K", step, own);
                    sink.yearly("B_Bmsy", step, depletion * per_bmsy);
                    if step <= last {
                        sink.yearly("U", step, path.harvest[step]);
                        sink.yearly("U_Umsy", step, path.harvest[step] * per_umsy);
                    }
                }
                self.observations.fitted(values, &path.predicted, &mut path.fitted);
                for datum in 0..path.fitted.len() {
                    sink.put(path.fitted[datum], || Label::Fitted(datum));
                }
            },
        );
    }

    /// The parameters that neither the dynamics nor the reference points report. Each series that shares one shows it.
    #[inline(always)]
    pub fn describe_parameters<N: Number>(&self, values: &[N], sink: &mut Sink<N>) {
        use Key::{BmsyK, K, M, Msy, MsyK, R, Umsy, VirginIndex};
        let indices = &self.observations.series[..self.spec.indices.len()];
        for (slot, parameter) in self.parameters.iter().enumerate() {
            let of_index =
                parameter.key.is_none() && indices.iter().any(|series| [series.q, series.sd].contains(&Some(slot)));
            if !of_index && !matches!(parameter.key, Some(R | Umsy | MsyK | Msy | M | BmsyK | K | VirginIndex)) {
                sink.variable(&parameter.name, values[slot]);
            }
        }
        for series in indices {
            for (kind, slot) in [("index_sd", series.sd), ("q", series.q)] {
                if let Some(slot) = slot {
                    sink.put(values[slot], || Label::Variable(format!("{kind}[{}]", series.name)));
                }
            }
        }
    }
}

fn stand_in(prior: Prior) -> f64 {
    if let Prior::Fixed(value) = prior { value } else { 0.5 }
}
