//! Gives the columns of an `[effort]` table to the fleets of PROCEAN.

use crate::Series;
use crate::config::effort;
use crate::config::keys::{catch, root, yearly};
use crate::config::section::Section;
use crate::config::setup::Setup;
use crate::fault::{listed, quoted};

/// The yearly effort in a table of its own. There is none in a model that effort does not drive.
pub(super) struct Efforts {
    series: Vec<Series>,
    catch_tables: usize,
}

impl Efforts {
    pub fn read(top: &Section, setup: &Setup) -> Option<Self> {
        let catch_tables = top.tables(root::CATCH);
        let mut efforts = Self { series: Vec::new(), catch_tables: catch_tables.len() };
        if !(setup.model.takes_effort() && top.has(root::EFFORT)) {
            return Some(efforts);
        }
        if let Some(table) = catch_tables.iter().find(|table| table.has(catch::EFFORT)) {
            let remedy = "give all the effort in one of the two ways";
            return table.refuse(root::EFFORT, "`[effort]` gives the fleets their effort too", remedy);
        }
        efforts.series = effort::of_fleets(&top.table(root::EFFORT))?;
        Some(efforts)
    }

    pub fn exist(&self) -> bool {
        !self.series.is_empty()
    }

    /// The effort of a fleet's name, in any letter case. An only fleet takes an only effort, whatever their names.
    pub fn of_fleet(&self, name: &str, fleets_in_its_table: usize) -> Option<&Series> {
        let is_only_pair = self.catch_tables == 1 && fleets_in_its_table == 1 && self.series.len() == 1;
        self.series.iter().find(|effort| is_only_pair || effort.name.to_lowercase() == name.to_lowercase())
    }

    /// Refuses an effort that belongs to none of the `fleets`.
    pub fn require_fleets(&self, top: &Section, fleets: &[&str]) -> Option<()> {
        let is_taken = |effort: &&Series| fleets.iter().any(|name| self.of_fleet(name, fleets.len()) == Some(effort));
        let Some(stray) = self.series.iter().find(|effort| !is_taken(effort)) else { return Some(()) };
        let problem = format!("no fleet is called {}", quoted(&stray.name));
        let remedy = format!(
            "give each column its fleet's name with `names`; the fleets are {}",
            listed(fleets.iter().copied())
        );
        top.table(root::EFFORT).refuse(yearly::COLUMNS, problem, remedy)
    }
}
