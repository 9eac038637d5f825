//! The ways to write a year, a date and an age.

use super::grid::Kind;
use super::number::{Reading, without_footnote};
use super::period::{Period, month_number};
use super::words::words;
use crate::limits;

/// The years in which catches could have been recorded. Simulated years, which count from 1, lie below.
pub(crate) const CALENDAR_YEARS: std::ops::Range<f64> = 1500.0..2200.0;

/// How the words start that say of a year that its values are not final.
const PROVISIONAL_WORDS: [&str; 4] = ["prel", "prov", "est", "vorl"];

const DAYS_BEFORE_MONTH: [u32; 12] = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];

/// What a cell in a column of years says.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Time {
    /// `1990`, `1990.5`, or the season `1990/91`, which counts as its first year.
    Year(f64),
    /// `2009-10`, which is a season unless the column holds other months.
    SeasonOrMonth { year: u32, month: Period },
    /// `1990-03` or `1990 Q1`.
    Period { year: u32, period: Period },
    /// A date whose month is plain, as in `1990-03-05` or `25/03/1990`.
    Date { year: u32, month: u32, day: u32, order: Option<DateOrder> },
    /// `05/03/1990`, where either number could be the month.
    DoubtfulDate { year: u32, first: u32, second: u32, has_dots: bool },
}

/// Which comes first in a date that ends with its year.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum DateOrder {
    DayFirst,
    MonthFirst,
}

impl Time {
    pub fn parse(text: &str, kind: Kind) -> Option<Self> {
        let time = match Reading::of(text, kind) {
            Reading::Missing => return None,
            Reading::Plain(number) | Reading::Only(_, number) => Self::from_number(number)?,
            // `1.990` and `1,990` are years with their thousands grouped.
            Reading::Either { point, comma } => Self::Year(point.max(comma)),
            Reading::Text => Self::from_text(text)?,
        };
        (0.0..=f64::from(limits::YEAR)).contains(&time.year()).then_some(time)
    }

    /// The year. Only one that is written as a decimal number keeps its fraction.
    pub fn year(self) -> f64 {
        match self {
            // A written `-0` must sort and compare as 0.
            Self::Year(year) => year + 0.0,
            Self::SeasonOrMonth { year, .. }
            | Self::Period { year, .. }
            | Self::Date { year, .. }
            | Self::DoubtfulDate { year, .. } => f64::from(year),
        }
    }

    /// A year, or a month or date in digits alone, as `199003` and `19900305`.
    fn from_number(number: f64) -> Option<Self> {
        let digits = number as u32;
        if number.fract() == 0.0 && CALENDAR_YEARS.contains(&f64::from(digits / 100)) {
            return Some(Self::Period { year: digits / 100, period: Period::new(digits % 100, 12)? });
        }
        if number.fract() == 0.0 && CALENDAR_YEARS.contains(&f64::from(digits / 10_000)) {
            return Self::date(digits / 10_000, digits / 100 % 100, digits % 100, None);
        }
        Some(Self::Year(number))
    }

    fn from_text(text: &str) -> Option<Self> {
        let text = without_clock(without_footnote(text).unwrap_or(text));
        let is_plain = |character: char| character.is_alphanumeric() || " /-.\u{2013},_()".contains(character);
        if !text.starts_with(char::is_alphanumeric) || !text.chars().all(is_plain) {
            return None;
        }

        let words = words(text);
        let as_year = |word: &String| if word.len() == 4 { whole_number(word) } else { None };
        if let Some((first, rest)) = words.split_first()
            && let Some(year) = as_year(first)
        {
            // `1990,5x` and `1990 5` are slips or cells that ran together, not months.
            let is_joined = !text.contains([',', ' ']) || text.contains(['/', '-', '\u{2013}']);
            return Self::after_year(year, rest, is_joined);
        }
        let (last, rest) = words.split_last()?;
        Self::before_year(as_year(last)?, rest, text.contains('.'))
    }

