//! Whether chains have mixed.

use crate::chart::{Colour, Mark, Panel};
use crate::smooth::{Sample, spread_indices};

/// The points in a trace panel, shared among its chains.
const TRACE_POINTS: usize = 1000;
/// More chains than this are drawn but not named.
const MOST_NAMED: usize = 8;
const RANK_BINS: usize = 20;

/// The draws of each chain in order, thinned evenly. Mixed chains look like one band of noise.
pub fn trace(name: &str, chains: &[impl AsRef<[f64]>]) -> Panel {
    let most = (TRACE_POINTS / chains.len().max(1)).max(60);
    let lines = chains.iter().map(AsRef::as_ref).enumerate().map(|(index, chain)| {
        let points = spread_indices(chain.len(), most).map(|draw| (draw as f64 + 1.0, chain[draw]));
        let (x, y): (Vec<f64>, Vec<f64>) = points.unzip();
        of_chain(Mark::line(&x, &y).size(0.7).opacity(0.8), index, chains.len())
    });
    let panel = Panel::new("Draw", "").title(name).marks(lines);
    if Sample::new(&pooled(chains)).is_some_and(|sample| sample.wants_log()) { panel.log_y() } else { panel }
}

/// A histogram for each chain of its draws' ranks among all draws. Mixed chains keep near the uniform line.
///
/// Source: Vehtari and others (2021), Bayesian Analysis 16: 667-718.
pub fn ranks(name: &str, chains: &[impl AsRef<[f64]>]) -> Panel {
    let histograms = rank_shares(chains);
    let highest = histograms.iter().flatten().copied().fold(0.0, f64::max);
    let edge = |bin: usize| 100.0 * bin as f64 / RANK_BINS as f64;
    let outlines = histograms.iter().enumerate().map(|(index, shares)| {
        let corners = shares.iter().enumerate().flat_map(|(bin, &share)| [(edge(bin), share), (edge(bin + 1), share)]);
        let (x, y): (Vec<f64>, Vec<f64>) = corners.unzip();
        of_chain(Mark::line(&x, &y).size(1.2), index, chains.len())
    });
    Panel::new("Rank (percentile)", "% of chain")
        .title(name)
        .x_range(0.0, 100.0)
        .y_range(0.0, (1.05 * highest).max(2.0 * edge(1)))
        .marks(outlines)
        .mark(Mark::horizontal_rule(edge(1)).colour(Colour::OBSERVED).label("Uniform"))
}

fn of_chain(mark: Mark, index: usize, chains: usize) -> Mark {
    let mark = mark.colour(Colour::series(index));
    if chains <= MOST_NAMED { mark.label(format!("Chain {}", index + 1)) } else { mark }
}

fn pooled(chains: &[impl AsRef<[f64]>]) -> Vec<f64> {
    chains.iter().flat_map(AsRef::as_ref).copied().collect()
}

/// The percentage of each chain in each bin of ranks. A draw tied across several bins is shared among them.
fn rank_shares(chains: &[impl AsRef<[f64]>]) -> Vec<[f64; RANK_BINS]> {
    let Some(sample) = Sample::whole(pooled(chains)) else { return Vec::new() };
    let cuts: Vec<f64> = (1..RANK_BINS).map(|bin| sample.quantile(bin as f64 / RANK_BINS as f64)).collect();
    let shares = |chain: &[f64]| {
        let mut counts = [0.0; RANK_BINS];
        for draw in chain.iter().filter(|draw| draw.is_finite()) {
            let bins = &mut counts[cuts.partition_point(|cut| cut < draw)..=cuts.partition_point(|cut| cut <= draw)];
            let weight = 1.0 / bins.len() as f64;
            bins.iter_mut().for_each(|count| *count += weight);
        }
        let total: f64 = counts.iter().sum();
        counts.map(|count| 100.0 * count / total)
    };
    chains.iter().map(|chain| shares(chain.as_ref())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chains_that_never_meet_fill_opposite_halves() {
        let chains = [0, 1000].map(|start| (start..start + 1000).map(f64::from).collect::<Vec<_>>());
        let shares = rank_shares(&chains);
        assert!(shares[0][..10].iter().chain(&shares[1][10..]).all(|share| (share - 10.0).abs() < 0.2));
    }

    #[test]
    fn tied_draws_are_uniform() {
        assert!(rank_shares(&[[3.0; 40]])[0].iter().all(|share| (share - 5.0).abs() < 1e-9));
    }
}
