//! Tells by its name or its values that a column holds something other than a catch or an index.
//!
//! A word is *telling* if it gives the role wherever it stands, as `TAC` does. Others give it only when the name says
//! nothing else: `boats` is a count, but `small boats` is a fleet, and `upper` is a limit, but `upper bay` is a survey.

use crate::Series;
use crate::table::CALENDAR_YEARS;
use crate::table::words::{has_word, hints_at_year, words};

/// Fewer values may be equal, or count up, by chance.
const LEAST_VALUES: usize = 5;

/// Values that stay within so many years of their rows' times are times themselves.
const NEAR_ITS_YEAR: f64 = 2.0;

/// What a column seems to hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Error,
    IntervalLimit,
    Quota,
    Effort,
    SampleSize,
    Code,
    Time,
    Money,
    Derived,
    Covariate,
    Abundance,
    Catch,
    RowNumbers,
    Constant,
}

struct Vocabulary {
    role: Role,
    /// The words that give the role wherever they stand, with blanks between them.
    telling: &'static str,
    /// The words that give it only when the name says nothing else.
    alone: &'static str,
}

/// The first role that fits is taken, so that `cpue_se` is an error and not an abundance.
const VOCABULARIES: [Vocabulary; 11] = [
    Vocabulary {
        role: Role::Error,
        telling: "se cv sd sem rse pse sdev stdev stddev stderr sterr stdv logse selog logsd sdlog lnse err error \
                  errors deviation variance sigma uncertainty",
        alone: "std var dev s e d c v coefficient variation precision ee",
    },
    Vocabulary {
        role: Role::IntervalLimit,
        telling: "lwr upr lcl ucl lci uci ci confidence quantile percentile",
        alone: "lower upper low high lo hi min max lb ub ul bound limit inf sup inferior superior",
    },
    Vocabulary {
        role: Role::Quota,
        telling: "tac tacs tacc quota quotas cuota kvote advice advised abc acl ofl allowable msy",
        alone: "agreed allocation target",
    },
    Vocabulary {
        role: Role::Derived,
        telling: "cumulative cumul cum cumsum running percent percentage pct proportion ratio anomaly residual",
        alone: "share prop change diff difference uptake",
    },
    Vocabulary {
        role: Role::Abundance,
        telling: "cpue lpue wpue npue index indice abundance biomass biomasa ssb recruitment recruits",
        alone: "survey",
    },
    Vocabulary {
        role: Role::Effort,
        telling: "effort esfuerzo esforco aufwand kwdays",
        alone: "days hours hrs hooks trips vessels boats fishers licences licenses permits kw dias jours",
    },
    Vocabulary {
        role: Role::SampleSize,
        telling: "ntrips nobs ntows nhauls nsets nsamples nstations samplesize",
        alone: "n sample samples stations tows hauls sets records observations",
    },
    Vocabulary {
        role: Role::Code,
        telling: "code codigo aphia aphiaid tsn",
        alone: "id area subarea division subdivision zone region stratum rectangle stock species fleet gear country \
                flag fao ices sex version row unnamed",
    },
    Vocabulary {
        role: Role::Time,
        telling: "month doy julian timing",
        alone: "day week quarter qtr season seas period mes mois trimestre time",
    },
    Vocabulary {
        role: Role::Money,
        telling: "price revenue precio prix usd eur euro euros gbp nok dollars",
        alone: "",
    },
    Vocabulary {
        role: Role::Covariate,
        telling: "sst temperature temp salinity latitude longitude nao enso",
        alone: "depth lat lon length age",
    },
];

/// These give effort away at the end of a name too, as in `trawl_hours`.
const EFFORT_UNITS: &str = "days hours hrs hooks trips";

/// Words that say nothing of whose series a column is.
const FILLERS: &str = "of the at in no nr num number total mean average avg fishing fished sea size sampled standard";

/// How the names of catches start.
const CATCH_STEMS: [&str; 12] = [
    "catch", "landing", "landed", "yield", "removal", "harvest", "captura", "desembar", "capture", "prise", "debarq",
    "fangst",
];

