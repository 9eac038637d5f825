//! Where a chain stands.

use crate::evaluation::{Batch, read_lane};
use crate::target::Layout;

/// One lane of an evaluated [`Batch`], whose fields these are.
pub(super) struct State {
    pub straightened: Vec<f64>,
    pub deviates: Vec<f64>,
    pub coordinates: Vec<f64>,
    pub record: Vec<f64>,
    pub ln_target: f64,
    pub ln_proposal: f64,
}

impl State {
    /// A state of zero density, so that any possible point is accepted from it.
    pub fn impossible(layout: &Layout) -> Self {
        Self {
            straightened: vec![0.0; layout.dimension()],
            deviates: vec![0.0; layout.deviates],
            coordinates: layout.coordinates.iter().map(|guess| guess.centre).collect(),
            record: vec![0.0; layout.record],
            ln_target: f64::NEG_INFINITY,
            ln_proposal: 0.0,
        }
    }

    pub fn move_to(&mut self, batch: &Batch, lane: usize) {
        read_lane(&batch.straightened, lane, &mut self.straightened);
        read_lane(&batch.deviates, lane, &mut self.deviates);
        read_lane(&batch.coordinates, lane, &mut self.coordinates);
        read_lane(&batch.record, lane, &mut self.record);
        self.ln_target = batch.ln_target[lane];
        self.ln_proposal = batch.ln_proposal[lane];
    }
}
