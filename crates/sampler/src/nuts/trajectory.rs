//! One trajectory, and the choice of a point on it.
//!
//! The trajectory is doubled, forwards or backwards at random, until it turns. A doubling that turns within itself, or
//! meets an obstacle, is dropped whole: from its points, the rest would never have been reached.
//!
//! With `ρ` the sum of a stretch's momenta, it has turned when `ρ · p ≤ 0` for the momentum `p` at either end.

use rand::RngExt;

use super::lanes::Point;
use super::leapfrog::{Obstacle, Phase, Stepper, moved};
use crate::seed::{Generator, normal, uniform};

/// How trajectories are made.
pub(super) struct Trajectory<'a> {
    pub stepper: Stepper<'a>,
    pub most_doublings: u32,
    pub generator: &'a mut Generator,
}

/// What became of one.
#[derive(Default)]
pub(super) struct Course {
    pub doublings: u32,
    pub diverged: bool,
    pub was_cut_off: bool,
    /// At its start.
    pub energy: f64,
    steps: f64,
    /// For each step that was not halved, the chance that a Metropolis test would accept it.
    sum_of_chances: f64,
}

impl Course {
    /// What the length of the steps is adapted to.
    pub fn acceptance(&self) -> f64 {
        self.sum_of_chances / self.steps
    }
}

/// Consecutive points of a trajectory, whose number is a power of two.
struct Stretch {
    doublings: u32,
    first_momentum: Vec<f64>,
    last_momentum: Vec<f64>,
    sum_of_momenta: Vec<f64>,
    /// Of the sum of its points' densities, over that of the trajectory's start.
    ln_weight: f64,
    chosen: Point,
}

impl Stretch {
    fn of_one(phase: &Phase, ln_weight: f64) -> Self {
        Self {
            doublings: 0,
            first_momentum: phase.momentum.clone(),
            last_momentum: phase.momentum.clone(),
            sum_of_momenta: phase.momentum.clone(),
            ln_weight,
            chosen: phase.point.clone(),
        }
    }

    fn reverse(&mut self) {
        std::mem::swap(&mut self.first_momentum, &mut self.last_momentum);
        for momentum in [&mut self.first_momentum, &mut self.last_momentum, &mut self.sum_of_momenta] {
            momentum.iter_mut().for_each(|p| *p = -*p);
        }
    }

    fn ln_weight_with(&self, other: &Self) -> f64 {
        self.ln_weight.max(other.ln_weight) + (-(self.ln_weight - other.ln_weight).abs()).exp().ln_1p()
    }

    fn join(self, later: Self, chooses_later: bool) -> Self {
        Self {
            doublings: self.doublings + 1,
            ln_weight: self.ln_weight_with(&later),
            sum_of_momenta: moved(&self.sum_of_momenta, 1.0, &later.sum_of_momenta),
            first_momentum: self.first_momentum,
            last_momentum: later.last_momentum,
            chosen: if chooses_later { later.chosen } else { self.chosen },
        }
    }
}

impl Trajectory<'_> {
    /// Gives the next point of the chain.
    pub async fn follow(mut self, start: Point) -> (Point, Course) {
        let momentum = start.position.iter().map(|_| normal(self.generator)).collect();
        let mut front = Phase { point: start, momentum };
        // The momentum at each end points outwards.
        let mut back = front.reversed();
        let mut whole = Stretch::of_one(&front, 0.0);
        let mut course = Course { energy: front.energy(), ..Course::default() };

        loop {
            if whole.doublings == self.most_doublings {
                course.was_cut_off = true;
                break;
            }
            if self.generator.random() {
                std::mem::swap(&mut front, &mut back);
                whole.reverse();
            }
            let Some(added) = self.extend(&mut front, whole.doublings, &mut course).await else {
                break;
            };

            // The new half is favoured, since it lies further from the start.
            let chooses_added = uniform(self.generator).ln() < added.ln_weight - whole.ln_weight;
            let has_turned = turns(&whole, &added);
            whole = whole.join(added, chooses_added);
            if has_turned {
                break;
            }
        }
        course.doublings = whole.doublings;
        (whole.chosen, course)
    }

    /// Moves `front` on by `2^doublings` steps. `None` if any stretch of them turns, or meets an obstacle.
    async fn extend(&mut self, front: &mut Phase, doublings: u32, course: &mut Course) -> Option<Stretch> {
        // Stretches wait here until the next one of their own length is whole.
        let mut waiting: Vec<Stretch> = Vec::new();
        for _ in 0..1u32 << doublings {
            course.steps += 1.0;
            let step = self.stepper.step(front).await;
            course.diverged |= matches!(step, Err(Obstacle::Divergence));
            let step = step.ok()?;

            *front = step.end;
            let mut latest = Stretch::of_one(front, course.energy - front.energy());
            if !step.was_halved {
                course.sum_of_chances += latest.ln_weight.exp().min(1.0);
            }

            while let Some(earlier) = waiting.pop_if(|earlier| earlier.doublings == latest.doublings) {
                if turns(&earlier, &latest) {
                    return None;
                }
                let chooses_latest = uniform(self.generator).ln() < latest.ln_weight - earlier.ln_weight_with(&latest);
                latest = earlier.join(latest, chooses_latest);
            }
            waiting.push(latest);
        }
        waiting.pop()
    }
}

/// Whether two neighbouring stretches turn: together, or either with the nearest point of the other. The last two catch a
/// turn that falls just between them, as in Stan.
fn turns(earlier: &Stretch, later: &Stretch) -> bool {
    let turns_within = |these: &[f64], those: &[f64], ends: [&[f64]; 2]| {
        let sum = moved(these, 1.0, those);
        ends.into_iter().any(|end| sum.iter().zip(end).map(|(total, p)| total * p).sum::<f64>() <= 0.0)
    };

    let Stretch { first_momentum: first, last_momentum: before_seam, sum_of_momenta: of_earlier, .. } = earlier;
    let Stretch { first_momentum: after_seam, last_momentum: last, sum_of_momenta: of_later, .. } = later;
    let turns_at_seam = || {
        turns_within(of_earlier, after_seam, [first, after_seam])
            || turns_within(before_seam, of_later, [before_seam, last])
    };
    turns_within(of_earlier, of_later, [first, last]) || earlier.doublings > 0 && turns_at_seam()
}
