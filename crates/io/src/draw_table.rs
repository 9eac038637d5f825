//! Draws as a table, in the layout that R's `posterior` takes. They are many, so they go to their file as they are
//! printed, from where they lie.

use std::borrow::Cow;
use std::io::{self, Write};
use std::ops::Range;

use rayon::prelude::*;
use shoal_assess::posterior::{Posterior, Variable};

use crate::csv_out::CsvWriter;
use crate::{Column, Frame};

/// The columns that number the draws, each from 1.
const NUMBERING: [&str; 3] = [".chain", ".iteration", ".draw"];

/// The cells that one thread prints at a time. Their text stays in the processor's cache until it is written.
const CELLS_IN_A_BLOCK: usize = 4096;
/// The longest double and its comma.
const BYTES_IN_A_CELL: usize = 25;
/// The blocks that each printing thread gets between two writes, so that it seldom waits for the writing one.
const BLOCKS_FOR_A_THREAD: usize = 16;

struct DrawColumn<'a> {
    name: String,
    /// Chain after chain.
    draws: Cow<'a, [f64]>,
}

/// Named columns of draws.
pub struct DrawTable<'a> {
    columns: Vec<DrawColumn<'a>>,
    per_chain: usize,
}

impl<'a> DrawTable<'a> {
    /// `draws.csv`.
    pub fn of_variables(variables: &'a [Variable], per_chain: usize) -> Self {
        let column =
            |variable: &'a Variable| DrawColumn { name: variable.name.clone(), draws: variable.draws[..].into() };
        Self { columns: variables.iter().map(column).collect(), per_chain }
    }

    /// `states.csv`: every draw's biomass path.
    pub fn of_states(posterior: &Posterior) -> Self {
        let years = posterior.spec().first_year..=posterior.spec().last_year() + 1;
        let column = |year: i32| DrawColumn {
            name: format!("B[{year}]"),
            draws: posterior.yearly_draws("B", year).unwrap_or_default().into(),
        };
        Self { columns: years.map(column).collect(), per_chain: posterior.points.per_chain() }
    }

    /// Any named draws, chain after chain.
    pub fn of_columns(columns: impl IntoIterator<Item = (String, Vec<f64>)>, per_chain: usize) -> Self {
        let column = |(name, draws): (String, Vec<f64>)| DrawColumn { name, draws: draws.into() };
        Self { columns: columns.into_iter().map(column).collect(), per_chain }
    }

    /// The same table in memory. As in the file, a draw that is not finite is missing.
    pub fn into_frame(self) -> Result<Frame, crate::Fault> {
        let mut columns = Vec::new();
        for (position, name) in NUMBERING.into_iter().enumerate() {
            columns.push(Column::integers(name, (0..self.count()).map(|draw| self.numbering(draw)[position])));
        }
        for column in self.columns {
            let draws = column.draws.iter().map(|&draw| if draw.is_finite() { draw } else { f64::NAN });
            columns.push(Column::numbers(column.name, draws));
        }
        Frame::new(columns)
    }

    /// Writes the table as CSV. Each batch of rows is printed while the last one is written.
    pub fn write(&self, file: &mut (impl Write + Send)) -> io::Result<()> {
        let count = self.count();
        let rows_in_a_block = CELLS_IN_A_BLOCK.div_ceil(self.width());
        let blocks: Vec<Range<usize>> =
            (0..count).step_by(rows_in_a_block).map(|first| first..count.min(first + rows_in_a_block)).collect();
        let blocks_in_a_batch = 1 + BLOCKS_FOR_A_THREAD * (rayon::current_num_threads() - 1);

        let header = NUMBERING.into_iter().chain(self.columns.iter().map(|column| column.name.as_str()));
        let mut printed = vec![CsvWriter::new(header).finish()];
        let mut send = |texts: &[Vec<u8>]| texts.iter().try_for_each(|text| file.write_all(text));
        for batch in blocks.chunks(blocks_in_a_batch) {
            let print_batch = || batch.par_iter().with_max_len(1).map(|block| self.print(block.clone())).collect();
            let (sent, next) = rayon::join(|| send(&printed), print_batch);
            sent?;
            printed = next;
        }
        send(&printed)
    }

    fn print(&self, draws: Range<usize>) -> Vec<u8> {
        let mut csv = CsvWriter::continuing(draws.len() * self.width() * BYTES_IN_A_CELL);
        for draw in draws {
            for number in self.numbering(draw) {
                csv.integer(number);
            }
            csv.numbers(self.columns.iter().map(|column| column.draws[draw])).end_row();
        }
        csv.finish()
    }

    /// A draw's cells in the columns of [`NUMBERING`].
    fn numbering(&self, draw: usize) -> [i64; 3] {
        [draw / self.per_chain, draw % self.per_chain, draw].map(|index| index as i64 + 1)
    }

    fn count(&self) -> usize {
        self.columns.first().map_or(0, |column| column.draws.len())
    }

    fn width(&self) -> usize {
        NUMBERING.len() + self.columns.len()
    }
}
