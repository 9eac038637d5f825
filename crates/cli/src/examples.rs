//! The examples that `shoal init` writes. They are the files of `configs/` and `priors/`.

pub struct Example {
    pub name: &'static str,
    /// The command that it is for.
    pub command: &'static str,
    /// Its config, then the files that the config names.
    pub files: &'static [(&'static str, &'static str)],
}

impl Example {
    /// The config's first line.
    pub fn summary(&self) -> &'static str {
        self.files[0].1.lines().next().unwrap_or_default().trim_start_matches("# ")
    }
}

macro_rules! examples {
    ($($command:literal $folder:literal $name:literal [$($file:literal),*];)*) => {
        pub const EXAMPLES: &[Example] = &[$(Example {
            name: $name,
            command: $command,
            files: &[
                (concat!($name, ".toml"), include_str!(concat!("../../../", $folder, "/", $name, ".toml"))),
                $(($file, include_str!(concat!("../../../", $folder, "/", $file)))),*
            ],
        }),*];
    };
}

examples! {
    "run" "configs" "halibut" ["data/halibut.csv"];
    "run" "configs" "halibut-advice" ["data/halibut.csv"];
    "run" "configs" "halibut-life-history" ["data/halibut.csv"];
    "fit" "configs" "halibut-schaefer" ["data/halibut.csv"];
    "fit" "configs" "halibut-fox" ["data/halibut.csv"];
    "fit" "configs" "halibut-pella" ["data/halibut.csv"];
    "fit" "configs" "halibut-conser" ["data/halibut.csv"];
    "fit" "configs" "kolody-low" ["data/simulated-swordfish.csv"];
    "fit" "configs" "kolody-high" ["data/simulated-swordfish.csv"];
    "run" "configs" "procean" ["data/simulated-tuna.csv"];
    "run" "configs" "aspm" ["data/simulated-cod.csv", "data/simulated-cod-at-age.csv"];
    "fit" "configs" "spict" ["data/halibut.csv"];
    "batch" "configs" "halibut-grid" ["data/halibut.csv"];
    "simulate" "configs" "two-fleets" [];
    "study" "configs" "calibration" ["data/halibut.csv"];
    "prior" "priors" "swordfish-high" ["data/swordfish-at-age.csv"];
    "prior" "priors" "swordfish-low" ["data/swordfish-at-age.csv"];
    "prior" "priors" "swordfish-uncertain" ["data/swordfish-at-age.csv"];
    "prior" "priors" "growth" [];
}
