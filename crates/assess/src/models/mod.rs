//! The models. Each is a folder that implements [`Dynamics`], and one line in the list below.

mod aspm;
mod dynamics;
mod growth;
mod procean;
mod production;
pub(crate) mod spict;

use shoal_lanes::Number;
use shoal_model::ReferencePoints;
use shoal_sampler::Input;

use crate::error::Invalid;
use crate::inputs::{Model, Specification};
use crate::layout::{Layout, Outputs, Path, Point};
use crate::operating::Population;
use crate::quantity::{Bounds, Quantity};
pub(crate) use dynamics::{Current, Dynamics, FirstState, YieldPoint};
pub(crate) use growth::Growth;

/// Makes [`AnyModel`] and [`AnyDetail`], and the macros that hand a call on to the model that is in use. The methods are
/// generic over the kind of number, which rules out a trait object.
macro_rules! models {
    ($($folder:ident :: $model:ident,)*) => {
        #[derive(Clone)]
        #[allow(clippy::large_enum_variant, reason = "an assessment has one, and a box would slow each call")]
        pub(crate) enum AnyModel {
            $($model($folder::$model),)*
        }

        /// The detail of each model. Only that of the model in use has any size.
        pub(crate) struct AnyDetail<N: Number> {
            $($folder: <$folder::$model as Dynamics>::Detail<N>,)*
        }

        impl<N: Number> Default for AnyDetail<N> {
            fn default() -> Self {
                Self { $($folder: Default::default(),)* }
            }
        }

        /// Evaluates `$body` with `$own` bound to the model, and `$part` to its share of a borrowed [`AnyDetail`].
        macro_rules! with_model {
            ($any:expr, |$own:ident| $body:expr) => {
                match $any {
                    $(AnyModel::$model($own) => $body,)*
                }
            };
            ($any:expr, $all:expr, |$own:ident, $part:ident| $body:expr) => {
                match $any {
                    $(AnyModel::$model($own) => {
                        let AnyDetail { $folder: $part, .. } = $all;
                        $body
                    })*
                }
            };
        }
    };
}

models! {
    production::Production,
    procean::Procean,
    aspm::Aspm,
    spict::Spict,
}

impl AnyModel {
    /// Builds the model that the inputs name. It adds its own parameters and latent values to the layout.
    pub fn new(layout: &mut Layout) -> Result<Self, Invalid> {
        Ok(match layout.spec.model.clone() {
            Model::Production(curve, step) => Self::Production(production::Production::new(curve, step, layout)?),
            Model::Procean(curve) => Self::Procean(procean::Procean::new(curve, layout)?),
            Model::Aspm(biology) => Self::Aspm(aspm::Aspm::new(biology, layout)?),
            Model::Spict(choices) => Self::Spict(spict::Spict::new(*choices, layout)?),
        })
    }

    /// SPiCT's model has an estimator of its own, which leans on its sparse Hessian.
    pub fn as_spict(&self) -> Option<&spict::Spict> {
        if let Self::Spict(model) = self { Some(model) } else { None }
    }
}

impl Dynamics for AnyModel {
    type Detail<N: Number> = AnyDetail<N>;

    fn detail<N: Number>(&self) -> AnyDetail<N> {
        let mut all = AnyDetail::default();
        with_model!(self, &mut all, |model, detail| *detail = model.detail());
        all
    }

    #[inline(always)]
    fn evaluate<N: Number>(&self, layout: &Layout, point: Point<N>, path: &mut Path<N>, all: &mut AnyDetail<N>) {
        with_model!(self, all, |model, detail| model.evaluate(layout, point, path, detail));
    }

    #[inline(always)]
    fn reference_points<N: Number>(&self, values: &[N], all: &AnyDetail<N>, node: usize) -> ReferencePoints<N> {
        with_model!(self, all, |model, detail| model.reference_points(values, detail, node))
    }

    #[inline(always)]
    fn regime(&self, node: usize) -> usize {
        with_model!(self, |model| model.regime(node))
    }

    #[inline(always)]
    fn ln_k_shift<N: Number>(&self, all: &AnyDetail<N>, node: usize) -> Option<N> {
        with_model!(self, all, |model, detail| model.ln_k_shift(detail, node))
    }

    #[inline(always)]
    fn current<N: Number>(&self, all: &AnyDetail<N>) -> Option<Current<N>> {
        with_model!(self, all, |model, detail| model.current(detail))
    }

    #[inline(always)]
    fn ln_parameter_prior<N: Number>(&self, values: &[N]) -> Option<N> {
        with_model!(self, |model| model.ln_parameter_prior(values))
    }

    fn has_path_prior(&self) -> bool {
        with_model!(self, |model| model.has_path_prior())
    }

    #[inline(always)]
    fn ln_path_prior<N: Number>(&self, all: &AnyDetail<N>) -> Option<N> {
        with_model!(self, all, |model, detail| model.ln_path_prior(detail))
    }

    #[inline(always)]
    fn describe_parameters<N: Number>(&self, values: &[N], outputs: &mut Outputs<N>) {
        with_model!(self, |model| model.describe_parameters(values, outputs));
    }

    #[inline(always)]
    fn describe<N: Number>(
        &self,
        values: &[N],
        path: &Path<N>,
        all: &mut AnyDetail<N>,
        msy: &ReferencePoints<N>,
        outputs: &mut Outputs<N>,
    ) {
        with_model!(self, all, |model, detail| model.describe(values, path, detail, msy, outputs));
    }

    fn bounds(&self, quantity: Quantity) -> Bounds {
        with_model!(self, |model| model.bounds(quantity))
    }

    fn yield_curve(&self, values: &[f64], all: &AnyDetail<f64>) -> Vec<YieldPoint> {
        with_model!(self, all, |model, detail| model.yield_curve(values, detail))
    }

    fn population(&self, values: &[f64], path: &Path<f64>, all: &AnyDetail<f64>) -> Population {
        with_model!(self, all, |model, detail| model.population(values, path, detail))
    }

    #[inline(always)]
    fn growth(&self) -> Option<&Growth> {
        with_model!(self, |model| model.growth())
    }

    fn index_values_changed(&mut self, spec: &Specification) {
        with_model!(self, |model| model.index_values_changed(spec));
    }

    fn first_state(&self) -> Option<FirstState> {
        with_model!(self, |model| model.first_state())
    }

    fn latent_reach(&self, layout: &Layout) -> Option<usize> {
        with_model!(self, |model| model.latent_reach(layout))
    }

    fn proposes_latents(&self) -> bool {
        with_model!(self, |model| model.proposes_latents())
    }

    fn proposes_from_all_latents(&self) -> bool {
        with_model!(self, |model| model.proposes_from_all_latents())
    }

    #[inline(always)]
    fn propose_latents<N: Number>(
        &self,
        layout: &Layout,
        input: Input<N>,
        values: &mut [N],
        path: &mut Path<N>,
        all: &mut AnyDetail<N>,
    ) -> N {
        with_model!(self, all, |model, detail| model.propose_latents(layout, input, values, path, detail))
    }
}
