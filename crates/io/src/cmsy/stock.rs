//! One stock of CMSY's tables: its rows of catch, and its row of settings.

use std::collections::{HashMap, HashSet};

use shoal_assess::spec::defaults::RESILIENCE_CLASSES;

use crate::fault::{gather, listed, quoted};
use crate::{Fault, Faults, Table, limits};

pub(super) const CATCH: &str = "ct";
const STOCK: &str = "Stock";

/// A lower and an upper value.
pub(super) type Range = [f64; 2];

pub(super) struct Stock {
    pub name: String,
    /// Those from `StartYear` to `EndYear`, in order.
    pub years: Vec<Year>,
    /// The range of r, whether it was given or follows from a class of resilience.
    pub r: Range,
    pub initial_depletion: Option<Range>,
    /// Ranges of B/K in later years.
    pub status: Vec<(i32, Range)>,
    pub abundance: Abundance,
    /// The yearly rise of catchability, as a share.
    pub creep: Option<f64>,
}

pub(super) struct Year {
    pub year: i32,
    pub catch: Option<f64>,
    pub abundance: Option<f64>,
}

/// What the column `bt` holds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Abundance {
    Unused,
    Relative,
    Absolute,
}

/// What could not be carried over, in the order in which it was met.
#[derive(Default)]
pub(super) struct Omissions {
    all: Vec<Omission>,
}

struct Omission {
    what: &'static str,
    /// The stocks that it concerns.
    stocks: Vec<String>,
}

impl Omissions {
    fn add(&mut self, what: &'static str, stock: &str) {
        match self.all.iter_mut().find(|known| known.what == what) {
            Some(known) => known.stocks.push(stock.to_owned()),
            None => self.all.push(Omission { what, stocks: vec![stock.to_owned()] }),
        }
    }

    pub fn in_words(self) -> Vec<String> {
        let line =
            |Omission { what, stocks }: Omission| format!("{what}: {}", listed(stocks.iter().map(String::as_str)));
        self.all.into_iter().map(line).collect()
    }
}

/// The stocks that both tables have, in the order of the `settings`.
pub(super) fn read_all(catches: &Table, settings: &Table, omissions: &mut Omissions) -> Result<Vec<Stock>, Faults> {
    let name_column = settings.column(STOCK)?;
    let split = catches.split_by(catches.column(STOCK)?);
    let rows_of: HashMap<&str, &Table> = split.iter().map(|(name, rows)| (name.as_str(), rows)).collect();

    let mut stocks = Vec::new();
    let mut named = HashSet::new();
    for row in 0..settings.rows() {
        let name = settings.text(row, name_column);
        if name.is_empty() || !named.insert(name) {
            let problem = "this row names no stock, or one that has a row already";
            return Err(settings.fault_at(row, name_column, problem, "give each stock one row").into());
        }
        match rows_of.get(name) {
            Some(rows) => stocks.push(Settings { table: settings, row, name }.stock(rows, omissions)?),
            None => omissions.add("stocks with no row in the catch file", name),
        }
    }
    for (name, _) in split.iter().filter(|(name, _)| !named.contains(name.as_str())) {
        omissions.add("stocks with no row in the ID file", name);
    }

    if stocks.is_empty() {
        let problem = format!("none of its stocks is in {}", catches.file());
        return Err(Fault::new(settings.file(), problem, "spell `Stock` alike in both files").into());
    }
    Ok(stocks)
}

/// A stock's row of the ID table. Versions of CMSY differ in their columns, so an absent one counts as empty.
struct Settings<'a> {
    table: &'a Table,
    row: usize,
    name: &'a str,
}

