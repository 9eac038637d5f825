//! The symbol, the unit and the meaning of each name in the outputs.

use shoal_assess::{Dimension, Quantity, Score};

/// The subject of a score that belongs to no one series or variable.
pub const WHOLE_ASSESSMENT: &str = Score::ALL;

// Symbols of the papers, which only the report gives.
pub const MAGNUSSON_SHAPE: &str = "p";
pub const KOLODY_SHAPE: &str = "n";
pub const KOLODY_PRODUCTION: &str = "Cmax";
pub const MAURY_GROWTH: &str = "r_Maury";

/// What a report says of one name.
pub(super) struct Term {
    /// How it is written, if that is not as in the outputs.
    pub symbol: Option<&'static str>,
    pub dimension: Dimension,
    /// The model decides what `{B}` and `{U}` stand for.
    pub meaning: &'static str,
}

impl Term {
    /// The entry of a name such as `K` or `q[Trawl]`.
    pub fn named(name: &str) -> Option<Self> {
        match Quantity::named(name) {
            Some(quantity) => Some(Self::of_quantity(quantity)),
            None => Self::of_other_name(name),
        }
    }

    fn of_quantity(quantity: Quantity) -> Self {
        // A year's yield over a biomass is a rate, but assessors read it as a share.
        let dimension = if quantity == Quantity::MsyOverK { Dimension::None } else { quantity.dimension() };
        let meaning = meaning_of(quantity).unwrap_or("a parameter of the production curve");
        Self { symbol: symbol_of(quantity), dimension, meaning }
    }

    /// The inputs of a growth curve, and the symbols of the papers.
    fn of_other_name(name: &str) -> Option<Self> {
        let plain = |meaning| Self { symbol: None, dimension: Dimension::None, meaning };
        let rate = |meaning| Self { dimension: Dimension::PerYear, ..plain(meaning) };

        Some(match name {
            "l_inf" => Self { symbol: Some("L∞"), ..plain("length that the oldest fish approach") },
            "k" => rate("how fast fish approach their greatest length"),
            "t0" => plain("age at which length would be zero"),
            MAGNUSSON_SHAPE => plain("Magnusson's shape: m − 1"),
            KOLODY_SHAPE => plain("Kolody's shape: m"),
            KOLODY_PRODUCTION => plain("Kolody's greatest production: MSY/K"),
            MAURY_GROWTH => Self { symbol: Some("r/(m − 1)"), ..rate("Maury and Chassot's growth rate r") },
            _ => return None,
        })
    }
}

fn symbol_of(quantity: Quantity) -> Option<&'static str> {
    Some(match quantity {
        Quantity::BmsyOverK => "Bmsy/K",
        Quantity::MsyOverK => "MSY/K",
        Quantity::CurrentBiomass => "B, last year",
        Quantity::CurrentHarvestRate => "U, last year",
        Quantity::CurrentK => "K, last year",
        Quantity::Depletion => "B/K",
        Quantity::BOverBmsy => "B/Bmsy",
        Quantity::UOverUmsy => "U/Umsy",
        Quantity::CatchAtUmsy => "Catch at Umsy",
        Quantity::SprAtMsy => "SPRmsy",
        Quantity::SprAtCrash => "SPRcrash",
        Quantity::TotalBiomassAtMsy => "Btotal at MSY",
        Quantity::TotalOverMsy => "Btotal / Btotal at MSY",
        Quantity::TotalOverFirst => "Btotal / first Btotal",
        Quantity::TrueCatch => "True catch",
        _ => return None,
    })
}

