//! Rectangles, clipping and dashes, in pixels.

use crate::chart::point::{Point, distance, segments};

/// Rounding must not push a point that is on a side out of its rectangle, so this far outside still counts as inside.
const SIDE_SLACK: f64 = 1e-6;

/// 0 if there are none.
pub(super) fn largest(lengths: impl Iterator<Item = f64>) -> f64 {
    lengths.fold(0.0, f64::max)
}

/// An upright rectangle, with `top` above, and so less than, `bottom`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rect {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Rect {
    pub fn new((left, top): Point, width: f64, height: f64) -> Self {
        Self { left, top, right: left + width, bottom: top + height }
    }

    pub fn around((x, y): Point, width: f64, height: f64) -> Self {
        Self::new((x - width / 2.0, y - height / 2.0), width, height)
    }

    pub fn width(&self) -> f64 {
        self.right - self.left
    }

    pub fn height(&self) -> f64 {
        self.bottom - self.top
    }

    pub fn centre(&self) -> Point {
        (self.left.midpoint(self.right), self.top.midpoint(self.bottom))
    }

    pub fn corners(&self) -> [Point; 4] {
        [(self.left, self.top), (self.right, self.top), (self.right, self.bottom), (self.left, self.bottom)]
    }

    /// How far `point` lies inside each of the four sides.
    fn depths(&self, (x, y): Point) -> [f64; 4] {
        [x - self.left, self.right - x, y - self.top, self.bottom - y].map(|depth| depth + SIDE_SLACK)
    }

    pub fn contains(&self, point: Point) -> bool {
        self.depths(point).iter().all(|&depth| depth >= 0.0)
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.left < other.right && other.left < self.right && self.top < other.bottom && other.top < self.bottom
    }

    /// The part of a segment that is inside, by the method of Liang and Barsky (1984).
    fn clip_segment(&self, from: Point, to: Point) -> Option<[Point; 2]> {
        // The shares of the way along at which it has come inside all sides, and at which it first leaves one.
        let mut entry = 0.0_f64;
        let mut exit = 1.0_f64;

        for (from_depth, to_depth) in self.depths(from).into_iter().zip(self.depths(to)) {
            let crossing = from_depth / (from_depth - to_depth);
            match (from_depth < 0.0, to_depth < 0.0) {
                (true, true) => return None,
                (true, false) => entry = entry.max(crossing),
                (false, true) => exit = exit.min(crossing),
                (false, false) => {}
            }
        }

        if entry <= exit { Some([between(from, to, entry), between(from, to, exit)]) } else { None }
    }

    /// The stretches of a line that are inside.
    pub fn clip_line(&self, line: &[Point]) -> Vec<Vec<Point>> {
        let mut stretches: Vec<Vec<Point>> = Vec::new();

        for (from, to) in segments(line) {
            let Some([entry, exit]) = self.clip_segment(from, to) else {
                continue;
            };
            match stretches.last_mut() {
                Some(unfinished) if self.contains(from) => unfinished.push(exit),
                _ => stretches.push(vec![entry, exit]),
            }
        }
        stretches
    }

    /// The part of a polygon that is inside, by the method of Sutherland and Hodgman (1974): one side at a time.
    pub fn clip_polygon(&self, mut polygon: Vec<Point>) -> Vec<Point> {
        for side in 0..4 {
            polygon = self.clip_polygon_at(side, &polygon);
        }
        polygon
    }

    fn clip_polygon_at(&self, side: usize, polygon: &[Point]) -> Vec<Point> {
        let mut kept = Vec::with_capacity(polygon.len());

        for (index, &from) in polygon.iter().enumerate() {
            let to = polygon[(index + 1) % polygon.len()];
            let from_depth = self.depths(from)[side];
            let to_depth = self.depths(to)[side];

            let starts_inside = from_depth >= 0.0;
            let ends_inside = to_depth >= 0.0;
            if starts_inside {
                kept.push(from);
            }
            if starts_inside != ends_inside {
                kept.push(between(from, to, from_depth / (from_depth - to_depth)));
            }
        }
        kept
    }
}

/// Cuts a line into dashes.
pub(super) fn dashes(line: &[Point], dash_length: f64, gap_length: f64) -> Vec<Vec<Point>> {
    let mut dashes = Vec::new();
    // `None` while the pen is in a gap.
    let mut dash = line.first().map(|&start| vec![start]);
    // From the start of the segment in hand to where the pen next lifts or falls.
    let mut next_change = dash_length;

    for (from, to) in segments(line) {
        let length = distance(from, to);
        while next_change < length {
            let point = between(from, to, next_change / length);
            if let Some(mut finished) = dash.take() {
                finished.push(point);
                dashes.push(finished);
                next_change += gap_length;
            } else {
                dash = Some(vec![point]);
                next_change += dash_length;
            }
        }

        next_change -= length;
        if let Some(dash) = &mut dash {
            dash.push(to);
        }
    }

    dashes.extend(dash);
    dashes
}

fn between((x0, y0): Point, (x1, y1): Point, share: f64) -> Point {
    (x0 + share * (x1 - x0), y0 + share * (y1 - y0))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rounded(points: &[Point]) -> Vec<Point> {
        points.iter().map(|(x, y)| (x.round(), y.round())).collect()
    }

    #[test]
    fn a_line_that_leaves_and_returns_is_cut_in_two() {
        let stretches = Rect::new((0.0, 0.0), 10.0, 10.0).clip_line(&[(0.0, 0.0), (4.0, 20.0), (8.0, 0.0)]);
        let stretches: Vec<_> = stretches.iter().map(|stretch| rounded(stretch)).collect();
        assert_eq!(stretches, [[(0.0, 0.0), (2.0, 10.0)], [(6.0, 10.0), (8.0, 0.0)]]);
    }

    #[test]
    fn a_polygon_loses_the_part_outside() {
        let clipped = Rect::new((0.0, 0.0), 10.0, 10.0).clip_polygon(vec![(0.0, 0.0), (4.0, 20.0), (8.0, 0.0)]);
        assert_eq!(rounded(&clipped), [(0.0, 0.0), (2.0, 10.0), (6.0, 10.0), (8.0, 0.0)]);
    }

    #[test]
    fn dashes_carry_on_round_corners() {
        let dashes = dashes(&[(0.0, 0.0), (4.0, 0.0), (4.0, 12.0)], 8.0, 5.0);
        assert_eq!(dashes, [vec![(0.0, 0.0), (4.0, 0.0), (4.0, 4.0)], vec![(4.0, 9.0), (4.0, 12.0)]]);
    }
}
