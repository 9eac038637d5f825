//! Every quantity of every draw, computed in vector lanes.

use rayon::prelude::*;
use shoal_lanes::{Buffer, Kernel, Real, dispatch};
use shoal_sampler::Draws;

use super::summaries::Variable;
use crate::layout::{Label, Outputs};
use crate::system::System;

/// The draws that one thread takes at a time: enough to pay for its buffers, and few enough to share the work evenly.
const DRAWS_IN_A_CHUNK: usize = 512;

/// One column of each quantity. Trajectories and fits are many, and are only summarised, so single precision holds them.
pub(crate) struct Table {
    pub labels: Vec<Label>,
    /// How many of the labels, at the start, are variables.
    pub variables: usize,
    draws: usize,
    wide: Buffer<f64>,
    narrow: Buffer<f32>,
}

/// The distance between columns. It leaves room for a whole last vector. Were it a multiple of a large power of two, the
/// columns would compete for the same cache lines, so it is an odd multiple of 16.
fn stride(draws: usize) -> usize {
    draws.next_multiple_of(16) | 16
}

/// For each chunk of the draws, its part of every column.
fn chunks_of<T>(columns: &mut [T], draws: usize) -> Vec<Vec<&mut [T]>> {
    let mut chunks: Vec<Vec<&mut [T]>> = (0..draws.div_ceil(DRAWS_IN_A_CHUNK)).map(|_| Vec::new()).collect();
    for column in columns.chunks_exact_mut(stride(draws)) {
        for (chunk, part) in chunks.iter_mut().zip(column.chunks_mut(DRAWS_IN_A_CHUNK)) {
            chunk.push(part);
        }
    }
    chunks
}

impl Table {
    /// Keeps every variable, and the other quantities that are `wanted`.
    pub fn new(system: &System, points: &Draws, wanted: impl Fn(&Label) -> bool) -> Self {
        let all_labels = system.labels();
        let variables = all_labels.iter().take_while(|label| label.variable().is_some()).count();
        let others: Vec<usize> = (variables..all_labels.len()).filter(|&at| wanted(&all_labels[at])).collect();

        let draws = points.count();
        let width = points.width();
        let mut wide = Buffer::zeros(variables * stride(draws));
        let mut narrow = Buffer::zeros(others.len() * stride(draws));
        let rows = points.values().par_chunks(DRAWS_IN_A_CHUNK * width);
        (rows, chunks_of(&mut wide, draws), chunks_of(&mut narrow, draws))
            .into_par_iter()
            .for_each(|(rows, wide, narrow)| dispatch(Describe { system, rows, width, others: &others, wide, narrow }));

        let labels = (0..variables).chain(others).map(|at| all_labels[at].clone()).collect();
        Self { labels, variables, draws, wide, narrow }
    }

    /// The single-precision draws of a trajectory or a fit.
    pub fn narrow_column(&self, at: usize) -> &[f32] {
        &self.narrow[(at - self.variables) * stride(self.draws)..][..self.draws]
    }

    pub fn column(&self, at: usize) -> Vec<f64> {
        if at < self.variables {
            self.wide[at * stride(self.draws)..][..self.draws].to_vec()
        } else {
            self.narrow_column(at).iter().copied().map(f64::from).collect()
        }
    }

    /// The column of the first label that is wanted.
    pub fn find(&self, wanted: impl Fn(&Label) -> bool) -> Option<Vec<f64>> {
        self.labels.iter().position(wanted).map(|at| self.column(at))
    }

    /// `points` are those that the table was made from.
    pub(super) fn summarise_variables(&self, points: &Draws) -> Vec<Variable> {
        let named_column = |(at, label): (usize, &Label)| Some((label.variable()?.to_owned(), self.column(at)));
        let columns = self.labels.par_iter().enumerate().filter_map(named_column).collect();
        Variable::summarise(columns, points.chains(), points.per_chain())
    }
}

/// The work of one chunk.
struct Describe<'a> {
    system: &'a System,
    /// The chunk's points, each of `width` values.
    rows: &'a [f64],
    width: usize,
    /// Which of the system's quantities go into the narrow columns.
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
        let mut point = vec![R::splat(0.0); system.layout.width()];
        let mut evaluation = system.evaluation();
        let mut outputs = Outputs::new(system.layout.grid);

        for first in (0..draws).step_by(R::WIDTH) {
            // Lanes past the last draw repeat it.
            for (at, value) in point.iter_mut().enumerate() {
                *value = R::gather(|lane| rows[(first + lane).min(draws - 1) * width + at]);
            }
            system.describe(&point, &mut evaluation, &mut outputs);

            for (column, value) in wide.iter_mut().zip(&outputs.values) {
                value.store(&mut column[first..]);
            }
            for (column, &at) in narrow.iter_mut().zip(others) {
                for (to, &from) in column[first..first + R::WIDTH].iter_mut().zip(outputs.values[at].lanes()) {
                    *to = from as f32;
                }
            }
        }
    }
}
