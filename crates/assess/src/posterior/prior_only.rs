//! Draws from the priors alone, with no data and no dynamics.

use shoal_sampler::{Draws, Seed};

use super::summaries::Variable;
use crate::assessment::Assessment;
use crate::layout::Outputs;
use crate::models::Dynamics;

/// Independent draws of each parameter that has a proper prior, and of the reference points that follow from them.
pub fn prior_draws(spec: &Assessment, chains: usize, per_chain: usize, seed: Seed) -> Vec<Variable> {
    let system = spec.system();
    let mut generator = seed.generator();
    let mut outputs = Outputs::with_labels(system.layout.grid);
    let mut labels = Vec::new();

    // The rows follow each other in one list.
    for _ in 0..chains * per_chain {
        let values = system.draw_parameters(&mut generator);
        system.describe_parameters(&values, &mut outputs);
        if let Some(growth) = system.model.growth() {
            let stock = growth.resolve(&values);
            outputs.reference_points(&stock.production.reference_points(), stock.k);
        }
        // Those of the first row serve for all.
        if let Some(first) = outputs.labels.take() {
            labels = first;
        }
    }
    let Some(draws) = Draws::from_rows(chains, per_chain, labels.len(), outputs.values) else { return Vec::new() };

    // What rests on a flat prior has no draws.
    let mut columns = Vec::new();
    for (at, label) in labels.iter().enumerate() {
        let column = draws.column(at);
        if let Some(name) = label.variable().filter(|_| column.iter().any(|value| !value.is_nan())) {
            columns.push((name.to_owned(), column));
        }
    }
    Variable::summarise(columns, chains, per_chain)
}