/// Removals that are listed beside the landings, and are often assumed to be the same in each year.
const OTHER_REMOVALS: &[&str] = &[
    "discard",
    "discards",
    "descartes",
    "rejets",
    "bycatch",
    "recreational",
    "sport",
    "subsistence",
    "customary",
    "illegal",
    "iuu",
    "unreported",
    "unallocated",
    "other",
    "others",
];

/// Words that make a catch into a catch rate.
const RATE_WORDS: &[&str] = &["per", "rate", "rates", "por", "par"];

impl Role {
    /// What the column seems to hold, to end a sentence with.
    pub fn description(self) -> &'static str {
        match self {
            Self::Error => "errors",
            Self::IntervalLimit => "the limits of an interval",
            Self::Quota => "a quota or advice",
            Self::Effort => "effort",
            Self::SampleSize => "sample sizes",
            Self::Code => "a code",
            Self::Time => "times",
            Self::Money => "prices or revenue",
            Self::Derived => "shares, running sums or logarithms",
            Self::Covariate => "a covariate",
            Self::Abundance => "an index",
            Self::Catch => "catch",
            Self::RowNumbers => "row numbers",
            Self::Constant => "one number throughout",
        }
    }
}

/// Whether a name starts as those of catches do, and is no catch rate.
pub(crate) fn names_catch(name: &str) -> bool {
    let starts_so = words(name).first().is_some_and(|word| CATCH_STEMS.iter().any(|stem| word.starts_with(stem)));
    starts_so && !names_rate(name)
}

/// Whether a name is that of fishing effort, and not of a catch for each unit of it.
pub(crate) fn names_effort(name: &str) -> bool {
    by_name(name, &[]) == Some(Role::Effort) && !names_rate(name)
}

/// Whether a name is that of discards, or of another removal besides the landings.
pub(crate) fn names_other_removals(name: &str) -> bool {
    has_word(name, OTHER_REMOVALS)
}

/// Whether one of the [`words`] of a name marks a column of errors.
pub(super) fn is_error_word(word: &str) -> bool {
    let errors = &VOCABULARIES[0];
    is_in(errors.telling, word) || is_in(errors.alone, word) || matches!(word, "log" | "ln" | "standard" | "of")
}

/// What a series that is summed as catch seems to hold instead. `names` are those of all the table's series.
pub(crate) fn other_than_catch(series: &Series, names: &[String]) -> Option<Role> {
    if names_rate(&series.name) {
        return Some(Role::Abundance);
    }

    // A catch may be assumed to be constant, or to rise evenly, so its values alone are no sign of another role.
    let could_be_assumed = names.len() == 1 || names_catch(&series.name) || names_other_removals(&series.name);
    match by_name(&series.name, names) {
        None if !could_be_assumed => by_values(series),
        role => role,
    }
}

/// What a series that is fitted as an index seems to hold instead.
pub(crate) fn other_than_index(series: &Series, names: &[String]) -> Option<Role> {
    let by_values = || if names.len() > 1 { by_values(series) } else { None };
    match by_name(&series.name, names) {
        Some(Role::Abundance) => by_values(),
        Some(Role::Effort | Role::SampleSize) if names_rate(&series.name) => None,
        Some(role) => Some(role),
        None if names_catch(&series.name) => Some(Role::Catch),
        None => by_values(),
    }
}

fn names_rate(name: &str) -> bool {
    let divides_by_effort = name.split_once('/').is_some_and(|(_, divisor)| {
        matches!(by_name(divisor, &[]), Some(Role::Effort | Role::SampleSize))
            || has_word(divisor, &["day", "h", "hr", "hour", "tow", "haul", "trip", "set", "hook"])
    });
    divides_by_effort || has_word(name, RATE_WORDS) && !has_word(name, &["year", "annum", "cent"])
}

