//! Highest-density regions of draws in two dimensions.

use super::{Sample, isoline, thin};
use crate::chart::Point;

/// Nodes along each side of the grid.
const NODES: usize = 72;
const MOST_DRAWS: usize = 6000;
/// Fewer draws than this cannot outline a 95% region.
const FEWEST_DRAWS: usize = 30;

/// A kernel density estimate on a grid.
///
/// The grid is sheared along the draws' regression line, so that a narrow ridge is not smeared across.
#[derive(Debug)]
pub(crate) struct Surface {
    across: Side,
    /// The side that measures `y - slope * x`.
    up: Side,
    slope: f64,
    /// Row by row, up to a constant factor.
    heights: Vec<f64>,
    /// The height at each draw.
    at_draws: Sample,
}

impl Surface {
    /// The estimate, or `None` if the draws are few or lie along a line.
    pub fn new(draws: &[Point]) -> Option<Self> {
        let mut draws = thin(draws, MOST_DRAWS);
        draws.retain(|(x, y)| x.is_finite() && y.is_finite());
        if draws.len() < FEWEST_DRAWS {
            return None;
        }
        let (x, y): (Vec<f64>, Vec<f64>) = draws.iter().copied().unzip();
        let (x, y) = (Sample::new(&x)?, Sample::new(&y)?);
        let slope = central_slope(&draws, &x, &y);
        let residuals: Vec<f64> = draws.iter().map(|(x, y)| y - slope * x).collect();
        let residual = Sample::new(&residuals).filter(|residual| residual.spread() > 1e-9 * y.spread())?;
        let (across, up) = (Side::new(&x)?, Side::new(&residual)?);

        let stencil_of = |(draw, &residual): (&Point, &f64)| stencil(across.node(draw.0), up.node(residual));
        let stencils: Vec<_> = draws.iter().zip(&residuals).map(stencil_of).collect();
        let mut counts = vec![0.0; NODES * NODES];
        for &(node, weight) in stencils.iter().flatten().flatten() {
            counts[node] += weight;
        }
        let heights = blur_and_transpose(&blur_and_transpose(&counts, across.bandwidth), up.bandwidth);
        let height =
            |stencil: &Option<Stencil>| stencil.iter().flatten().map(|&(node, weight)| weight * heights[node]).sum();
        let at_draws = Sample::new(&stencils.iter().map(height).collect::<Vec<f64>>())?;
        Some(Self { across, up, slope, heights, at_draws })
    }

    /// The closed outlines of the densest region that holds `share` of the draws (Hyndman 1996, The American
    /// Statistician 50: 120-126). Specks smaller than the kernel, which single draws make, are left out.
    pub fn outlines(&self, share: f64) -> Vec<Vec<Point>> {
        let to_data = |(column, row): Point| {
            let x = self.across.value(column);
            (x, self.up.value(row) + self.slope * x)
        };
        let speck = 16.0 * self.across.bandwidth.midpoint(self.up.bandwidth);
        let rings = isoline::rings(&self.heights, NODES, self.at_draws.quantile(1.0 - share));
        let least = rings.iter().map(Vec::len).max().unwrap_or(0).min(speck as usize);
        rings
            .into_iter()
            .filter(|ring| ring.len() >= least)
            .map(|ring| ring.into_iter().map(to_data).collect())
            .collect()
    }
}

/// One side of the grid.
#[derive(Clone, Copy, Debug)]
struct Side {
    start: f64,
    step: f64,
    /// The kernel's standard deviation, in steps.
    bandwidth: f64,
}

impl Side {
    /// Covers all but the wildest draws, with Scott's bandwidth.
    fn new(sample: &Sample) -> Option<Self> {
        let bandwidth = 1.2 * sample.spread() * (sample.values().len() as f64).powf(-1.0 / 6.0);
        let (low, high) = sample.central(0.004);
        let margin = (3.0 * bandwidth).max(0.06 * (high - low));
        let step = (high - low + 2.0 * margin) / (NODES - 1) as f64;
        step.is_normal().then(|| Self { start: low - margin, step, bandwidth: (bandwidth / step).max(0.8) })
    }