/// Only the parameter of a curve may go without, so that a new curve needs nothing here. A test holds the rest to it.
fn meaning_of(quantity: Quantity) -> Option<&'static str> {
    Some(match quantity {
        Quantity::R => "growth rate of the stock",
        Quantity::K => "carrying capacity: the unfished {B}",
        Quantity::M => "shape of the production curve: 1 is Fox's, 2 is Schaefer's",
        Quantity::Resilience => "Shepherd's α: growth of a small stock, as a multiple of natural mortality",
        Quantity::NaturalMortality => "rate of death from causes other than fishing",
        Quantity::MortalityScale => "multiplier of natural mortality at age",
        Quantity::Steepness => "share of unfished recruitment left at 20% of the unfished spawning biomass",
        Quantity::VirginIndex => "level of the first index in the unfished stock",
        Quantity::InitialDepletion => "expected B/K in the first year",

        Quantity::ProcessSd => "standard deviation of the yearly chance changes in log biomass",
        Quantity::EarlyProcessSd => "standard deviation of those changes in the years before the first index",
        Quantity::ProcessRho => "correlation of one year's chance change in log biomass with the next",
        Quantity::QWalkSd => "standard deviation of the yearly steps in log catchability",
        Quantity::KWalkSd => "standard deviation of the yearly steps in log K",
        Quantity::EffortSd => "standard deviation of the errors in log effort",
        Quantity::RecruitmentSd => "standard deviation of log recruitment about its curve",
        Quantity::RecruitmentRho => "correlation of one year's recruitment deviation with the next",

        Quantity::FSd => "standard deviation of a year of the random walk of log F",
        Quantity::ProductivitySd => "standard deviation of a year of the chance changes in log productivity",
        Quantity::ProductivityReversion => "rate at which productivity returns to its mean",
        Quantity::CovariateEffect => "change in log productivity for one unit of the covariate",
        Quantity::Season => "log F in that quarter, against the fourth, as the coefficient of a spline",
        Quantity::RobustShare => "share of the errors of the robust series that are no outliers",
        Quantity::RobustFactor => "how many times wider the spread of an outlier is",

        Quantity::Catchability => "catchability of the index or the fleet",
        Quantity::CatchabilityTrend => "yearly rise of the index's catchability: 0.02 is 2% a year",
        Quantity::IndexSd => "observation error, beyond any given",
        Quantity::CatchSd => "standard deviation of the errors in log catch",

        Quantity::Msy => "maximum sustainable yield: the largest yearly catch that can go on for ever",
        Quantity::Bmsy => "{B} that gives MSY",
        Quantity::Umsy => "{U} that gives MSY",
        Quantity::Fmsy => "fishing mortality that gives MSY in the age-structured stock",
        Quantity::BmsyOverK => "share of the unfished {B} at which yield is greatest",
        Quantity::MsyOverK => "MSY as a share of the unfished {B}",

        Quantity::Biomass => "{B}",
        Quantity::HarvestRate => "{U}",
        Quantity::CurrentBiomass => "{B} at the start of the last year",
        Quantity::CurrentHarvestRate => "{U} in the last year",
        Quantity::CurrentK => "carrying capacity in the last year, which sets the reference points",
        Quantity::Depletion => "{B} in the last year, as a share of K",
        Quantity::BOverBmsy => "{B} in the last year over Bmsy; below 1 is overfished",
        Quantity::UOverUmsy => "{U} in the last year over Umsy; above 1 is overfishing",
        Quantity::CatchAtUmsy => "catch that Umsy would take from the stock as it stood in the last year",
        Quantity::Catch => "catch of all fleets",
        Quantity::FishingMortality => "fishing mortality",
        Quantity::ProcessDeviation => "log biomass, less what growth and catch alone would give",

        Quantity::R0 => "recruits to the unfished stock, in units of catch per unit of body weight",
        Quantity::Recruits => "fish that reach the first age, in units of catch per unit of body weight",
        Quantity::RecruitmentDeviation => "log recruitment, less that of the curve",
        Quantity::Spr => "spawning per recruit under the last year's fishing, as a share of the unfished one",
        Quantity::SprAtMsy => "SPR at MSY",
        Quantity::SprAtCrash => "SPR below which the stock cannot replace itself",
        Quantity::TotalBiomass => "biomass of all ages",
        Quantity::TotalBiomassAtMsy => "biomass of all ages at MSY",
        Quantity::TotalOverMsy => "biomass of all ages in the last year over that at MSY",
        Quantity::TotalOverFirst => "biomass of all ages in the last year over that in the first",

        Quantity::TrueCatch => "catch of all fleets, less its estimated error",
        Quantity::PopulationCatchability => "catch per effort over the biomass of all ages",
        Quantity::EffectiveEffort => "catch over the biomass of all ages",

        #[allow(unreachable_patterns, reason = "it is reached by the parameters of curves that have no arm")]
        _ => return None,
    })
}

#[test]
fn every_quantity_is_explained_unless_it_belongs_to_a_curve() {
    let curves = shoal_model::CurveKind::ALL;
    for &quantity in Quantity::ALL {
        let belongs_to_a_curve = curves.iter().any(|curve| curve.parameters().contains(&quantity.name()));
        assert!(meaning_of(quantity).is_some() || belongs_to_a_curve, "give `{quantity}` a meaning in `meaning_of`");
    }
}
