//! One `[[priors.status]]` table.

use shoal_assess::spec::{Prior, Status, StatusPrior};

use crate::config::catch::Catches;
use crate::config::key::Key;
use crate::config::keys::status::{B_BMSY, B_K, U_UMSY, YEAR};
use crate::config::kinds::{ANY_YEAR, Whole};
use crate::config::parameter::Parameter;
use crate::config::section::{Section, WHOLE_TABLE};

pub(super) fn read(section: &Section, catches: Option<&Catches>) -> Option<StatusPrior> {
    let (key, status) = measure(section)?;

    // The biomass is known for the start of the year after the last catch too.
    let years_after = i32::from(status != Status::Harvest);
    let years = catches.map_or(ANY_YEAR, |catches| Whole(catches.span.first, catches.span.last + years_after));
    let year = section.get(YEAR.taking(years));

    match section.get(key)? {
        Prior::Fixed(_) => {
            let remedy = "give a distribution, such as `{ dist = \"lognormal\", median = 0.4, sdlog = 0.2 }`";
            section.refuse(key, "status cannot be fixed at one number", remedy)
        }
        _ if status == Status::Harvest && catches?.total(year?) == 0.0 => {
            section.refuse(YEAR, "this year has no catch, so its U is 0", "choose another year")
        }
        Prior::On(distribution) => Some(StatusPrior { year: year?, status, distribution }),
        // A flat prior stands in for a faulty one, and the key gives none of the others.
        Prior::Flat | Prior::OnVariance(_) | Prior::Joint | Prior::JointMean => None,
    }
}

/// The ratio that a table speaks of, and the key of its distribution.
pub(super) fn measure(section: &Section) -> Option<(Key<Parameter>, Status)> {
    let measures = [(B_K, Status::Depletion), (B_BMSY, Status::Biomass), (U_UMSY, Status::Harvest)];
    let Some(given) = section.one_of(&measures.map(|(key, _)| key.name)) else {
        let remedy = "add a distribution under `B_K`, `B_Bmsy` or `U_Umsy`";
        return section.refuse(WHOLE_TABLE, "this names no measure of status", remedy);
    };
    measures.into_iter().find(|(key, _)| key.name == given)
}
