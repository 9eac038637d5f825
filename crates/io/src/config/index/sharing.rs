//! Which columns of an `[index]` table have one catchability, or one estimated error.

use crate::config::key::{Defaulted, Key};
use crate::config::keys::root;
use crate::config::kinds::{Count, List, Switch};
use crate::config::section::Section;

pub(super) enum Sharing {
    None,
    All,
    /// Columns with the same number share.
    Groups {
        key: &'static str,
        numbers: Vec<usize>,
    },
}

impl Sharing {
    pub fn read(section: &Section, switch: Defaulted<Switch>, groups: Key<List<Count>>) -> Self {
        if section.one_of(&[switch.name, groups.name]) != Some(groups.name) {
            let is_index = section.path != root::EFFORT.name;
            return if section.get_if(is_index, switch) { Self::All } else { Self::None };
        }

        let tables = section.reader.root().tables(root::INDEX);
        if tables.iter().filter(|table| table.has(groups)).count() > 1 {
            section.warn(format!(
                "several tables have `{}`, whose numbers hold only within their own table; columns that are to share \
                 must be in one table",
                groups.name
            ));
        }
        section.get(groups).map_or(Self::None, |numbers| Self::Groups { key: groups.name, numbers })
    }

    /// A number for each of the `columns`, which is the same for those that share.
    pub fn numbers(&self, section: &Section, columns: usize) -> Option<Vec<usize>> {
        match self {
            Self::None => Some((0..columns).collect()),
            Self::All => Some(vec![0; columns]),
            Self::Groups { numbers, .. } if numbers.len() == columns => Some(numbers.clone()),
            Self::Groups { key, numbers } => {
                let problem = format!("there are {} numbers for {columns} columns", numbers.len());
                section.refuse(key, problem, "give one for each column, in the order of `columns`")
            }
        }
    }
}
