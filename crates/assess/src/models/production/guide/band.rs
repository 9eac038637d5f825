//! The smoother for all that `chain` does not take: a lagged series, autocorrelated process error, or a series that
//! sees something other than biomass. The first two link latent values across several years. A series that sees
//! fishing, such as effort, depends on the catch error, so that error is a latent value of its own here.
//!
//! The latent values stand in one row, `z = x(0), e(0), x(1), e(1), …`, without the `e` if catches are exact. Each has
//! a normal distribution given the few before it, `z ~ N(aᵀ z' + b, v)`. The data and all later values say of it:
//!
//! ```text
//! ln ψ(z) = -J z² / 2 + (h - lᵀ z' - Σ coupling × level) z
//! ```
//!
//! This is the recursion of `chain`, with vectors for `a` and `l`. With `s = 1 / (1 + v J)`, integrating `z` out adds
//! to the precision matrix and the information of the earlier values:
//!
//! ```text
//! Λ' += s (J a aᵀ + a lᵀ + l aᵀ - v l lᵀ)
//! h' += s (a (h - J b) - l (b + v h))
//! coupling' += s (a - v l) coupling
//! ```

use shoal_lanes::{Dual, Number};
use shoal_model::ReferencePoints;

use super::levels::Levels;
use super::linearise::Linearisation;
use super::smoother::{FACTORS_IN_A_PRODUCT, KnownPart, LinearObservation, Problem, Smoother};
use super::status::StatusStandIn;
use crate::layout::{Layout, zeros};
use crate::models::production::auxiliary::{View, years_seen};
use crate::models::production::process_error::Noise;
use crate::models::production::transition::{Errors, Transition};

/// One latent value. The vectors that go with it are rows of the smoother's matrices.
#[derive(Clone, Copy)]
struct Node<N> {
    /// `b` and `v`.
    intercept: N,
    variance: N,
    /// `J` and `h`. Once the levels are settled, their terms are part of `h`.
    precision: N,
    information: N,
    /// `s`.
    variance_left: N,
    /// Its value in the last pass forwards.
    value: N,
}

pub(super) struct Band<N> {
    /// Latent values in a year: 2 with catch errors, and otherwise 1.
    per_year: usize,
    /// How many earlier values one can be linked to. In a row, the nearest comes first.
    reach: usize,
    nodes: Vec<Node<N>>,
    /// A row of `a`, and a row of `l`, for each node.
    slopes: Vec<N>,
    links: Vec<N>,
    /// For each node, one value for each level.
    couplings: Vec<N>,
    levels: Levels<N>,
    status_priors: Vec<StatusStandIn>,
    /// Room for the shares of one observation in neighbouring nodes, earliest first. A *share* is the slope of the
    /// observation's logarithm in a node.
    shares: Vec<N>,
}

impl<N: Number> Band<N> {
    pub fn new(layout: &Layout, model: &Transition) -> Self {
        let per_year = 1 + usize::from(model.catch_errors.is_some());
        let count = model.years() * per_year + 1;

        // A state follows from the year before, and under autocorrelation from the year before that too.
        let is_correlated = model.process.as_ref().is_some_and(|process| process.rho.is_some());
        let of_dynamics = per_year * (1 + usize::from(is_correlated));
        let longest_lag = layout.observations.series.iter().map(|series| series.lag).max().unwrap_or(0);
        // A lagged observation covers `lag × per_year` nodes, so the last is linked to one fewer than that.
        let reach = of_dynamics.max((longest_lag * per_year).saturating_sub(1));

        let zero = N::constant(0.0);
        let node = Node {
            intercept: zero,
            variance: zero,
            precision: zero,
            information: zero,
            variance_left: zero,
            value: zero,
        };
        let levels = Levels::new(layout);
        Self {
            per_year,
            reach,
            nodes: vec![node; count],
            slopes: zeros(count * reach),
            links: zeros(count * reach),
            couplings: zeros(count * levels.count()),
            levels,
            status_priors: StatusStandIn::all(layout),
            shares: zeros(reach + 1),
        }
    }

    /// Sets `a`, `b` and `v` of each node from the tangents, and forgets the data.
    #[inline(always)]
    fn set_dynamics(&mut self, linear: &Linearisation<N>, noise: &Noise<N>) {
        let zero = N::constant(0.0);
        let per_year = self.per_year;
        self.slopes.fill(zero);
        self.links.fill(zero);
        self.couplings.fill(zero);
        // A catch error keeps these values: it is standard normal.
        for node in &mut self.nodes {
            *node = Node { intercept: zero, variance: zero + 1.0, precision: zero, information: zero, ..*node };
        }

        for (t, year) in linear.years.iter().enumerate() {
            let node = &mut self.nodes[t * per_year];
            let slopes = &mut self.slopes[t * per_year * self.reach..][..self.reach];
            node.intercept = year.intercept;
            node.variance = noise.innovation_sd(t).square();
            if per_year == 2 {
                slopes[0] = year.catch_effect;
            }
            slopes[per_year - 1] = year.slope;

            // It also carries a share of the last error, which is the last state less the tangent into it.
            if let Some(rho) = noise.rho(t) {
                let before = &linear.years[t - 1];
                node.intercept -= rho * before.intercept;
                slopes[per_year - 1] += rho;
                if per_year == 2 {
                    slopes[2] = -(rho * before.catch_effect);
                }
                slopes[2 * per_year - 1] = -(rho * before.slope);
            }
        }
    }

