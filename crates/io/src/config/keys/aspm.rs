//! The keys of the tables that only the ASPM has.

use crate::config::key::{Key, Required, group, key};
use crate::config::kinds::{ANY_YEAR, Count, List, Number, Text, Whole, Year};
use crate::limits;

group!(vpa, "`[model.vpa]`" {
    FLAT_FLEET: Required<Text> =
        key("flat_fleet", Text, "The fleet that selects all older fish alike.").required("\"longline\"");
    FLAT_FROM: Required<Count> =
        key("flat_from", Whole(0, limits::AGE as usize), "The age from which it does.").required("3");
    TERMINAL_F: Required<Number> =
        key("terminal_f", Number::Positive, "The F of all fleets on that age, in the table's last year.").required("0.4");
    PERIODS: Key<List<Year>> = key("periods", List(ANY_YEAR), "The years in which selectivity changes.");
});

group!(from_vpa, "A selectivity from the VPA" {
    FLEET: Key<Text> = key("fleet", Text, "In place of a file: the fleet whose selectivity these series share.");
});
