//! The `[priors]` table. Which keys are read depends on the model.

use std::collections::BTreeMap;

use shoal_assess::spec::{CurveKind, Key, Prior, Status, StatusPrior, defaults};
use shoal_model::Step;
use shoal_model::curves::Family as CurveFamily;
use shoal_priors::JointPrior;
use shoal_sampler::{Component, Mixture, Progress};

use super::catch::{Catches, Span};
use super::distribution::Range;
use super::library::BuiltPrior;
use super::model::Setup;
use super::record::InputFile;
use super::section::Section;
use super::untyped::Limit;
use super::{Document, PriorConfig};
use crate::{Fault, prior_file};

#[derive(Default)]
pub(super) struct Priors {
    pub named: BTreeMap<Key, Prior>,
    pub joint: Option<JointPrior>,
    pub status: Vec<StatusPrior>,
}

impl Priors {
    pub fn mixture(&self) -> Option<Mixture> {
        if let Some(JointPrior::Density(mixture, _)) = &self.joint { Some(mixture.clone()) } else { None }
    }
}

struct PriorReader<'a> {
    section: Section<'a>,
    setup: &'a Setup<'a>,
    priors: Priors,
}

pub(super) fn read(root: &Section, setup: &Setup, catches: Option<&Catches>, progress: &dyn Progress) -> Priors {
    let mut reader = PriorReader { section: root.table("priors"), setup, priors: Priors::default() };
    let has_rate = match setup.choice.curve {
        Some(curve) if curve.family() == CurveFamily::Other => {
            for key in curve.parameters().iter().copied().filter_map(Key::named) {
                reader.needed(key, &format!("the {} curve needs it", curve.name()));
            }
            true
        }
        Some(curve) => reader.pella_tomlinson(curve, progress),
        None => false,
    };
    reader.scale(has_rate, catches);
    if setup.fit.is_none_or(|fit| fit.process_weight.is_none()) {
        reader.or_number(Key::InitialDepletion, Range::POSITIVE, defaults::INITIAL_DEPLETION);
    } else {
        reader.priors.named.insert(Key::InitialDepletion, Prior::Fixed(1.0));
    }
    reader.errors();
    if setup.uses_priors() {
        reader.priors.status =
            reader.section.tables("status").iter().filter_map(|table| status(table, catches)).collect();
    }
    reader.priors
}