    #[inline(always)]
    fn gather(&mut self, problem: &Problem<N>, linear: &Linearisation<N>) {
        let observations = &problem.layout.observations;
        self.levels.reset(problem.layout);
        for (number, series) in observations.series.iter().enumerate() {
            let level = self.levels.of_series[number];
            let known = KnownPart::new(problem, series, level.is_some());
            let view = View::new(series.sees, problem.stock);
            let ln_per_depletion = view.ln_per_depletion();

            for i in series.range.clone() {
                // The series sees `q X`, where X is biomass, effort or the like. A level holds ln K, so the rest of a
                // logarithm is ln X - ln K.
                let datum = &observations.data[i];
                let y = known.taken_from(datum) + problem.ln_k;
                let (first_year, nodes, y) = match years_seen(series, datum.step) {
                    Some(years) => {
                        let intercept = self.share_among_years(&view, linear, years.clone());
                        (years.start, years.len() * self.per_year, y - intercept)
                    }
                    None => {
                        let seen = LinearObservation::new(datum, y - ln_per_depletion, &linear.years, view.step);
                        (datum.step, self.share_between_states(&seen), seen.y)
                    }
                };
                self.observe(first_year * self.per_year, nodes, y, level, problem.precisions[i]);
            }
        }

        for prior in &self.status_priors {
            let node = &mut self.nodes[prior.year * self.per_year];
            node.precision += N::constant(prior.precision);
            node.information += prior.implied_state(problem) * prior.precision;
        }
    }

    /// Fills in the shares of an observation of the stock at one time. Gives how many nodes they cover.
    #[inline(always)]
    fn share_between_states(&mut self, seen: &LinearObservation<N>) -> usize {
        self.shares[0] = seen.this_share;
        let Some(next_share) = seen.next_share else { return 1 };
        // With catch errors, one lies between the two states.
        self.shares[1] = N::constant(0.0);
        self.shares[self.per_year] = next_share;
        self.per_year + 1
    }

    /// Fills in the shares of the tangent of `ln(mean X)` over some years, and gives its intercept.
    #[inline(always)]
    fn share_among_years(&mut self, view: &View<N>, linear: &Linearisation<N>, years: std::ops::Range<usize>) -> N {
        let ReferencePoints { bmsy_k, msy_k, umsy } = view.msy;
        let msy = ReferencePoints { bmsy_k: Dual::fixed(bmsy_k), msy_k: Dual::fixed(msy_k), umsy: Dual::fixed(umsy) };
        let view = View { sees: view.sees, step: view.step, k: Dual::fixed(view.k), msy };

        let mut sum = N::constant(0.0);
        let mut at_reference = N::constant(0.0);
        for (n, t) in years.clone().enumerate() {
            let year = &linear.years[t];
            let seen = view.of(year.dual_depletion(), year.harvest_rate);
            sum += seen.value;
            at_reference +=
                seen.slopes[0] * year.reference + seen.slopes[1] * linear.years[t + 1].reference_catch_error;
            self.shares[n * self.per_year..][..self.per_year].copy_from_slice(&seen.slopes[..self.per_year]);
        }

        let per_sum = sum.recip();
        for share in &mut self.shares[..years.len() * self.per_year] {
            *share = *share * per_sum;
        }
        (sum * (years.len() as f64).recip()).ln() - at_reference * per_sum
    }

    /// Adds `y ~ N(level + Σ share × z, 1 / precision)`, over so many nodes from the `first`.
    #[inline(always)]
    fn observe(&mut self, first: usize, nodes: usize, y: N, level: Option<usize>, precision: N) {
        for n in 0..nodes {
            let j = first + n;
            let weight = precision * self.shares[n];
            self.nodes[j].precision += weight * self.shares[n];
            self.nodes[j].information += weight * y;
            for earlier in 0..n {
                self.links[j * self.reach + (n - earlier - 1)] += weight * self.shares[earlier];
            }
            if let Some(level) = level {
                self.couplings[j * self.levels.count() + level] += weight;
            }
        }
        if let Some(level) = level {
            self.levels.observe(level, precision, y);
        }
    }

