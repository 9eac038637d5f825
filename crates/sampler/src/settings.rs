//! The numbers that steer the driver and warm-up.
//!
//! They decide how long a run takes and when an attempt is trusted. None changes the distribution that is sampled, but
//! a change to any of them changes the draws that a seed gives.
//!
//! *Efficiency* is the effective sample size of importance weights, `(Σ w)² / Σ w²`, for each proposal made.

/// Which samplers are tried, and when their draws are trusted.
pub(crate) mod driver {
    use Latents::{AsDeviates, Direct};

    /// With more coordinates than this, tempering takes too many rounds, and gradients must show the way.
    pub const MANY_COORDINATES: usize = 28;
    /// With more than this, even a proposal that starts from the peak has too many covariances to learn.
    pub const MOST_COORDINATES_FROM_PEAK: usize = 100;
    /// So many latent values are made by a map. Fewer are as well left among the coordinates. With more, a map costs as much for each
    /// proposal as a gradient does, and its small errors add up to weights that are too uneven.
    pub const MAPPED_LATENTS: std::ops::RangeInclusive<usize> = 8..=400;

    /// With fewer draws than this many times the least effective size, no sampler can be expected to pass, so no
    /// second attempt is made.
    pub const LEAST_DRAWS_PER_EFFECTIVE_DRAW: f64 = 1.1;

    // Importance resampling.

    /// One after the quick warm-up, and one after a thorough one. Metropolis costs no more than a third would.
    pub const RESAMPLING_ATTEMPTS: usize = 2;
    /// When no other sampler may follow.
    pub const RESAMPLING_ATTEMPTS_ALONE: usize = 3;
    /// The least efficiency that is trusted.
    pub const LEAST_EFFICIENCY: f64 = 0.05;
    /// The first attempt asks more, since a thorough warm-up is still to be had and is cheap.
    pub const LEAST_EFFICIENCY_AT_FIRST: f64 = 0.1;
    /// A run that is still too short after so many doublings has cost as much as Metropolis would.
    pub const MOST_DOUBLINGS: usize = 2;
    /// An attempt is not run if warm-up saw less than this share of the least efficiency. Warm-up's estimate is rough,
    /// so a near miss is given its chance.
    pub const PROMISING_SHARE: f64 = 0.5;
    /// No one proposal may hold more than this share of the weight, or it alone could set a 2.5% quantile.
    pub const LARGEST_WEIGHT: f64 = 0.02;
    /// After this many attempts with heavy-tailed weights, one that passes has more likely missed the tail than tamed
    /// it.
    pub const HEAVY_TAILED_ATTEMPTS: usize = 2;
    /// One draw is kept for this many effective proposals, which leaves about nine distinct draws in ten.
    pub const EFFECTIVE_PROPOSALS_PER_DRAW: f64 = 1.6;
    /// Below this efficiency, that number falls as its square root, so that the cost rises only as fast. At the least
    /// efficiency there are still over 5,000 effective proposals behind the usual 10,000 draws.
    pub const FAIR_EFFICIENCY: f64 = 0.4;
    /// The spacing of draws is planned for an efficiency of at least this, which bounds the time that they take.
    pub const LEAST_PLANNED_EFFICIENCY: f64 = 0.01;
    /// An attempt gives up once a draw costs this many times `1 / least efficiency` proposals. One that could pass
    /// needs less than half of that.
    pub const COST_ALLOWANCE: f64 = 4.0;
    /// Stands in for the least efficiency in that limit when any efficiency would be accepted.
    pub const LAST_RESORT_EFFICIENCY: f64 = 0.001;
    /// How many of its heaviest points an attempt leaves for later ones: one from each of the usual four chains.
    pub const NEW_HEAVY_POINTS: usize = 4;
    /// How many heavy points of earlier attempts stay beside them, in case the latest attempt missed their region.
    pub const OLD_HEAVY_POINTS: usize = 2;