impl PriorReader<'_> {
    fn given(&mut self, key: Key, range: Range) -> bool {
        self.section.prior(key.name(), range).map(|prior| self.priors.named.insert(key, prior)).is_some()
    }

    fn or_number(&mut self, key: Key, range: Range, default: f64) {
        if !self.given(key, range) {
            self.priors.named.insert(key, Prior::Fixed(self.section.default(key.name(), default)));
        }
    }

    /// A parameter that `fit` estimates if it is left out, and that `run` must be given.
    fn needed(&mut self, key: Key, remedy: &str) {
        if self.given(key, Range::open(key.range())) {
        } else if self.setup.fit.is_some() {
            self.priors.named.insert(key, self.section.default_flat(key.name()));
        } else {
            self.section.fail(
                key.name(),
                "this has no prior, and there is no safe default",
                format!("give a number or a distribution: {remedy}"),
            );
        }
    }

    /// Reads the growth rate and the shape. False if `msy` stands for the growth rate.
    fn pella_tomlinson(&mut self, curve: CurveKind, progress: &dyn Progress) -> bool {
        let section = self.section.clone();
        let (rate, shape) = (section.one_of(&["r_m", "r", "umsy", "msy_k"]), section.one_of(&["r_m", "m", "bmsy_k"]));
        let catch_first = self.setup.choice.step == Step::CatchFirst;
        match shape {
            Some(key) if curve.family() != CurveFamily::FreeShape => section.fail(
                key,
                "the curve fixes the shape already",
                "set `curve = \"pella-tomlinson\"` under `[model]`, or remove this",
            ),
            Some("r_m") => {
                self.priors.joint = joint(&section.table("r_m"), progress);
                let [r, m] = if let Some(JointPrior::Point { r, m }) = self.priors.joint {
                    [r, m].map(Prior::Fixed)
                } else {
                    [Prior::Joint; 2]
                };
                self.priors.named.extend([(Key::R, r), (Key::M, m)]);
            }
            Some("bmsy_k") if catch_first && rate.map_or(!section.has("msy"), |rate| rate == "r") => {
                section.fail(
                    "bmsy_k",
                    "under the catch-first step, `r` and `bmsy_k` do not fix one curve",
                    "give `m`, or `umsy` or `msy_k` in place of `r`",
                );
            }
            Some("bmsy_k") => self.needed(Key::BmsyK, ""),
            _ if curve.family() == CurveFamily::FreeShape => {
                self.needed(Key::M, "Pella-Tomlinson needs one of `m`, `bmsy_k` and `r_m`")
            }
            _ => {}
        }
        match rate {
            Some("r_m") => {}
            Some("umsy") => {
                _ = self.given(Key::Umsy, if catch_first { Range::open((0.0, 1.0)) } else { Range::POSITIVE })
            }
            Some("msy_k") => self.needed(Key::MsyK, ""),
            None if self.given(Key::Msy, Range::POSITIVE) => return false,
            _ => self.needed(
                Key::R,
                "use one of `r`, `umsy` and `msy_k`, or a joint `r_m`, which `shoal prior` builds from life history",
            ),
        }
        true
    }

    fn scale(&mut self, has_rate: bool, catches: Option<&Catches>) {
        let section = self.section.clone();
        let shepherd = self.setup.choice.curve == Some(CurveKind::Shepherd);
        let keys: Vec<&str> = [("K", true), ("virgin_index", shepherd), ("msy", has_rate)]
            .into_iter()
            .filter(|key| key.1)
            .map(|key| key.0)
            .collect();
        let is_joint_mean = |text: String| super::untyped::find_word(&text, ["joint-mean"].into_iter()).is_some();
        match section.one_of(&keys) {
            Some("virgin_index")
                if section.peek("virgin_index").and_then(|node| node.text()).is_some_and(is_joint_mean) =>
            {
                section.take("virgin_index");
                self.priors.named.insert(Key::VirginIndex, Prior::JointMean);
            }
            Some("virgin_index") => self.needed(Key::VirginIndex, ""),
            Some("msy") => self.needed(Key::Msy, ""),
            None if self.setup.fit.is_none() => {
                let largest = catches.map_or(1.0, Catches::largest);
                self.priors.named.insert(Key::K, Prior::On(section.default_distribution("K", defaults::k(largest))));
            }
            _ => self.needed(Key::K, ""),
        }
    }

    /// The process errors of each model. Estimators that sum residuals have none, but a zero is harmless.
    fn errors(&mut self) {
        let (section, choice) = (self.section.clone(), &self.setup.choice);
        let readable =
            |key: &str| self.setup.has_variances() || section.peek(key).is_none_or(|node| node.number() == Some(0.0));
        let is_zero = |key: &str| section.peek(key).is_some_and(|node| node.number() == Some(0.0));
        if choice.is_production() && readable("process_sd") && readable("process_variance") {
            let default = || {
                if self.setup.fit.is_some() {
                    Prior::Fixed(section.default("process_sd", 0.0))
                } else {
                    Prior::OnVariance(section.default_distribution("process_variance", defaults::PROCESS_VARIANCE))
                }
            };
            let conser = self.setup.fit.is_some_and(|fit| fit.process_weight.is_some());
            self.priors
                .named
                .extend((!conser).then(|| (Key::ProcessSd, section.spread("process").unwrap_or_else(default))));
        } else if is_zero("process_sd") {
            section.take("process_sd");
        }
        let own: &[Key] = if choice.is_procean() {
            &[Key::QWalkSd, Key::KWalkSd, Key::EffortSd]
        } else if choice.is_aspm() {
            &[Key::RecruitmentSd]
        } else {
            &[]
        };
        for &key in own.iter().filter(|key| readable(key.name())).collect::<Vec<_>>() {
            self.or_number(key, Range::SPREAD, 0.0);
        }
        if choice.is_aspm()
            && (self.priors.named.get(&Key::RecruitmentSd).is_some_and(|sd| !sd.is_zero())
                || section.peek("recruitment_rho").is_none_or(|_| is_zero("recruitment_rho")))
        {
            self.or_number(Key::RecruitmentRho, Range::open(Key::RecruitmentRho.range()), 0.0);
        }
    }
}