    /// The time that a year and the words after it spell.
    fn after_year(year: u32, rest: &[String], is_joined: bool) -> Option<Self> {
        let numbers: Option<Vec<u32>> = rest.iter().map(|word| whole_number(word)).collect();
        match numbers.as_deref() {
            None if is_provisional(rest) => Some(Self::Year(f64::from(year))),
            None => Self::with_names(year, rest),
            Some(&[next]) if is_joined => {
                // A season names the next year, as `1990/1991` and `1990/91` do. `2009-10` could be October as well.
                let is_season = next == year + 1 || rest[0].len() == 2 && next == (year + 1) % 100;
                match (is_season, Period::new(next, 12)) {
                    (true, Some(month)) => Some(Self::SeasonOrMonth { year, month }),
                    (true, None) => Some(Self::Year(f64::from(year))),
                    (false, period) => Some(Self::Period { year, period: period? }),
                }
            }
            Some(&[month, day]) if is_joined => {
                Self::date(year, month, day, None).or(Self::date(year, day, month, None))
            }
            Some(_) => None,
        }
    }

    /// The time that a year and the words before it spell.
    fn before_year(year: u32, rest: &[String], has_dots: bool) -> Option<Self> {
        let numbers: Option<Vec<u32>> = rest.iter().map(|word| whole_number(word)).collect();
        match numbers.as_deref() {
            None => Self::with_names(year, rest),
            Some(&[month]) => Some(Self::Period { year, period: Period::new(month, 12)? }),
            Some(&[first, second]) => {
                let day_first = Self::date(year, second, first, Some(DateOrder::DayFirst));
                let month_first = Self::date(year, first, second, Some(DateOrder::MonthFirst));
                if day_first.is_some() && month_first.is_some() {
                    return Some(Self::DoubtfulDate { year, first, second, has_dots });
                }
                day_first.or(month_first)
            }
            Some(_) => None,
        }
    }

    /// A period or a date that is written with a name, as `Q1` or `5 March`.
    fn with_names(year: u32, words: &[String]) -> Option<Self> {
        if let Some(period) = Period::from_words(words) {
            return Some(Self::Period { year, period });
        }
        let [first, second] = words else { return None };
        let date = |month: &str, day: &str| Self::date(year, month_number(month)?, whole_number(day)?, None);
        date(first, second).or(date(second, first))
    }

    /// A day from 1 to 31 passes in any month.
    fn date(year: u32, month: u32, day: u32, order: Option<DateOrder>) -> Option<Self> {
        let is_valid = (1..=12).contains(&month) && (1..=31).contains(&day);
        is_valid.then_some(Self::Date { year, month, day, order })
    }
}

/// What a whole column shows of how its dates are written.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct DateStyle {
    order: Option<DateOrder>,
    has_months: bool,
    /// Whether some date has two readings, and nothing in the column settles which is meant.
    pub is_doubtful: bool,
}

impl DateStyle {
    pub fn of(times: &[Time]) -> Self {
        let mut style = Self::default();
        let mut firsts = Vec::new();
        let mut seconds = Vec::new();
        let mut is_dotted = false;
        let mut is_mixed = false;
        for time in times {
            match *time {
                Time::Period { .. } => style.has_months = true,
                Time::Date { order, .. } => {
                    style.order = style.order.or(order);
                    is_mixed |= order.is_some() && order != style.order;
                }
                Time::DoubtfulDate { first, second, has_dots, .. } => {
                    is_dotted |= has_dots;
                    firsts.push(first);
                    seconds.push(second);
                }
                Time::Year(_) | Time::SeasonOrMonth { .. } => {}
            }
        }

        // Dates with dots have their day first, unless one of them cannot.
        if is_dotted {
            style.order.get_or_insert(DateOrder::DayFirst);
        }

        // Monthly rows are dated on the first: the number that stays at 1 while the other moves is the day.
        let stays_at_one = |numbers: &[u32]| numbers.iter().all(|&number| number == 1);
        let moves = |numbers: &[u32]| numbers.windows(2).any(|pair| pair[0] != pair[1]);
        if stays_at_one(&firsts) && moves(&seconds) {
            style.order.get_or_insert(DateOrder::DayFirst);
        } else if stays_at_one(&seconds) && moves(&firsts) {
            style.order.get_or_insert(DateOrder::MonthFirst);
        }

        // Dates such as `03/03/1990` read the same either way.
        style.is_doubtful = (style.order.is_none() || is_mixed) && firsts != seconds;
        style
    }

