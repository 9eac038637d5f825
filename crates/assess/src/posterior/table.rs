//! Every quantity of every draw, computed in vector lanes.

use rayon::prelude::*;
use shoal_lanes::{Buffer, Kernel, Real, dispatch};
use shoal_sampler::Draws;

use crate::system::{Label, Sink, System};

/// The draws that one thread takes at a time.
const CHUNK: usize = 512;

/// One column of each quantity. Trajectories and fits are many, and are only summarised, so single precision holds them.
pub(crate) struct Table {
    pub labels: Vec<Label>,
    /// How many of the labels, at the start, are variables.
    pub variables: usize,
    draws: usize,
    wide: Buffer<f64>,
    narrow: Buffer<f32>,
}

/// The distance between columns. Were it a multiple of a large power of two, they would compete for the same cache lines.
fn stride(draws: usize) -> usize {
    draws.next_multiple_of(16) | 16
}

/// For each chunk of the draws, its part of every column.
fn chunks_of<T>(columns: &mut [T], draws: usize) -> Vec<Vec<&mut [T]>> {
    let mut chunks: Vec<Vec<&mut [T]>> = (0..draws.div_ceil(CHUNK)).map(|_| Vec::new()).collect();
    for column in columns.chunks_exact_mut(stride(draws)) {
        chunks.iter_mut().zip(column.chunks_mut(CHUNK)).for_each(|(chunk, part)| chunk.push(part));
    }
    chunks
}

impl Table {
    /// Keeps every variable, and the other quantities that are `wanted`.
    pub fn new(system: &System, points: &Draws, wanted: impl Fn(&Label) -> bool) -> Self {
        let (all, draws, width) = (system.labels(), points.count(), points.width());
        let variables = all.iter().take_while(|label| matches!(label, Label::Variable(_))).count();
        let others: Vec<usize> = (variables..all.len()).filter(|&index| wanted(&all[index])).collect();
        let mut wide = Buffer::zeros(variables * stride(draws));
        let mut narrow = Buffer::zeros(others.len() * stride(draws));
        (points.values().par_chunks(CHUNK * width), chunks_of(&mut wide, draws), chunks_of(&mut narrow, draws))
            .into_par_iter()
            .for_each(|(rows, wide, narrow)| dispatch(Describe { system, rows, width, others: &others, wide, narrow }));
        let labels = (0..variables).chain(others).map(|index| all[index].clone()).collect();
        Self { labels, variables, draws, wide, narrow }
    }

    /// The single-precision draws of a trajectory or a fit.
    pub fn narrow_column(&self, index: usize) -> &[f32] {
        &self.narrow[(index - self.variables) * stride(self.draws)..][..self.draws]
    }

    pub fn column(&self, index: usize) -> Vec<f64> {
        if index < self.variables {
            self.wide[index * stride(self.draws)..][..self.draws].to_vec()
        } else {
            self.narrow_column(index).iter().copied().map(f64::from).collect()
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
    others: &'a [usize],
    wide: Vec<&'a mut [f64]>,
    narrow: Vec<&'a mut [f32]>,
}

impl Kernel for Describe<'_> {
    type Output = ();

    #[inline(always)]
    fn run<R: Real>(self) {
        let Self { system, rows, width, others, mut wide, mut narrow } = self;
        let draws = rows.len() / width;
        let (mut point, mut path, mut sink) = (vec![R::splat(0.0); system.width()], system.path(), Sink::new(system));
        for first in (0..draws).step_by(R::WIDTH) {
            for (index, value) in point.iter_mut().enumerate() {
                *value = R::gather(|lane| rows[(first + lane).min(draws - 1) * width + index]);
            }
            system.describe(&point, &mut path, &mut sink);
            for (column, value) in wide.iter_mut().zip(&sink.values) {
                value.store(&mut column[first..]);
            }
            for (column, &index) in narrow.iter_mut().zip(others) {
                for (to, &from) in column[first..first + R::WIDTH].iter_mut().zip(sink.values[index].lanes()) {
                    *to = from as f32;
                }
            }
        }
    }
}
