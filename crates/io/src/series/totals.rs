//! Finds catch that would count twice: a total beside its parts, or one catch in two columns.

use crate::table::words::{is_total_word, words};

/// A total and the sum of its parts differ by at most this share where each was rounded to two or three digits.
const ROUNDING: f64 = 0.025;

/// The same share, where nothing but the last of many digits was rounded.
const EXACT: f64 = 0.005;

/// A column that is called a total may hold this share of catch that no fleet has.
const UNALLOCATED: f64 = 0.25;

/// Fewer years may add up by chance.
const LEAST_YEARS: usize = 3;

/// Every subset of so many parts is tried. Of more, only those that stand next to each other are.
const MOST_SEARCHED_PARTS: usize = 10;

/// The factors between common units of weight: the same, pounds in a kilogram and in a tonne, and the metric ones.
const UNIT_FACTORS: [f64; 5] = [1.0, 2.204_62, 2204.62, 1e3, 1e6];

/// What may stand beside `total` in the name of the whole catch.
const PLAIN_WORDS: &[&str] =
    &["catch", "catches", "captura", "capturas", "removals", "all", "general", "t", "mt", "kt", "tonnes", "tons", "kg"];

/// A fleet's name, and its catch in each year. No value is 0.
#[derive(Clone, Copy)]
pub(crate) struct Column<'a> {
    pub name: &'a str,
    pub catch: &'a [f64],
}

/// A column whose catch seems to be in others too.
#[derive(Debug, PartialEq)]
pub(crate) struct Overlap<'a> {
    pub whole: &'a str,
    /// The columns that it is the sum or the copy of. There are none if only its name gives it away.
    pub parts: Vec<&'a str>,
}

/// The column that is plainly the sum of all the others, in nine years of ten.
pub(crate) fn exact_total<'a>(columns: &[Column<'a>]) -> Option<&'a str> {
    let years = columns.first()?.catch.len();
    let sums: Vec<f64> = (0..years).map(|year| columns.iter().map(|column| column.catch[year]).sum()).collect();

    let is_total = |column: &&Column| {
        // Two fleets may have equal catches, so of two columns only the name can show a total.
        let could_be_total = columns.len() > 2 || columns.len() == 2 && is_called_total(column.name);
        could_be_total && is_half_of(column, &sums)
    };
    columns.iter().find(is_total).map(|column| column.name)
}

/// Whether a column is half of the `sums` in nine years of ten, as a total is when it is summed with its parts.
fn is_half_of(column: &Column, sums: &[f64]) -> bool {
    let mut fished = 0;
    let mut matching = 0;
    for (&catch, &sum) in column.catch.iter().zip(sums) {
        if sum > 0.0 {
            fished += 1;
            matching += usize::from((2.0 * catch - sum).abs() <= EXACT * sum);
        }
    }
    fished >= LEAST_YEARS && 10 * matching >= 9 * fished
}

/// Every column that seems to repeat others.
pub(crate) fn overlaps<'a>(columns: &[Column<'a>]) -> Vec<Overlap<'a>> {
    let mut found = Vec::new();
    for (position, whole) in columns.iter().enumerate() {
        let mut others = columns.to_vec();
        others.remove(position);

        let original = columns[..position].iter().find(|earlier| is_copy(whole, earlier) || is_copy(earlier, whole));
        let parts = original.map(|original| vec![*original]).or_else(|| parts_of(whole, &others));
        if parts.is_some() || is_total_by_name(whole, &others) {
            let parts = parts.iter().flatten().map(|part| part.name).collect();
            found.push(Overlap { whole: whole.name, parts });
        }
    }
    found
}

