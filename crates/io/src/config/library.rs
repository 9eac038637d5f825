//! The tables behind a config: files, and frames in memory. Each is read once, however many jobs use it.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use shoal_priors::JointPrior;

use super::record::Record;
use crate::fault::{choices, quoted};
use crate::table::words::loose_spelling;
use crate::{Fault, Frame, ReadOptions, Table};

/// Tables in memory, by the names that `data` gives them.
pub(super) type Frames = BTreeMap<String, Arc<Frame>>;

/// Where a table is kept.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Location {
    File(PathBuf),
    Frame(String),
}

/// A table that has been read.
struct CachedTable {
    table: Table,
    /// Its rows by stock, once a batch has asked for them.
    stocks: OnceLock<HashMap<String, Table>>,
}

type TableCache = HashMap<(Location, ReadOptions), Result<Arc<CachedTable>, Fault>>;

/// A life-history prior, and what was read to build it.
#[derive(Clone)]
pub(super) struct BuiltPrior {
    pub prior: JointPrior,
    pub record: Record,
}

/// The frames that configs may name, and the tables and life-history priors that have been read.
#[derive(Default)]
pub struct Library {
    frames: Frames,
    tables: Mutex<TableCache>,
    priors: Mutex<HashMap<String, BuiltPrior>>,
}

impl Library {
    /// A library whose configs may say `data = "NAME"` wherever they may name a `file`.
    ///
    /// A frame is read by the same rules as a file. Faults count its rows from 1.
    pub fn with_frames<Name: Into<String>>(frames: impl IntoIterator<Item = (Name, Frame)>) -> Self {
        let frames = frames.into_iter().map(|(name, frame)| (name.into(), Arc::new(frame))).collect();
        Self { frames, ..Self::default() }
    }

    pub(super) fn frames(&self) -> &Frames {
        &self.frames
    }

    /// The prior that is kept under a key, or else the one that `build` gives.
    pub(super) fn prior(&self, key: String, build: impl FnOnce() -> Option<BuiltPrior>) -> Option<BuiltPrior> {
        // The lock is not held while building, whose threads may take up another job that asks for a prior.
        let priors = || self.priors.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = priors().get(&key) {
            return Some(known.clone());
        }
        let built = build()?;
        priors().insert(key, built.clone());
        Some(built)
    }

    fn cached_table(&self, location: &Location, options: ReadOptions) -> Result<Arc<CachedTable>, Fault> {
        let read = |(location, options): &(Location, ReadOptions)| {
            let table = match location {
                Location::File(path) => Table::read(path, options)?,
                Location::Frame(name) => Table::from_frame(name, self.frame(name)?, options)?,
            };
            Ok(Arc::new(CachedTable { table, stocks: OnceLock::new() }))
        };
        let mut tables = self.tables.lock().unwrap_or_else(PoisonError::into_inner);
        tables.entry((location.clone(), options)).or_insert_with_key(read).clone()
    }

    pub(super) fn frame(&self, name: &str) -> Result<&Frame, Fault> {
        self.frames.get(name).map(Arc::as_ref).ok_or_else(|| {
            let remedy = if self.frames.is_empty() {
                "`data` is for tables that R, Python or Rust hold in memory; name a file with `file`".to_owned()
            } else {
                choices(name, "data frames", self.frames.keys().map(String::as_str))
            };
            Fault::new(name, format!("there is no data frame {}", quoted(name)), remedy)
        })
    }
}

/// The one stock of a batch whose rows are wanted.
#[derive(Clone, Copy)]
pub(super) struct Stock<'a> {
    /// The column that names the stocks.
    pub column: &'a str,
    pub name: &'a str,
}

/// Where a config's tables come from.
#[derive(Clone, Copy)]
pub struct Sources<'a> {
    pub(super) library: &'a Library,
    pub(super) stock: Option<Stock<'a>>,
    /// Simulated tables, under the names of the files that they stand for.
    pub(super) generated: &'a [(String, Frame)],
}

impl<'a> Sources<'a> {
    /// Whole files, through a library.
    pub fn new(library: &'a Library) -> Self {
        Self { library, stock: None, generated: &[] }
    }

    /// A table; in a batch, only the stock's rows of it. There may be none of those.
    pub(super) fn open(&self, location: &Location, options: ReadOptions) -> Result<Table, Fault> {
        if let Location::File(path) = location
            && let Some((name, frame)) = self.generated.iter().find(|(name, _)| path.ends_with(name))
        {
            return Table::from_simulated(name, frame, &options);
        }

        let cached = self.library.cached_table(location, options)?;
        let Some(stock) = self.stock else { return Ok(cached.table.clone()) };
        let Some(column) = cached.table.find(stock.column) else { return Ok(cached.table.clone()) };

        let stocks = cached.stocks.get_or_init(|| cached.table.split_by(column).into_iter().collect());
        if let Some(rows) = stocks.get(stock.name) {
            return Ok(rows.clone());
        }
        let wanted = loose_spelling(stock.name);
        match stocks.keys().filter(|name| loose_spelling(name) == wanted).min() {
            Some(other) => {
                let problem = format!("there are no rows for {}, but some for {}", quoted(stock.name), quoted(other));
                Err(Fault::new(cached.table.file(), problem, "spell the stock as in the catch table"))
            }
            None => Ok(cached.table.without_rows()),
        }
    }
}
