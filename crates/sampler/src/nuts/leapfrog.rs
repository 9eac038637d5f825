//! One step along a trajectory, which is halved as often as the density needs (WALNUTS; Bou-Rabee and others 2025).
//!
//! A step of length `h` is made as `2ᵏ` leapfrog steps, with the least `k` that keeps the change of energy within a
//! limit. The way back must choose the same `k`, or the chain would not be reversible. Where it would not, the
//! trajectory ends.

use super::lanes::{Lane, Point};

/// With this many halvings a step is 64 times as short, and costs as much as a long trajectory.
const MOST_HALVINGS: u32 = 6;

/// A point, on the move.
#[derive(Clone)]
pub(super) struct Phase {
    pub point: Point,
    pub momentum: Vec<f64>,
}

impl Phase {
    pub fn energy(&self) -> f64 {
        0.5 * self.momentum.iter().map(|p| p * p).sum::<f64>() - self.point.ln_density
    }

    pub fn reversed(&self) -> Self {
        Self { point: self.point.clone(), momentum: self.momentum.iter().map(|p| -p).collect() }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Stepper<'a> {
    pub lane: Lane<'a>,
    pub length: f64,
    /// A step that changes the energy by more than this is halved.
    pub largest_error: f64,
}

pub(super) struct Step {
    pub end: Phase,
    pub was_halved: bool,
}

/// Why a trajectory cannot go on.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Obstacle {
    /// Not even the shortest steps can follow the density.
    Divergence,
    /// The way back would take longer steps.
    Irreversible,
}

impl Stepper<'_> {
    pub async fn step(self, from: &Phase) -> Result<Step, Obstacle> {
        for halvings in 0..=MOST_HALVINGS {
            let Some(end) = self.try_step(from, halvings).await else { continue };
            for fewer in 0..halvings {
                if self.try_step(&end.reversed(), fewer).await.is_some() {
                    return Err(Obstacle::Irreversible);
                }
            }
            return Ok(Step { end, was_halved: halvings > 0 });
        }
        Err(Obstacle::Divergence)
    }

    /// `None` if it meets an impossible point, or changes the energy too much.
    async fn try_step(self, from: &Phase, halvings: u32) -> Option<Phase> {
        let parts = 1u32 << halvings;
        let length = self.length / f64::from(parts);
        let mut end = self.leapfrog(from, length).await?;
        for _ in 1..parts {
            end = self.leapfrog(&end, length).await?;
        }
        ((end.energy() - from.energy()).abs() <= self.largest_error).then_some(end)
    }

    async fn leapfrog(self, from: &Phase, length: f64) -> Option<Phase> {
        let half_way = moved(&from.momentum, 0.5 * length, &from.point.gradient);
        let point = self.lane.evaluate(moved(&from.point.position, length, &half_way)).await;
        let momentum = moved(&half_way, 0.5 * length, &point.gradient);
        point.ln_density.is_finite().then_some(Phase { point, momentum })
    }
}

/// `start + time × rate`.
pub(super) fn moved(start: &[f64], time: f64, rate: &[f64]) -> Vec<f64> {
    start.iter().zip(rate).map(|(start, rate)| start + time * rate).collect()
}
