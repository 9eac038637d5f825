//! The schedules at age that an ASPM took.

use shoal_assess::spec::{Model, Specification};

use crate::Frame;

/// One value of a schedule.
struct Row<'a> {
    variable: &'a str,
    series: &'a str,
    from: i32,
    age: u32,
    value: f64,
}

/// `at-age.csv`: the weights and selectivities, some of which the config gives only as a curve or as catch at age. A
/// model with no ages has none.
pub fn at_age(spec: &Specification) -> Option<(&'static str, Frame)> {
    let Model::Aspm(biology) = &spec.model else { return None };
    let mut rows = Vec::new();
    let mut add = |variable, series, from, values: &[f64]| {
        rows.extend((biology.first_age..).zip(values).map(|(age, &value)| Row { variable, series, from, age, value }));
    };

    let changes = biology.options.weight_blocks.iter().map(|block| block.from).filter(|&from| from > spec.first_year);
    for from in std::iter::once(spec.first_year).chain(changes) {
        let weights = biology.weights_in(from);
        add("weight", "", from, &weights.start);
        add("weight_mid", "", from, &weights.mid);
    }
    add("spawning_output", "", spec.first_year, &biology.weights.spawning);

    let fleets = spec.fleets.iter().map(|fleet| ("selectivity", &fleet.name, &fleet.selectivity));
    let indices = spec.indices.iter().map(|index| ("index_selectivity", &index.name, &index.selectivity));
    for (variable, name, selectivity) in fleets.chain(indices) {
        for (from, values) in &selectivity.0 {
            add(variable, name, *from, values);
        }
    }

    let table = Frame::of(&rows)
        .text("variable", |row| row.variable)
        .text("series", |row| row.series)
        .integer("from", |row| i64::from(row.from))
        .integer("age", |row| i64::from(row.age))
        .number("value", |row| row.value);
    Some(("at-age.csv", table.finish()))
}
