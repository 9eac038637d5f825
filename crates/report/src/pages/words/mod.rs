//! Names, models and priors in words.

mod glossary;
mod model;
mod prior;

pub(super) use glossary::{Glossary, symbol};
pub(super) use model::{describe_data, describe_model};
pub(super) use prior::describe_prior;

/// The text with a capital first letter.
pub(super) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
