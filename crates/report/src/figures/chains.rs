//! Whether chains have mixed.

use crate::chart::{Colour, Mark, Panel};
use crate::smooth::{Sample, spread_indices};

/// The points in a trace panel, shared among its chains. More would only blacken it.
const TRACE_POINTS: usize = 1000;
/// However many chains there are, each keeps enough points to show a drift.
const LEAST_POINTS_PER_CHAIN: usize = 60;
/// More chains than this are drawn but not named, or the legend would outgrow the panels.
const MOST_NAMED_CHAINS: usize = 8;

/// As in the paper that proposed rank plots.
const RANK_BINS: usize = 20;
/// The percentage of the ranks in each bin, which is also that of a well mixed chain.
const BIN_PERCENT: f64 = 100.0 / RANK_BINS as f64;
/// The y axis ends this many times above the highest bin.
const HEADROOM: f64 = 1.05;

/// The draws of each chain in order, thinned evenly. Mixed chains look like one band of noise.
pub fn trace(name: &str, chains: &[impl AsRef<[f64]>]) -> Panel {
    let points_per_chain = (TRACE_POINTS / chains.len().max(1)).max(LEAST_POINTS_PER_CHAIN);

    let mut panel = Panel::new("Draw", "").title(name);
    for (index, chain) in chains.iter().enumerate() {
        let chain = chain.as_ref();
        let points = spread_indices(chain.len(), points_per_chain).map(|draw| (draw as f64 + 1.0, chain[draw]));
        let line = Mark::line_through(points).size(0.7).opacity(0.8);
        panel = panel.mark(in_look_of_chain(line, index, chains.len()));
    }

    let has_long_tail = Sample::new(&pooled(chains)).is_some_and(|sample| sample.has_long_right_tail());
    if has_long_tail { panel.log_y() } else { panel }
}

/// A histogram for each chain of its draws' ranks among all draws. Mixed chains keep near the uniform line.
///
/// Source: Vehtari and others (2021), Bayesian Analysis 16: 667-718.
pub fn ranks(name: &str, chains: &[impl AsRef<[f64]>]) -> Panel {
    let histograms = rank_histograms(chains);

    // The uniform line is never above the middle, so that small chance wobbles look small.
    let highest = histograms.iter().flatten().copied().fold(0.0, f64::max);
    let top = (HEADROOM * highest).max(2.0 * BIN_PERCENT);

    let mut panel = Panel::new("Rank (percentile)", "% of chain").title(name).x_range(0.0, 100.0).y_range(0.0, top);
    for (index, histogram) in histograms.iter().enumerate() {
        panel = panel.mark(in_look_of_chain(outline(histogram), index, chains.len()));
    }
    panel.mark(Mark::horizontal_rule(BIN_PERCENT).colour(Colour::OBSERVED).label("Uniform"))
}

/// The tops of the bars, as one line of steps.
fn outline(histogram: &[f64]) -> Mark {
    let mut corners = Vec::new();
    for (bin, &height) in histogram.iter().enumerate() {
        let left = BIN_PERCENT * bin as f64;
        corners.push((left, height));
        corners.push((left + BIN_PERCENT, height));
    }
    Mark::line_through(corners).size(1.2)
}

fn in_look_of_chain(mark: Mark, index: usize, chains: usize) -> Mark {
    let mark = mark.colour(Colour::series(index));
    if chains <= MOST_NAMED_CHAINS { mark.label(format!("Chain {}", index + 1)) } else { mark }
}

fn pooled(chains: &[impl AsRef<[f64]>]) -> Vec<f64> {
    chains.iter().flat_map(AsRef::as_ref).copied().collect()
}

/// The percentage of each chain in each bin of ranks.
fn rank_histograms(chains: &[impl AsRef<[f64]>]) -> Vec<[f64; RANK_BINS]> {
    let Some(all_draws) = Sample::whole(pooled(chains)) else {
        return Vec::new();
    };
    let cuts: Vec<f64> = (1..RANK_BINS).map(|bin| all_draws.quantile(bin as f64 / RANK_BINS as f64)).collect();
    chains.iter().map(|chain| percent_between(&cuts, chain.as_ref())).collect()
}

fn percent_between(cuts: &[f64], draws: &[f64]) -> [f64; RANK_BINS] {
    let mut counts = [0.0; RANK_BINS];
    for draw in draws.iter().filter(|draw| draw.is_finite()) {
        // A draw that equals some cuts is shared among the bins on either side of them.
        let first_bin = cuts.partition_point(|cut| cut < draw);
        let last_bin = cuts.partition_point(|cut| cut <= draw);
        let share = 1.0 / (last_bin - first_bin + 1) as f64;
        for count in &mut counts[first_bin..=last_bin] {
            *count += share;
        }
    }

    let total: f64 = counts.iter().sum();
    counts.map(|count| 100.0 * count / total)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chains_that_never_meet_fill_opposite_halves() {
        let chains = [0, 1000].map(|start| (start..start + 1000).map(f64::from).collect::<Vec<_>>());
        let histograms = rank_histograms(&chains);
        assert!(histograms[0][..10].iter().chain(&histograms[1][10..]).all(|percent| (percent - 10.0).abs() < 0.2));
    }

    #[test]
    fn tied_draws_are_uniform() {
        assert!(rank_histograms(&[[3.0; 40]])[0].iter().all(|percent| (percent - 5.0).abs() < 1e-9));
    }
}
