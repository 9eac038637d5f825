//! Evaluates a block of proposals in vector lanes. The samplers see only plain numbers.

use shoal_lanes::{BLOCK, Block, Kernel, Real, dispatch};

use crate::proposal::{Bench, Proposal};
use crate::{Coordinate, Generator, Layout, Target};

/// A block of proposals: what goes into an evaluation, and what comes out.
pub(crate) struct Batch {
    pub straight: Vec<Block>,
    pub deviates: Vec<Block>,
    pub point: Vec<Block>,
    pub record: Vec<Block>,
    pub ln_target: Block,
    pub ln_proposal: Block,
    spare: Vec<f64>,
}

impl Batch {
    pub fn new(layout: &Layout) -> Self {
        let (size, zeros) = (layout.coordinates.len(), [0.0; BLOCK]);
        Self {
            straight: vec![zeros; size],
            deviates: vec![zeros; layout.deviates],
            point: vec![zeros; size],
            record: vec![zeros; layout.record],
            ln_target: zeros,
            ln_proposal: zeros,
            spare: vec![0.0; size],
        }
    }

    /// Fills every lane with an independent proposal.
    pub fn propose(&mut self, proposal: &Proposal, generator: &mut Generator) {
        for lane in 0..BLOCK {
            proposal.draw(generator, &mut self.spare);
            write_lane(&mut self.straight, lane, &self.spare);
        }
        crate::deviates::fill(&mut self.deviates, generator);
    }

    pub fn spot(&self, lane: usize) -> Spot {
        Spot { point: lane_of(&self.point, lane).collect(), deviates: lane_of(&self.deviates, lane).collect() }
    }

    pub fn ln_weight(&self, lane: usize) -> f64 {
        self.ln_target[lane] - self.ln_proposal[lane]
    }
}

/// One proposal, in the target's own coordinates.
#[derive(Clone)]
pub(crate) struct Spot {
    pub point: Vec<f64>,
    pub deviates: Vec<f64>,
}

pub(crate) fn lane_of(blocks: &[Block], lane: usize) -> impl Iterator<Item = f64> {
    blocks.iter().map(move |block| block[lane])
}

pub(crate) fn read_lane(blocks: &[Block], lane: usize, values: &mut [f64]) {
    values.iter_mut().zip(lane_of(blocks, lane)).for_each(|(to, from)| *to = from);
}

pub(crate) fn write_lane(blocks: &mut [Block], lane: usize, values: &[f64]) {
    blocks.iter_mut().zip(values).for_each(|(block, &value)| block[lane] = value);
}

pub(crate) trait Engine {
    fn weigh(&mut self, batch: &mut Batch);
}

/// A [`Target`] without its generics, so that each sampler is compiled once.
pub(crate) trait Problem: Sync {
    fn layout(&self) -> &Layout;
    fn other_guesses(&self, found: &[f64]) -> Vec<Vec<Coordinate>>;
    fn engine<'a>(&'a self, proposal: &'a Proposal) -> Box<dyn Engine + 'a>;
    /// The log density of straightened coordinates followed by deviates, and its gradient.
    fn differentiator<'a>(&'a self, proposal: &'a Proposal) -> Differentiator<'a>;
}

pub(crate) type Differentiator<'a> = Box<dyn FnMut(&[f64], &mut [f64]) -> f64 + 'a>;

pub(crate) struct Erased<'a, T> {
    pub target: &'a T,
    pub layout: Layout,
}

impl<T: Target> Problem for Erased<'_, T> {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn other_guesses(&self, found: &[f64]) -> Vec<Vec<Coordinate>> {
        self.target.other_guesses(found)
    }

    fn engine<'a>(&'a self, proposal: &'a Proposal) -> Box<dyn Engine + 'a> {
        dispatch(Build { target: self.target, layout: &self.layout, proposal })
    }

    fn differentiator<'a>(&'a self, proposal: &'a Proposal) -> Differentiator<'a> {
        let mut bench = Bench::new(self.target, &self.layout, proposal);
        let size = self.layout.coordinates.len();
        let normals = size..size + self.layout.deviates - if proposal.direct { self.layout.latent.len() } else { 0 };
        Box::new(move |position, slopes| {
            let mut ln_density = shoal_lanes::gradient(position, slopes, |x| {
                proposal.weigh(self.target, &x[..size], &x[size..], &mut bench).0
            });
            for i in normals.clone() {
                slopes[i] -= position[i];
                ln_density -= 0.5 * position[i] * position[i];
            }
            ln_density
        })
    }
}

struct Build<'a, T> {
    target: &'a T,
    layout: &'a Layout,
    proposal: &'a Proposal,
}

impl<'a, T: Target> Kernel for Build<'a, T> {
    type Output = Box<dyn Engine + 'a>;

    fn run<R: Real>(self) -> Self::Output {
        let Self { target, layout, proposal } = self;
        Box::new(InLanes {
            target,
            proposal,
            bench: Bench::<T, R>::new(target, layout, proposal),
            straight: vec![R::splat(0.0); layout.coordinates.len()],
            deviates: vec![R::splat(0.0); layout.deviates],
        })
    }
}

struct InLanes<'a, T: Target, R: Real> {
    target: &'a T,
    proposal: &'a Proposal,
    bench: Bench<T, R>,
    straight: Vec<R>,
    deviates: Vec<R>,
}

impl<T: Target, R: Real> Engine for InLanes<'_, T, R> {
    fn weigh(&mut self, batch: &mut Batch) {
        R::outlined(
            #[inline(always)]
            || {
                for lane in (0..BLOCK).step_by(R::WIDTH) {
                    for (numbers, blocks) in
                        [(&mut self.straight, &batch.straight), (&mut self.deviates, &batch.deviates)]
                    {
                        for (number, block) in numbers.iter_mut().zip(blocks) {
                            *number = R::load(&block[lane..]);
                        }
                    }
                    let (ln_target, ln_proposal) =
                        self.proposal.weigh(self.target, &self.straight, &self.deviates, &mut self.bench);
                    ln_target.store(&mut batch.ln_target[lane..]);
                    ln_proposal.store(&mut batch.ln_proposal[lane..]);
                    for (numbers, blocks) in
                        [(&self.bench.point, &mut batch.point), (&self.bench.record, &mut batch.record)]
                    {
                        for (number, block) in numbers.iter().zip(blocks) {
                            number.store(&mut block[lane..]);
                        }
                    }
                }
            },
        );
    }
}
