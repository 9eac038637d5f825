//! Names, models and priors in words.

mod glossary;
mod model;
mod prior;
mod terms;
mod text;

pub(super) use glossary::{Glossary, belongs_to_a_series};
pub(super) use model::{describe_data, describe_model, has_effort};
pub(super) use prior::describe_prior;
pub(super) use terms::{KOLODY_PRODUCTION, KOLODY_SHAPE, MAGNUSSON_SHAPE, MAURY_GROWTH, WHOLE_ASSESSMENT};
pub(super) use text::capitalised;