    /// The fraction of the year at the middle of a day or period. A year or a season has none.
    ///
    /// A date that stays in doubt is read with its day first.
    pub fn time_of_year(self, time: Time) -> Option<f64> {
        match time {
            Time::Year(_) => None,
            Time::SeasonOrMonth { month, .. } => self.has_months.then_some(month.middle()),
            Time::Period { period, .. } => Some(period.middle()),
            Time::Date { year, month, day, .. } => Some(noon_of(year, month, day)),
            Time::DoubtfulDate { year, first, second, .. } => match self.order {
                Some(DateOrder::MonthFirst) => Some(noon_of(year, first, second)),
                Some(DateOrder::DayFirst) | None => Some(noon_of(year, second, first)),
            },
        }
    }
}

/// The fraction of the year that has passed at noon on a day.
fn noon_of(year: u32, month: u32, day: u32) -> f64 {
    let is_leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
    let day_of_year = DAYS_BEFORE_MONTH[month as usize - 1] + day + u32::from(is_leap && month > 2);
    (f64::from(day_of_year) - 0.5) / f64::from(365 + u32::from(is_leap))
}

/// A date without the time of day after it.
fn without_clock(text: &str) -> &str {
    let Some((before_minutes, _)) = text.split_once(':') else { return text };
    before_minutes.rsplit_once([' ', 'T']).map_or(text, |(date, _hours)| date)
}

/// Whether the words after a year only qualify it, as in `2020p` or `2020 (prelim.)`.
fn is_provisional(words: &[String]) -> bool {
    let [word] = words else { return false };
    let is_footnote_letter = word.len() == 1;
    is_footnote_letter || PROVISIONAL_WORDS.iter().any(|start| word.starts_with(start))
}

/// Whether the text is a year or an age, and so could stand in a key column.
pub(super) fn is_key_value(text: &str) -> bool {
    Time::parse(text, Kind::Text).is_some() || parse_age(text).is_some()
}

/// Whether the text is a time in one of the [`CALENDAR_YEARS`].
pub(super) fn is_calendar_year(text: &str) -> bool {
    Time::parse(text, Kind::Text).is_some_and(|time| CALENDAR_YEARS.contains(&time.year()))
}

fn whole_number(digits: &str) -> Option<u32> {
    if digits.bytes().all(|byte| byte.is_ascii_digit()) { digits.parse().ok() } else { None }
}

/// Reads a whole age, which may be a plus group such as `29+`.
pub(super) fn parse_age(text: &str) -> Option<u32> {
    let text = text.strip_suffix('+').unwrap_or(text).trim_end();
    let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((text, ""));
    let is_whole = fraction.bytes().all(|byte| byte == b'0');
    whole_number(whole).filter(|&age| is_whole && age <= limits::AGE)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The time of year of the first text, in a column of them all.
    fn time_of_year(texts: &[&str]) -> Option<f64> {
        let times: Vec<Time> = texts.iter().map(|text| Time::parse(text, Kind::Text).unwrap()).collect();
        DateStyle::of(&times).time_of_year(times[0])
    }

    #[test]
    fn a_date_is_noon_on_its_day() {
        for text in
            ["2001-02-20", "20/02/2001", "2/20/2001 0:00", "20.2.2001", "20-Feb-2001", "Feb 20, 2001", "20010220"]
        {
            assert_eq!(time_of_year(&[text]), Some(50.5 / 365.0), "{text}");
        }
        assert_eq!(time_of_year(&["2004-12-31"]), Some(365.5 / 366.0));
    }

    #[test]
    fn the_column_settles_what_one_cell_cannot() {
        assert_eq!(time_of_year(&["2009-10", "2010-11"]), None);
        assert_eq!(time_of_year(&["2009-10", "2009-11"]), Some(9.5 / 12.0));
        assert_eq!(time_of_year(&["02/03/2001", "02/25/2002"]), Some(33.5 / 365.0));
        assert_eq!(time_of_year(&["02/03/2001", "25/02/2002"]), Some(60.5 / 365.0));
    }
}