    // Markov chains.

    /// One attempt with Markov chains.
    #[derive(Clone, Copy)]
    pub enum Rung {
        /// Adaptive Metropolis with a few steps between kept draws, which costs no more than resampling.
        ShortMetropolis,
        /// Adaptive Metropolis, with `thin` sweeps between kept draws. A sweep is one step of each of its kinds.
        Metropolis {
            thin: usize,
        },
        Nuts(Tuning),
    }

    /// The settings of NUTS on one rung.
    #[derive(Clone, Copy)]
    pub struct Tuning {
        /// The mean chance of acceptance that the step is adapted to. A higher one makes the steps shorter.
        pub acceptance: f64,
        pub latents: Latents,
        /// While its draws fall short, a run is doubled, until it makes this many trajectories for each draw.
        pub most_thinning: usize,
    }

    /// What NUTS moves in order to move the latent values.
    #[derive(Clone, Copy)]
    pub enum Latents {
        /// The values themselves: the centred parameterisation. Its gradients are the cheaper.
        Direct,
        /// The standard normal deviates from which the target makes them. They have no funnel, and allow jumps.
        AsDeviates,
    }

    /// The attempts that follow resampling, from the cheapest. The two samplers fail in different ways: Metropolis
    /// crawls in many dimensions, and NUTS diverges where the posterior leans on the crash of the stock.
    pub const AFTER_RESAMPLING: &[Rung] = &[
        Rung::Metropolis { thin: 1 },
        Rung::Metropolis { thin: 2 },
        Rung::Metropolis { thin: 4 },
        Rung::Metropolis { thin: 8 },
        Rung::Metropolis { thin: 16 },
        Rung::Metropolis { thin: 32 },
        Rung::Nuts(Tuning { acceptance: 0.8, latents: AsDeviates, most_thinning: 2 }),
        Rung::Nuts(Tuning { acceptance: 0.85, latents: Direct, most_thinning: 4 }),
        Rung::Metropolis { thin: 100 },
        Rung::Nuts(Tuning { acceptance: 0.97, latents: Direct, most_thinning: 8 }),
    ];

    /// After resampling from the peak. One more doubling would cost as much as NUTS, which follows.
    pub const AFTER_SHORTCUT: &[Rung] = &[Rung::Metropolis { thin: 1 }, Rung::Metropolis { thin: 2 }];

    /// With a map. Its weights have a heavy tail, since it serves the rim of the posterior less well than the middle.
    /// That would often fail resampling, but local moves soon free a walker from such a weight.
    pub const WITH_A_MAP: &[Rung] =
        &[Rung::ShortMetropolis, Rung::Metropolis { thin: 1 }, Rung::Metropolis { thin: 2 }];

    /// The second has the other parameterisation, for a funnel between the latent values and their spread. The last has
    /// very short steps, against divergences.
    pub const NUTS_ALONE: &[Rung] = &[
        Rung::Nuts(Tuning { acceptance: 0.8, latents: Direct, most_thinning: 8 }),
        Rung::Nuts(Tuning { acceptance: 0.9, latents: AsDeviates, most_thinning: 8 }),
        Rung::Nuts(Tuning { acceptance: 0.97, latents: Direct, most_thinning: 8 }),
    ];

    pub const METROPOLIS_ALONE: &[Rung] = &[
        Rung::Metropolis { thin: 1 },
        Rung::Metropolis { thin: 2 },
        Rung::Metropolis { thin: 4 },
        Rung::Metropolis { thin: 8 },
        Rung::Metropolis { thin: 16 },
        Rung::Metropolis { thin: 32 },
        Rung::Metropolis { thin: 100 },
    ];

