//! One file of results, in the form that it has in memory.

use std::io::{self, Write};
use std::sync::Arc;

use shoal_assess::posterior::{Posterior, Variable};
use shoal_io::stored::{points_file, read_table};
use shoal_io::{DrawTable, Fault, Frame};

/// Draws are many, so they are not copied: each file of them is made from where they lie.
pub(crate) enum Content {
    Table(Frame),
    Bytes(Vec<u8>),
    /// `draws.csv` of a posterior.
    Draws(Arc<Posterior>),
    /// `draws.csv` of variables that belong to no posterior.
    PriorDraws {
        variables: Arc<[Variable]>,
        per_chain: usize,
    },
    /// `states.csv`.
    States(Arc<Posterior>),
    /// `points.bin`.
    Points(Arc<Posterior>),
}

impl Content {
    pub fn write(&self, mut file: &mut (dyn Write + Send)) -> io::Result<()> {
        match self {
            Self::Table(table) => file.write_all(&table.to_csv()),
            Self::Bytes(bytes) => file.write_all(bytes),
            Self::Draws(posterior) => draws_of(posterior).write(&mut file),
            Self::PriorDraws { variables, per_chain } => {
                DrawTable::of_variables(variables, *per_chain).write(&mut file)
            }
            Self::States(posterior) => DrawTable::of_states(posterior).write(&mut file),
            Self::Points(posterior) => file.write_all(&points_file(&posterior.points)),
        }
    }

    /// `file` serves in messages.
    pub fn to_frame(&self, file: &str) -> Result<Frame, Fault> {
        match self {
            Self::Table(table) => Ok(table.clone()),
            Self::Bytes(bytes) => read_table(file, bytes),
            Self::Draws(posterior) => draws_of(posterior).into_frame(),
            Self::PriorDraws { variables, per_chain } => DrawTable::of_variables(variables, *per_chain).into_frame(),
            Self::States(posterior) => DrawTable::of_states(posterior).into_frame(),
            Self::Points(_) => Err(Fault::new(file, "this is not a table", "ask for `draws`")),
        }
    }
}

fn draws_of(posterior: &Posterior) -> DrawTable<'_> {
    DrawTable::of_variables(&posterior.variables, posterior.points.per_chain())
}
