//! Finds the column of errors that belongs to an index, by their names.

use super::roles::is_error_word;
use crate::table::words::words;

/// The position of the only one of the `errors` that is named for the index, as `se_trawl` and `Trawl (CV)` are.
pub(crate) fn named_for(index: &str, errors: &[String]) -> Option<usize> {
    let wanted = words(index);
    let is_named_for_it = |error: &str| {
        let mut own = words(error);
        own.retain(|word| wanted.contains(word) || !is_error_word(word));
        own == wanted
    };
    only_position(errors, is_named_for_it).or_else(|| named_for_part(&wanted, errors))
}

/// The same where each name has a word of its own kind in front, as `cpue_trawl` and `se_trawl` have.
fn named_for_part(index: &[String], errors: &[String]) -> Option<usize> {
    only_position(errors, |error| {
        let mut own = words(error);
        own.retain(|word| !is_error_word(word));
        !own.is_empty() && own.iter().all(|word| index.contains(word))
    })
}

/// The position of the name that passes a test, if exactly one does.
fn only_position(names: &[String], test: impl Fn(&str) -> bool) -> Option<usize> {
    let passing: Vec<usize> = (0..names.len()).filter(|&position| test(&names[position])).collect();
    match passing[..] {
        [only] => Some(only),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn errors_are_found_by_the_name_of_their_index() {
        let errors = ["se_north", "North Sea (CV)", "logSE.2"].map(str::to_owned);
        let found = ["north", "north sea", "cpue2", "south"].map(|index| named_for(index, &errors));
        assert_eq!(found, [Some(0), Some(1), Some(2), None]);
    }
}
