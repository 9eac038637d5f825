//! Positions, and the lines through them.

/// A position, as (across, up) in data or (across, down) in pixels.
pub type Point = (f64, f64);

pub(super) fn distance((x0, y0): Point, (x1, y1): Point) -> f64 {
    (x1 - x0).hypot(y1 - y0)
}

/// The start and the end of each straight piece of a line.
pub(super) fn segments(line: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    line.windows(2).map(|ends| (ends[0], ends[1]))
}
