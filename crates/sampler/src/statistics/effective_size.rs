//! The effective size of chains, by Geyer's initial monotone sequence, as Vehtari and others (2021) define it.

use realfft::RealFftPlanner;

use super::variance;

/// Lags up to this one are summed directly, which is the faster way for chains that mix well.
const DIRECT_LAGS: usize = 64;

/// Chains of equal length, each centred on its own mean.
pub(super) struct Chains {
    centred: Vec<f64>,
    length: usize,
    /// The mean variance within a chain.
    within: f64,
    /// The estimate of the variance that counts the differences between chains too.
    pooled: f64,
}

impl Chains {
    /// `None` if the values are constant or not finite.
    pub fn new(mut values: Vec<f64>, length: usize) -> Option<Self> {
        let ones = vec![1.0; length];
        let centre = |chain: &mut [f64]| {
            let mean = dot(chain, &ones) / length as f64;
            chain.iter_mut().for_each(|x| *x -= mean);
            mean
        };
        let means: Vec<f64> = values.chunks_exact_mut(length).map(centre).collect();
        let mut chains = Self { centred: values, length, within: 0.0, pooled: 0.0 };
        let biased = chains.autocovariance(0);
        (chains.within, chains.pooled) = (biased * length as f64 / (length - 1) as f64, biased + variance(&means));
        (chains.pooled > 0.0 && chains.pooled.is_finite()).then_some(chains)
    }

    pub fn rhat(&self) -> f64 {
        (self.pooled / self.within).sqrt()
    }

    fn autocovariance(&self, lag: usize) -> f64 {
        let sums = self.centred.chunks_exact(self.length).map(|chain| dot(&chain[lag..], chain));
        sums.sum::<f64>() / self.centred.len() as f64
    }

    fn all_autocovariances(&self) -> Vec<f64> {
        let size = (2 * self.length).next_power_of_two();
        let mut planner = RealFftPlanner::<f64>::new();
        let (forward, inverse) = (planner.plan_fft_forward(size), planner.plan_fft_inverse(size));
        let (mut spectrum, mut power) = (forward.make_output_vec(), forward.make_output_vec());
        let mut series = forward.make_input_vec();
        for chain in self.centred.chunks_exact(self.length) {
            series.fill(0.0);
            series[..self.length].copy_from_slice(chain);
            forward.process(&mut series, &mut spectrum).expect("the buffers are the transform's own");
            power.iter_mut().zip(&spectrum).for_each(|(sum, value)| sum.re += value.norm_sqr());
        }
        inverse.process(&mut power, &mut series).expect("a power spectrum is real");
        series.iter().map(|sum| sum / (size * self.centred.len()) as f64).collect()
    }

    pub fn effective_size(&self) -> f64 {
        let mut far = None;
        let mut correlation = |lag: usize| {
            let covariance = match lag {
                ..=DIRECT_LAGS => self.autocovariance(lag),
                _ => far.get_or_insert_with(|| self.all_autocovariances())[lag],
            };
            1.0 - (self.within - covariance) / self.pooled
        };
        let (mut even, mut pair) = (1.0, 1.0 + correlation(1));
        let (mut lag, mut sum, mut least) = (0, 0.0, f64::INFINITY);
        while lag + 5 < self.length && pair > 0.0 {
            least = least.min(pair);
            sum += least;
            lag += 2;
            even = correlation(lag);
            pair = even + correlation(lag + 1);
        }
        let count = self.centred.len() as f64;
        count / (2.0 * sum - 1.0 + even.max(0.0)).max(count.log10().recip())
    }
}

/// Eight running sums, which the compiler keeps in vector registers. `b` may be the longer.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<8>(), b[..a.len()].as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        sums = std::array::from_fn(|i| sums[i] + a[i] * b[i]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}
