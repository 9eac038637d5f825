//! One Markov chain of NUTS. It is called a *walker*, since several of them make one chain of the draws.

use std::cell::RefCell;

use super::facts::Tally;
use super::jumps::Jumper;
use super::lanes::{Lane, Point};
use super::leapfrog::Stepper;
use super::metric::Metric;
use super::trajectory::Trajectory;
use crate::progress::Progress;
use crate::seed::{Generator, uniform};

/// Each trajectory's steps are up to this share longer or shorter, so that none keeps time with a swing of the density.
const STEP_JITTER: f64 = 0.15;
/// The first gain of the adaptation of the step: a trajectory that fails altogether about halves it.
const FIRST_GAIN: f64 = 0.9;

pub(super) struct Walker {
    /// The straightened coordinates, and then the deviates.
    pub position: Vec<f64>,
    pub ln_step: f64,
    pub generator: Generator,
    /// The points that it has kept, in the white space of the metric.
    pub kept: Vec<Point>,
    pub tally: Tally,
}

/// One run of a walker.
#[derive(Clone, Copy)]
pub(super) struct Leg {
    /// It goes on until it has kept so many points.
    pub points: usize,
    /// Trajectories for each. With none, it keeps the one point where it stands.
    pub thin: usize,
    pub most_doublings: u32,
    /// See [`Stepper::largest_error`].
    pub largest_error: f64,
    /// In warm-up, the mean chance of acceptance that the step is adapted to.
    pub acceptance_goal: Option<f64>,
}

/// What the walkers of one block share.
pub(super) struct Surroundings<'a> {
    pub metric: &'a Metric,
    pub jumper: Option<RefCell<Jumper<'a>>>,
    pub progress: &'a dyn Progress,
}

impl Walker {
    /// A walker at an impossible point keeps that point alone, and stays.
    pub async fn walk(&mut self, leg: Leg, lane: Lane<'_>, around: &Surroundings<'_>) {
        let mut point = lane.evaluate(around.metric.whiten(&self.position)).await;
        if leg.thin == 0 || !point.ln_density.is_finite() {
            self.kept.push(point);
            return;
        }

        while self.kept.len() < leg.points {
            for _ in 0..leg.thin {
                point = self.jump(point, lane, around).await;
                point = self.follow_trajectory(point, leg, lane).await;
            }
            if leg.acceptance_goal.is_some() {
                self.kept.push(point.clone());
            } else {
                // Only warm-up learns from the gradients.
                self.kept.push(Point { position: point.position.clone(), gradient: Vec::new(), ..point });
                around.progress.advance(1);
            }
        }
        self.position = around.metric.colour(&point.position);
    }

    async fn jump(&mut self, from: Point, lane: Lane<'_>, around: &Surroundings<'_>) -> Point {
        let Some(jumper) = &around.jumper else { return from };
        let landing = jumper.borrow_mut().jump(&around.metric.colour(&from.position), &mut self.generator);
        let Some(landing) = landing else { return from };

        let point = lane.evaluate(around.metric.whiten(&landing)).await;
        if point.ln_density.is_finite() { point } else { from }
    }

    async fn follow_trajectory(&mut self, from: Point, leg: Leg, lane: Lane<'_>) -> Point {
        let jitter = 1.0 + STEP_JITTER * (2.0 * uniform(&mut self.generator) - 1.0);
        let trajectory = Trajectory {
            stepper: Stepper { lane, length: self.ln_step.exp() * jitter, largest_error: leg.largest_error },
            most_doublings: leg.most_doublings,
            generator: &mut self.generator,
        };
        let (point, course) = trajectory.follow(from).await;

        if let Some(goal) = leg.acceptance_goal {
            // The recursion of Robbins and Monro, whose gain falls so that the step settles.
            let gain = FIRST_GAIN / (1.0 + self.kept.len() as f64).sqrt();
            self.ln_step += gain * (course.acceptance() - goal);
        } else {
            self.tally.add(&course);
        }
        point
    }
}
