//! Runs one piece of work in each vector lane, and takes their gradients together.
//!
//! Trajectories differ in length, so chains that kept in step would leave most lanes idle. Instead each chain is an
//! `async` function. It runs until it needs a gradient, leaves its position in its lane, and is paused. When all have
//! done so, one evaluation serves them all, wherever each of them is in its trajectory.

use std::cell::RefCell;
use std::future::poll_fn;
use std::pin::Pin;
use std::task::{Context as Task, Poll, Waker};

use shoal_lanes::{BLOCK, Block};

use super::metric::Metric;
use crate::evaluation::{Context, SmoothTarget, lane_of, write_lane};
use crate::progress::{Stopped, check_for_stop};

/// A position in the metric's white space, with the log density and its gradient there.
#[derive(Clone)]
pub(super) struct Point {
    pub position: Vec<f64>,
    /// Minus infinity at an impossible point.
    pub ln_density: f64,
    pub gradient: Vec<f64>,
}

/// Where the lanes leave their positions, and find the results.
pub(super) struct Exchange(RefCell<Blocks>);

struct Blocks {
    position: Vec<Block>,
    ln_density: Block,
    gradient: Vec<Block>,
}

/// One chain's place in an [`Exchange`].
#[derive(Clone, Copy)]
pub(super) struct Lane<'a> {
    exchange: &'a Exchange,
    number: usize,
}

impl Lane<'_> {
    pub async fn evaluate(self, position: Vec<f64>) -> Point {
        write_lane(&mut self.exchange.0.borrow_mut().position, self.number, &position);
        pause().await;

        let blocks = self.exchange.0.borrow();
        let gradient: Vec<f64> = lane_of(&blocks.gradient, self.number).collect();
        let ln_density = blocks.ln_density[self.number];
        let is_possible = (ln_density + gradient.iter().sum::<f64>()).is_finite();
        Point { position, ln_density: if is_possible { ln_density } else { f64::NEG_INFINITY }, gradient }
    }
}

/// Hands control back to [`Exchange::run`] once.
async fn pause() {
    let mut has_paused = false;
    poll_fn(|_| if std::mem::replace(&mut has_paused, true) { Poll::Ready(()) } else { Poll::Pending }).await;
}

impl Exchange {
    pub fn new(size: usize) -> Self {
        let zeros = vec![[0.0; BLOCK]; size];
        Self(RefCell::new(Blocks { position: zeros.clone(), ln_density: [0.0; BLOCK], gradient: zeros }))
    }

    pub fn lanes(&self) -> impl Iterator<Item = Lane<'_>> {
        (0..BLOCK).map(|number| Lane { exchange: self, number })
    }

    /// Runs each piece of work to its end. Gives the number of gradients that they asked for.
    pub fn run<F: Future<Output = ()>>(
        &self,
        target: &dyn SmoothTarget,
        context: Context,
        metric: &Metric,
        work: impl Iterator<Item = F>,
    ) -> Result<usize, Stopped> {
        let mut differentiator = target.differentiator(context.proposal);
        let mut position = self.0.borrow().position.clone();
        let mut gradient = position.clone();

        let mut unfinished: Vec<Pin<Box<F>>> = work.map(Box::pin).collect();
        let mut task = Task::from_waker(Waker::noop());
        let mut gradients = 0;
        loop {
            unfinished.retain_mut(|work| work.as_mut().poll(&mut task).is_pending());
            if unfinished.is_empty() {
                return Ok(gradients);
            }
            check_for_stop(context.progress)?;

            let blocks = &mut *self.0.borrow_mut();
            metric.colour_in_lanes(&blocks.position, &mut position);
            blocks.ln_density = differentiator.differentiate(&position, &mut gradient);
            metric.whiten_gradient_in_lanes(&gradient, &mut blocks.gradient);
            gradients += unfinished.len();
        }
    }
}
