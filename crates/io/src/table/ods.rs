//! The cells of an OpenDocument spreadsheet.
//!
//! The format lets a few bytes repeat a cell a billion times. Streaming it, where `calamine` would lay out every sheet
//! in full, keeps such a file within the limits.

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use super::grid::{Grid, Kind, Separator, UNCALCULATED, is_invisible};
use super::sheets::{Tab, damaged};
use crate::Fault;
use crate::limits::{COLUMNS, exceeded};

/// A cell with something in it, and the columns that repeat it.
struct Run {
    columns: std::ops::Range<usize>,
    text: String,
    kind: Kind,
}

/// The XML of a workbook, read once from start to end.
struct Stream<'a> {
    file: &'a str,
    reader: Reader<&'a [u8]>,
}

/// The sheets of a `content.xml`. Styles are not read, so a hidden sheet counts as visible.
pub(super) fn tabs(file: &str, xml: &str) -> Result<Vec<Tab>, Fault> {
    let mut stream = Stream::new(file, xml);
    let mut tabs = Vec::new();
    while let Some(name) = stream.next_sheet()? {
        tabs.push(Tab { name, is_visible: true });
    }
    Ok(tabs)
}

/// The cells of the sheet called `name`.
pub(super) fn read_sheet(file: &str, xml: &str, name: &str) -> Result<Grid, Fault> {
    let mut stream = Stream::new(file, xml);
    while let Some(sheet) = stream.next_sheet()? {
        if sheet == name {
            break;
        }
    }

    let mut grid = Grid::new(file, Separator::Workbook);
    let mut first_row = 1_usize;
    while let Some(row) = stream.next_within("table", &["table-row"])? {
        let end = first_row.saturating_add(stream.repeats(&row, "number-rows-repeated")?);
        let runs = stream.row()?;
        // A sheet ends with an empty row that is repeated a million times, which must cost nothing.
        if !runs.is_empty() {
            for row_number in first_row..end {
                push_row(&mut grid, row_number, &runs)?;
            }
        }
        first_row = end;
    }
    Ok(grid)
}

fn push_row(grid: &mut Grid, row_number: usize, runs: &[Run]) -> Result<(), Fault> {
    for run in runs {
        for column in run.columns.clone() {
            grid.push(row_number, column, &run.text, run.kind)?;
        }
    }
    Ok(())
}

fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    let found =
        element.attributes().with_checks(false).flatten().find(|found| found.key.local_name().as_ref() == name)?;
    Some(unescape(&found.value).ok()?.into_owned())
}

/// What a cell holds. A stored value comes before the `shown` text, which is rounded and in the author's language.
fn contents(cell: &BytesStart, shown: String) -> (String, Kind) {
    let is_failed_formula = shown.starts_with('#') || shown.starts_with("Err:");
    if let Some(number) = attribute(cell, "value")
        && !is_failed_formula
    {
        return (number, Kind::Number);
    }

    let has_result = !shown.is_empty() || attribute(cell, "value-type").is_some();
    if attribute(cell, "formula").is_some() && !has_result {
        return (UNCALCULATED.to_owned(), Kind::Text);
    }

    let stored = attribute(cell, "date-value").or_else(|| attribute(cell, "string-value"));
    (stored.filter(|text| !text.is_empty()).unwrap_or(shown), Kind::Text)
}

impl<'a> Stream<'a> {
    fn new(file: &'a str, xml: &'a str) -> Self {
        let mut reader = Reader::from_str(xml);
        reader.config_mut().expand_empty_elements = true;
        Self { file, reader }
    }

    fn next(&mut self) -> Result<Event<'a>, Fault> {
        match self.reader.read_event().map_err(|error| damaged(self.file, error))? {
            Event::Eof => Err(damaged(self.file, "it is cut off, or is no spreadsheet")),
            event => Ok(event),
        }
    }

    /// The next element with one of the `names`, unless `parent` closes first.
    fn next_within(&mut self, parent: &str, names: &[&str]) -> Result<Option<BytesStart<'a>>, Fault> {
        loop {
            match self.next()? {
                Event::Start(element) if names.contains(&element.local_name().as_ref()) => return Ok(Some(element)),
                Event::End(element) if element.local_name().as_ref() == parent => return Ok(None),
                _ => {}
            }
        }
    }

    /// Moves into the next sheet, and gives its name.
    fn next_sheet(&mut self) -> Result<Option<String>, Fault> {
        let sheet = self.next_within("spreadsheet", &["table"])?;
        Ok(sheet.map(|sheet| attribute(&sheet, "name").unwrap_or_default()))
    }

    /// How many times a row or a cell stands, by its attribute of this `name`.
    fn repeats(&self, element: &BytesStart, name: &str) -> Result<usize, Fault> {
        let Some(text) = attribute(element, name) else { return Ok(1) };
        match text.parse() {
            Ok(count) if count > 0 => Ok(count),
            _ => Err(damaged(self.file, "a repeat count is not valid")),
        }
    }

    /// The cells of the open row that have something in them.
    fn row(&mut self) -> Result<Vec<Run>, Fault> {
        let mut runs = Vec::new();
        let mut column = 0_usize;
        while let Some(cell) = self.next_within("table-row", &["table-cell", "covered-table-cell"])? {
            let end = column.saturating_add(self.repeats(&cell, "number-columns-repeated")?);
            let (text, kind) = contents(&cell, self.shown_text()?);
            if !text.chars().all(is_invisible) {
                if end > COLUMNS {
                    return Err(exceeded(self.file, COLUMNS, "columns"));
                }
                runs.push(Run { columns: column..end, text, kind });
            }
            column = end;
        }
        Ok(runs)
    }

    /// The text that the open cell shows, without its comments.
    fn shown_text(&mut self) -> Result<String, Fault> {
        let mut text = String::new();
        let mut depth = 0_usize;
        loop {
            match self.next()? {
                Event::Start(element) if element.local_name().as_ref() == "annotation" => {
                    self.next_within("annotation", &[])?;
                }
                Event::Start(element) => {
                    depth += 1;
                    let parts_words = matches!(element.local_name().as_ref(), "p" | "s" | "tab" | "line-break");
                    if parts_words && !text.is_empty() {
                        text.push(' ');
                    }
                }
                Event::End(_) if depth == 0 => return Ok(text),
                Event::End(_) => depth -= 1,
                Event::Text(part) if depth > 0 => text.push_str(&part),
                Event::GeneralRef(name) => {
                    let entity = format!("&{};", &*name);
                    text.push_str(&unescape(&entity).map_err(|error| damaged(self.file, error))?);
                }
                _ => {}
            }
        }
    }
}
