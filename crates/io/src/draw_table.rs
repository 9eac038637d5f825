//! Draws as CSV, in the layout that R's `posterior` takes. They are many, so they go to their file as they are printed.

use std::io::{self, Write};

use rayon::prelude::*;
use shoal_assess::posterior::{Posterior, Variable};

use crate::csv_out::CsvWriter;

/// The cells that one thread prints at a time, and the most bytes that one of them takes.
const CELLS: (usize, usize) = (4096, 25);

/// Named columns of draws.
pub struct DrawTable<'a> {
    columns: Vec<(String, std::borrow::Cow<'a, [f64]>)>,
    per_chain: usize,
}

impl<'a> DrawTable<'a> {
    /// `draws.csv`.
    pub fn of_variables(variables: &'a [Variable], per_chain: usize) -> Self {
        let column = |variable: &'a Variable| (variable.name.clone(), variable.draws[..].into());
        Self { columns: variables.iter().map(column).collect(), per_chain }
    }

    /// `states.csv`: every draw's biomass path.
    pub fn of_states(posterior: &Posterior) -> Self {
        let years = posterior.spec().first_year..=posterior.spec().last_year() + 1;
        let column = |year: i32| (format!("B[{year}]"), posterior.yearly_draws("B", year).unwrap_or_default().into());
        Self { columns: years.map(column).collect(), per_chain: posterior.points.per_chain() }
    }

    /// Writes the table. Each batch of rows is printed while the last one is written.
    pub fn write(&self, file: &mut (impl Write + Send)) -> io::Result<()> {
        let header = [".chain", ".iteration", ".draw"].into_iter().chain(self.columns.iter().map(|c| c.0.as_str()));
        let (count, width) = (self.columns.first().map_or(0, |column| column.1.len()), self.columns.len() + 3);
        let rows = CELLS.0.div_ceil(width);
        let print = |&first: &usize| {
            let mut csv = CsvWriter::continuing(rows * width * CELLS.1);
            for draw in first..count.min(first + rows) {
                let (chain, iteration) = (draw / self.per_chain, draw % self.per_chain);
                csv.integer(chain as i64 + 1).integer(iteration as i64 + 1).integer(draw as i64 + 1);
                csv.numbers(self.columns.iter().map(|column| column.1[draw])).end_row();
            }
            csv.finish()
        };
        let mut send = |parts: &[Vec<u8>]| parts.iter().try_for_each(|part| file.write_all(part));
        let (firsts, threads): (Vec<usize>, _) = ((0..count).step_by(rows).collect(), rayon::current_num_threads());
        let mut printed = vec![CsvWriter::new(header).finish()];
        for batch in firsts.chunks(1 + 16 * (threads - 1)) {
            let (sent, next) = rayon::join(|| send(&printed), || batch.par_iter().with_max_len(1).map(print).collect());
            sent?;
            printed = next;
        }
        send(&printed)
    }
}
