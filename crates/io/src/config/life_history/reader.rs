//! Opens a life history's tables, and reads its parameters, each of which may be uncertain.

use std::cell::RefCell;

use shoal_assess::spec::Prior;
use shoal_priors::{Input, Source, Value};

use crate::Table;
use crate::config::age_table::AgeTable;
use crate::config::key::{Fallback, Key};
use crate::config::keys::{drawn, life_history, root};
use crate::config::opening::TableKeys;
use crate::config::parameter::Parameter;
use crate::config::range::Range;
use crate::config::section::{Section, join};
use crate::fault::gather;

pub(in crate::config) struct LifeReader<'a> {
    pub(super) section: Section<'a>,
    pub(super) at_age: Option<AgeTable>,
    draws: Option<Table>,
    /// The uncertain parameters, in the order in which they are read and drawn.
    pub(super) inputs: RefCell<Vec<Input>>,
}

impl<'a> LifeReader<'a> {
    pub fn open(top: &Section<'a>) -> Option<Self> {
        let section = top.table(root::LIFE_HISTORY);
        if !section.exists() {
            let remedy = "add a `[life_history]` table; `shoal init` has examples";
            return top.refuse(root::LIFE_HISTORY, "there is no life history", remedy);
        }

        let mut at_age = None;
        if section.names_table(TableKeys::MAIN) {
            let table = section.open()?;
            at_age = Some(section.accept(AgeTable::new(&table, 0..table.rows()))?);
        }
        let mut draws = None;
        if section.has(life_history::DRAWS) {
            draws = Some(section.table(life_history::DRAWS).open()?);
        }
        Some(Self { section, at_age, draws, inputs: RefCell::default() })
    }

    /// The at-age table, if there is one and it has this column.
    pub(super) fn table_with(&self, column: &str) -> Option<&AgeTable> {
        self.at_age.as_ref().filter(|table| table.has_column(column))
    }

    /// A number, a distribution, or a column of the table of draws.
    pub(super) fn value<A>(&self, section: &Section, key: Key<Parameter, A>) -> Option<Value>
    where
        A: Fallback<Parameter, Output: Into<Option<Prior>>>,
    {
        let source = if section.peek(key).is_some_and(|node| node.get(drawn::COLUMN.name).is_some()) {
            Source::Column(self.drawn_values(&section.table(key), key.name, key.kind.range)?)
        } else {
            match section.get(key).into()? {
                Prior::Fixed(value) => return Some(Value::Fixed(value)),
                Prior::On(distribution) => Source::Distribution(distribution),
                // A flat prior stands in for a faulty one, and no key here gives the others.
                Prior::Flat | Prior::OnVariance(_) | Prior::Joint | Prior::JointMean => return None,
            }
        };

        let path = join(&section.path, key.name);
        let mut inputs = self.inputs.borrow_mut();
        inputs.push(Input { name: path.trim_start_matches("life_history.").replace('.', "_"), source });
        Some(Value::Uncertain(inputs.len() - 1))
    }

    fn drawn_values(&self, section: &Section, parameter: &str, range: Range) -> Option<Vec<f64>> {
        let Some(draws) = &self.draws else {
            let remedy = "add `draws = { file = \"draws.csv\" }` to `[life_history]`";
            return section.refuse(drawn::COLUMN, "there is no table of draws", remedy);
        };
        let column = section.accept(draws.column(&section.get(drawn::COLUMN)?))?;
        let holds_logarithms = section.get(drawn::LOG);

        section.accept(gather((0..draws.rows()).map(|row| {
            let value = draws.number(row, column, &[])?.map(|value| if holds_logarithms { value.exp() } else { value });
            value.filter(|&value| range.contains(value)).ok_or_else(|| {
                let remedy = "mend or remove the row; add `log = true` if the column holds logarithms";
                draws.fault_at(row, column, format!("this is no possible value of `{parameter}`"), remedy)
            })
        })))
    }
}
