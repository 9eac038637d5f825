//! The markup of tables and matrices, with one `table` element for each part that fits across the page.

use std::ops::Range;

use maud::{Markup, html};

use crate::format::percent;
use crate::page::document::Caption;
use crate::page::matrix::{Matrix, Row, shade};
use crate::page::table::{Cell, Table};

pub(super) fn table(table: &Table, number: usize) -> Markup {
    html! {
        @for (part, columns) in table.parts().iter().enumerate() {
            div.scroll.whole[table.is_short()] {
                table {
                    caption { (Caption::of_table(number, part, &table.caption)) }
                    thead { (table_header(table, columns)) }
                    tbody { @for row in &table.rows { (table_row(row, columns)) } }
                }
            }
        }
    }
}

fn table_header(table: &Table, columns: &[usize]) -> Markup {
    html! {
        tr {
            @for &column in columns { th.number[table.is_numeric(column)] scope="col" { (table.heading(column)) } }
        }
    }
}

fn table_row(row: &[Cell], columns: &[usize]) -> Markup {
    html! {
        tr {
            @for &column in columns {
                @match row.get(column) {
                    Some(cell) if cell.is_number() => td.number { (cell.text()) },
                    Some(cell) => td { (cell.text()) },
                    None => td {},
                }
            }
        }
    }
}

pub(super) fn matrix(matrix: &Matrix, number: usize) -> Markup {
    html! {
        @for (part, columns) in matrix.parts().into_iter().enumerate() {
            div.scroll.whole[matrix.is_short()] {
                table.matrix {
                    caption { (Caption::of_table(number, part, &matrix.caption)) }
                    thead { (matrix_header(matrix, columns.clone())) }
                    tbody { @for row in &matrix.rows { (matrix_row(row, columns.clone())) } }
                }
            }
        }
    }
}

fn matrix_header(matrix: &Matrix, columns: Range<usize>) -> Markup {
    html! {
        tr {
            th scope="col" { (matrix.corner) }
            @for heading in &matrix.columns[columns] { th.number scope="col" { (heading) } }
        }
    }
}

fn matrix_row(row: &Row, columns: Range<usize>) -> Markup {
    html! {
        tr {
            th scope="row" { (row.name) }
            @for column in columns {
                @let share = row.share(column);
                @let shade_class = format!("p{}", shade(share));
                td.number.(shade_class) { (percent(share)) }
            }
        }
    }
}

#[test]
fn each_part_of_a_wide_table_names_its_rows() {
    let mut row = vec![Cell::from("Biomass")];
    row.extend(vec![Cell::from(123_456.0); 15]);

    let html = table(&Table::new("Wide", ["Quantity"]).row(row), 3).into_string();

    assert_eq!(html.matches("123,500").count(), 15);
    assert_eq!(html.matches("Biomass").count(), 2);
    assert!(html.contains("<strong>Table 3</strong>, continued."));
}