/// Whether a column is another in the same or in smaller units, wherever both have a catch.
fn is_copy(column: &Column, original: &Column) -> bool {
    let both = || column.catch.iter().zip(original.catch).filter(|(own, other)| **own > 0.0 && **other > 0.0);
    let varies = both().zip(both().skip(1)).any(|((earlier, _), (later, _))| earlier != later);
    let has_factor = |factor: &f64| both().all(|(own, other)| (own - factor * other).abs() <= EXACT * own);
    varies && both().count() >= LEAST_YEARS && UNIT_FACTORS.iter().any(has_factor)
}

/// Two or more of the `others` that add up to the whole.
fn parts_of<'a>(whole: &Column, others: &[Column<'a>]) -> Option<Vec<Column<'a>>> {
    let candidates: Vec<Column> = others.iter().filter(|part| could_be_part(part, whole)).copied().collect();
    let count = candidates.len();
    let is_sum = |parts: &[Column]| parts.len() > 1 && adds_up(whole, parts, ROUNDING);

    if count <= MOST_SEARCHED_PARTS {
        // Each bit of a subset's number says whether a candidate is in it. The largest subset comes first.
        let subset = |bits: usize| (0..count).filter(|at| bits >> at & 1 == 1).map(|at| candidates[at]).collect();
        return (0..1 << count).rev().map(subset).find(|parts: &Vec<Column>| is_sum(parts));
    }

    // Among so many, only the neighbours that add up in the whole's largest year are worth a closer look.
    let peak = (0..whole.catch.len()).max_by(|&a, &b| whole.catch[a].total_cmp(&whole.catch[b]))?;
    for start in 0..count {
        let mut sum = 0.0;
        for end in start..count {
            sum += candidates[end].catch[peak];
            if (sum - whole.catch[peak]).abs() <= ROUNDING * sum && is_sum(&candidates[start..=end]) {
                return Some(candidates[start..=end].to_vec());
            }
        }
    }
    None
}

/// Whether a column has some catch, is no copy of the whole, and exceeds it in at most one year of ten.
fn could_be_part(part: &Column, whole: &Column) -> bool {
    let has_catch = part.catch.iter().any(|&catch| catch > 0.0);
    let pairs = part.catch.iter().zip(whole.catch);
    let years_above = pairs.filter(|&(&own, &all)| all > 0.0 && own > all * (1.0 + ROUNDING)).count();
    has_catch && 10 * years_above <= whole.catch.len() && !is_copy(part, whole)
}

/// Whether the parts add up to the whole in two of three years, among those in which both have a catch.
fn adds_up(whole: &Column, parts: &[Column], tolerance: f64) -> bool {
    let mut compared = 0;
    let mut matching = 0;
    for (year, &catch) in whole.catch.iter().enumerate() {
        let sum: f64 = parts.iter().map(|part| part.catch[year]).sum();
        if catch > 0.0 && sum > 0.0 {
            compared += 1;
            matching += usize::from((catch - sum).abs() <= tolerance * catch);
        }
    }
    matching >= LEAST_YEARS && 3 * matching >= 2 * compared
}

/// `Total` holds the others whatever its numbers are. `Total landings` may stand beside discards, so its numbers decide.
fn is_total_by_name(column: &Column, others: &[Column]) -> bool {
    let is_plain = |word: &String| is_total_word(word) || PLAIN_WORDS.contains(&word.as_str());
    let is_whole_catch = words(column.name).iter().all(is_plain);
    let shares_a_year = |other: &Column| other.catch.iter().zip(column.catch).any(|(a, b)| a * b > 0.0);
    let has_plain_fleet = others.iter().any(|other| !is_called_total(other.name));

    is_called_total(column.name)
        && others.iter().any(shares_a_year)
        && (is_whole_catch || has_plain_fleet && adds_up(column, others, UNALLOCATED))
}

fn is_called_total(name: &str) -> bool {
    let words = words(name);
    let is_all = matches!(words.first().map(String::as_str), Some("all" | "combined" | "overall"));
    is_all && !words.iter().any(|word| word.starts_with("other")) || words.iter().any(|word| is_total_word(word))
}
