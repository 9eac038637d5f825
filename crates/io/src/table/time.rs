//! Years and ages: the names of their columns, and the ways to write them.

use super::grid::Kind;
use super::number::Reading;
use crate::limits;

const YEAR_NAMES: [&str; 13] =
    ["year", "years", "yr", "yrs", "yy", "yyyy", "ano", "anos", "anio", "anho", "annee", "annees", "an"];
const PERIOD_NAMES: [&str; 9] = ["date", "fecha", "data", "time", "season", "temporada", "saison", "safra", "campagne"];
const AGE_NAMES: [&str; 4] = ["age", "ages", "edad", "idade"];

/// The words of a header in lower case, without accents or a bracketed unit.
pub(super) fn words(header: &str) -> Vec<String> {
    let unaccented = |c| match c {
        'ñ' => Some('n'),
        'é' | 'è' => Some('e'),
        'â' => Some('a'),
        '\u{300}'..='\u{36f}' => None,
        other => Some(other),
    };
    let name = header.chars().take(80).take_while(|c| !matches!(c, '(' | '['));
    let name: String = name.flat_map(char::to_lowercase).filter_map(unaccented).collect();
    name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

fn is_one_of(header: &str, names: &[&str]) -> bool {
    matches!(words(header).as_slice(), [word] if names.contains(&word.as_str()))
}

/// Whether a header can only mean the year.
pub(crate) fn names_year(header: &str) -> bool {
    is_one_of(header, &YEAR_NAMES)
}

/// Whether a header may mean the year, as `Season` or `Fishing year` do.
pub(super) fn hints_at_year(header: &str) -> bool {
    words(header).iter().any(|word| YEAR_NAMES.contains(&word.as_str()) || PERIOD_NAMES.contains(&word.as_str()))
}

/// Whether a header names a column that tells the rows apart: the year or the age.
pub(super) fn names_key(header: &str) -> bool {
    names_year(header) || is_one_of(header, &AGE_NAMES)
}

/// Reads a year: a number, with its fraction; the year of a date; or the first year of a season.
pub(super) fn parse_year(text: &str, kind: Kind) -> Option<f64> {
    let year = match Reading::of(text, kind) {
        Reading::Plain(year) | Reading::Only(_, year) => year,
        Reading::Either { point, comma } => point.max(comma),
        Reading::Missing => return None,
        Reading::Text => f64::from(year_of_period(text)?),
    };
    (0.0..=f64::from(limits::YEAR)).contains(&year).then_some(year.abs())
}

/// Whether the text is a year in which catches could have been recorded.
pub(super) fn is_calendar_year(text: &str) -> bool {
    parse_year(text, Kind::Text).is_some_and(|year| (1500.0..2200.0).contains(&year))
}

fn year_of_period(text: &str) -> Option<u32> {
    let date = text.split_once([' ', 'T']).filter(|(_, clock)| clock.contains(':')).map_or(text, |(date, _)| date);
    let part = |digits: &str| Some((digits.trim().len(), whole_number(digits.trim())?));
    let parts: Vec<_> = date.splitn(4, ['/', '-', '.', '\u{2013}']).map(part).collect::<Option<_>>()?;
    let is_day_and_month = |a: u32, b: u32| (1..=12).contains(&a.min(b)) && a.max(b) <= 31;
    match parts[..] {
        [(4, year), (2, next)] if next == (year + 1) % 100 => Some(year),
        [(4, year), (4, next)] if next == year + 1 => Some(year),
        [(4, year), (_, a), (_, b)] | [(_, a), (_, b), (4, year)] if is_day_and_month(a, b) => Some(year),
        _ => None,
    }
}

fn whole_number(digits: &str) -> Option<u32> {
    digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| digits.parse().ok())?
}

/// Reads a whole age, which may be a plus group such as `29+`.
pub(super) fn parse_age(text: &str) -> Option<u32> {
    let text = text.strip_suffix('+').unwrap_or(text).trim_end();
    let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((text, ""));
    whole_number(whole).filter(|&age| age <= limits::AGE && fraction.bytes().all(|byte| byte == b'0'))
}
