//! The `[study]` table: replicates of a simulation under each of a grid of conditions.

use super::operating::Simulation;
use crate::Faults;
use crate::config::document::Document;
use crate::config::keys::{StudyKind, root, simulate, study};
use crate::config::kinds::Whole;
use crate::config::library::{Library, Sources};
use crate::config::purpose::Purpose;
use crate::config::record::Record;
use crate::config::section::Reader;
use crate::config::variation::Variation;

/// A checked simulation study.
pub struct Study {
    /// What was read of `[study]`, and of the first condition.
    pub record: Record,
    /// Whether ranks are tested.
    pub calibration: bool,
    /// Replicates of each condition.
    pub replicates: usize,
    /// Each point of the grid, with its operating model. There is at least one.
    pub conditions: Vec<(Variation, Simulation)>,
}

impl Study {
    /// Reads every condition.
    pub fn read(document: &Document, library: &Library) -> Result<Self, Faults> {
        let reader = Reader::new(document, Sources::new(library));
        let section = reader.root().table(root::STUDY);
        let calibration = match section.get(study::KIND) {
            StudyKind::Calibration => true,
            StudyKind::Recovery => false,
        };
        let purpose = section.get(study::COMMAND);
        let grid = Variation::grid(&section, study::GRID);
        let Whole(least, most_in_all) = study::REPLICATES.kind;
        let replicates = section.get(study::REPLICATES.taking(Whole(least, most_in_all / grid.len().max(1))));

        if calibration && (purpose == Purpose::Fit || section.top(root::SIMULATE).has(simulate::FLEET)) {
            let remedy = "remove `command` and `[[simulate.fleet]]`, or use `kind = \"recovery\"`";
            section.fail(study::KIND, "calibration draws from the very model that `run` fits", remedy);
        }
        let (own, ()) = reader.finish(&[root::STUDY.name], "this study", Some(()))?;

        let mut conditions = Vec::new();
        for variation in grid {
            let simulation = Simulation::read(&variation.apply(document)?, purpose, library)?;
            conditions.push((variation, simulation));
        }

        let (_, first) = &conditions[0];
        let mut record = first.record.clone();
        record.settings.extend(own.settings.into_iter().filter(|setting| setting.key.starts_with(root::STUDY.name)));
        Ok(Self { record, calibration, replicates, conditions })
    }
}
