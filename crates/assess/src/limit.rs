//! The user's own reference points.

use serde::{Deserialize, Serialize};

use crate::kobe::TIE;
use crate::quantity::Quantity;

/// A level of status that the stock should stay on the safe side of.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Limit {
    /// Its name in the outputs, such as `Blim`.
    pub name: String,
    /// What it limits.
    pub of: Limited,
    /// The value of that ratio at the limit.
    pub level: f64,
}

/// The ratios that can have a limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Limited {
    /// B/Bmsy, which is safe above its limit.
    #[serde(rename = "B_Bmsy")]
    BOverBmsy,
    /// B/K, likewise.
    #[serde(rename = "B_K")]
    Depletion,
    /// U/Umsy, which is safe below its limit.
    #[serde(rename = "U_Umsy")]
    UOverUmsy,
}

impl Limit {
    /// The ratio that it limits.
    pub fn quantity(&self) -> Quantity {
        match self.of {
            Limited::BOverBmsy => Quantity::BOverBmsy,
            Limited::Depletion => Quantity::Depletion,
            Limited::UOverUmsy => Quantity::UOverUmsy,
        }
    }

    /// The share of some draws of its ratio that lie on its safe side, with equal weights or the given ones. As in the
    /// Kobe plot, the limit itself is safe and an undefined ratio is not.
    pub fn chance_of_safety(&self, draws: &[f64], weights: Option<&[f64]>) -> f64 {
        let mut safe = 0.0;
        let mut total = 0.0;
        for (draw, &ratio) in draws.iter().enumerate() {
            let margin = if self.of == Limited::UOverUmsy { self.level - ratio } else { ratio - self.level };
            let weight = weights.map_or(1.0, |weights| weights[draw]);
            if margin >= -TIE {
                safe += weight;
            }
            total += weight;
        }
        safe / total
    }

    /// Its safe side, such as "B/Bmsy ≥ 0.4".
    pub fn safe_side(&self) -> String {
        let side = match self.of {
            Limited::BOverBmsy => "B/Bmsy ≥",
            Limited::Depletion => "B/K ≥",
            Limited::UOverUmsy => "U/Umsy ≤",
        };
        format!("{side} {}", self.level)
    }
}

#[test]
fn biomass_is_safe_above_its_limit_and_fishing_below() {
    let limit = |of| Limit { name: String::new(), of, level: 0.4 };
    let draws = [0.3, 0.4, 0.5, 0.6, f64::NAN];

    assert_eq!(limit(Limited::Depletion).chance_of_safety(&draws, None), 0.6);
    assert_eq!(limit(Limited::UOverUmsy).chance_of_safety(&draws, None), 0.4);
    assert_eq!(limit(Limited::BOverBmsy).chance_of_safety(&draws, Some(&[4.0, 1.0, 1.0, 1.0, 1.0])), 0.375);
}
