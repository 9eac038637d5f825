//! A joint prior on r and m, from life history.

use std::sync::Arc;

use shoal_assess::posterior::Variable;
use shoal_io::config::{PriorConfig, Reading, ignored_keys};
use shoal_io::prior_file;
use shoal_model::Curve;
use shoal_priors::JointPrior;
use shoal_report::{number, pages};

use crate::digest::Digest;
use crate::error::Error;
use crate::results::Results;
use crate::session::Session;
use crate::task::Task;

/// A fitted density that is further than this from its draws, in probability, gets a warning.
const LARGEST_GAP: f64 = 0.05;

/// Neither JABBA nor SPiCT takes a spread of zero.
const LEAST_PEER_SD: f64 = 0.001;

pub(super) fn read(session: &Session) -> Result<PriorConfig, Error> {
    let mut config = PriorConfig::read(session.document, &session.library)?;
    config.record.warnings.extend(ignored_keys(session.document, Reading::Prior));
    Ok(config)
}

pub(crate) fn execute(session: &Session) -> Result<Results, Error> {
    let mut config = read(session)?;
    session.start_work(&config.record)?;
    let draws = config.build(session.watch)?;
    session.watch.may_go_on()?;

    let mut results = Results::new(Task::Prior.command(), &config.record, config.options.seed.0);
    let gap = match &draws.joint {
        JointPrior::Density(_, goodness) => goodness.map(|goodness| goodness.largest_gap),
        JointPrior::Point { .. } => None,
    };
    if let Some(gap) = gap.filter(|&gap| gap > LARGEST_GAP) {
        results.warn([format!(
            "the fitted density is up to {gap:.2} in probability from the draws; ask for more draws, or look at the \
             plot of the two"
        )]);
    }

    let count = draws.columns.first().map_or(0, |(_, column)| column.len());
    let variables: Arc<[Variable]> = Variable::summarise(draws.columns.clone(), 1, count).into();
    results.add_prior_draws(&variables, count);
    results.add_bytes([("prior.toml", prior_file::to_text(&draws.joint).into_bytes())]);

    let peers = peer_settings(&draws.joint);
    let mut digest = Digest::default();
    digest.heading(format_args!("{}: {count} draws", config.record.title));
    digest.table(&["", "median", "2.5%", "97.5%"], variables.iter().map(digest_row));
    if let Some(gap) = gap {
        digest.line(format_args!("The fitted density is within {gap:.3} in probability of the draws."));
    }
    digest.heading(&peers);
    results.digest = digest.finish();

    results.set_report(move |context| pages::prior(context, &config.life, &config.options, &draws, &variables, &peers));
    Ok(results)
}

fn digest_row(variable: &Variable) -> Vec<String> {
    let [low, _, median, _, high] = variable.summary.quantiles;
    vec![variable.name.clone(), number(median), number(low), number(high)]
}

/// JABBA's `r` and SPiCT's `r` are both `m Umsy`, as ours is; SPiCT's `rold` and `rc` are not.
fn peer_settings(prior: &JointPrior) -> String {
    let [(r, r_sd), (m, m_sd)] = prior.margins().map(|(mean_of_log, sd)| (mean_of_log.exp(), sd.max(LEAST_PEER_SD)));
    let (bmsy_over_k, _) = Curve::pella_tomlinson(r, m).peak();
    format!(
        "The nearest separate priors, which lose the tie between r and m:\n  \
         JABBA: model.type = \"Pella_m\", r.prior = c({r:.4}, {r_sd:.3}), BmsyK = {bmsy_over_k:.4}, \
         shape.CV = {m_sd:.3}\n  \
         SPiCT: inp$priors$logr <- c(log({r:.4}), {r_sd:.3}, 1); inp$priors$logn <- c(log({m:.4}), {m_sd:.3}, 1)"
    )
}
