//! Rectangles, clipping and dashes, in pixels.

use crate::chart::Point;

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
        // Rounding must not push a point that is on a side out of the rectangle.
        [x - self.left, self.right - x, y - self.top, self.bottom - y].map(|depth| depth + 1e-6)
    }

    pub fn contains(&self, point: Point) -> bool {
        self.depths(point).iter().all(|&depth| depth >= 0.0)
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.left < other.right && other.left < self.right && self.top < other.bottom && other.top < self.bottom
    }

    /// The part of a segment that is inside, by the method of Liang and Barsky.
    fn clip_segment(&self, from: Point, to: Point) -> Option<[Point; 2]> {
        let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
        for (start, end) in self.depths(from).into_iter().zip(self.depths(to)) {
            match (start < 0.0, end < 0.0) {
                (true, true) => return None,
                (true, false) => enter = enter.max(start / (start - end)),
                (false, true) => leave = leave.min(start / (start - end)),
                (false, false) => {}
            }
        }
        (enter <= leave).then(|| [between(from, to, enter), between(from, to, leave)])
    }

    /// The stretches of a line that are inside.
    pub fn clip_line(&self, line: &[Point]) -> Vec<Vec<Point>> {
        let mut stretches: Vec<Vec<Point>> = Vec::new();
        for ends in line.windows(2) {
            let Some([from, to]) = self.clip_segment(ends[0], ends[1]) else { continue };
            match stretches.last_mut() {
                Some(stretch) if self.contains(ends[0]) => stretch.push(to),
                _ => stretches.push(vec![from, to]),
            }
        }
        stretches
    }

    /// The part of a polygon that is inside, by the method of Sutherland and Hodgman.
    pub fn clip_polygon(&self, polygon: Vec<Point>) -> Vec<Point> {
        (0..4).fold(polygon, |polygon, side| {
            let mut kept = Vec::with_capacity(polygon.len());
            for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
                let (start, end) = (self.depths(from)[side], self.depths(to)[side]);
                if start >= 0.0 {
                    kept.push(from);
                }
                if (start >= 0.0) != (end >= 0.0) {
                    kept.push(between(from, to, start / (start - end)));
                }
            }
            kept
        })
    }
}

/// Cuts a line into dashes.
pub(super) fn dashes(line: &[Point]) -> Vec<Vec<Point>> {
    const DASH: f64 = 8.0;
    const GAP: f64 = 5.0;
    let mut dashes = Vec::new();
    let mut dash = line.first().map(|&start| vec![start]);
    let mut next_change = DASH;
    for ends in line.windows(2) {
        let (from, to) = (ends[0], ends[1]);
        let length = (to.0 - from.0).hypot(to.1 - from.1);
        while next_change < length {
            let point = between(from, to, next_change / length);
            if let Some(mut finished) = dash.take() {
                finished.push(point);
                dashes.push(finished);
                next_change += GAP;
            } else {
                dash = Some(vec![point]);
                next_change += DASH;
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

fn between(from: Point, to: Point, share: f64) -> Point {
    (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1))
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
        let dashes = dashes(&[(0.0, 0.0), (4.0, 0.0), (4.0, 12.0)]);
        assert_eq!(dashes, [vec![(0.0, 0.0), (4.0, 0.0), (4.0, 4.0)], vec![(4.0, 9.0), (4.0, 12.0)]]);
    }
}
