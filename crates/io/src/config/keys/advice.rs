//! The keys of `[diagnostics]`, `[projection]`, `[[limit]]` and `[report]`.

use shoal_assess::executive::RateSymbol;

use crate::config::key::{Defaulted, Key, Required, group, key};
use crate::config::kinds::{ANY_YEAR, Catches, Choice, Count, List, Number, Table, Text, Whole, Year};
use crate::limits;

/// The years that a projection has by default, as the Kobe II strategy matrices of the tuna commissions usually do.
pub(in crate::config) const PROJECTED_YEARS: i32 = 10;

group!(diagnostics, "`[diagnostics]`" {
    PEELS: Defaulted<Count> = key("peels", Whole(0, limits::YEARS), "The number of retrospective peels.").or(|| 5);
});

const AMOUNTS: List<Number> = List(Number::NotNegative);

group!(projection, "`[projection]`" {
    FIRST_YEAR: Key<Year> = key("first_year", ANY_YEAR, "The first year that the advice governs.")
        .or_said("the year after the last catch; under SPiCT's model, after the last of any data");
    LAST_YEAR: Key<Year> = key("last_year", ANY_YEAR, "The last year.")
        .or_composed(|| format!("{} years after the first; in a fit of SPiCT's model, the first", PROJECTED_YEARS - 1));
    INTERIM_CATCH: Key<List<Number>> =
        key("interim_catch", AMOUNTS, "The catch until `first_year`: one number, or one for each year.");
    INTERIM_RATE: Key<Number> =
        key("interim_rate", Number::NotNegative, "In place of `interim_catch`: a multiple of the recent U.");
    CATCHES: Key<List<Catches>> = key(
        "catches",
        List(Catches),
        "Constant catches. An entry may be a list, with one catch a year; its last value goes on.",
    );
    CURRENT_CATCHES: Key<List<Number>> = key("current_catches", AMOUNTS, "Multiples of the recent catch.");
    CURRENT_RATES: Key<List<Number>> = key("current_rates", AMOUNTS, "Multiples of each draw's own recent U.");
    RECENT_YEARS: Defaulted<Count> =
        key("recent_years", Whole(1, limits::YEARS), "How many of the last years the recent catch and U average.").or(|| 1);
    PREVIOUS_ADVICE: Key<Number> =
        key("previous_advice", Number::NotNegative, "The catch that was last advised, for the change in advice.");
    HARVEST_RATES: Key<List<Number>> = key("harvest_rates", AMOUNTS, "Multiples of Umsy.");
    RULES: Key<List<Text>> = key("rules", List(Text), "Named rules: `\"ices\"`.");
    HOCKEY_STICK: Key<List<Table>> =
        key("hockey_stick", List(Table(&[hockey_stick::GROUP])), "Rules with your own points.");
    GOAL: Key<Table> = key("goal", Table(&[goal::GROUP]), "A goal, for which the largest constant catch is found.");
});

group!(goal, "`[projection.goal]`" {
    AIM: Defaulted<Text> =
        key("aim", Text, "The state: `\"green\"`, `\"B_above_Bmsy\"`, `\"U_below_Umsy\"`, or the name of a `[[limit]]`.")
            .or(|| "green".to_owned());
    PROBABILITY: Required<Number> = key("probability", Number::SHARE, "Its least chance, such as 0.6.").required("0.6");
    YEAR: Key<Year> = key("year", ANY_YEAR, "The year.").or_said("the last");
});

group!(hockey_stick, "`[[projection.hockey_stick]]`" {
    NAME: Defaulted<Text> = key("name", Text, "Its name.").or(|| "hockey-stick".to_owned());
    LIMIT: Required<Number> = key("limit", Number::NotNegative, "The B/Bmsy at which fishing stops.").required("0.5");
    TRIGGER: Required<Number> =
        key("trigger", Number::NotNegative, "The B/Bmsy from which the full rate applies.").required("1");
    RATE: Defaulted<Number> = key("rate", Number::Positive, "The full rate, as a multiple of Umsy.").or(|| 1.0);
    PERCENTILE: Defaulted<Number> =
        key("percentile", Number::SHARE, "The share of the draws whose catch lies below the advice.").or(|| 0.5);
    BIOMASS_PERCENTILE: Defaulted<Number> =
        key("biomass_percentile", Number::SHARE, "The quantile of B/Bmsy that sets the rate.").or(|| 0.5);
    RATE_PERCENTILE: Defaulted<Number> =
        key("rate_percentile", Number::SHARE, "The quantile of the rate itself.").or(|| 0.5);
});

/// No reference point is ten times its level at MSY. A larger number is likely to be in tonnes or in percent.
const RATIO_TO_MSY: Number = Number::Between(0.0, 10.0);

group!(limit, "`[[limit]]`" {
    NAME: Required<Text> = key("name", Text, "Its name.").required("\"Blim\"");
    B_BMSY: Key<Number> = key("B_Bmsy", RATIO_TO_MSY, "The B/Bmsy below which the stock is unsafe.");
    B_K: Key<Number> = key("B_K", Number::SHARE, "Or the B/K.");
    U_UMSY: Key<Number> = key("U_Umsy", RATIO_TO_MSY, "Or the U/Umsy above which it is.");
});

const RATE_SYMBOLS: Choice<RateSymbol> = Choice::Of(&[("U", RateSymbol::U), ("F", RateSymbol::F)]);

group!(report, "`[report]`" {
    INTERVAL: Key<Number> = key(
        "interval",
        Number::SHARE,
        "The coverage of the intervals in the terminal, the report and its plots. The tables keep their quantiles.",
    )
    .or_said("0.95");
    RATE: Key<Choice<RateSymbol>> = key("rate", RATE_SYMBOLS, "The report's letter for the rate of fishing.")
        .or_said("F wherever the rate is instantaneous");
});
