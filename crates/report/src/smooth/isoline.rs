//! Level curves of a grid, by marching squares (Lorensen and Cline 1987, in two dimensions).
//!
//! A curve crosses each side of a cell that has one node above the level and one not. Within a cell, each stretch of
//! high corners is cut off by one piece of curve. The pieces are then joined where they share a crossing.

use std::collections::BTreeMap;

use crate::chart::Point;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Node {
    column: isize,
    row: isize,
}

/// A side of a cell that a curve crosses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Crossing {
    high: Node,
    low: Node,
}

/// For each piece of curve, the crossing at which it ends, by the crossing at which it starts. They are kept in order,
/// so that the same grid always gives the same file.
type Pieces = BTreeMap<Crossing, Crossing>;

/// The closed curves around the nodes higher than `level`, in units of the grid, which is square and given row
/// by row. All beyond the grid counts as lower, so a region that reaches the edge is closed along it.
pub(super) fn rings(heights: &[f64], side: usize, level: f64) -> Vec<Vec<Point>> {
    let grid = Grid { heights, side: side as isize, level };

    let mut pieces = Pieces::new();
    for row in -1..grid.side {
        for column in -1..grid.side {
            grid.add_pieces_of_cell(column, row, &mut pieces);
        }
    }

    let mut rings = Vec::new();
    while let Some(&start) = pieces.keys().next() {
        let mut ring = vec![grid.place(start)];
        let mut crossing = start;
        while let Some(next) = pieces.remove(&crossing) {
            ring.push(grid.place(next));
            crossing = next;
        }
        rings.push(ring);
    }
    rings
}

struct Grid<'a> {
    heights: &'a [f64],
    side: isize,
    level: f64,
}

impl Grid<'_> {
    fn height(&self, Node { column, row }: Node) -> f64 {
        let nodes = 0..self.side;
        if nodes.contains(&column) && nodes.contains(&row) {
            self.heights[(row * self.side + column) as usize]
        } else {
            f64::NEG_INFINITY
        }
    }

    /// Walks round the cell whose first corner is given.
    fn add_pieces_of_cell(&self, column: isize, row: isize, pieces: &mut Pieces) {
        let corners = [
            Node { column, row },
            Node { column: column + 1, row },
            Node { column: column + 1, row: row + 1 },
            Node { column, row: row + 1 },
        ];
        let corner = |step: usize| corners[step % corners.len()];
        let is_high = |step: usize| self.height(corner(step)) > self.level;

        for before in 0..corners.len() {
            let first_high = before + 1;
            if is_high(before) || !is_high(first_high) {
                continue;
            }

            // This ends at the latest on coming round to the low corner before.
            let mut last_high = first_high;
            while is_high(last_high + 1) {
                last_high += 1;
            }

            let start = Crossing { high: corner(first_high), low: corner(before) };
            let end = Crossing { high: corner(last_high), low: corner(last_high + 1) };
            pieces.insert(start, end);
        }
    }

    /// Where the level lies between two nodes, by linear interpolation.
    fn place(&self, Crossing { high, low }: Crossing) -> Point {
        let share = (self.height(high) - self.level) / (self.height(high) - self.height(low));
        let between = |from: isize, to: isize| from as f64 + share * (to - from) as f64;
        (between(high.column, low.column), between(high.row, low.row))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_single_peak_is_ringed_by_a_diamond() {
        let rings = rings(&[0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0], 3, 0.5);
        assert_eq!(rings, [[(0.5, 1.0), (1.0, 1.5), (1.5, 1.0), (1.0, 0.5), (0.5, 1.0)]]);
    }

    #[test]
    fn peaks_that_touch_at_a_corner_have_a_ring_each_closed_along_the_edge() {
        let rings = rings(&[4.0, 0.0, 0.0, 4.0], 2, 3.0);

        assert_eq!(rings.len(), 2);
        assert_eq!(rings[0], [(0.0, 0.0), (0.0, 0.25), (0.25, 0.0), (0.0, 0.0), (0.0, 0.0)]);
    }
}