fn status(table: &Section, catches: Option<&Catches>) -> Option<StatusPrior> {
    let measures = [Status::Depletion, Status::Biomass, Status::Harvest];
    let key = table.one_of(&measures.map(Status::name)).or_else(|| {
        table.refuse("", "this names no measure of status", "add a distribution under `B_K`, `B_Bmsy` or `U_Umsy`")
    })?;
    let status = measures.into_iter().find(|status| status.name() == key)?;
    let limit = catches.map(|catches| catches.span).map_or(Limit::YEAR, |Span { first, last }| {
        Limit::Whole(first.into(), i64::from(last) + i64::from(status != Status::Harvest))
    });
    let (year, prior) = (
        table.require("year", "2000").and_then(|table| table.number("year", limit)),
        table.prior(key, Range::POSITIVE)?,
    );
    match prior {
        Prior::Fixed(_) => table.refuse(
            key,
            "status cannot be fixed at one number",
            "give a distribution, such as `{ dist = \"lognormal\", median = 0.4, sdlog = 0.2 }`",
        ),
        _ if status == Status::Harvest && catches?.total(year? as i32) == 0.0 => {
            table.refuse("year", "this year has no catch, so its U is 0", "choose another year")
        }
        Prior::On(distribution) => Some(StatusPrior { year: year? as i32, status, distribution }),
        _ => None,
    }
}

fn joint(table: &Section, progress: &dyn Progress) -> Option<JointPrior> {
    match table.one_of(&["life_history", "file", "data", "dist"]) {
        Some("life_history") => from_life_history(table, progress),
        Some("file") if table.path("file")?.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml")) => {
            let path = table.path("file")?;
            let (prior, sha256) = table.accept(prior_file::read(&path))?;
            table.note_file(InputFile { file: path.display().to_string(), read_as: "joint prior".to_owned(), sha256 });
            Some(prior)
        }
        Some("file" | "data") => {
            let draws = table.open()?;
            let [r, m] = ["r", "m"].map(|name| {
                let column = draws.column(name)?;
                let read = |row| {
                    draws.number(row, column, &[])?.filter(|&x| x > 0.0).ok_or_else(|| {
                        draws.fault_at(row, column, "this is not a number above 0", "mend or remove the row")
                    })
                };
                (0..draws.rows()).map(read).collect::<Result<Vec<f64>, Fault>>()
            });
            let (r, m) = table.accept(r).zip(table.accept(m))?;
            JointPrior::fit(&r, &m).or_else(|| {
                table.refuse(
                    "file",
                    format!("{} draws are too few to fit a density", r.len()),
                    "give at least 50; thousands are better",
                )
            })
        }
        Some(_) => {
            table.word("dist");
            let pair = |key: &str| match table.require(key, "[0.2, 1.5]")?.numbers(key, Limit::Positive)?[..] {
                [r, m] => Some([r, m]),
                _ => table.refuse(key, "this must be two numbers", "give that of r, then that of m"),
            };
            let (median, sdlog, correlation) =
                (pair("median"), pair("sdlog"), table.number_or("correlation", Limit::Between(-1.0, 1.0), 0.0));
            let [a, b] = sdlog?;
            let covariance = vec![vec![a * a, correlation * a * b], vec![correlation * a * b, b * b]];
            let mixture = Mixture {
                components: vec![Component { weight: 1.0, mean: median?.map(f64::ln).to_vec(), covariance }],
            };
            mixture.density().or_else(|| {
                table.refuse("sdlog", "this is too extreme to be a density", "give values from about 0.01 to 3")
            })?;
            Some(JointPrior::Density(mixture, None))
        }
        None => table.refuse("", "this names no source", "give one of `life_history`, `file` and `dist`"),
    }
}

fn from_life_history(table: &Section, progress: &dyn Progress) -> Option<JointPrior> {
    let (path, library) = (table.path("life_history")?, table.reader.sources.library);
    // A config may hold its own life history, and name itself.
    let (own, root) = (table.reader.document, table.reader.root());
    let is_own = own.has("life_history") && same_file::is_same_file(&path, own.name()).unwrap_or(false);
    let given = ["life_history", "prior"]
        .map(|key| is_own.then(|| root.take(key)).flatten().map(|node| node.to_toml().to_string()));
    let key = format!("{path:?} {given:?}");
    let BuiltPrior { prior, record } = library.prior(key, || {
        let mut document = if is_own { own.clone() } else { table.accept(Document::open(&path))? };
        if is_own {
            document.remove("sampler");
        }
        let mut config = table.accept(PriorConfig::read(&document, library))?;
        let prior = table.accept(config.build(progress))?.joint;
        Some(BuiltPrior { prior, record: config.record })
    })?;
    record.inputs.into_iter().for_each(|input| table.note_file(input));
    record.warnings.into_iter().for_each(|warning| table.warn(warning));
    Some(prior)
}
