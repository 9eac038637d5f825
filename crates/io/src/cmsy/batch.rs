//! The config and the tables of a batch that assesses CMSY's stocks.

use shoal_assess::spec::defaults;
use shoal_sampler::Family;

use super::stock::{Abundance, Range, Stock, Year};
use crate::aspic::Imported;
use crate::fault::Harmless;
use crate::{Column, Fault, Frame};

/// What holds for every import.
const METHOD: &str = "CMSY's prior of K, its errors, its smoothing of the catch and its choice among the viable pairs of r \
                      and K; shoal samples the posterior with its own defaults for those, so the results will differ";

const CATCH_TABLE: &str = "[catch]\nfile = \"catch.csv\"\ncolumns = [\"catch\"]\n";
const INDEX_TABLE: &str = "\n[index]\nfile = \"index.csv\"\ncolumns = [\"abundance\"]\n";
const OTHER_TABLES: &str = "
[model]
curve = \"schaefer\"
limit_depletion = 0.25 # As in CMSY, production falls off below a quarter of K.

[batch]
by = \"stock\"
settings = \"stocks.csv\" # Each stock's priors.
";

pub(super) fn convert(stocks: &[Stock], mut not_carried: Vec<String>) -> Result<Imported, Fault> {
    not_carried.insert(0, METHOD.to_owned());
    let catches = yearly(stocks, "catch", |_, year| year.catch)?;
    let indices = yearly(stocks, "abundance", |stock, year| match stock.abundance {
        Abundance::Unused => None,
        Abundance::Relative | Abundance::Absolute => year.abundance,
    })?;
    let has_index = indices.rows() > 0;

    let mut config = "# Imported from CMSY's catch and ID files.\n".to_owned();
    for what in &not_carried {
        config += &format!("# Not carried over: {}\n", Harmless(what));
    }
    config += &["\n", CATCH_TABLE, if has_index { INDEX_TABLE } else { "" }, OTHER_TABLES].concat();

    let mut files = vec![
        ("config.toml".to_owned(), config.into_bytes()),
        ("catch.csv".to_owned(), catches.to_csv()),
        ("stocks.csv".to_owned(), settings(stocks, has_index)?.to_csv()),
    ];
    if has_index {
        files.push(("index.csv".to_owned(), indices.to_csv()));
    }
    Ok(Imported { files, not_carried })
}

/// A row for each stock and year that has a value.
fn yearly(stocks: &[Stock], header: &str, value: impl Fn(&Stock, &Year) -> Option<f64>) -> Result<Frame, Fault> {
    let all = stocks.iter().flat_map(|stock| stock.years.iter().map(move |year| (stock, year)));
    let rows: Vec<(&Stock, &Year)> = all.filter(|(stock, year)| value(stock, year).is_some()).collect();
    Frame::new([
        Column::texts("stock", rows.iter().map(|(stock, _)| stock.name.as_str())),
        Column::integers("year", rows.iter().map(|(_, own)| i64::from(own.year))),
        Column::numbers(header, rows.iter().filter_map(|(stock, year)| value(stock, year))),
    ])
}

/// A row for each stock, whose columns are keys of the config.
fn settings(stocks: &[Stock], has_index: bool) -> Result<Frame, Fault> {
    let texts = |key: &str, value: fn(&Stock) -> Option<String>| {
        Column::texts(key, stocks.iter().map(|stock| value(stock).unwrap_or_default()))
    };
    let numbers = |key: &str, value: fn(&Stock) -> Option<f64>| {
        Column::numbers(key, stocks.iter().map(|stock| value(stock).unwrap_or(f64::NAN)))
    };

    let mut columns = vec![
        texts("stock", |stock| Some(stock.name.clone())),
        texts("priors.r", |stock| Some(spell(defaults::from_range(stock.r)))),
        texts("priors.initial_depletion", |stock| stock.initial_depletion.map(uniform)),
        texts("priors.status", status),
    ];
    if has_index {
        columns.push(numbers("index.q", |stock| (stock.abundance == Abundance::Absolute).then_some(1.0)));
        columns.push(numbers("index.q_trend", |stock| stock.creep));
    }
    Frame::new(columns)
}

fn status(stock: &Stock) -> Option<String> {
    let tables: Vec<String> =
        stock.status.iter().map(|(year, range)| format!("{{ year = {year}, B_K = {} }}", uniform(*range))).collect();
    (!tables.is_empty()).then(|| format!("[{}]", tables.join(", ")))
}

/// CMSY keeps the paths that lie within a range, and drops the others.
fn uniform([min, max]: Range) -> String {
    spell(Family::Uniform { min, max })
}

fn spell(family: Family) -> String {
    toml::Value::try_from(family).map(|table| table.to_string()).unwrap_or_default()
}
