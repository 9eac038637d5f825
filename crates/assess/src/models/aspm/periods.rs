//! MSY under each period's selectivity (Nishida and Shono 2005, after equation 13).

use shoal_lanes::Number;
use shoal_model::age::Stock;

use super::cohorts::CohortModel;
use super::detail::AspmDetail;
use crate::inputs::Specification;
use crate::layout::Outputs;
use crate::quantity::Quantity;

#[derive(Clone)]
pub(super) struct Period {
    name: String,
    /// Its last year with a catch, counted from 0. That year's pattern of mortality and its weights set MSY.
    reference_year: usize,
}

impl Period {
    /// Those that have a catch.
    pub fn all(spec: &Specification) -> Vec<Self> {
        let catch = spec.total_catch();
        let mut periods = Vec::new();
        for period in spec.selectivity_periods() {
            let mut offsets = (period.first..=period.last).map(|year| (year - spec.first_year) as usize);
            if let Some(reference_year) = offsets.rfind(|&offset| catch[offset] > 0.0) {
                periods.push(Self { name: period.to_string(), reference_year });
            }
        }
        periods
    }

    #[inline(always)]
    pub fn describe<N: Number>(
        &self,
        model: &CohortModel,
        values: &[N],
        detail: &AspmDetail<N>,
        outputs: &mut Outputs<N>,
    ) {
        let fishing = &model.fishing[self.reference_year];
        let f = &detail.f[self.reference_year * detail.gears..][..fishing.catch.len()];
        let mut pattern: Vec<N> = (0..detail.pattern.len()).map(|age| fishing.gear.fishing_at(age, f)).collect();
        let greatest = pattern.iter().fold(N::constant(0.0), |greatest, &at_age| greatest.larger(at_age));
        for at_age in &mut pattern {
            *at_age = *at_age / greatest;
        }

        let stock = Stock { weights: &fishing.weights, ..model.stock(values, &detail.natural_mortality) };
        let umsy = stock.f_msy(&pattern);
        let at_msy = stock.equilibrium(umsy, &pattern, detail.unfished_spawning);
        let r0 = values[model.k] / detail.unfished_spawning;
        outputs.variable_of_series(Quantity::Msy, &self.name, at_msy.catch * r0);
        outputs.variable_of_series(Quantity::Bmsy, &self.name, at_msy.spawning * r0);
        outputs.variable_of_series(Quantity::Umsy, &self.name, umsy);
    }
}
