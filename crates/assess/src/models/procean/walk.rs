//! A random walk of a logarithm from zero, with steps `N(-s²/2, s²)`, so that the quantity itself keeps its mean.

use shoal_lanes::Number;

use crate::layout::{Density, LatentBlock, LatentKind, Layout, Path, Point, Slot};

#[derive(Clone, Copy)]
pub(super) struct Walk {
    states: LatentBlock,
    pub sd: Slot,
}

impl Walk {
    pub fn new(sd: Slot, kind: LatentKind, steps: usize, layout: &mut Layout) -> Self {
        Self { states: layout.latents.add(kind, steps, Density::Walk { sd }), sd }
    }

    /// The state after one step, which is recorded in the path.
    #[inline(always)]
    pub fn next<N: Number>(self, layout: &Layout, step: usize, last: N, point: Point<N>, path: &mut Path<N>) -> N {
        let sd = point.values[self.sd];
        let expected = last - sd.square() * 0.5;
        let state = layout.latents.state(self.states, step, point.latents, expected, sd);
        path.record_latent(self.states.place(step), state, state - expected);
        state
    }
}
