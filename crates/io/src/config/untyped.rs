//! Reads keys by their names.

use std::path::PathBuf;

use serde::de::{DeserializeOwned, IntoDeserializer};

use super::key::Kind;
use super::kinds::{FilePath, List, Number, Text, Whole, spells};
use super::node::{Node, number_to_toml};
use super::schema::definition;
use super::section::{Section, join};
use crate::fault::{choices, quoted};

#[derive(Clone, Copy)]
pub(super) enum Limit {
    Any,
    Positive,
    NotNegative,
    Between(f64, f64),
    Whole(i64, i64),
}

impl Limit {
    pub const YEAR: Self = Self::Whole(0, 10_000);

    pub fn count(least: usize, most: usize) -> Self {
        Self::Whole(least as i64, most as i64)
    }
}

impl Section<'_> {
    pub fn text(&self, key: &str) -> Option<String> {
        Text.read(self, key, self.take(key)?)
    }

    pub fn texts(&self, key: &str) -> Option<Vec<String>> {
        List(Text).read(self, key, self.take(key)?)
    }

    pub fn path(&self, key: &str) -> Option<PathBuf> {
        FilePath.read(self, key, self.take(key)?)
    }

    pub fn check_number(&self, key: &str, node: &Node, limit: Limit) -> Option<f64> {
        let number = match limit {
            Limit::Any => Number::Any,
            Limit::Positive => Number::Positive,
            Limit::NotNegative => Number::NotNegative,
            Limit::Between(low, high) => Number::Between(low, high),
            Limit::Whole(low, high) => return Whole(low as u64, high as u64).read(self, key, node).map(|n| n as f64),
        };
        number.read(self, key, node)
    }

    pub fn number(&self, key: &str, limit: Limit) -> Option<f64> {
        self.check_number(key, self.take(key)?, limit)
    }

    pub fn number_or(&self, key: &str, limit: Limit, default: f64) -> f64 {
        self.default(key, number_to_toml(default));
        self.number(key, limit).unwrap_or(default)
    }

    pub fn numbers(&self, key: &str, limit: Limit) -> Option<Vec<f64>> {
        self.take(key)?.items().iter().map(|item| self.check_number(key, item, limit)).collect()
    }

    /// One of the key's words, in any letter case. The first word is the default.
    pub fn word(&self, key: &str) -> String {
        let schema = definition(&join(&self.path, key)).map(|key| key.schema()).unwrap_or_default();
        let words: Vec<&str> =
            schema["enum"].as_array().into_iter().flatten().filter_map(|word| word.as_str()).collect();
        let given = self.text(key).and_then(|text| {
            words.iter().copied().find(|word| spells(&text, word)).or_else(|| {
                let problem = format!("{} is not a choice here", quoted(&text));
                self.refuse(key, problem, choices(&text, "choices", words.iter().copied()))
            })
        });
        given.unwrap_or_else(|| self.default(key, words[0])).to_owned()
    }

    /// The same, as the enum whose variants the words name.
    pub fn choice<T: DeserializeOwned>(&self, key: &str) -> T {
        let word: serde::de::value::StringDeserializer<serde::de::value::Error> = self.word(key).into_deserializer();
        T::deserialize(word).expect("each word in the list of keys names a variant")
    }
}

/// The word that a text spells, whatever its letter case and separators.
pub(super) fn find_word(text: &str, mut words: impl Iterator<Item = &'static str>) -> Option<&'static str> {
    words.find(|word| spells(text, word))
}
