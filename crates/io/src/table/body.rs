//! Finds the rows of data below a header, among the units, comments, notes and totals.
//!
//! A row is skipped only when it cannot be data. One in doubt is kept, so that it fails at a named cell.

use std::collections::HashSet;

use super::grid::{Grid, Row, Separator, UNCALCULATED};
use super::header::{Header, count_numbers, key_named_in};
use super::number::{is_missing, is_number};
use super::time::{is_calendar_year, is_key_value};
use super::words::{hints_at_year, is_total_word, names_remarks, words};
use crate::Fault;

const MEAN_WORDS: [&str; 5] = ["mean", "average", "promedio", "moyenne", "mittelwert"];

/// Fewer letters, or a smaller lead of letters over digits, could be a code or a slip beside a number.
const LETTERS_OF_A_WORD: usize = 3;

/// The positions of the rows of data. Adds to `notes` what was skipped.
pub(super) fn find(grid: &Grid, header: Header, notes: &mut Vec<String>) -> Result<Vec<usize>, Fault> {
    refuse_data_above(grid, header)?;
    let above: Vec<usize> = (0..header.row).collect();
    notes.extend(grid.skip_note(&above, "above the header"));

    let below = header.row + 1..grid.len();
    let (comments, mut rows): (Vec<usize>, Vec<usize>) = below.partition(|&row| is_comment(grid, row, header.key));

    let units: Vec<usize> = rows.drain(..count_unit_rows(grid, header, &rows)?).collect();
    notes.extend(grid.skip_note(&units, "of units"));
    notes.extend(grid.skip_note(&comments, "of comments"));

    // With no named key, a first column of numbers serves to tell data from notes.
    let starts_with_number = rows.first().is_some_and(|&row| is_number(grid.row(row).text(0)));
    let key = header.key.or(starts_with_number.then_some(0));
    let width = grid.row(header.row).len();
    let Some(last_data) = rows.iter().rposition(|&row| !is_footer(grid, row, key, width)) else {
        let remedy = "check that this is the right file";
        return Err(grid.fault_in_row(header.row, "there are no data below the column names", remedy));
    };
    let footer = rows.split_off(last_data + 1);
    notes.extend(grid.skip_note(&footer, "of notes or totals"));

    let repeats = repeated_headers(grid, header, &rows)?;
    notes.extend(grid.skip_note(&repeats, "with the header again"));
    rows.retain(|row| repeats.binary_search(row).is_err());
    Ok(rows)
}

fn refuse_data_above(grid: &Grid, header: Header) -> Result<(), Fault> {
    let Some(key) = header.key else { return Ok(()) };
    let is_data = |row: Row| row.filled().count() > 1 && is_calendar_year(row.text(key)) && row.filled().all(is_number);
    match grid.rows().take(header.row).position(is_data) {
        Some(row) => {
            Err(grid.fault_in_row(row, "data come before the column names", "move the names above all the data"))
        }
        None => Ok(()),
    }
}

/// Whether a row was put out of use with a `#`.
pub(super) fn is_comment(grid: &Grid, position: usize, key: Option<usize>) -> bool {
    let row = grid.row(position);
    let first = row.first_filled();
    if !first.starts_with('#') || is_formula_error(first) {
        return false;
    }

    // A stock or a fleet may be called `#2`, so a row that is sound in all else stays.
    let is_bare_mark = first.trim_start_matches('#').is_empty();
    match key {
        _ if is_bare_mark => true,
        Some(key) => !is_key_value(row.text(key)),
        None => row.filled().count() == 1 || is_calendar_year(first.trim_start_matches(['#', ' '])),
    }
}

/// Whether the text is what a failed formula leaves, as `#REF!`, or a number too wide for its cell, as `#####`.
fn is_formula_error(text: &str) -> bool {
    let is_code = text.ends_with(['!', '?']) && !text.contains(|letter: char| letter.is_lowercase() || letter == ' ');
    is_code || is_missing(text) || text == UNCALCULATED
}

/// The column of years or ages: the one that the header names, or else a first column whose name hints at years.
fn likely_key(grid: &Grid, header: Header) -> Option<usize> {
    let first_name = grid.row(header.row).text(0);
    header.key.or(hints_at_year(first_name).then_some(0))
}

/// How many of the first `rows` only describe the columns. The last row never counts, since some must be data.
fn count_unit_rows(grid: &Grid, header: Header, rows: &[usize]) -> Result<usize, Fault> {
    let names = grid.row(header.row);
    // Only below a year or an age is it sure that a row of data would hold a number.
    let Some(key) = likely_key(grid, header) else { return Ok(0) };

    let mut count = 0;
    while count + 1 < rows.len() && holds_units(grid.row(rows[count]), key) {
        let row = grid.row(rows[count]);
        let first_named = names.cells().position(|name| !name.is_empty()).unwrap_or(0);
        let names_more =
            (first_named..row.len()).any(|column| names.text(column).is_empty() && !row.text(column).is_empty());
        if names_more {
            return Err(grid.fault_in_row(rows[count], "the column names take up two rows", "put them all in one row"));
        }
        count += 1;
    }
    Ok(count)
}

