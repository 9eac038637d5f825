//! Highest-density regions of draws in two dimensions (Hyndman 1996, The American Statistician 50: 120-126).
//!
//! The draws are binned on a grid and smoothed with a Gaussian kernel. The region that holds a share `p` of them is
//! where that density is above its `1 - p` quantile over the draws themselves.

use super::isoline;
use super::sample::{Sample, thin};
use crate::chart::Point;

/// Nodes along each side of the grid, which leaves a few pixels between them.
const NODES: usize = 72;
/// More draws than this do not change an outline.
const MOST_DRAWS: usize = 6000;
/// Fewer draws than this cannot outline a 95% region.
const FEWEST_DRAWS: usize = 30;

/// The regression line is fitted without this share of the draws at each end of each axis.
const OUTLIER_SHARE: f64 = 0.01;
/// Draws that keep less than this share of their spread about that line lie on it, but for rounding.
const LEAST_RESIDUAL_SPREAD: f64 = 1e-9;

/// Scott's (1992) bandwidth in two dimensions is the spread times the number of draws to this power.
const BANDWIDTH_POWER: f64 = -1.0 / 6.0;
/// It is widened by this factor, since the outer contour rests on few draws and would be ragged.
const OVERSMOOTHING: f64 = 1.2;
/// A kernel is at least so many steps of the grid wide, or the outlines would show the grid.
const LEAST_BANDWIDTH: f64 = 0.8;
/// The kernel is cut off at this many bandwidths, where it is a five-hundredth of its peak.
const KERNEL_REACH: f64 = 3.5;

/// The grid covers the draws but for this share at each end, so that a wild one cannot make it coarse.
const WILD_SHARE: f64 = 0.004;
/// It reaches this many bandwidths further, where the outermost kernels have died away.
const MARGIN_BANDWIDTHS: f64 = 3.0;
/// And at least this share of its width, for a tail that is long beside the bandwidth.
const LEAST_MARGIN: f64 = 0.06;

/// A ring with fewer points than this many times the bandwidth is under two bandwidths in radius: a speck that single
/// draws make.
const SPECK_POINTS_PER_BANDWIDTH: f64 = 16.0;

/// A kernel density estimate on a grid.
///
/// The grid is sheared along the draws' regression line, so that a narrow ridge is not smeared across.
#[derive(Debug)]
pub(crate) struct Surface {
    across: GridAxis,
    /// Measures `y - slope * x`.
    up: GridAxis,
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

        let x_sample = Sample::whole(draws.iter().map(|&(x, _)| x).collect())?;
        let y_sample = Sample::whole(draws.iter().map(|&(_, y)| y).collect())?;
        let slope = central_slope(&draws, &x_sample, &y_sample);
        let residuals = Sample::whole(draws.iter().map(|(x, y)| y - slope * x).collect())?;
        if !(residuals.spread() > LEAST_RESIDUAL_SPREAD * y_sample.spread()) {
            return None;
        }

        let across = GridAxis::new(&x_sample)?;
        let up = GridAxis::new(&residuals)?;
        let stencils: Vec<Option<Stencil>> =
            draws.iter().map(|&(x, y)| Stencil::around(across.node_at(x), up.node_at(y - slope * x))).collect();

        let mut counts = vec![0.0; NODES * NODES];
        for stencil in stencils.iter().flatten() {
            stencil.add_to(&mut counts);
        }
        let heights = blur_and_transpose(&blur_and_transpose(&counts, across.bandwidth), up.bandwidth);

        // A draw beyond the grid counts as lying where there is no density.
        let at_draws = stencils.iter().map(|stencil| stencil.as_ref().map_or(0.0, |stencil| stencil.read(&heights)));
        let at_draws = Sample::whole(at_draws.collect())?;
        Some(Self { across, up, slope, heights, at_draws })
    }

    /// The closed outlines of the densest region that holds `share` of the draws.
    pub fn outlines(&self, share: f64) -> Vec<Vec<Point>> {
        let mut rings = isoline::rings(&self.heights, NODES, self.at_draws.quantile(1.0 - share));

        // Specks are left out, unless there is nothing larger.
        let speck_points = SPECK_POINTS_PER_BANDWIDTH * self.across.bandwidth.midpoint(self.up.bandwidth);
        let most_points = rings.iter().map(Vec::len).max().unwrap_or(0);
        let least_points = most_points.min(speck_points as usize);
        rings.retain(|ring| ring.len() >= least_points);

        for point in rings.iter_mut().flatten() {
            *point = self.in_units_of_draws(*point);
        }
        rings
    }

    fn in_units_of_draws(&self, (column, row): Point) -> Point {
        let x = self.across.value_at(column);
        (x, self.up.value_at(row) + self.slope * x)
    }
}

/// One side of the grid.
#[derive(Clone, Copy, Debug)]
struct GridAxis {
    start: f64,
    step: f64,
    /// The kernel's standard deviation, in steps.
    bandwidth: f64,
}

impl GridAxis {
    /// `None` if the draws do not vary.
    fn new(sample: &Sample) -> Option<Self> {
        let bandwidth = OVERSMOOTHING * sample.spread() * sample.count().powf(BANDWIDTH_POWER);
        let covered = sample.central(WILD_SHARE);
        let margin = (MARGIN_BANDWIDTHS * bandwidth).max(LEAST_MARGIN * covered.width());

        let step = (covered.width() + 2.0 * margin) / (NODES - 1) as f64;
        if !step.is_normal() {
            return None;
        }
        Some(Self { start: covered.low - margin, step, bandwidth: (bandwidth / step).max(LEAST_BANDWIDTH) })
    }

