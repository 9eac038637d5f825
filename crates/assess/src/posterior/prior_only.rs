//! Draws from the priors alone, with no data and no dynamics.

use shoal_sampler::{Draws, Generator, Seed};

use super::Variable;

use crate::spec::{Assessment, Prior};
use crate::system::{Label, Sink, System};

impl System {
    /// One random value of each parameter. A flat prior has none, and gives NaN.
    pub(crate) fn draw_parameters(&self, generator: &mut Generator) -> Vec<f64> {
        let draw = |prior: Prior| match prior {
            Prior::Fixed(value) => value,
            Prior::On(distribution) => distribution.draw(generator),
            Prior::OnVariance(distribution) => distribution.draw(generator).sqrt(),
            Prior::Flat | Prior::Joint | Prior::JointMean => f64::NAN,
        };
        let mut values: Vec<f64> = self.parameters.iter().map(|parameter| parameter.prior).map(draw).collect();
        if let Some((density, [r, m])) = &self.joint {
            [values[*r], values[*m]] = density.draw(generator).map(f64::exp);
        }
        values
    }
}

/// Independent draws of each parameter that has a proper prior, and of the reference points that follow from them.
pub fn prior_draws(spec: &Assessment, chains: usize, per_chain: usize, seed: Seed) -> Vec<Variable> {
    let (system, mut generator) = (System::new(spec), seed.generator());
    let mut sink = Sink::new(&system);
    sink.labels = Some(Vec::new());
    let (mut labels, mut rows) = (None, Vec::new());
    for _ in 0..chains * per_chain {
        let values = system.draw_parameters(&mut generator);
        sink.values.clear();
        system.dynamics.describe_parameters(&values, &mut sink);
        system.describe_parameters(&values, &mut sink);
        if let Some(growth) = system.dynamics.growth() {
            let (curve, k) = growth.resolve(&values);
            sink.reference_points(&growth.step.reference_points(&curve), k);
        }
        labels = labels.or(sink.labels.take());
        rows.extend_from_slice(&sink.values);
    }
    let labels = labels.unwrap_or_default();
    let Some(draws) = Draws::from_rows(chains, per_chain, labels.len(), rows) else { return Vec::new() };
    let columns = labels.into_iter().enumerate().filter_map(|(index, label)| match label {
        Label::Variable(name) => {
            Some((name, draws.column(index))).filter(|column| column.1.iter().any(|x| !x.is_nan()))
        }
        _ => None,
    });
    Variable::summarise(columns.collect(), chains, per_chain)
}
