//! Which columns of a table are its indices, and which hold each one's errors.

use super::options::Options;
use crate::Series;
use crate::config::catch::Catches;
use crate::config::effort;
use crate::config::keys::{root, yearly};
use crate::config::yearly_file::YearlyFile;
use crate::fault::{listed, quoted};
use crate::series::pairing::named_for;
use crate::series::roles::{Role, other_than_index};

/// Columns add up to the catch if they come within this share of it in every year.
const ROUNDING: f64 = 0.005;

/// Every numeric column that no other key has taken.
pub(super) fn default_columns(file: &YearlyFile, options: &Options, catches: &Catches) -> Vec<String> {
    let mut taken = Vec::new();
    for (section, columns) in file.section.reader.root().tables(root::CATCH).iter().zip(&catches.tables) {
        if file.section.shares_table_with(section) {
            taken.extend_from_slice(&columns.all);
        }
    }
    if !options.has_error_file {
        taken.extend(options.error_columns.iter().flatten().cloned());
    }
    taken.extend(options.weight_columns.iter().flatten().chain(&options.time_column).cloned());
    taken.extend(options.factor_columns.iter().flatten().cloned());
    taken.extend(effort::columns_within(&file.section, &file.other_series(&[])));

    file.warn_of_skipped_columns();
    file.section.default(yearly::COLUMNS, file.other_series(&taken))
}

/// Refuses default columns that are the fleets of the catch, and warns of others that do not look like indices.
pub(super) fn check_defaults(file: &YearlyFile, options: &Options, all: &[Series], catches: &Catches) -> Option<()> {
    if let Some(fleets) = fleets_among(all, catches) {
        let names = listed(fleets.iter().map(|fleet| fleet.name.as_str()));
        let remedy = "name the indices, such as `columns = [\"cpue\"]`";
        return file.section.refuse(
            yearly::COLUMNS,
            format!("{names} add up to the catch, and so are no indices"),
            remedy,
        );
    }

    let names: Vec<String> = all.iter().map(|series| series.name.clone()).collect();
    // Effort, harvest rates and ratios are what a series that does not see biomass should hold.
    let is_meant =
        |role: &Role| !options.sees.is_biomass() && matches!(role, Role::Effort | Role::Derived | Role::Catch);
    for series in all {
        if let Some(role) = other_than_index(series, &names).filter(|role| !is_meant(role)) {
            file.warn(&format!(
                "{} is read as an index, but seems to hold {}; name the indices with `columns`",
                quoted(&series.name),
                role.description()
            ));
        }
    }
    Some(())
}

/// Neighbouring columns that add up to the catch.
fn fleets_among<'a>(all: &'a [Series], catches: &Catches) -> Option<&'a [Series]> {
    let adds_up = |columns: &&[Series]| {
        catches.span.years().all(|year| {
            let sum: f64 = columns.iter().filter_map(|column| column.value_in(year)).sum();
            let total = catches.total(year);
            (sum - total).abs() <= ROUNDING * total
        })
    };
    (1..=all.len()).flat_map(|count| all.windows(count)).find(adds_up)
}

/// One of the `given` columns for each index. In a long table, one column serves them all.
pub(super) fn one_for_each(file: &YearlyFile, key: &str, given: &[String], indices: &[String]) -> Option<Vec<String>> {
    if let [only] = given
        && file.yearly.is_column_of_long_table(only)
    {
        return Some(vec![only.clone(); indices.len()]);
    }
    if given.len() != indices.len() {
        let problem = format!("there are {} of these columns for {} indices", given.len(), indices.len());
        return file.section.refuse(key, problem, "name one for each index, in the order of `columns`");
    }

    // The order decides, even where the names say otherwise.
    for (position, index) in indices.iter().enumerate() {
        if let Some(namesake) = named_for(index, given).filter(|&found| given[found] != given[position]) {
            file.warn(&format!(
                "{} is paired with {}, though {} is named for it; list `{key}` in the order of `columns`",
                quoted(index),
                quoted(&given[position]),
                quoted(&given[namesake])
            ));
        }
    }
    Some(given.to_vec())
}

/// The columns of a file of errors: those that are named for the indices, or else those in the indices' places.
pub(super) fn errors_by_default(file: &YearlyFile, errors: &YearlyFile, indices: &[String]) -> Vec<String> {
    let found = errors.other_series(&[]);
    let has_same_name = |index: &String| found.iter().any(|name| name.to_lowercase() == index.to_lowercase());
    if indices.iter().all(has_same_name) {
        return indices.to_vec();
    }
    let by_name: Option<Vec<usize>> = indices.iter().map(|index| named_for(index, &found)).collect();
    if let Some(positions) = by_name.filter(|positions| are_distinct(positions)) {
        return positions.into_iter().map(|position| found[position].clone()).collect();
    }
    if indices.iter().any(has_same_name) {
        // The one that is missing is refused by its name.
        return indices.to_vec();
    }

    let in_file = file.other_series(&[]);
    let place_of = |index: &String| in_file.iter().position(|name| name.to_lowercase() == index.to_lowercase());
    let places: Vec<usize> = indices.iter().filter_map(place_of).collect();
    if found.len() == indices.len() && !places.is_sorted() {
        errors.warn(&format!(
            "{} are taken as the errors of {}, in that order, which is not that of the index table; pair them with \
             `se_columns`",
            listed(found.iter().map(String::as_str)),
            listed(indices.iter().map(String::as_str))
        ));
    }
    found
}

fn are_distinct(positions: &[usize]) -> bool {
    positions.iter().enumerate().all(|(count, position)| !positions[..count].contains(position))
}