/// Whether a row has no number, no mistyped number and no year in its key, as a row such as `,t,kg/h`.
fn holds_units(row: Row, key: usize) -> bool {
    let has_year = words(row.text(key)).iter().any(|word| is_calendar_year(word));
    let is_unit = |text: &str| !has_digits(text) || text.contains(char::is_alphabetic) && !is_mistyped_number(text);
    !has_year && row.filled().all(|text| is_unit(text) && !is_number(text))
}

/// Whether the text is one word that is mostly digits, as `199O` is.
fn is_mistyped_number(text: &str) -> bool {
    let digits = text.bytes().filter(u8::is_ascii_digit).count();
    !text.contains([' ', '(', '[']) && 2 * digits >= text.len()
}

fn has_digits(text: &str) -> bool {
    text.chars().any(char::is_numeric)
}

/// Whether the text is words, rather than a number or a year that went wrong. Any text with no digits counts.
fn is_prose(text: &str) -> bool {
    let letters = text.chars().filter(|character| character.is_alphabetic()).count();
    let digits = text.chars().filter(|character| character.is_numeric()).count();
    let starts_with_word = letters >= LETTERS_OF_A_WORD && text.starts_with(char::is_alphabetic);
    digits == 0 || letters >= digits + LETTERS_OF_A_WORD || starts_with_word
}

/// Whether a label starts with a word such as `Total` or `Mean`.
fn names_summary(label: &str) -> bool {
    words(label).first().is_some_and(|word| is_total_word(word) || MEAN_WORDS.contains(&word.as_str()))
}

/// Whether a row at the foot of the table is a note or a total. `width` is the header's.
fn is_footer(grid: &Grid, position: usize, key: Option<usize>, width: usize) -> bool {
    let row = grid.row(position);
    let first = row.first_filled();
    let is_marked_note = names_remarks(first) || first.starts_with(['#', '*', '`']) && is_prose(first);
    let is_line_of_prose = row.filled().count() == 1 && is_prose(first);

    // With no key, a row of words may be data, as in a table of settings.
    let Some(key) = key else {
        let stands_apart = is_marked_note || grid.follows_gap(position);
        return first.eq_ignore_ascii_case("total") || is_line_of_prose && stands_apart;
    };

    let numbers = count_numbers(row);
    let is_sentence_cut_at_blanks =
        grid.separator == Separator::Blanks && row.len() != width && !has_digits(first) && 2 * numbers < row.len();
    if is_sentence_cut_at_blanks || is_line_of_prose {
        return true;
    }
    let label = row.text(key);
    if is_key_value(label) {
        return false;
    }

    // The row has no year or age. It is a footer only as a total, as a row of no values, or as a note.
    let is_summary = names_summary(if label.is_empty() { first } else { label });
    let is_vacant = row.cells().all(is_missing);
    let is_plain_note = row.filled().all(is_prose) && row.filled().filter(|text| has_digits(text)).count() <= 1;
    let is_note_with_numbers = is_marked_note && is_prose(label) && (key == 0 || numbers == 0);
    is_summary || is_vacant || is_plain_note || is_note_with_numbers
}

/// The rows that repeat the header, as a printed page does. Any other header among the data starts a second table.
fn repeated_headers(grid: &Grid, header: Header, rows: &[usize]) -> Result<Vec<usize>, Fault> {
    let names = grid.row(header.row);
    let Some(key) = likely_key(grid, header) else { return Ok(Vec::new()) };

    let mut repeats = Vec::new();
    let mut keys_above = HashSet::new();
    for (count, &position) in rows.iter().enumerate() {
        let row = grid.row(position);
        if is_key_value(row.text(key)) {
            keys_above.insert(row.text(key));
            continue;
        }

        let is_same_header = row.filled().eq(names.filled());
        if !is_same_header && (count_numbers(row) > 0 || key_named_in(row).is_none()) {
            continue;
        }
        let starts_anew = rows.get(count + 1).is_some_and(|&next| keys_above.contains(grid.row(next).text(key)));
        if !is_same_header || starts_anew {
            return Err(second_table(grid, position));
        }
        repeats.push(position);
    }
    Ok(repeats)
}

/// The refusal of tables that are stacked on one sheet.
pub(super) fn second_table(grid: &Grid, position: usize) -> Fault {
    let remedy =
        "give each table a sheet or a file of its own, or join them into one table with a column for each series";
    grid.fault_in_row(position, "a second table starts here, below the first", remedy)
}
