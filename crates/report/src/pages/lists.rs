//! Searches of short lists, whose order is the order in which a report shows them.

use shoal_assess::posterior::{Trajectory, Variable};

/// Each item once, in order of first appearance.
pub fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = Vec::new();
    for item in items {
        if !seen.contains(&item) {
            seen.push(item);
        }
    }
    seen
}

/// The value that goes with a name.
pub fn lookup<T: Copy>(pairs: &[(String, T)], name: impl AsRef<str>) -> Option<T> {
    let &(_, value) = pairs.iter().find(|(own_name, _)| own_name == name.as_ref())?;
    Some(value)
}

pub fn find_trajectory<T>(trajectories: &[Trajectory<T>], name: impl AsRef<str>) -> Option<&Trajectory<T>> {
    trajectories.iter().find(|trajectory| trajectory.name == name.as_ref())
}

/// The variable with a name, unless it is constant.
pub fn find_varying(variables: &[Variable], name: impl AsRef<str>) -> Option<&Variable> {
    variables.iter().find(|variable| variable.name == name.as_ref() && !variable.summary.constant)
}

/// The greatest of some values, or `floor` if that is greater. NaN is passed over.
pub fn greatest(values: &[f64], floor: f64) -> f64 {
    values.iter().copied().fold(floor, f64::max)
}
