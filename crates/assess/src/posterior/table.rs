//! Every quantity of every draw, computed in vector lanes.

use rayon::prelude::*;
use shoal_lanes::{Kernel, Real, dispatch};
use shoal_sampler::Draws;

use crate::system::{Label, Sink, System};

/// The draws that one thread takes at a time. With a power of two, the columns would compete for the same cache lines.
const CHUNK: usize = 272;

/// One column of each quantity, for a stretch of the draws. Trajectories and fits are many, and are only summarised,
/// so single precision holds them.
struct Chunk {
    draws: usize,
    variables: Vec<f64>,
    others: Vec<f32>,
}

pub(crate) struct Table {
    pub labels: Vec<Label>,
    /// How many of the labels, at the start, are variables.
    pub variables: usize,
    chunks: Vec<Chunk>,
}

impl Table {
    /// Keeps every variable, and the other quantities that are `wanted`.
    pub fn new(system: &System, draws: &Draws, wanted: impl Fn(&Label) -> bool) -> Self {
        let all = system.labels();
        let variables = all.iter().take_while(|label| matches!(label, Label::Variable(_))).count();
        let others: Vec<usize> = (variables..all.len()).filter(|&index| wanted(&all[index])).collect();
        let chunk =
            |rows: &[f64]| dispatch(Describe { system, rows, width: draws.width(), variables, others: &others });
        let chunks = draws.values().par_chunks(CHUNK * draws.width()).map(chunk).collect();
        let labels = (0..variables).chain(others.iter().copied()).map(|index| all[index].clone()).collect();
        Self { labels, variables, chunks }
    }

    /// The single-precision draws of a trajectory or a fit.
    pub fn narrow_column(&self, index: usize) -> Vec<f32> {
        let at = (index - self.variables) * CHUNK;
        self.chunks.iter().map(|chunk| &chunk.others[at..at + chunk.draws]).collect::<Vec<_>>().concat()
    }

    pub fn column(&self, index: usize) -> Vec<f64> {
        if index < self.variables {
            self.chunks
                .iter()
                .map(|chunk| &chunk.variables[index * CHUNK..][..chunk.draws])
                .collect::<Vec<_>>()
                .concat()
        } else {
            self.narrow_column(index).into_iter().map(f64::from).collect()
        }
    }

    pub fn find(&self, label: &Label) -> Option<Vec<f64>> {
        self.labels.iter().position(|known| known == label).map(|index| self.column(index))
    }
}

struct Describe<'a> {
    system: &'a System,
    rows: &'a [f64],
    width: usize,
    variables: usize,
    others: &'a [usize],
}

impl Kernel for Describe<'_> {
    type Output = Chunk;

    #[inline(always)]
    fn run<R: Real>(self) -> Chunk {
        let Self { system, rows, width, variables, others } = self;
        let draws = rows.len() / width;
        let mut chunk =
            Chunk { draws, variables: vec![0.0; variables * CHUNK], others: vec![0.0; others.len() * CHUNK] };
        let (mut point, mut path, mut sink) = (vec![R::splat(0.0); system.width()], system.path(), Sink::new(system));
        for first in (0..draws).step_by(R::WIDTH) {
            for (index, value) in point.iter_mut().enumerate() {
                *value = R::gather(|lane| rows[(first + lane).min(draws - 1) * width + index]);
            }
            system.describe(&point, &mut path, &mut sink);
            for (column, value) in chunk.variables.chunks_exact_mut(CHUNK).zip(&sink.values) {
                value.store(&mut column[first..]);
            }
            for (column, &index) in chunk.others.chunks_exact_mut(CHUNK).zip(others) {
                for (to, &from) in column[first..first + R::WIDTH].iter_mut().zip(sink.values[index].lanes()) {
                    *to = from as f32;
                }
            }
        }
        chunk
    }
}
