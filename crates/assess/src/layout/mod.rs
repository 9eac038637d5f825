//! Where each parameter, latent value and observation of an assessment has its place.
//!
//! A *point* is one row of numbers: the value of every parameter, then every latent value. With the inputs, it
//! determines all else. A model adds its own parameters and latent values to the layout as it is built.

pub(crate) mod half_normal;
mod latents;
mod observations;
mod outliers;
mod outputs;
mod parameter;
mod parameters;
mod path;
mod time;

use crate::inputs::Specification;
pub(crate) use latents::{Density, LatentBlock, LatentKind, Latents};
pub use observations::Datum;
pub(crate) use observations::{Collapsed, Observations, Series};
pub(crate) use outliers::{OutlierSlots, Outliers};
pub(crate) use outputs::{Label, Name, Outputs};
pub use parameter::Parameter;
pub(crate) use parameter::Slot;
pub(crate) use parameters::Parameters;
pub(crate) use path::{Path, Point, zeros};
pub(crate) use time::TimeGrid;

#[derive(Clone)]
pub(crate) struct Layout {
    pub spec: Specification,
    pub grid: TimeGrid,
    pub parameters: Parameters,
    pub observations: Observations,
    pub latents: Latents,
}

impl Layout {
    /// Places the parameters that have priors, and the observations with their own parameters.
    pub fn new(spec: Specification) -> Self {
        let grid = TimeGrid::yearly(spec.first_year, spec.years());
        let mut parameters = Parameters::new(&spec);
        let observations = Observations::new(&spec, grid, &mut parameters);
        parameters.add_soft_bounds(&spec.soft_bounds);
        Self { spec, grid, parameters, observations, latents: Latents::default() }
    }

    /// Puts a model's own grid in place of the yearly one, and the observations on it.
    pub fn refine_grid(&mut self, grid: TimeGrid) {
        self.grid = grid;
        for datum in &mut self.observations.data {
            let moment = grid.locate(datum.seen.year, datum.seen.timing);
            datum.step = moment.step;
            datum.timing = moment.timing;
        }
    }

    /// How many values make up a point.
    pub fn width(&self) -> usize {
        self.parameters.len() + self.latents.count
    }

    /// The two parts of a row. Whatever a sampler has recorded after the point is left out.
    #[inline(always)]
    pub fn split<'a, N>(&self, row: &'a [N]) -> Point<'a, N> {
        let (values, latents) = row[..self.width()].split_at(self.parameters.len());
        Point { values, latents }
    }

    /// A path of zeros, of the right sizes.
    pub fn path<N: shoal_lanes::Number>(&self) -> Path<N> {
        Path::new(self.grid.steps(), self.latents.count, self.observations.data.len())
    }

    /// The series of the indices, without those of catch and effort.
    #[inline(always)]
    pub fn index_series(&self) -> &[Series] {
        &self.observations.series[..self.spec.indices.len()]
    }
}