    fn node(&self, value: f64) -> f64 {
        (value - self.start) / self.step
    }

    fn value(&self, node: f64) -> f64 {
        self.start + node * self.step
    }
}

/// The four nodes around a point, and their weights in bilinear interpolation.
type Stencil = [(usize, f64); 4];

fn stencil(column: f64, row: f64) -> Option<Stencil> {
    let grid = 0.0..(NODES - 1) as f64;
    (grid.contains(&column) && grid.contains(&row)).then(|| {
        let (node, right, above) = (row as usize * NODES + column as usize, column.fract(), row.fract());
        [
            (node, (1.0 - right) * (1.0 - above)),
            (node + 1, right * (1.0 - above)),
            (node + NODES, (1.0 - right) * above),
            (node + NODES + 1, right * above),
        ]
    })
}

/// The least-squares slope, through the medians, of the draws that are not outliers.
fn central_slope(draws: &[Point], x: &Sample, y: &Sample) -> f64 {
    let [(x_low, x_high), (y_low, y_high)] = [x, y].map(|sample| sample.central(0.01));
    let central = draws.iter().filter(|(x, y)| (x_low..=x_high).contains(x) && (y_low..=y_high).contains(y));
    let (x_median, y_median) = (x.quantile(0.5), y.quantile(0.5));
    let (products, squares) = central
        .map(|(x, y)| (x - x_median, y - y_median))
        .fold((0.0, 0.0), |(products, squares), (dx, dy)| (products + dx * dy, squares + dx * dx));
    Some(products / squares).filter(|slope: &f64| slope.is_finite()).unwrap_or(0.0)
}

/// Smooths each row with a Gaussian kernel and writes it as a column; twice over, that smooths both ways.
fn blur_and_transpose(grid: &[f64], bandwidth: f64) -> Vec<f64> {
    let reach = ((3.5 * bandwidth).ceil() as usize).min(NODES);
    let kernel: Vec<f64> = (0..=reach).map(|steps| (-0.5 * (steps as f64 / bandwidth).powi(2)).exp()).collect();
    let mut blurred = vec![0.0; grid.len()];
    for (row, values) in grid.chunks_exact(NODES).enumerate() {
        for column in 0..NODES {
            let near = column.saturating_sub(reach)..NODES.min(column + reach + 1);
            blurred[column * NODES + row] = near.map(|other| kernel[other.abs_diff(column)] * values[other]).sum();
        }
    }
    blurred
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::smooth::normal_draws;

    #[test]
    fn outlines_of_a_narrow_normal_are_its_ellipses() {
        let draws = normal_draws(6000, 3).into_iter().zip(normal_draws(6000, 4));
        let surface = Surface::new(&draws.map(|(a, b)| (100.0 * a, -a + 0.1 * b)).collect::<Vec<_>>()).unwrap();
        for share in [0.5_f64, 0.8, 0.95] {
            let radius = (-2.0 * (1.0 - share).ln()).sqrt();
            let outlines = surface.outlines(share);
            assert_eq!(outlines.len(), 1);
            assert_eq!(outlines[0].first(), outlines[0].last());
            for (x, y) in &outlines[0] {
                let found = (x / 100.0).hypot((y + x / 100.0) / 0.1);
                assert!((found / radius - 1.0).abs() < 0.12, "{share}: {found} against {radius}");
            }
        }
    }

    #[test]
    fn two_modes_get_two_outlines() {
        let draws = normal_draws(4000, 5).into_iter().zip(normal_draws(4000, 6)).enumerate();
        let draws: Vec<Point> = draws.map(|(index, (x, y))| (if index < 2000 { x } else { x + 12.0 }, y)).collect();
        assert_eq!(Surface::new(&draws).unwrap().outlines(0.8).len(), 2);
    }

    #[test]
    fn draws_along_a_line_have_no_surface() {
        assert!(Surface::new(&normal_draws(100, 7).into_iter().map(|x| (x, 2.0)).collect::<Vec<_>>()).is_none());
    }
}
