//! What every page has around its results: a title, warnings, inputs and settings.

use rayon::prelude::*;

use super::parts::distinct;
use crate::page::{Page, Section, Table, Tone};

/// Where the results came from.
#[derive(Clone, Debug, Default)]
pub struct Context {
    /// The name of the stock or the study.
    pub title: String,
    /// The units of the catch; may be empty.
    pub units: String,
    /// What the user was warned of.
    pub warnings: Vec<String>,
    /// Each input file, how it was read, and its SHA-256 digest.
    pub inputs: Vec<[String; 3]>,
    /// Every setting that was used.
    pub settings: Vec<Setting>,
    /// The small print, such as the version and the seed.
    pub footer: String,
}

/// One key of the config.
#[derive(Clone, Debug)]
pub struct Setting {
    /// Its name.
    pub key: String,
    /// Its value.
    pub value: String,
    /// Whether the config left it out.
    pub is_default: bool,
}

impl Setting {
    /// The table of the config that holds it; empty at the top level.
    fn table(&self) -> &str {
        self.key.split_once('.').map_or("", |(table, _)| table)
    }
}

/// What the results come to.
#[derive(Clone, Debug, Default)]
pub struct Verdict {
    /// Whether they converged and are identified.
    pub trusted: bool,
    /// The stock's status in one sentence.
    pub headline: String,
    /// Why they are not trusted, with next steps.
    pub problems: Vec<String>,
}

/// Builds one section.
pub(super) type Builder<'a> = &'a (dyn Fn() -> Section + Sync);

impl Context {
    /// A page of the given sections, built in parallel, and then the settings.
    pub(super) fn page(&self, subtitle: impl Into<String>, sections: &[Builder]) -> Page {
        Page::new(&self.title)
            .subtitle(subtitle)
            .sections(sections.par_iter().map(|build| build()).collect::<Vec<_>>())
            .section(self.provenance())
            .footer(&self.footer)
    }

    /// Adds a banner for each warning.
    pub(super) fn warn(&self, section: Section) -> Section {
        section.each(&self.warnings, |section, warning| section.banner(Tone::Warning, "Warning:", warning))
    }

    fn provenance(&self) -> Section {
        let mut settings: Vec<&Setting> = self.settings.iter().collect();
        let tables = distinct(settings.iter().map(|setting| setting.table()));
        settings.sort_by_key(|setting| tables.iter().position(|&table| table == setting.table()));
        let settings = settings.into_iter().map(|Setting { key, value, is_default }| {
            [key.as_str(), value.as_str(), if *is_default { "default" } else { "given" }].map(Into::into)
        });
        let caption = "Every setting that was used. Those marked “default” were not given by the analyst.";
        let inputs = self.inputs.iter().map(|[file, reading, digest]| (file, format!("{reading}\nSHA-256 `{digest}`")));
        Section::new("Settings and inputs")
            .tables((settings.len() > 0).then(|| Table::new(caption, ["Setting", "Value", "Source"]).rows(settings)))
            .each((inputs.len() > 0).then_some(inputs), |section, inputs| {
                section.subheading("Input files").key_values(inputs)
            })
    }
}
