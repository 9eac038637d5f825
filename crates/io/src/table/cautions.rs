//! Numbers that were read by the rules, but that their author may have meant otherwise.

use super::cells::Table;
use super::number::{Reading, is_number, without_footnote};
use super::words::names_remarks;
use super::yearly::{Cell, Series};
use crate::fault::quoted;

/// A value that has lost its thousands is far smaller than its neighbours: by at least this factor.
const LOST_THOUSANDS_FACTOR: f64 = 20.0;

/// The warnings that the cells of a series call for.
pub(crate) fn cautions(table: &Table, series: &Series) -> Vec<String> {
    let cells: Vec<Cell> = series.cells.iter().copied().filter(|cell| cell.value.is_some()).collect();
    let found = [
        footnotes(table, &cells),
        thousands_as_decimals(table, &cells),
        decimals_as_thousands(table, &cells),
        thousands_as_cells(table, &cells),
    ];
    found.into_iter().flatten().collect()
}

fn warning_at(table: &Table, row: usize, column: usize, text: &str) -> String {
    format!("{}, {}: {text}", table.file(), table.place(row, column))
}

/// Values with a flag or a footnote, such as `27 F`.
fn footnotes(table: &Table, cells: &[Cell]) -> Option<String> {
    let mut marked = cells.iter().filter(|cell| without_footnote(table.text(cell.row, cell.column)).is_some());
    let first = marked.next()?;
    let others = match marked.count() {
        0 => String::new(),
        count => format!(", and {count} more are read without their marks"),
    };
    let text = format!("{} is read as {}{others}", quoted(table.text(first.row, first.column)), first.value?);
    Some(warning_at(table, first.row, first.column, &text))
}

/// `1.067` among whole numbers such as `957`, where the mark is read as a decimal one but groups thousands.
fn thousands_as_decimals(table: &Table, cells: &[Cell]) -> Option<String> {
    if table.is_mark_stated() {
        return None;
    }
    let decimals = |cell: &Cell| table.text(cell.row, cell.column).split_once(['.', ',']).map(|(_, rest)| rest.len());
    let (marked, whole): (Vec<Cell>, Vec<Cell>) = cells.iter().partition(|cell| decimals(cell).is_some());

    // A spreadsheet drops the last zeros of `1.070`, so some may have fewer than three decimals.
    let example = marked.iter().find(|cell| decimals(cell) == Some(3))?;
    let could_be_thousands = marked.iter().all(|cell| decimals(cell) <= Some(3) && cell.value >= Some(1.0));
    let stay_below_thousand = whole.iter().all(|cell| cell.value < Some(1000.0));
    if !(could_be_thousands && stay_below_thousand && are_far_smaller(&marked, &whole)) {
        return None;
    }

    let written = table.text(example.row, example.column);
    let (own_mark, other_mark) = if written.contains('.') { ('.', ',') } else { (',', '.') };
    let text = format!(
        "{} is read as {}, among whole numbers near {}; set `decimal = \"{other_mark}\"` if it is {}, or \
         `decimal = \"{own_mark}\"` if it is right",
        quoted(written),
        example.value?,
        positive_median(&whole)?,
        written.replace(own_mark, ""),
    );
    Some(warning_at(table, example.row, example.column, &text))
}

/// `1,067` between semicolons, read as over a thousand only because another column has points, as a code such as `27.4` does.
/// Most files with semicolons have decimal commas.
fn decimals_as_thousands(table: &Table, cells: &[Cell]) -> Option<String> {
    let reading = |cell: &Cell| table.reading(cell.row, cell.column);
    let shows_its_mark = cells.iter().any(|cell| matches!(reading(cell), Reading::Only(..)));
    if table.is_mark_stated() || !table.is_semicolon_separated() || shows_its_mark {
        return None;
    }

    cells.iter().find_map(|cell| {
        let Reading::Either { point, comma } = reading(cell) else { return None };
        let written = table.text(cell.row, cell.column);
        if !written.contains(',') || cell.value != Some(point) {
            return None;
        }
        let text = format!(
            "{} is read as {point}, since another column has decimal points; set `decimal = \",\"` if it is {comma}, or \
             `decimal = \".\"` if it is right",
            quoted(written)
        );
        Some(warning_at(table, cell.row, cell.column, &text))
    })
}