    fn node_at(&self, value: f64) -> f64 {
        (value - self.start) / self.step
    }

    fn value_at(&self, node: f64) -> f64 {
        self.start + node * self.step
    }
}

/// The four nodes around a point, and their weights in bilinear interpolation.
struct Stencil {
    nodes: [usize; 4],
    weights: [f64; 4],
}

impl Stencil {
    /// `None` if the point is beyond the grid.
    fn around(column: f64, row: f64) -> Option<Self> {
        let grid = 0.0..(NODES - 1) as f64;
        if !(grid.contains(&column) && grid.contains(&row)) {
            return None;
        }

        let first = row as usize * NODES + column as usize;
        let right = column.fract();
        let left = 1.0 - right;
        let above = row.fract();
        let below = 1.0 - above;
        Some(Self {
            nodes: [first, first + 1, first + NODES, first + NODES + 1],
            weights: [left * below, right * below, left * above, right * above],
        })
    }

    /// Shares one draw among the nodes.
    fn add_to(&self, counts: &mut [f64]) {
        for (node, weight) in self.nodes.into_iter().zip(self.weights) {
            counts[node] += weight;
        }
    }

    fn read(&self, heights: &[f64]) -> f64 {
        self.nodes.into_iter().zip(self.weights).map(|(node, weight)| weight * heights[node]).sum()
    }
}

/// The least-squares slope, through the medians, of the draws that are not outliers.
fn central_slope(draws: &[Point], x_sample: &Sample, y_sample: &Sample) -> f64 {
    let central_x = x_sample.central(OUTLIER_SHARE);
    let central_y = y_sample.central(OUTLIER_SHARE);
    let x_median = x_sample.median();
    let y_median = y_sample.median();

    let mut sum_of_products = 0.0;
    let mut sum_of_squares = 0.0;
    for &(x, y) in draws {
        if central_x.contains(x) && central_y.contains(y) {
            let x_offset = x - x_median;
            sum_of_products += x_offset * (y - y_median);
            sum_of_squares += x_offset * x_offset;
        }
    }

    let slope: f64 = sum_of_products / sum_of_squares;
    if slope.is_finite() { slope } else { 0.0 }
}

/// Smooths each row with a Gaussian kernel and writes it as a column; twice over, that smooths both ways.
fn blur_and_transpose(grid: &[f64], bandwidth: f64) -> Vec<f64> {
    let reach = ((KERNEL_REACH * bandwidth).ceil() as usize).min(NODES);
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
    use crate::smooth::sample::normal_draws;

    /// Pairs that follow the standard normal distribution with no sampling noise: a spiral that turns by the golden
    /// angle, at the quantiles of the radius.
    fn even_normal_pairs(count: u32) -> impl Iterator<Item = Point> {
        let golden_angle = std::f64::consts::PI * (3.0 - 5f64.sqrt());
        (0..count).map(move |index| {
            let radius = radius_that_holds((f64::from(index) + 0.5) / f64::from(count));
            let (sine, cosine) = (golden_angle * f64::from(index)).sin_cos();
            (radius * cosine, radius * sine)
        })
    }

    fn radius_that_holds(share: f64) -> f64 {
        (-2.0 * (1.0 - share).ln()).sqrt()
    }

    #[test]
    fn outlines_of_a_narrow_normal_are_its_ellipses() {
        let draws: Vec<Point> = even_normal_pairs(6000).map(|(a, b)| (100.0 * a, -a + 0.1 * b)).collect();
        let surface = Surface::new(&draws).unwrap();

        for share in [0.5_f64, 0.8, 0.95] {
            let outlines = surface.outlines(share);
            assert_eq!(outlines.len(), 1);
            assert_eq!(outlines[0].first(), outlines[0].last());

            let radius = radius_that_holds(share);
            for (x, y) in &outlines[0] {
                let found = (x / 100.0).hypot((y + x / 100.0) / 0.1);
                assert!((found / radius - 1.0).abs() < 0.02, "{share}: {found} against {radius}");
            }
        }
    }

    #[test]
    fn two_modes_get_two_outlines() {
        let mut draws: Vec<Point> = normal_draws(4000, 5).into_iter().zip(normal_draws(4000, 6)).collect();
        for (x, _) in &mut draws[2000..] {
            *x += 12.0;
        }
        assert_eq!(Surface::new(&draws).unwrap().outlines(0.8).len(), 2);
    }

    #[test]
    fn draws_along_a_line_have_no_surface() {
        let draws: Vec<Point> = normal_draws(100, 7).into_iter().map(|x| (x, 2.0)).collect();
        assert!(Surface::new(&draws).is_none());
    }

    #[test]
    fn a_stencil_reads_a_plane_exactly() {
        let plane: Vec<f64> = (0..NODES * NODES).map(|node| (node % NODES + 10 * (node / NODES)) as f64).collect();

        assert_eq!(Stencil::around(2.25, 3.5).unwrap().read(&plane), 37.25);
        assert!(Stencil::around(-0.1, 3.5).is_none());
    }
}
