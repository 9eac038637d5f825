//! R-hat and the effective size of some chains, as Vehtari and others (2021) define them.
//!
//! With `W` for the mean variance within a chain, and `V` for the variance that counts the differences between chains:
//!
//! ```text
//! R-hat          = √(V / W)
//! ρ[lag]         = 1 - (W - autocovariance[lag]) / V
//! effective size = draws / (-1 + 2 Σ (ρ[2 i] + ρ[2 i + 1]))
//! ```
//!
//! Far lags hold only noise, so the sum is Geyer's (1992) initial monotone sequence: it ends at the first pair that is
//! not positive, and no pair counts for more than the one before.

use realfft::RealFftPlanner;

use super::moments::variance;

/// Lags up to this one are summed directly, which is the faster way for chains that mix well.
const DIRECT_LAGS: usize = 64;
/// The sum ends this many lags before the end of a chain, as Stan's does, since the last rest on very few products.
const UNUSED_LAGS: usize = 5;
/// The running sums of a dot product, which the compiler keeps in vector registers.
const RUNNING_SUMS: usize = 8;

/// Chains of equal length, each centred on its own mean.
pub(super) struct Chains {
    centred: Vec<f64>,
    length: usize,
    /// `W`.
    within_variance: f64,
    /// `V`.
    pooled_variance: f64,
}

impl Chains {
    /// From chains end to end. `None` if the values are constant or not finite.
    pub fn new(mut values: Vec<f64>, length: usize) -> Option<Self> {
        let ones = vec![1.0; length];
        let mut means = Vec::new();
        for chain in values.chunks_exact_mut(length) {
            let mean = dot(chain, &ones) / length as f64;
            for value in chain {
                *value -= mean;
            }
            means.push(mean);
        }

        let mean_square = autocovariance(&values, length, 0);
        let within_variance = mean_square * length as f64 / (length - 1) as f64;
        let pooled_variance = mean_square + variance(&means);

        let varies = pooled_variance > 0.0 && pooled_variance.is_finite();
        varies.then_some(Self { centred: values, length, within_variance, pooled_variance })
    }

    pub fn rhat(&self) -> f64 {
        (self.pooled_variance / self.within_variance).sqrt()
    }

    pub fn effective_size(&self) -> f64 {
        let mut all_lags = None;
        let mut correlation = |lag: usize| {
            let covariance = if lag <= DIRECT_LAGS {
                autocovariance(&self.centred, self.length, lag)
            } else {
                all_lags.get_or_insert_with(|| self.all_autocovariances())[lag]
            };
            1.0 - (self.within_variance - covariance) / self.pooled_variance
        };

        let mut lag = 0;
        let mut at_even_lag = 1.0;
        let mut pair = at_even_lag + correlation(1);
        let mut least_pair = f64::INFINITY;
        let mut sum_of_pairs = 0.0;
        while lag + UNUSED_LAGS < self.length && pair > 0.0 {
            least_pair = least_pair.min(pair);
            sum_of_pairs += least_pair;

            lag += 2;
            at_even_lag = correlation(lag);
            pair = at_even_lag + correlation(lag + 1);
        }

        // For chains that alternate, the first half of the last pair steadies the estimate, and the limit keeps the
        // effective size within `n log₁₀ n`.
        let autocorrelation_time = 2.0 * sum_of_pairs - 1.0 + at_even_lag.max(0.0);
        let count = self.centred.len() as f64;
        count / autocorrelation_time.max(count.log10().recip())
    }

    /// At every lag, as the inverse Fourier transform of the power spectrum.
    fn all_autocovariances(&self) -> Vec<f64> {
        // Padding with as many zeros keeps the end of a chain from wrapping round to its start.
        let size = (2 * self.length).next_power_of_two();
        let mut planner = RealFftPlanner::<f64>::new();
        let forward = planner.plan_fft_forward(size);
        let inverse = planner.plan_fft_inverse(size);

        let mut series = forward.make_input_vec();
        let mut spectrum = forward.make_output_vec();
        let mut power = forward.make_output_vec();
        for chain in self.centred.chunks_exact(self.length) {
            series.fill(0.0);
            series[..self.length].copy_from_slice(chain);
            forward.process(&mut series, &mut spectrum).expect("the buffers are the transform's own");
            for (sum, amplitude) in power.iter_mut().zip(&spectrum) {
                sum.re += amplitude.norm_sqr();
            }
        }

        inverse.process(&mut power, &mut series).expect("a power spectrum is real");
        series.iter().map(|sum| sum / (size * self.centred.len()) as f64).collect()
    }
}

/// The mean over centred chains, with the divisor `length` at every lag.
fn autocovariance(centred: &[f64], length: usize, lag: usize) -> f64 {
    let sums = centred.chunks_exact(length).map(|chain| dot(&chain[lag..], chain));
    sums.sum::<f64>() / centred.len() as f64
}

/// `b` may be the longer.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (a_blocks, a_rest) = a.as_chunks::<RUNNING_SUMS>();
    let (b_blocks, b_rest) = b[..a.len()].as_chunks::<RUNNING_SUMS>();

    let mut sums = [0.0; RUNNING_SUMS];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        sums = std::array::from_fn(|i| sums[i] + a[i] * b[i]);
    }

    let rest: f64 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    sums.iter().sum::<f64>() + rest
}