/// `1,067` with no quotes in a comma-separated file, which is cut into the cells `1` and `067`.
fn thousands_as_cells(table: &Table, cells: &[Cell]) -> Option<String> {
    if !table.is_comma_separated() {
        return None;
    }
    let own = |cell: &Cell| table.text(cell.row, cell.column);
    let next = |cell: &Cell| table.text(cell.row, cell.column + 1);
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let could_be_cut = |cell: &&Cell| {
        let group = next(cell).split('.').next().unwrap_or_default();
        own(cell).len() <= 3 && is_digits(own(cell)) && group.len() == 3 && is_digits(group)
    };
    let (cut, intact): (Vec<Cell>, Vec<Cell>) = cells.iter().partition(could_be_cut);
    let example = cut.first()?;

    // No one writes a number as `067`, though a code that is the same in every row may be.
    let has_leading_zero =
        cut.iter().any(|cell| next(cell).starts_with('0')) && cells.iter().any(|cell| next(cell) != next(example));

    let filled = |cell: &Cell| (0..table.headers().len()).filter(|&column| table.is_filled(cell.row, column)).count();
    let have_longer_rows = || cut.iter().map(filled).min() > intact.iter().map(filled).min();
    let seem_cut = has_leading_zero || have_longer_rows() && are_far_smaller(&cut, &intact);
    if !seem_cut {
        return None;
    }

    let text = format!(
        "`{0},{1}` is read as two cells, so the value is {0}; if it is one number, remove the comma or put it in quotes",
        own(example),
        next(example)
    );
    Some(warning_at(table, example.row, example.column, &text))
}

/// Whether some cells are so much smaller than the `others` that they may have lost their thousands.
fn are_far_smaller(cells: &[Cell], others: &[Cell]) -> bool {
    match (positive_median(cells), positive_median(others)) {
        (Some(own), Some(usual)) => LOST_THOUSANDS_FACTOR * own < usual,
        _ => false,
    }
}

fn positive_median(cells: &[Cell]) -> Option<f64> {
    let mut values: Vec<f64> = cells.iter().filter_map(|cell| cell.value).filter(|&value| value > 0.0).collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

/// The warning for a column that counts as text, and so is no series, though it seems to hold amounts.
pub(crate) fn text_among_numbers(table: &Table, column: usize) -> Option<String> {
    if names_remarks(&table.headers()[column]) {
        return None;
    }
    let rows = || 0..table.rows();
    let texts: Vec<usize> = rows().filter(|&row| table.reading(row, column) == Reading::Text).collect();
    let amounts = texts.iter().filter(|&&row| looks_like_amount(table.text(row, column))).count();
    let has_number = rows().any(|row| table.reading(row, column).is_number());
    if !has_number && 2 * amounts <= texts.len() {
        return None;
    }

    let row = *texts.first()?;
    let text = format!(
        "{} is not a number, nor is most of the column, so it is left out; if it is a series, write numbers alone, \
         and if not, name the series with `columns`",
        quoted(table.text(row, column))
    );
    Some(warning_at(table, row, column, &text))
}

/// Whether the text is a number with a sign of doubt or a unit, as `<1`, `~40`, `18 t` or `18t`.
fn looks_like_amount(text: &str) -> bool {
    let unsigned = text.trim_start_matches(['<', '>', '≤', '≥', '~', '≈', '=', '(', ' ']);
    let number = unsigned.trim_end_matches(|character: char| !character.is_ascii_digit());
    // An area such as `7a` has a letter too, but no blank and no unit.
    let ending = &unsigned[number.len()..];
    let has_unit = ending.starts_with(' ') || ["", ")", "?", "t", "kg", "kt", "mt"].contains(&ending);
    has_unit && is_number(number)
}