    /// Each walker's sweeps before its first draw. Chains that pass have an autocorrelation time of 25 sweeps at most,
    /// and seldom over 10, so the start is forgotten.
    pub const BURN_IN_SWEEPS: usize = 100;
    /// Its sweeps, for each one between draws, before a later attempt. It has long forgotten its start by then, and need
    /// only settle under the new proposal.
    pub const SWEEPS_TO_RETUNE: usize = 40;
    /// Metropolis sweeps before the walkers of NUTS take over, which bring them near to the posterior.
    pub const SWEEPS_BEFORE_NUTS: usize = 24;
    /// More divergences than one in this many trajectories mean that NUTS could not enter some region.
    pub const TRAJECTORIES_PER_DIVERGENCE: usize = 100;

    /// A set of draws reaches as far as the quantiles that leave this share in each tail. Its extremes are too noisy.
    pub const TAIL_SHARE: f64 = 0.005;
    /// Autocorrelated draws of the same distribution may put this many times that share beyond them by chance.
    pub const TAIL_EXCESS: f64 = 4.0;
    /// In a short run, one excursion of a chain may put this many draws there.
    pub const STRAY_DRAWS: f64 = 60.0;
}

/// How the proposal is learnt.
pub(crate) mod warmup {
    /// The most components that follow the posterior. Each one adds to the cost of every proposal.
    pub const MOST_COMPONENTS: usize = 8;

    /// How much work one run of adaptation may do.
    #[derive(Clone, Copy)]
    pub struct Budget {
        /// Proposals in a round.
        pub round_size: usize,
        /// The effective size that the pool should reach at `β = 1`. With `None`, one round there is enough.
        pub pool_goal: Option<f64>,
        /// The effective size that each rise of `β` must leave. With more, `β` rises slowly and fewer modes are lost.
        pub size_after_tempering: f64,
        /// The most components that follow the posterior.
        pub components: usize,
    }

    impl Budget {
        /// The first try, which serves most targets. Its sizes grow with the number of coordinates, as the number of
        /// means and covariances to be estimated does.
        pub fn quick(dimension: usize) -> Self {
            Self {
                round_size: (512 + 64 * dimension).min(4096),
                pool_goal: Some((480 + 110 * dimension) as f64),
                size_after_tempering: (30 + 8 * dimension) as f64,
                components: 6,
            }
        }

        /// For a target that has shown itself to be hard: all components, and four times the points in a round.
        pub fn thorough(dimension: usize) -> Self {
            let quick = Self::quick(dimension);
            Self {
                round_size: 4 * quick.round_size,
                pool_goal: quick.pool_goal.map(|goal| 2.5 * goal),
                size_after_tempering: 3.0 * quick.size_after_tempering,
                components: MOST_COMPONENTS,
            }
        }

        /// After a search has found more mass: two more components for it, and half as many points again to fit them.
        pub fn widened(dimension: usize) -> Self {
            let quick = Self::quick(dimension);
            Self { round_size: quick.round_size * 3 / 2, components: MOST_COMPONENTS, ..quick }
        }

        /// For a search for another mode, which need only find it and weigh it roughly.
        pub fn mode_search(dimension: usize) -> Self {
            Self { components: 2, ..Self::quick(dimension).without_goal() }
        }

        /// The same search after an attempt has failed, when a missed mode is likelier.
        pub fn wider_mode_search(dimension: usize) -> Self {
            let usual = Self::mode_search(dimension);
            Self { round_size: 2 * usual.round_size, ..usual }
        }

        /// For a run that another will refine.
        pub fn without_goal(self) -> Self {
            Self { pool_goal: None, ..self }
        }
    }

    // Finding a start.

    /// How often the first guess is tried, with twice the proposals each time, before the target is called impossible.
    pub const START_TRIES: usize = 5;
    /// Each try widens the guess by this factor, so that the last is six or seven times as wide as the first.
    pub const START_WIDENING: f64 = 1.6;
    /// A round with fewer possible points than this gives no useful covariance, and cannot be the whole pool.
    pub const LEAST_POSSIBLE_POINTS: usize = 30;
    /// The last try makes do with this many, since the only other course is to fail.
    pub const LEAST_POSSIBLE_POINTS_AT_LAST: usize = 3;

