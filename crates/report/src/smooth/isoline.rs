//! Level curves of a grid, by marching squares.

use std::collections::BTreeMap;

use crate::chart::Point;

/// A node of the grid, as column and row.
type Node = (isize, isize);
/// A side of a cell that a curve crosses: its node above the level, then its other node.
type Crossing = (Node, Node);

/// The closed curves around the nodes higher than `level`, in units of the grid, which is square and given row
/// by row. All beyond the grid counts as lower, so a region that reaches the edge is closed along it.
pub(super) fn rings(heights: &[f64], side: usize, level: f64) -> Vec<Vec<Point>> {
    let nodes = 0..side as isize;
    let height = |(column, row): Node| {
        let inside = nodes.contains(&column) && nodes.contains(&row);
        if inside { heights[row as usize * side + column as usize] } else { f64::NEG_INFINITY }
    };

    // Walking round a cell, each stretch of high corners is cut off by one piece of curve.
    let mut next: BTreeMap<Crossing, Crossing> = BTreeMap::new();
    for (column, row) in (-1..nodes.end).flat_map(|row| (-1..nodes.end).map(move |column| (column, row))) {
        let corners = [(column, row), (column + 1, row), (column + 1, row + 1), (column, row + 1)];
        let high = corners.map(|corner| height(corner) > level);
        for before in (0..4).filter(|&corner| !high[corner] && high[(corner + 1) % 4]) {
            let last = (before + 1..before + 4).find(|corner| !high[(corner + 1) % 4]).unwrap_or(before);
            next.insert((corners[(before + 1) % 4], corners[before]), (corners[last % 4], corners[(last + 1) % 4]));
        }
    }

    let place = |(high, low): Crossing| {
        let share = (height(high) - level) / (height(high) - height(low));
        (high.0 as f64 + share * (low.0 - high.0) as f64, high.1 as f64 + share * (low.1 - high.1) as f64)
    };
    let mut rings = Vec::new();
    while let Some((&start, _)) = next.first_key_value() {
        rings.push(std::iter::successors(Some(start), |crossing| next.remove(crossing)).map(place).collect());
    }
    rings
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_single_peak_is_ringed_by_a_diamond() {
        let rings = rings(&[0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0], 3, 0.5);
        assert_eq!(rings, [[(0.5, 1.0), (1.0, 1.5), (1.5, 1.0), (1.0, 0.5), (0.5, 1.0)]]);
    }
}
