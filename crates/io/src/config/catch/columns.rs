//! Which columns of a table are its catches, where the config does not say.

use crate::Series;
use crate::config::effort;
use crate::config::keys::{root, yearly};
use crate::config::section::Section;
use crate::config::yearly_file::YearlyFile;
use crate::fault::{listed, quoted};
use crate::series::roles::{names_catch, names_other_removals, other_than_catch};

/// Whether an index is read from the same table.
pub(super) fn is_shared(section: &Section) -> bool {
    section.reader.root().tables(root::INDEX).iter().any(|index| section.shares_table_with(index))
}

/// Every numeric column; or, in a table that an index shares, the one that is named as a catch.
pub(super) fn by_default(file: &YearlyFile, taken: &[String]) -> Option<Vec<String>> {
    let section = &file.section;
    let mut columns = file.other_series(taken);
    let of_effort = effort::columns_within(section, &columns);
    columns.retain(|name| !of_effort.iter().any(|effort| effort.to_lowercase() == name.to_lowercase()));
    file.warn_of_skipped_columns();

    if is_shared(section) {
        let all = listed(columns.iter().map(String::as_str));
        columns.retain(|name| names_catch(name));
        if columns.len() != 1 {
            let problem = format!("the index shares this file, and it is not clear which of {all} is the catch");
            return section.refuse(yearly::COLUMNS, problem, "name it, such as `columns = [\"catch\"]`");
        }
    }
    Some(section.default(yearly::COLUMNS, columns))
}

/// Warns of the default columns that do not look like catch.
pub(super) fn warn_of_other_roles(file: &YearlyFile, catches: &[Series], names: &[String]) {
    let mut unexplained = Vec::new();
    for series in catches {
        match other_than_catch(series, names) {
            Some(role) => file.warn(&format!(
                "{} is summed as catch, but seems to hold {}; name the catches with `columns`",
                quoted(&series.name),
                role.description()
            )),
            None => unexplained.push(series.name.as_str()),
        }
    }

    // Beside a column that is called the catch, one that is not is seldom a fleet.
    let is_removal = |name: &&str| names_catch(name) || names_other_removals(name);
    if unexplained.iter().any(|name| names_catch(name)) && !unexplained.iter().all(is_removal) {
        file.warn(&format!(
            "the columns {} are all summed as catch; name the right ones with `columns` if that is wrong",
            listed(unexplained)
        ));
    }
}
