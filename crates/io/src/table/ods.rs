//! The cells of an OpenDocument spreadsheet.
//!
//! The format lets a few bytes repeat a cell a billion times. Streaming it, where `calamine` would lay out every sheet
//! in full, keeps such a file within the limits.

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use super::grid::{Grid, Kind, Separator, UNCALCULATED};
use super::workbook::{Tab, damaged};
use crate::Fault;
use crate::limits::{COLUMNS, exceeded};

/// A cell with something in it, and the columns that repeat it.
struct Run {
    columns: std::ops::Range<usize>,
    text: String,
    kind: Kind,
}

struct Stream<'a> {
    file: &'a str,
    reader: Reader<&'a [u8]>,
}

/// The sheets of a `content.xml`.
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
    while stream.next_sheet()?.is_some_and(|sheet| sheet != name) {}
    let mut grid = Grid::new(file, Separator::Workbook);
    let mut number = 1_usize;
    while let Some(row) = stream.next_within("table", &["table-row"])? {
        let end = number.saturating_add(stream.repeats(&row, "number-rows-repeated")?);
        let runs = stream.row()?;
        for number in (number..end).take_while(|_| !runs.is_empty()) {
            for run in &runs {
                run.columns.clone().try_for_each(|column| grid.push(number, column, &run.text, run.kind))?;
            }
        }
        number = end;
    }
    Ok(grid)
}

fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    let found =
        element.attributes().with_checks(false).flatten().find(|found| found.key.local_name().as_ref() == name)?;
    Some(unescape(&found.value).ok()?.into_owned())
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

    fn next_sheet(&mut self) -> Result<Option<String>, Fault> {
        Ok(self.next_within("spreadsheet", &["table"])?.map(|sheet| attribute(&sheet, "name").unwrap_or_default()))
    }

    fn repeats(&self, element: &BytesStart, name: &str) -> Result<usize, Fault> {
        let count = attribute(element, name).map_or(Some(1), |count| count.parse().ok().filter(|&count| count > 0));
        count.ok_or_else(|| damaged(self.file, "a repeat count is not valid"))
    }

    fn row(&mut self) -> Result<Vec<Run>, Fault> {
        let mut runs = Vec::new();
        let mut column = 0_usize;
        while let Some(cell) = self.next_within("table-row", &["table-cell", "covered-table-cell"])? {
            let end = column.saturating_add(self.repeats(&cell, "number-columns-repeated")?);
            let shown = self.shown_text()?;
            let (text, kind) = match (attribute(&cell, "value"), attribute(&cell, "value-type")) {
                (Some(number), _) if !shown.starts_with('#') && !shown.starts_with("Err:") => (number, Kind::Number),
                (_, None) if shown.is_empty() && attribute(&cell, "formula").is_some() => {
                    (UNCALCULATED.to_owned(), Kind::Text)
                }
                _ => {
                    let stored = attribute(&cell, "date-value").or_else(|| attribute(&cell, "string-value"));
                    (stored.filter(|text| !text.is_empty()).unwrap_or(shown), Kind::Text)
                }
            };
            if text.contains(|c: char| !c.is_whitespace() && !matches!(c, '\u{200b}' | '\u{feff}')) {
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
                    if matches!(element.local_name().as_ref(), "p" | "s" | "tab" | "line-break") && !text.is_empty() {
                        text.push(' ');
                    }
                }
                Event::End(_) if depth == 0 => return Ok(text),
                Event::End(_) => depth -= 1,
                Event::Text(part) if depth > 0 => text.push_str(&part),
                Event::GeneralRef(name) => {
                    text.push_str(&unescape(&format!("&{};", &*name)).map_err(|error| damaged(self.file, error))?);
                }
                _ => {}
            }
        }
    }
}
