//! Finds what separates the cells of a text file, by cutting its start in each way and comparing the results.

use super::across::find_row_of_years;
use super::delimited::cut_into;
use super::grid::{Grid, Separator};
use super::header::{self, SEARCHED_ROWS, count_numbers};
use super::number::{is_missing, is_number};

/// How much of a file is tried: enough for some rows of data below the lowest header that can be found.
const SAMPLE_LINES: usize = SEARCHED_ROWS + 20;
const SAMPLE_CHARACTERS: usize = 1 << 18;

/// The separators that are tried. Of two that do as well, the later is taken.
const CANDIDATES: [u8; 4] = [b'|', b',', b';', b'\t'];

/// The start of a file, cut by one separator.
struct Trial {
    grid: Grid,
    header_row: usize,
    score: Score,
}

/// How much a trial looks like a table. The fields are compared in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    has_years_or_ages: bool,
    numbers: usize,
    rows: usize,
}

/// The separator in Excel's `sep=` line, and the text below. Excel does not count that line as a row.
pub(super) fn declared(text: &str) -> Option<(Separator, &str)> {
    let (line, rest) = text.split_once('\n')?;
    let (key, value) = line.trim_start_matches('"').split_once('=')?;
    let byte = value.bytes().next()?;
    let can_separate = byte == b'\t' || byte.is_ascii_punctuation() && byte != b'"';
    (key.eq_ignore_ascii_case("sep") && can_separate).then_some((Separator::Byte(byte), rest))
}

/// Picks the separator that yields a header with years or ages, and then the most numbers below it.
pub(super) fn detect(file: &str, text: &str) -> Separator {
    let lines = text.split_inclusive('\n').take(SAMPLE_LINES);
    let sample: String = lines.flat_map(str::chars).take(SAMPLE_CHARACTERS).collect();

    let trials = CANDIDATES.into_iter().filter_map(|byte| Trial::new(file, &sample, Separator::Byte(byte)));
    let best = trials.max_by_key(|trial| trial.score);
    let by_blanks = Trial::new(file, &sample, Separator::Blanks);

    // Blanks also occur within names and numbers, so they win only where nothing else does the job.
    match (best, by_blanks) {
        (Some(best), Some(blanks)) if blanks.score.has_years_or_ages && !best.score.has_years_or_ages => {
            Separator::Blanks
        }
        (Some(best), Some(blanks)) if best.mixes_tabs_and_blanks() && blanks.is_rectangular() => Separator::Blanks,
        (Some(best), _) => best.grid.separator,
        (None, Some(blanks)) if blanks.score.numbers > 0 => Separator::Blanks,
        (None, _) => Separator::Byte(b','),
    }
}

impl Trial {
    /// Cuts the sample, unless that yields no header of two cells or more.
    fn new(file: &str, sample: &str, separator: Separator) -> Option<Self> {
        if matches!(separator, Separator::Byte(byte) if !sample.as_bytes().contains(&byte)) {
            return None;
        }
        let mut grid = Grid::new(file, separator);
        // The rows before a fault are evidence enough; cutting the whole file reports it.
        let _ = cut_into(&mut grid, sample);

        let (header_row, has_years_or_ages) = match find_row_of_years(&grid) {
            Some(row) => (row, true),
            None => header::find(&grid).map(|header| (header.row, header.key.is_some()))?,
        };
        if grid.row(header_row).len() < 2 {
            return None;
        }

        let mut score = Score { has_years_or_ages, numbers: 0, rows: 0 };
        for row in grid.rows().skip(header_row + 1).filter(|row| row.len() > 1) {
            score.numbers += count_numbers(row);
            score.rows += 1;
        }
        Some(Self { grid, header_row, score })
    }

    /// Whether tabs leave several values in one cell, as in a file that was typed with both.
    fn mixes_tabs_and_blanks(&self) -> bool {
        let holds_several_values = |text: &str| {
            let is_value = |word: &str| is_number(word) || is_missing(word);
            text.contains(' ') && !is_number(text) && text.split_whitespace().all(is_value)
        };
        let mut below = self.grid.rows().skip(self.header_row + 1);
        self.grid.separator == Separator::Byte(b'\t') && below.any(|row| row.cells().any(holds_several_values))
    }

    /// Whether every row that is mostly numbers is as long as the header.
    fn is_rectangular(&self) -> bool {
        let width = self.grid.row(self.header_row).len();
        let mut below = self.grid.rows().skip(self.header_row + 1);
        below.all(|row| row.len() == width || 2 * count_numbers(row) < row.len())
    }
}