fn by_name(name: &str, names: &[String]) -> Option<Role> {
    let mut all = words(name);
    let mut own = own_words(name, names);
    if let Some(code) = place_code(name, names) {
        all.retain(|word| *word != code);
        own.retain(|word| *word != code);
    }

    let fits = |vocabulary: &&Vocabulary| {
        // `area 27` is a fleet, where `lower 95` is a limit.
        let is_numbered = vocabulary.role != Role::IntervalLimit && all.iter().any(|word| is_digits(word));
        // `S` alone is the south, where `S.E.` is an error.
        let is_lone_letter = vocabulary.role == Role::Error && own.len() == 1 && own[0].len() == 1;
        let says_nothing_else = !own.is_empty() && own.iter().all(|word| is_in(vocabulary.alone, word));
        let counts_them = own.len() > 1 && own[0] == "n" && own[1..].iter().all(|word| is_in(vocabulary.alone, word));
        all.iter().any(|word| is_in(vocabulary.telling, word))
            || (says_nothing_else || counts_them) && !is_numbered && !is_lone_letter
    };
    let found = VOCABULARIES.iter().find(fits).map(|vocabulary| vocabulary.role);

    match found {
        None | Some(Role::Abundance) if names_quantile(name) => Some(Role::IntervalLimit),
        None if own.last().is_some_and(|last| is_in(EFFORT_UNITS, last)) => Some(Role::Effort),
        // Further on in a name, `log` is the drifting object that a purse seine is set on.
        None | Some(Role::Abundance) if all.first().is_some_and(|first| is_in("log ln", first)) => Some(Role::Derived),
        None if name.contains('%') => Some(Role::Derived),
        found => found,
    }
}

/// The words of a name without its units, its numbers and the name of another series, as `lower` in `cpue lower 95`.
fn own_words(name: &str, names: &[String]) -> Vec<String> {
    let mut own = words(name.split(['(', '[']).next().unwrap_or_default());
    let is_part_of_it = |other: &Vec<String>| other.len() < own.len() && other.iter().all(|word| own.contains(word));
    let stem = names.iter().map(|other| words(other)).filter(is_part_of_it).max_by_key(Vec::len).unwrap_or_default();
    own.retain(|word| !stem.contains(word) && !is_digits(word) && !is_in(FILLERS, word));
    own
}

/// Whether a name is that of a quantile, as `2.5%`, `q975` and `L95` are.
fn names_quantile(name: &str) -> bool {
    let words = words(name);
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    matches!(
        words[..],
        [.., "2" | "97", "5"] | [.., "q" | "p", "025" | "975" | "05" | "95"] | [.., "l" | "u", "95" | "90"]
    )
}

/// The word in a name that is the code of a place or a gear: `SE` is Sweden or the south-east beside `DK` or `NW`, and
/// `N` is the north beside `S`.
fn place_code(name: &str, names: &[String]) -> Option<String> {
    if has_word(name, &["se"]) && names.iter().any(|other| has_word(other, &["ne", "nw", "sw"])) {
        return Some("se".to_owned());
    }

    let code_of = |name: &str| {
        let letters: String = name.chars().take_while(char::is_ascii_alphabetic).collect();
        let is_code = (1..=2).contains(&letters.len()) && letters.bytes().all(|byte| byte.is_ascii_uppercase());
        is_code.then_some(letters)
    };
    let own = code_of(name)?;
    let is_other_place = |code: String| code.len() == own.len() && !["SE", "SD", "CV", "N"].contains(&code.as_str());

    // The Baltic's catches are given by subdivision, from `SD 22` to `SD 32`.
    let is_subdivision = own == "SD" && name[2..].trim_matches([' ', '_']).parse().is_ok_and(|number: u32| number > 20);
    let mut others = names.iter().filter(|other| *other != name).filter_map(|other| code_of(other));
    (is_subdivision || others.any(is_other_place)).then(|| own.to_lowercase())
}

fn by_values(series: &Series) -> Option<Role> {
    let values: Vec<f64> = series.observed().map(|(_, value)| value).collect();
    if values.len() < LEAST_VALUES {
        return None;
    }
    let all_steps_are = |step: f64| values.windows(2).all(|pair| pair[1] - pair[0] == step);
    let is_near_its_year = series.observed().all(|(cell, value)| (value - cell.time).abs() < NEAR_ITS_YEAR);
    let holds_years = hints_at_year(&series.name) && values.iter().all(|value| CALENDAR_YEARS.contains(value));

    if holds_years || is_near_its_year {
        Some(Role::Time)
    } else if all_steps_are(1.0) || all_steps_are(-1.0) {
        Some(Role::RowNumbers)
    } else if all_steps_are(0.0) && values[0] != 0.0 {
        Some(Role::Constant)
    } else {
        None
    }
}

fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

fn is_digits(word: &str) -> bool {
    word.bytes().all(|byte| byte.is_ascii_digit())
}
