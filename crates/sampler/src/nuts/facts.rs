//! The diagnostics of trajectories.

use serde::{Deserialize, Serialize};

use super::trajectory::Course;
use crate::statistics::{mean, variance};

/// How the trajectories of NUTS went, after warm-up.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct NutsFacts {
    /// Trajectories whose energy ran away.
    pub divergences: usize,
    /// Trajectories in all.
    pub trajectories: usize,
    /// The mean number of doublings of a trajectory.
    pub mean_tree_depth: f64,
    /// Trajectories that were cut off at the greatest depth.
    pub depth_limit_hits: usize,
    /// The least energy fraction of missing information over the chains (Betancourt 2016). Below 0.3 is poor.
    pub energy_fraction: f64,
    /// Gradients evaluated, with those of warm-up.
    pub gradients: usize,
}

/// What one walker counted.
#[derive(Default)]
pub(super) struct Tally {
    pub divergences: usize,
    pub total_depth: u64,
    pub depth_limit_hits: usize,
    /// One for each trajectory, in order.
    pub energies: Vec<f64>,
}

impl Tally {
    pub fn add(&mut self, course: &Course) {
        self.divergences += usize::from(course.diverged);
        self.total_depth += u64::from(course.doublings);
        self.depth_limit_hits += usize::from(course.was_cut_off);
        self.energies.push(course.energy);
    }

    /// `mean((E[i + 1] - E[i])²) / variance(E)`: how much of the range of energies one new momentum can cross.
    fn energy_fraction(&self) -> f64 {
        let squared_jumps: Vec<f64> = self.energies.windows(2).map(|pair| (pair[1] - pair[0]).powi(2)).collect();
        mean(&squared_jumps) / variance(&self.energies)
    }
}

impl NutsFacts {
    pub(super) fn of<'a>(chains: impl IntoIterator<Item = &'a Tally>, gradients: usize) -> Self {
        let mut facts = Self { energy_fraction: f64::MAX, gradients, ..Self::default() };
        let mut total_depth = 0;
        for chain in chains {
            facts.divergences += chain.divergences;
            facts.trajectories += chain.energies.len();
            facts.depth_limit_hits += chain.depth_limit_hits;
            facts.energy_fraction = facts.energy_fraction.min(chain.energy_fraction());
            total_depth += chain.total_depth;
        }

        facts.mean_tree_depth = total_depth as f64 / facts.trajectories as f64;
        facts
    }
}

#[test]
fn counts_are_summed_and_the_worst_energy_fraction_is_kept() {
    // The jumps have mean squares of 4 and 1, and the energies have variances of 4/3 and 1.
    let jumping = Tally { divergences: 1, total_depth: 9, energies: vec![0.0, 2.0, 0.0], ..Tally::default() };
    let drifting = Tally { divergences: 2, total_depth: 12, energies: vec![0.0, 1.0, 2.0], ..Tally::default() };

    let facts = NutsFacts::of(&[jumping, drifting], 0);

    assert_eq!(facts.divergences, 3);
    assert_eq!(facts.trajectories, 6);
    assert_eq!(facts.mean_tree_depth, 3.5);
    assert_eq!(facts.energy_fraction, 1.0);
}
