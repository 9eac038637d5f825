//! What a simulation knows, and an assessment of its data must find.

use crate::posterior::Trajectory;

/// The true values behind simulated data.
#[derive(Clone, Debug, Default)]
pub struct Truth {
    /// The variables, under the names that a run gives them.
    pub variables: Vec<(String, f64)>,
    /// The yearly values, likewise.
    pub trajectories: Vec<Trajectory<f64>>,
}

impl Truth {
    pub(super) fn new(values: &[(crate::layout::Label, f64)]) -> Self {
        let variables = values.iter().filter_map(|(label, value)| Some((label.variable()?.to_owned(), *value)));
        Self {
            variables: variables.collect(),
            trajectories: Trajectory::collect(values.iter().map(|(label, value)| (label, *value))),
        }
    }
}
