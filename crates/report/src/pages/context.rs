//! What every page has around its results: a title, warnings, inputs and settings.

use rayon::prelude::*;
use shoal_assess::executive::Presentation;
use shoal_assess::spec::Model;

use super::lists::distinct;
use super::words::Glossary;
use crate::page::{Cell, Page, Section, Table, Tone};

/// Where the results came from.
#[derive(Clone, Debug, Default)]
pub struct Context {
    /// The name of the stock or the study.
    pub title: String,
    /// The units of the catch; may be empty.
    pub units: String,
    /// The coverage of intervals, the letter for the rate of fishing, and the user's limits.
    pub presentation: Presentation,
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
    /// Its full name, such as `sampler.chains`.
    pub key: String,
    /// Its value, as it is to be shown.
    pub value: String,
    /// Whether the config left it out.
    pub is_default: bool,
}

impl Setting {
    /// The table of the config that holds it; empty at the top level.
    fn table(&self) -> &str {
        self.key.split_once('.').map_or("", |(table, _)| table)
    }

    fn cells(&self) -> [Cell; 3] {
        let source = if self.is_default { "default" } else { "given" };
        [self.key.as_str(), self.value.as_str(), source].map(Cell::from)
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

/// Builds one section, on any thread.
pub(super) type SectionBuilder<'a> = &'a (dyn Fn() -> Section + Sync);

impl Context {
    /// A page of the given sections, built in parallel, and then the settings.
    pub(super) fn page(&self, subtitle: impl Into<String>, builders: &[SectionBuilder]) -> Page {
        let sections: Vec<Section> = builders.par_iter().map(|build| build()).collect();
        Page::new(&self.title).subtitle(subtitle).sections(sections).section(self.provenance()).footer(&self.footer)
    }

    pub(super) fn glossary(&self, model: Option<&Model>) -> Glossary<'_> {
        Glossary::new(&self.units, model).with_rate(self.presentation.rate)
    }

    /// Adds a banner for each warning.
    pub(super) fn add_warnings(&self, mut section: Section) -> Section {
        for warning in &self.warnings {
            section = section.banner(Tone::Warning, "Warning:", warning);
        }
        section
    }

    fn provenance(&self) -> Section {
        let mut section = Section::new("Settings and inputs");
        if !self.settings.is_empty() {
            section = section.table(self.settings_table());
        }

        if !self.inputs.is_empty() {
            let files =
                self.inputs.iter().map(|[file, reading, digest]| (file, format!("{reading}\nSHA-256 `{digest}`")));
            section = section.subheading("Input files").key_values(files);
        }
        section
    }

    /// The keys of each table of the config stand together.
    fn settings_table(&self) -> Table {
        let caption = "Every setting that was used. Those marked “default” were not given by the analyst.";
        let mut table = Table::new(caption, ["Setting", "Value", "Source"]);

        for config_table in distinct(self.settings.iter().map(Setting::table)) {
            let its_settings = self.settings.iter().filter(|setting| setting.table() == config_table);
            table = table.rows(its_settings.map(Setting::cells));
        }
        table
    }
}