    #[inline(always)]
    fn integrate_out(&mut self, j: usize) {
        let reach = self.reach;
        let count = self.levels.count();
        let Node { intercept, variance, precision, information, .. } = self.nodes[j];
        let variance_left = (variance * precision + 1.0).recip();
        self.nodes[j].variance_left = variance_left;

        let slopes = &self.slopes[j * reach..][..reach.min(j)];
        let (earlier_links, links) = self.links.split_at_mut(j * reach);
        let (earlier_couplings, couplings) = self.couplings.split_at_mut(j * count);
        let mean_intercept = variance_left * variance.times_plus(information, intercept);
        let passed_information = variance_left * (information - precision * intercept);
        self.levels.integrate_out(&couplings[..count], mean_intercept, variance_left * variance);

        // `far` and `near` count back from this node, so each entry of Λ lies in the row of the nearer one.
        for far in 0..slopes.len() {
            let i = j - 1 - far;
            let mean_slope = variance_left * (slopes[far] - variance * links[far]);
            let passed_precision = variance_left * precision.times_plus(slopes[far], links[far]);

            self.nodes[i].precision += slopes[far] * passed_precision + links[far] * mean_slope;
            self.nodes[i].information += slopes[far] * passed_information - links[far] * mean_intercept;
            for near in 0..far {
                earlier_links[(j - 1 - near) * reach + (far - near - 1)] +=
                    slopes[near] * passed_precision + links[near] * mean_slope;
            }
            for level in 0..count {
                earlier_couplings[i * count + level] += mean_slope * couplings[level];
            }
        }
    }

    /// The sum of a row of `slopes` or `links` times the values before its node.
    #[inline(always)]
    fn times_earlier_values(&self, rows: &[N], j: usize) -> N {
        let mut sum = N::constant(0.0);
        for back in 0..self.reach.min(j) {
            sum = rows[j * self.reach + back].times_plus(self.nodes[j - 1 - back].value, sum);
        }
        sum
    }

    /// The mean of a node, from its mean under the dynamics and the values before it.
    #[inline(always)]
    fn guided_mean(&self, j: usize, mean: N) -> N {
        let node = &self.nodes[j];
        let information = node.information - self.times_earlier_values(&self.links, j);
        node.variance_left * node.variance.times_plus(information, mean)
    }
}

impl<N: Number> Smoother<N> for Band<N> {
    #[inline(always)]
    fn pass_backwards(&mut self, problem: &Problem<N>, linear: &Linearisation<N>) {
        N::outlined(
            #[inline(always)]
            || {
                self.set_dynamics(linear, &problem.noise);
                self.gather(problem, linear);
                for j in (0..self.nodes.len()).rev() {
                    self.integrate_out(j);
                }
            },
        );
    }

    #[inline(always)]
    fn settle_levels(&mut self, deviates: Option<&[N]>) -> N {
        N::outlined(
            #[inline(always)]
            || {
                let ln_narrowing = self.levels.solve(deviates);
                let by_node = self.couplings.chunks_exact(self.levels.count().max(1));
                for (node, couplings) in self.nodes.iter_mut().zip(by_node) {
                    self.levels.take_from(&mut node.information, couplings);
                }
                ln_narrowing
            },
        )
    }

    #[inline(always)]
    fn levels(&self) -> &[N] {
        &self.levels.information
    }

    #[inline(always)]
    fn move_reference_path(&mut self, linear: &mut Linearisation<N>, _: &Noise<N>) {
        for j in 0..self.nodes.len() {
            let mean = self.times_earlier_values(&self.slopes, j) + self.nodes[j].intercept;
            self.nodes[j].value = self.guided_mean(j, mean);
        }
        for (t, year) in linear.years.iter_mut().enumerate() {
            let j = t * self.per_year;
            let catch_error = if self.per_year == 2 && t > 0 { self.nodes[j - 1].value } else { N::constant(0.0) };
            year.move_towards(self.nodes[j].value, catch_error);
        }
    }

    #[inline(always)]
    fn add_ln_narrowing(&self, ln_density: &mut N) {
        for nodes in self.nodes.chunks(FACTORS_IN_A_PRODUCT) {
            let mut product = N::constant(1.0);
            for node in nodes {
                product = product * node.variance_left;
            }
            *ln_density -= product.ln() * 0.5;
        }
    }

    #[inline(always)]
    fn forward_pass<'a>(
        &'a mut self,
        _: &'a Linearisation<N>,
        _: Noise<N>,
        catch_deviates: &'a [N],
        state_deviates: &'a [N],
    ) -> impl Errors<N> {
        ForwardPass { band: self, catch_deviates, state_deviates }
    }
}

struct ForwardPass<'a, N> {
    band: &'a mut Band<N>,
    catch_deviates: &'a [N],
    state_deviates: &'a [N],
}

impl<N: Number> ForwardPass<'_, N> {
    /// Draws a node that has this mean, and under the dynamics alone would lie `noise` from it.
    #[inline(always)]
    fn draw(&mut self, j: usize, mean: N, noise: N) -> N {
        let value = self.band.nodes[j].variance_left.sqrt().times_plus(noise, self.band.guided_mean(j, mean));
        self.band.nodes[j].value = value;
        value
    }
}

impl<N: Number> Errors<N> for ForwardPass<'_, N> {
    #[inline(always)]
    fn catch_error(&mut self, year: usize, _: N) -> N {
        self.draw(year * self.band.per_year + 1, N::constant(0.0), self.catch_deviates[year])
    }

    #[inline(always)]
    fn state(&mut self, year: usize, mean: N, sd: N, _: N) -> N {
        let j = year * self.band.per_year;
        let Some(&deviate) = self.state_deviates.get(year) else {
            self.band.nodes[j].value = mean;
            return mean;
        };
        self.draw(j, mean, sd * deviate)
    }
}
