//! Which entries of the latent values' Hessian can differ from zero, and so which of its columns can be found together.
//!
//! In order of time, the values of a Markov model have a Hessian that is a band. Columns further apart than the band is
//! wide share no row, so one product of the Hessian with their sum gives them all (Curtis, Powell and Reid 1974). Such
//! a set of columns is a *colour*. In a dense Hessian, each column is a colour of its own.

use std::cmp::Reverse;

use super::band::Band;
use crate::models::Dynamics;
use crate::system::System;

#[derive(Clone)]
pub(super) struct Pattern {
    /// For each row of the band, its place among the latent values.
    places: Vec<usize>,
    width: usize,
}

impl Pattern {
    pub fn of(system: &System) -> Self {
        let latents = &system.layout.latents;
        let mut places: Vec<usize> = (0..latents.count).collect();
        let dense = latents.count - 1;
        let Some(reach) = system.model.latent_reach(&system.layout) else { return Self { places, width: dense } };

        // Each group has one value for each step, in order. Within a step, the state comes before the errors that move it.
        let steps: Vec<usize> = latents.groups.iter().flat_map(|group| 0..group.range.len()).collect();
        places.sort_by_key(|&place| (steps[place], Reverse(place)));
        Self { places, width: dense.min(reach * latents.groups.len()) }
    }

    #[cfg(test)]
    pub fn dense(count: usize) -> Self {
        Self { places: (0..count).collect(), width: count - 1 }
    }

    pub fn count(&self) -> usize {
        self.places.len()
    }

    pub fn colours(&self) -> usize {
        self.count().min(2 * self.width + 1)
    }

    /// From the order of the latent values to that of the band.
    pub fn in_band_order(&self, latents: &[f64]) -> Vec<f64> {
        self.places.iter().map(|&place| latents[place]).collect()
    }

    /// And back.
    pub fn in_own_order(&self, rows: &[f64]) -> Vec<f64> {
        let mut latents = vec![0.0; self.count()];
        for (&place, &value) in self.places.iter().zip(rows) {
            latents[place] = value;
        }
        latents
    }

    /// A vector that is 1 in the columns of a colour.
    pub fn indicator(&self, colour: usize) -> Vec<f64> {
        let rows: Vec<f64> = (0..self.count()).map(|row| f64::from(row % self.colours() == colour)).collect();
        self.in_own_order(&rows)
    }

    /// The symmetric matrix whose product with each colour's indicator is given.
    pub fn unpack(&self, products: &[Vec<f64>]) -> Band {
        let mut band = Band::zeros(self.count(), self.width);
        for (row, &place) in self.places.iter().enumerate() {
            for column in band.first_column(row)..=row {
                band.set(row, column, products[column % self.colours()][place]);
            }
        }
        band
    }

    /// The product of a band with one colour's indicator.
    pub fn pack(&self, band: &Band, colour: usize) -> Vec<f64> {
        let mut rows = vec![0.0; self.count()];
        for column in (colour..self.count()).step_by(self.colours()) {
            for row in band.first_column(column)..self.count().min(column + self.width + 1) {
                rows[row] = band.get(row, column);
            }
        }
        self.in_own_order(&rows)
    }
}
