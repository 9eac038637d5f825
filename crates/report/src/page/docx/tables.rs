//! Everything that is set in a grid: tables, matrices, checklists, cards and lists of values.

use maud::{Markup, html};

use super::text::{TEXT_WIDTH, caption, paragraph, plain, prose, strong, styled};
use crate::format::percent;
use crate::page::blocks::{Card, Check, KeyValue, Outcome};
use crate::page::document::Caption;
use crate::page::matrix::{Matrix, shade};
use crate::page::table::{Cell, Table};

/// The paragraph styles of cells.
const LEFT: &str = "TableText";
const RIGHT: &str = "TableNumber";
const CENTRE: &str = "TableCentre";

struct GridCell {
    style: &'static str,
    runs: Markup,
    /// As `RRGGBB`.
    fill: Option<&'static str>,
}

impl GridCell {
    fn new(style: &'static str, runs: Markup) -> Self {
        Self { style, runs, fill: None }
    }
}

struct Grid {
    /// The columns share the page's width in these proportions.
    widths: Vec<usize>,
    /// It is repeated on each page. It may be empty.
    header: Vec<GridCell>,
    rows: Vec<Vec<GridCell>>,
    /// Whether it is kept on one page.
    is_short: bool,
}

impl Grid {
    fn markup(&self) -> Markup {
        let total: usize = self.widths.iter().sum();
        let widths: Vec<usize> = self.widths.iter().map(|width| TEXT_WIDTH * width / total.max(1)).collect();
        let has_header = !self.header.is_empty();

        html! {
            w:tbl {
                w:tblPr {
                    w:tblStyle w:val="ReportTable" {}
                    w:tblW w:w=(TEXT_WIDTH) w:type="dxa" {}
                    w:tblLayout w:type="fixed" {}
                    w:tblLook w:firstRow=(u8::from(has_header)) {}
                }
                w:tblGrid { @for width in &widths { w:gridCol w:w=(width) {} } }
                @if has_header { (row(&self.header, &widths, true, true)) }
                @for (number, cells) in (1..).zip(&self.rows) {
                    (row(cells, &widths, false, self.is_short && number < self.rows.len()))
                }
            }
            // Two tables with nothing between them would merge.
            (paragraph("AfterTable", html! {}))
        }
    }
}

fn row(cells: &[GridCell], widths: &[usize], is_header: bool, keeps_with_next: bool) -> Markup {
    html! {
        w:tr {
            w:trPr { w:cantSplit {} @if is_header { w:tblHeader {} } }
            @for (cell, width) in cells.iter().zip(widths) {
                w:tc {
                    w:tcPr {
                        w:tcW w:w=(width) w:type="dxa" {}
                        @if let Some(fill) = cell.fill { w:shd w:val="clear" w:color="auto" w:fill=(fill) {} }
                    }
                    w:p { w:pPr { w:pStyle w:val=(cell.style) {} @if keeps_with_next { w:keepNext {} } } (cell.runs) }
                }
            }
        }
    }
}

/// Only the first part of a wide table takes a number of its own.
fn table_caption(number: usize, part: usize, text: &str) -> Markup {
    let Caption { lead, rest } = Caption::of_table(number, part, text);
    if part == 0 {
        caption("TableCaption", "Table", number, ".", &rest)
    } else {
        paragraph("TableCaption", html! { (strong(&lead)) (plain(&rest)) })
    }
}

pub(super) fn table(table: &Table, number: usize) -> Markup {
    let heading = |&column: &usize| {
        GridCell::new(if table.is_numeric(column) { RIGHT } else { LEFT }, strong(table.heading(column)))
    };
    let cell = |cell: Option<&Cell>| {
        let style = if cell.is_some_and(Cell::is_number) { RIGHT } else { LEFT };
        GridCell::new(style, plain(cell.map_or("", Cell::text)))
    };
    let grid = |columns: &[usize]| Grid {
        widths: table.shares_of_width(columns),
        header: columns.iter().map(heading).collect(),
        rows: table.rows.iter().map(|row| columns.iter().map(|&column| cell(row.get(column))).collect()).collect(),
        is_short: table.is_short(),
    };

    html! {
        @for (part, columns) in table.parts().iter().enumerate() {
            (table_caption(number, part, &table.caption))
            (grid(columns).markup())
        }
    }
}

pub(super) fn matrix(matrix: &Matrix, number: usize) -> Markup {
    /// The names of the rows take as much room as so many columns of percentages.
    const NAME_WIDTH: usize = 3;

    let mut parts = Vec::new();
    for columns in matrix.parts() {
        let mut widths = vec![NAME_WIDTH];
        widths.resize(columns.len() + 1, 1);

        let mut header = vec![GridCell::new(LEFT, strong(&matrix.corner))];
        header.extend(matrix.columns[columns.clone()].iter().map(|year| GridCell::new(CENTRE, strong(year))));

        let mut rows = Vec::new();
        for row in &matrix.rows {
            let mut cells = vec![GridCell::new(LEFT, plain(&row.name))];
            cells.extend(columns.clone().map(|column| shaded(row.share(column))));
            rows.push(cells);
        }
        parts.push(Grid { widths, header, rows, is_short: matrix.is_short() });
    }
    html! {
        @for (part, grid) in parts.iter().enumerate() { (table_caption(number, part, &matrix.caption)) (grid.markup()) }
    }
}

/// The shades are light enough for black text, which survives a change of template.
fn shaded(share: f64) -> GridCell {
    let fill = match shade(share) {
        0 => "F4F6F8",
        50 => "DCF0E9",
        60 => "B7E1D3",
        70 => "8CCDB9",
        80 => "5BB59C",
        _ => "35A082",
    };
    GridCell { style: CENTRE, runs: plain(&percent(share)), fill: Some(fill) }
}

pub(super) fn checklist(checks: &[Check]) -> Markup {
    let row = |check: &Check| {
        let fill = match check.outcome {
            Outcome::Passed => "E3F4EE",
            Outcome::Failed => "FCE8E0",
            Outcome::NotTested => "ECEFF2",
        };
        let finding = html! {
            (plain(&check.finding))
            @if let Some(advice) = &check.next_step { (strong("\nTry next: ")) (plain(advice)) }
        };
        let outcome = GridCell { style: LEFT, runs: strong(check.outcome.words()), fill: Some(fill) };
        vec![GridCell::new(LEFT, strong(&check.name)), outcome, GridCell::new(LEFT, finding)]
    };
    let header = Check::HEADER.map(|heading| GridCell::new(LEFT, strong(heading))).into();
    Grid { widths: vec![26, 12, 62], header, rows: checks.iter().map(row).collect(), is_short: false }.markup()
}

pub(super) fn cards(cards: &[Card]) -> Markup {
    if cards.is_empty() {
        return html! {};
    }
    let cell = |Card { label, value, note }: &Card| {
        let runs = html! { (strong(label)) (styled("CardValue", &format!("\n{value}"))) (plain(&format!("\n{note}"))) };
        GridCell::new(LEFT, runs)
    };
    let rows = vec![cards.iter().map(cell).collect()];
    Grid { widths: vec![1; cards.len()], header: Vec::new(), rows, is_short: true }.markup()
}

pub(super) fn key_values(entries: &[KeyValue]) -> Markup {
    if entries.is_empty() {
        return html! {};
    }
    let row =
        |KeyValue { key, value }: &KeyValue| vec![GridCell::new(LEFT, strong(key)), GridCell::new(LEFT, prose(value))];
    Grid { widths: vec![2, 7], header: Vec::new(), rows: entries.iter().map(row).collect(), is_short: false }.markup()
}