impl Settings<'_> {
    fn stock(&self, rows: &Table, omissions: &mut Omissions) -> Result<Stock, Faults> {
        let years = self.years(rows)?;
        let first_year = years[0].year;
        let last_year = years[years.len() - 1].year;
        let mut omit = |what| omissions.add(what, self.name);

        let initial_depletion = self.range("stb.low", "stb.hi")?;
        if initial_depletion.is_none() {
            omit("CMSY's own guess at the first B/K, so that these start unfished; give `stb.low` and `stb.hi`");
        }

        let mut status = Vec::new();
        match (self.range("intb.low", "intb.hi")?, self.year("int.yr")?) {
            (Some(range), Some(year)) if (first_year..=last_year).contains(&year) => status.push((year, range)),
            (Some(_), _) => omit("a range of B/K whose `int.yr` is missing, or outside the stock's years"),
            (None, _) => omit("CMSY's own guess at B/K in an intermediate year"),
        }
        match self.range("endb.low", "endb.hi")? {
            Some(range) => status.push((last_year, range)),
            None => omit(
                "CMSY's own guess at the last B/K, without which catch alone says little; give `endb.low` and `endb.hi`",
            ),
        }

        if self.number("q.start")?.is_some() || self.number("q.end")?.is_some() {
            omit("`q.start` and `q.end`, since q has a flat prior here");
        }
        let abundance = self.abundance()?;
        let creep = self.number("e.creep")?.filter(|&percent| percent != 0.0 && abundance == Abundance::Relative);
        let creep = creep.map(|percent| percent / 100.0);
        Ok(Stock { name: self.name.to_owned(), years, r: self.r()?, initial_depletion, status, abundance, creep })
    }

    /// The stock's rows within its years, from the first catch to the last. There is at least one.
    fn years(&self, rows: &Table) -> Result<Vec<Year>, Faults> {
        let year_column = rows.column("yr")?;
        let catch_column = rows.column(CATCH)?;
        let abundance_column = rows.find("bt");
        let mut years = gather((0..rows.rows()).map(|row| {
            let no_year = || rows.fault_at(row, year_column, "this row has no year", "fill it in, or remove the row");
            Ok(Year {
                year: year_in(rows, row, year_column)?.ok_or_else(no_year)?,
                catch: rows.number(row, catch_column, &[])?,
                abundance: abundance_column.map_or(Ok(None), |column| rows.number(row, column, &[]))?,
            })
        }))?;

        let chosen = self.year("StartYear")?.unwrap_or(0)..=self.year("EndYear")?.unwrap_or(i32::MAX);
        years.retain(|own| chosen.contains(&own.year));
        years.sort_by_key(|own| own.year);

        let has_catch = |own: &Year| own.catch.is_some();
        let Some((first, last)) = years.iter().position(has_catch).zip(years.iter().rposition(has_catch)) else {
            let problem = format!("{} has no catch from `StartYear` to `EndYear`", quoted(self.name));
            return Err(self.fault("StartYear", problem, "check those years against the catch file").into());
        };
        Ok(years.drain(first..=last).collect())
    }

    /// As in CMSY, a range that is given wins over the class of resilience.
    fn r(&self) -> Result<Range, Fault> {
        if let Some(range) = self.range("r.low", "r.hi")? {
            if range[0] == 0.0 {
                return Err(self.fault("r.low", "r must be above 0", "give the lowest likely value, such as 0.05"));
            }
            return Ok(range);
        }
        let given = self.text("Resilience").to_lowercase().replace([' ', '_'], "-");
        let class = RESILIENCE_CLASSES.iter().find(|(class, _)| *class == given);
        class.map(|(_, range)| *range).ok_or_else(|| {
            let problem = format!("{} has no range of r, and no class of resilience", quoted(self.name));
            self.fault("Resilience", problem, "give `r.low` and `r.hi`, or one of Very low, Low, Medium and High")
        })
    }

    fn abundance(&self) -> Result<Abundance, Fault> {
        let is_catch_only = matches!(self.text("force.cmsy").to_lowercase().as_str(), "t" | "true" | "1");
        match self.text("btype").to_lowercase().as_str() {
            _ if is_catch_only => Ok(Abundance::Unused),
            "" | "none" | "na" => Ok(Abundance::Unused),
            "cpue" => Ok(Abundance::Relative),
            "biomass" => Ok(Abundance::Absolute),
            other => Err(self.fault(
                "btype",
                format!("{} is no kind of abundance", quoted(other)),
                "write None, CPUE or biomass",
            )),
        }
    }

    fn range(&self, low_column: &str, high_column: &str) -> Result<Option<Range>, Fault> {
        match (self.number(low_column)?, self.number(high_column)?) {
            (None, None) => Ok(None),
            (Some(low), Some(high)) if 0.0 <= low && low < high => Ok(Some([low, high])),
            _ => {
                let problem = format!("`{low_column}` and `{high_column}` are no range");
                Err(self.fault(low_column, problem, "give two rising numbers of 0 or more, or leave both empty"))
            }
        }
    }

    /// Spreadsheets and R write `StartYear` as `Start Year` or `start_year` too.
    fn column(&self, name: &str) -> Option<usize> {
        let letters = |text: &str| text.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        self.table.headers().iter().position(|header| letters(header) == letters(name))
    }

    fn text(&self, name: &str) -> &str {
        self.column(name).map_or("", |column| self.table.text(self.row, column))
    }

    fn number(&self, name: &str) -> Result<Option<f64>, Fault> {
        self.column(name).map_or(Ok(None), |column| self.table.number(self.row, column, &[]))
    }

    fn year(&self, name: &str) -> Result<Option<i32>, Fault> {
        self.column(name).map_or(Ok(None), |column| year_in(self.table, self.row, column))
    }

    /// A fault at the row's cell in a column, or at its first if the table lacks that column.
    fn fault(&self, name: &str, problem: impl Into<String>, remedy: &str) -> Fault {
        self.table.fault_at(self.row, self.column(name).unwrap_or(0), problem, remedy)
    }
}

fn year_in(table: &Table, row: usize, column: usize) -> Result<Option<i32>, Fault> {
    match table.number(row, column, &[])? {
        Some(year) if year.fract() == 0.0 && (0.0..=f64::from(limits::YEAR)).contains(&year) => Ok(Some(year as i32)),
        Some(_) => Err(table.fault_at(row, column, "this is no year", "give a whole year, such as 1995")),
        None => Ok(None),
    }
}