    // Tempering.

    /// Ends a run in which `β` creeps. A later attempt, or a Markov chain, takes over from there.
    pub const MOST_ROUNDS: usize = 40;
    /// Only the latest rounds stay in the pool. Older ones came from worse proposals, and add more cost than weight.
    pub const POOLED_ROUNDS: usize = 6;
    /// After this many rounds at `β = 1` the pool holds no others, so more would not bring it to its goal.
    pub const MOST_ROUNDS_AT_POSTERIOR: usize = POOLED_ROUNDS;
    /// A run with a goal makes at least this many rounds at `β = 1`. The first comes from a proposal that was fitted to
    /// tempered rounds, so only the second shows how well the final one will do.
    pub const LEAST_ROUNDS_AT_POSTERIOR: usize = 2;
    /// A last round with less than this share of the best one's efficiency has met weight that the proposal knew nothing
    /// of. Another round shows whether it has learnt.
    pub const STEADY_SHARE: f64 = 0.4;
    /// A pool that is already small may lose this share of its effective size, so that `β` can still rise.
    pub const SMALL_POOL_SHARE: f64 = 0.5;
    /// The search for `β` is on the log scale, and starts here in place of 0.
    pub const LEAST_BETA: f64 = 1e-8;
    /// The search ends when its bounds are within this ratio. Each step weighs the whole pool, and `β` need not be
    /// exact.
    pub const BETA_PRECISION: f64 = 1.2;

    // How many points are resampled from the pool. The cost of a fit is in proportion.

    /// A fit takes half as many points again as the pool's goal, so that resampling adds little noise.
    pub fn points_to_fit(budget: Budget) -> usize {
        const LEAST_GOAL: f64 = 600.0;
        budget.pool_goal.unwrap_or(0.0).max(LEAST_GOAL) as usize * 3 / 2
    }
    /// More points than this for each effective one would only be copies.
    pub const MOST_POINTS_PER_EFFECTIVE_POINT: f64 = 4.0;
    /// For a mean that only chooses where else to look.
    pub const POINTS_FOR_MEAN: usize = 200;
    /// To place a component or two on a mode that a search has found.
    pub const POINTS_FROM_OTHER_MODE: usize = 600;
    /// To remember the modes of one run of tempering while another starts afresh.
    pub const POINTS_TO_REMEMBER: usize = 1000;
    /// To fit all components anew, beside points from outside the pool.
    pub const POINTS_TO_MERGE: usize = 2000;

    // Looking for what was missed.

    /// How many of its spreads a search for another mode may stray from its guess: all but the guess's far tails.
    pub const SEARCH_REACH: f64 = 3.5;
    /// A search has found something new only if more than this share of its points is not covered. Fewer are the tails
    /// of a mode that is known.
    pub const LEAST_UNCOVERED_SHARE: f64 = 0.05;
    /// A mode that seems to hold less than this share of the mass is not followed: it is 2 draws in 10,000.
    pub const NEGLIGIBLE_MASS: f64 = 2e-4;
    /// A mode that a search has found keeps at least this share of every later fit, which is enough for a component.
    pub const LEAST_SHARE_OF_A_MODE: f64 = 0.05;
    /// All such modes together keep at most this share. Those that hold more mass have their own points in the pool.
    pub const MOST_SHARE_OF_OTHER_MODES: f64 = 0.3;
    /// The sweeps of a walker that maps the region around a heavy point. It need not converge, only spread out.
    pub const EXPLORING_SWEEPS: usize = 300;
    /// Points from outside the pool get this much weight for each unit of the pool's, whatever their true mass. That
    /// wins them components of their own, and the next round weighs them properly.
    pub const OUTSIDE_WEIGHT: f64 = 0.5;
}
