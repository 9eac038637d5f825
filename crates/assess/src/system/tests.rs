//! A made-up model with quarterly steps and a change of regime, whose every output can be worked out by hand.

use shoal_lanes::Number;
use shoal_model::curves::AnyCurve;
use shoal_model::{CurveKind, Production, ReferencePoints, Step};
use shoal_sampler::Family;

use super::System;
use crate::inputs::{CatchError, Fleet, Model, Selectivity, Specification, Status, StatusPrior};
use crate::layout::{Label, Layout, Outputs, Path, Point};
use crate::models::{Dynamics, YieldPoint};
use crate::operating::{Pool, Population};
use crate::quantity::Quantity;

/// K is 100. Depletion falls from 1 by 0.05 a quarter, and the harvest rate rises from 0 by 0.01. From the third year on,
/// Bmsy/K is 0.25 in place of 0.5, and Umsy is 0.1 in place of 0.2.
#[derive(Clone)]
struct Quarterly;

impl Dynamics for Quarterly {
    type Detail<N: Number> = ();

    fn detail<N: Number>(&self) {}

    fn evaluate<N: Number>(&self, _: &Layout, _: Point<N>, path: &mut Path<N>, (): &mut ()) {
        path.ln_k = N::constant(100.0).ln();
        for (node, ln_depletion) in path.ln_depletion.iter_mut().enumerate() {
            *ln_depletion = N::constant(1.0 - 0.05 * node as f64).ln();
        }
        for (step, harvest) in path.harvest.iter_mut().enumerate() {
            *harvest = N::constant(0.01 * step as f64);
        }
    }

    fn regime(&self, node: usize) -> usize {
        usize::from(node >= 8)
    }

    fn reference_points<N: Number>(&self, _: &[N], (): &(), node: usize) -> ReferencePoints<N> {
        let scale = N::constant([1.0, 0.5][self.regime(node)]);
        ReferencePoints { bmsy_k: scale * 0.5, msy_k: scale.square() * 0.1, umsy: scale * 0.2 }
    }

    fn describe_parameters<N: Number>(&self, _: &[N], _: &mut Outputs<N>) {}

    fn describe<N: Number>(&self, _: &[N], _: &Path<N>, (): &mut (), _: &ReferencePoints<N>, _: &mut Outputs<N>) {}

    fn yield_curve(&self, _: &[f64], (): &()) -> Vec<YieldPoint> {
        Vec::new()
    }

    fn population(&self, _: &[f64], _: &Path<f64>, (): &()) -> Population {
        let production = Production::new(AnyCurve::new(CurveKind::Schaefer, &[0.2]), Step::Discrete);
        Population::Pool(Pool::with_process_error(production, 0.0))
    }
}

fn system(status: Vec<StatusPrior>) -> System<Quarterly> {
    let fleet = Fleet {
        name: "all".to_owned(),
        catch: vec![1.0; 3],
        sdlog: CatchError::Yearly(vec![0.0; 3]),
        effort: None,
        selectivity: Selectivity::default(),
    };
    let mut spec = Specification::new(2000, vec![fleet], Model::Production(CurveKind::Schaefer, Step::Discrete));
    spec.status = status;
    let mut layout = Layout::new(spec);
    layout.refine_grid(layout.grid.refined(4, 2000.0, 2003.0));
    System { layout, model: Quarterly, joint: None }
}

#[test]
fn each_year_is_judged_by_the_reference_points_of_its_own_regime() {
    let system = system(Vec::new());
    let labels = system.labels();
    let values = system.quantities::<f64>(&[]);
    let expect = |label: Label, wanted: f64| {
        let found = values[labels.iter().position(|known| *known == label).unwrap()];
        assert!((found - wanted).abs() < 1e-12, "{label:?}: {found}");
    };

    for (year, b_bmsy) in [(2000, 1.0 / 0.5), (2001, 0.8 / 0.5), (2002, 0.6 / 0.25), (2003, 0.4 / 0.25)] {
        expect(Label::Yearly(Quantity::BOverBmsy.into(), year), b_bmsy);
    }
    for (year, u_umsy) in [(2000, 0.015 / 0.2), (2001, 0.055 / 0.2), (2002, 0.095 / 0.1)] {
        expect(Label::Yearly(Quantity::UOverUmsy.into(), year), u_umsy);
    }
    expect(Label::Variable(Quantity::Msy.into()), 2.5);
    expect(Label::Variable(Quantity::CurrentBiomass.into()), 60.0);

    let stock = system.operating_model(&[], &mut system.evaluation());
    assert!((stock.b_bmsy() - 1.6).abs() < 1e-12);
}

#[test]
fn a_prior_on_status_uses_the_regime_of_its_year() {
    let prior = |year| StatusPrior {
        year,
        status: Status::Biomass,
        distribution: Family::Lognormal { median: 1.0, sdlog: 1.0 }.into(),
    };
    let ln_prior = |years: [i32; 2]| {
        let system = system(years.map(prior).to_vec());
        system.ln_path_prior::<f64>(&[], &system.evaluated(Point { values: &[], latents: &[] }))
    };

    // B/Bmsy is 2.4 in 2002, and 1.6 in 2001 and 2003.
    let expected = -0.5 * (2.4f64.ln().powi(2) - 1.6f64.ln().powi(2));
    assert!((ln_prior([2001, 2002]) - ln_prior([2001, 2003]) - expected).abs() < 1e-12);
}
