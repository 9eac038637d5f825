//! Finds the years in which a fleet's empty cell, which counts as 0, more likely means that its catch is not known.

use std::ops::RangeInclusive;

use crate::Series;

/// A fleet that took less than this share of the catch changes no result by lacking a year.
const LEAST_SHARE: f64 = 0.02;

/// Reports come late by up to so many years. A fleet that has had no value for longer has ended.
const LATEST_REPORT: i32 = 2;

/// A fleet that starts in the second year with more than this share of the catch most likely fished in the first too.
const MAIN_SHARE: f64 = 0.5;

/// The years with no value between two sizeable catches of a fleet, just after its last, or before a main fleet's first.
///
/// `total` gives the catch of all fleets in one of the model's `years`.
pub(crate) fn doubtful_years(fleet: &Series, years: RangeInclusive<i32>, total: impl Fn(i32) -> f64) -> Vec<i32> {
    let known: Vec<i32> = years.clone().filter(|&year| fleet.value_in(year).is_some()).collect();
    let is_sizeable = |year: i32| fleet.value_in(year).is_some_and(|catch| catch > LEAST_SHARE * total(year));

    let mut doubtful = Vec::new();

    // The first year, if a main fleet lacks it and the total is low for want of that fleet.
    if let Some(&first) = known.first()
        && first == years.start() + 1
        && fleet.value_in(first).is_some_and(|catch| catch > MAIN_SHARE * total(first))
        && total(first - 1) < MAIN_SHARE * total(first)
    {
        doubtful.push(first - 1);
    }

    // Holes within the series.
    for pair in known.windows(2) {
        if is_sizeable(pair[0]) && is_sizeable(pair[1]) {
            doubtful.extend(pair[0] + 1..pair[1]);
        }
    }

    // The last years, whose reports may not be in yet.
    if let Some(&last) = known.last()
        && years.end() - last <= LATEST_REPORT
        && is_sizeable(last)
    {
        doubtful.extend(last + 1..=*years.end());
    }
    doubtful
}
