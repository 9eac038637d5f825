//! The times at which a model holds the state of the stock.

use std::ops::Range;

use shoal_lanes::Number;

use crate::inputs::{SAME_TIME, Timing};

/// Equal steps that cover the years of catch. A *node* is the start of a step, or the end of the last one.
///
/// By default there is one step for each year. A finer grid may start within its first year or before it, and go on past
/// the end of its last. A year then starts at the nearest node.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TimeGrid {
    first_year: i32,
    years: usize,
    steps_per_year: usize,
    /// The time of the first node, in decimal years.
    origin: f64,
    /// The node at which the first year starts. It is negative if the grid starts later.
    first_start: isize,
    steps: usize,
}

/// A time on the grid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Moment {
    /// The step that holds it. For a year's mean, the first step of that year.
    pub step: usize,
    /// The fraction of that step, or the mean of the year.
    pub timing: Timing,
}

impl TimeGrid {
    pub fn yearly(first_year: i32, years: usize) -> Self {
        Self { first_year, years, steps_per_year: 1, origin: f64::from(first_year), first_start: 0, steps: years }
    }

    /// The same years in finer steps, from the time `origin` to the end of the last year or to `end`, whichever is later.
    pub fn refined(self, steps_per_year: usize, origin: f64, end: f64) -> Self {
        let mut grid = Self { steps_per_year, origin, ..self };
        grid.first_start = grid.nearest(f64::from(self.first_year));
        grid.steps = grid.start_of(self.years).max(grid.nearest_node(end));
        grid
    }

    #[inline(always)]
    pub fn years(self) -> usize {
        self.years
    }

    #[inline(always)]
    pub fn steps(self) -> usize {
        self.steps
    }

    #[inline(always)]
    pub fn steps_per_year(self) -> usize {
        self.steps_per_year
    }

    /// The length of a step, in years.
    #[inline(always)]
    pub fn step_length(self) -> f64 {
        (self.steps_per_year as f64).recip()
    }

    /// The calendar year that is `offset` years after the first.
    #[inline(always)]
    pub fn year(self, offset: usize) -> i32 {
        self.first_year + offset as i32
    }

    /// How many years after the first a calendar year is.
    #[inline(always)]
    pub fn offset(self, year: i32) -> usize {
        (year - self.first_year) as usize
    }

    /// The node at which a year starts, or the first node if that is later.
    #[inline(always)]
    pub fn start_of(self, offset: usize) -> usize {
        (offset * self.steps_per_year).saturating_add_signed(self.first_start)
    }

    /// At least one, even for a first year of which the grid holds only the very end.
    #[inline(always)]
    pub fn steps_of(self, offset: usize) -> Range<usize> {
        let start = self.start_of(offset);
        start..self.start_of(offset + 1).max(start + 1)
    }

    /// In decimal years.
    pub fn time_of(self, node: usize) -> f64 {
        self.origin + node as f64 / self.steps_per_year as f64
    }

    /// How many steps after the first node a time is. One that is as good as on a node is put on it.
    fn position(self, time: f64) -> f64 {
        let position = (time - self.origin) * self.steps_per_year as f64;
        if (position - position.round()).abs() * self.step_length() < SAME_TIME { position.round() } else { position }
    }

    /// A tie goes to the earlier node.
    fn nearest(self, time: f64) -> isize {
        (self.position(time) - 0.5).ceil() as isize
    }

    /// Here and below, a node may lie past the end of the grid.
    pub fn nearest_node(self, time: f64) -> usize {
        self.nearest(time).max(0) as usize
    }

    pub fn node_at_or_before(self, time: f64) -> usize {
        self.position(time).floor() as usize
    }

    /// The nodes that stand for the time from `start` up to `end`: as many as lie in it, from the last at or before its start.
    pub fn nodes_of_interval(self, start: f64, end: f64) -> Range<usize> {
        let count = (self.position(end).ceil() - self.position(start).ceil()) as usize;
        let first = self.node_at_or_before(start);
        first..first + count
    }

    /// The mean over one year of something that has a value for each step.
    #[inline(always)]
    pub fn mean_over_year<N: Number>(self, by_step: &[N], offset: usize) -> N {
        let steps = &by_step[self.steps_of(offset)];
        let mut sum = steps[0];
        for &value in &steps[1..] {
            sum += value;
        }
        if steps.len() == 1 { sum } else { sum * (steps.len() as f64).recip() }
    }

    /// Where an observation falls. One after the end of the grid is moved to the last node.
    pub fn locate(self, year: i32, timing: Timing) -> Moment {
        let year_start = self.start_of(self.offset(year));
        if year_start >= self.steps {
            return Moment { step: self.steps, timing: Timing::At(0.0) };
        }
        let Timing::At(fraction) = timing else {
            return Moment { step: year_start, timing };
        };

        // The very end of a year belongs to its last step.
        let steps_in = (f64::from(year) - self.time_of(year_start) + fraction).max(0.0) * self.steps_per_year as f64;
        let whole = (steps_in as usize).min(self.steps_per_year - 1).min(self.steps - year_start - 1);
        Moment { step: year_start + whole, timing: Timing::At((steps_in - whole as f64).min(1.0)) }
    }
}

#[cfg(test)]
mod tests {
    use super::{Moment, TimeGrid, Timing};

    #[test]
    fn observations_fall_in_their_quarter() {
        let quarters = TimeGrid::yearly(2000, 3).refined(4, 2000.0, 2003.0);
        let at = |step, fraction| Moment { step, timing: Timing::At(fraction) };

        assert_eq!(quarters.locate(2001, Timing::At(0.625)), at(6, 0.5));
        assert_eq!(quarters.locate(2001, Timing::At(1.0)), at(7, 1.0));
        assert_eq!(quarters.locate(2002, Timing::Mean), Moment { step: 8, timing: Timing::Mean });
        assert_eq!(quarters.locate(2003, Timing::At(0.7)), at(12, 0.0));
    }

    #[test]
    fn a_grid_may_start_within_a_year_and_end_after_the_last() {
        let grid = TimeGrid::yearly(2000, 2).refined(4, 2000.3, 2002.5);
        assert_eq!([0, 1, 2].map(|offset| grid.start_of(offset)), [0, 3, 7]);
        assert_eq!(grid.steps(), 9);
        assert_eq!(grid.nodes_of_interval(2001.0, 2002.0), 2..6);
    }

    #[test]
    fn ties_go_earlier_and_rounded_times_find_their_nodes() {
        let months = TimeGrid::yearly(2000, 1).refined(12, 2000.0, 2001.0);
        assert_eq!(months.nearest_node(2000.125), 1);
        assert_eq!(months.nodes_of_interval(2_000.333_333_33, 2_000.416_666_67), 4..5);
    }
}
