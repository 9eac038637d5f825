//! The stretches of years in which no fleet's selectivity changes.

use std::collections::BTreeSet;
use std::fmt;

use super::specification::Specification;

/// Some years that follow each other. It is shown as `1980-1994`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Period {
    /// Its first year.
    pub first: i32,
    /// Its last year, which may be the same.
    pub last: i32,
}

impl fmt::Display for Period {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}-{}", self.first, self.last)
    }
}

impl Specification {
    /// The years of catch, cut wherever some fleet's selectivity starts a new block.
    pub fn selectivity_periods(&self) -> Vec<Period> {
        let later_blocks = self.fleets.iter().flat_map(|fleet| fleet.selectivity.0.iter().skip(1));
        let is_inside = |year: &i32| self.first_year < *year && *year <= self.last_year();
        let mut cuts: BTreeSet<i32> = later_blocks.map(|&(year, _)| year).filter(is_inside).collect();
        cuts.extend([self.first_year, self.last_year() + 1]);

        cuts.iter().zip(cuts.iter().skip(1)).map(|(&first, &next)| Period { first, last: next - 1 }).collect()
    }
}
