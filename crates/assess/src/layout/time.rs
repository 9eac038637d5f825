//! The times at which a model holds the state of the stock.

use std::ops::Range;

use shoal_lanes::Number;

use crate::inputs::Timing;

/// The years of catch, each cut into equal steps. A *node* is the start of a step, or the end of the last one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TimeGrid {
    first_year: i32,
    years: usize,
    steps_per_year: usize,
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
    pub fn new(first_year: i32, years: usize, steps_per_year: usize) -> Self {
        Self { first_year, years, steps_per_year }
    }

    #[inline(always)]
    pub fn years(self) -> usize {
        self.years
    }

    #[inline(always)]
    pub fn steps(self) -> usize {
        self.years * self.steps_per_year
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

    /// The node at which a year starts.
    #[inline(always)]
    pub fn start_of(self, offset: usize) -> usize {
        offset * self.steps_per_year
    }

    #[inline(always)]
    pub fn steps_of(self, offset: usize) -> Range<usize> {
        self.start_of(offset)..self.start_of(offset + 1)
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

    /// Where an observation falls. After the last catch nothing is known of fishing, so a later one is moved to the
    /// last node.
    pub fn locate(self, year: i32, timing: Timing) -> Moment {
        let offset = self.offset(year);
        if offset >= self.years {
            return Moment { step: self.steps(), timing: Timing::At(0.0) };
        }
        let Timing::At(fraction) = timing else {
            return Moment { step: self.start_of(offset), timing };
        };

        // The very end of a year belongs to its last step.
        let steps_in = fraction * self.steps_per_year as f64;
        let whole = (steps_in as usize).min(self.steps_per_year - 1);
        Moment { step: self.start_of(offset) + whole, timing: Timing::At(steps_in - whole as f64) }
    }
}

#[cfg(test)]
mod tests {
    use super::{Moment, TimeGrid, Timing};

    #[test]
    fn observations_fall_in_their_quarter() {
        let quarters = TimeGrid::new(2000, 3, 4);
        let at = |step, fraction| Moment { step, timing: Timing::At(fraction) };

        assert_eq!(quarters.locate(2001, Timing::At(0.625)), at(6, 0.5));
        assert_eq!(quarters.locate(2001, Timing::At(1.0)), at(7, 1.0));
        assert_eq!(quarters.locate(2002, Timing::Mean), Moment { step: 8, timing: Timing::Mean });
        assert_eq!(quarters.locate(2003, Timing::At(0.7)), at(12, 0.0));
    }
}
