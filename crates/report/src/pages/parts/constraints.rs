//! What soft bounds, the crash floor and the priors of the catchabilities did to a posterior.

use shoal_assess::checks::{Constraints, FlatQ, Touch};

use super::common::row;
use crate::format::{change, decimals, percent};
use crate::page::{Cell, Section, Table};
use crate::pages::words::Glossary;

/// Empty for a model with no such parts.
pub fn section(glossary: Glossary, constraints: &Constraints) -> Section {
    let mut section = Section::new("Bounds and floors");
    let touching: Vec<&Touch> = constraints.touches.iter().filter(|touch| touch.share > 0.0).collect();

    if !touching.is_empty() {
        let caption = "The bounds and floors that touch any draw. Beyond a few percent, the result depends on the key.";
        let mut table = Table::new(caption, ["Share of the draws", "These draws", "Key"]);
        for Touch { finding, key, share, .. } in touching {
            let finding = finding.replace("B_K", "B/K");
            table = table.row([Cell::Number(percent(*share)), finding.into(), key.as_str().into()]);
        }
        section = section.table(table);
    } else if !constraints.touches.is_empty() {
        section = section.paragraph("No bound or floor touches any draw.");
    }
    section.each(&constraints.flat_q, |section, flat_q| add_flat_q(section, glossary, flat_q))
}

fn add_flat_q(section: Section, glossary: Glossary, flat_q: &FlatQ) -> Section {
    let cause = "A uniform prior on q favours a high catchability, and so a small stock, once for each q that has it.";
    if flat_q.shifts.is_empty() {
        return section.paragraph(format!(
            "{cause} Reweighting the draws to a flat prior on log q is not reliable here (Pareto k {}): run the model \
             again with that prior to see its effect.",
            decimals(flat_q.pareto_k.unwrap_or(f64::NAN), 2)
        ));
    }

    let caption = format!("{cause} The medians under a flat prior on log q come from reweighting the draws.");
    let mut table = Table::new(caption, ["Quantity", "Flat on log q", "Uniform on q, as run", "Change"]);
    for shift in &flat_q.shifts {
        let cells = [shift.flat.into(), shift.uniform.into(), Cell::Number(change(shift.uniform / shift.flat - 1.0))];
        table = table.row(row(glossary.label(shift.quantity), cells));
    }
    section.table(table)
}
