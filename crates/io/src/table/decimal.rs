//! Decides each column's decimal mark, so that `1,234` is read only where other numbers show what it means.

use super::grid::{Grid, Separator};
use super::number::{Mark, Reading};

/// How one column's numbers are read.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Convention {
    /// The column's mark. A number that needs the other one is a fault.
    pub mark: Option<Mark>,
    /// Whether the mark is sure enough to settle `1,234`.
    pub is_sure: bool,
}

impl Convention {
    pub fn sure(mark: Mark) -> Self {
        Self { mark: Some(mark), is_sure: true }
    }
}

/// What some numbers reveal about their decimal mark.
#[derive(Clone, Copy, Default)]
struct Evidence {
    /// How many can only be read with a decimal point.
    points: usize,
    /// How many can only be read with a decimal comma.
    commas: usize,
    /// How many can be read with either.
    doubtful: usize,
    /// Whether one of the doubtful is written with a comma.
    has_doubtful_comma: bool,
}

/// Works out the convention of each of the grid's `columns` from its `rows` of data.
pub(super) fn conventions(grid: &Grid, rows: &[usize], columns: &[usize]) -> Vec<Convention> {
    let by_column: Vec<Evidence> = columns.iter().map(|&column| evidence_in(grid, rows, column)).collect();

    let mut whole_table = Evidence::default();
    for column in &by_column {
        whole_table.points += column.points;
        whole_table.commas += column.commas;
        whole_table.has_doubtful_comma |= column.has_doubtful_comma;
    }

    let is_comma_separated = grid.separator == Separator::Byte(b',');
    by_column.iter().map(|column| decide(column, &whole_table, is_comma_separated)).collect()
}

/// If the numbers of the whole table show only one mark, every column takes it. With no mark, `1,234` is a fault.
fn decide(column: &Evidence, table: &Evidence, is_comma_separated: bool) -> Convention {
    match (table.points > 0, table.commas > 0) {
        (true, false) => Convention::sure(Mark::Point),
        // Between commas, one `"1,5"` is likelier a slip than a sign that every `1.234` is in thousands.
        (false, true) => Convention { mark: Some(Mark::Comma), is_sure: !is_comma_separated || table.commas > 1 },
        // With no evidence at all, a file that is separated by commas has decimal points.
        (false, false) if is_comma_separated && !table.has_doubtful_comma => Convention::sure(Mark::Point),
        // A table with both marks was pasted together, so each column speaks for itself.
        (true, true) if column.points + column.commas > 0 => {
            let mark = if column.points >= column.commas { Mark::Point } else { Mark::Comma };
            let is_unanimous = column.points == 0 || column.commas == 0;
            Convention { mark: Some(mark), is_sure: is_unanimous && column.points + column.commas >= column.doubtful }
        }
        _ => Convention::default(),
    }
}

/// Gathers the evidence of one column. A column of text gives none.
fn evidence_in(grid: &Grid, rows: &[usize], column: usize) -> Evidence {
    let mut evidence = Evidence::default();
    let mut numbers = 0;
    let mut texts = 0;
    for &position in rows {
        let row = grid.row(position);
        let reading = Reading::of(row.text(column), row.kind(column));
        numbers += usize::from(reading.is_number());
        match reading {
            Reading::Only(Mark::Point, _) => evidence.points += 1,
            Reading::Only(Mark::Comma, _) => evidence.commas += 1,
            Reading::Either { .. } => {
                evidence.doubtful += 1;
                evidence.has_doubtful_comma |= row.text(column).contains(',');
            }
            Reading::Text => texts += 1,
            Reading::Missing | Reading::Plain(_) => {}
        }
    }
    if numbers >= texts { evidence } else { Evidence::default() }
}
