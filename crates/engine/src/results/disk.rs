//! Writes results as one whole folder.

use std::path::Path;
use std::time::Instant;

use rayon::prelude::*;
use shoal_io::stored::{SavedFolder, to_json};
use shoal_io::{Fault, Folder, InputPaths, write_new_files};
use shoal_report::page::Page;

use super::making::{JobState, Layout, Results, seconds_since};
use crate::error::Error;

/// The subfolder in which each job of a batch or a study has a folder of its own.
pub(crate) const JOBS_FOLDER: &str = "jobs";

/// The report as a Word file.
pub(crate) const DOCX_FILE: &str = "report.docx";

/// How much of the report goes into a folder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Report {
    html: bool,
    png: bool,
    docx: bool,
}

impl Report {
    /// None of it: only the tables.
    pub const NONE: Self = Self { html: false, png: false, docx: false };
    /// `report.html`, and each plot as SVG.
    pub const HTML: Self = Self { html: true, ..Self::NONE };

    /// With the HTML page, writes each plot as PNG as well.
    pub fn png(self, png: bool) -> Self {
        Self { png, ..self }
    }

    /// Writes `report.docx` as well.
    pub fn docx(self, docx: bool) -> Self {
        Self { docx, ..self }
    }

    fn files(self, page: &Page) -> Vec<(String, Vec<u8>)> {
        let (mut files, docx) = rayon::join(
            || if self.html { page.render(self.png) } else { Vec::new() },
            || self.docx.then(|| page.docx()),
        );
        files.extend(docx.map(|bytes| (DOCX_FILE.to_owned(), bytes)));
        files
    }
}

impl Default for Report {
    fn default() -> Self {
        Self::HTML
    }
}

impl Results {
    /// Writes on the threads of the current pool.
    pub fn write(&self, path: &Path, report: Report) -> Result<(), Error> {
        let refuse = |problem, remedy| Err(Fault::new(path.display().to_string(), problem, remedy).into());
        match self.layout {
            Layout::RunFolder => self.write_run_folder(path, report),
            Layout::NewFiles => self.write_new_files(path),
            Layout::Description(_) => refuse("a check has no results to write", "execute the task that it names"),
            Layout::Incomplete => refuse("some jobs are not done, so there are no results", "do the other jobs"),
        }
    }

    /// The bytes of one file.
    pub fn bytes(&self, file: &str) -> Result<Option<Vec<u8>>, Error> {
        let Some(content) = self.content(file) else { return Ok(None) };
        let mut bytes = Vec::new();
        content.write(&mut bytes).map_err(|error| Error::System(error.to_string()))?;
        Ok(Some(bytes))
    }

    fn write_run_folder(&self, path: &Path, report: Report) -> Result<(), Error> {
        let mut run_json = self.run_json();

        let start = Instant::now();
        let page = if report == Report::NONE { None } else { self.page() };
        let report_files = page.map(|page| report.files(&page)).unwrap_or_default();
        if !report_files.is_empty() {
            run_json["timings"]["report"] = seconds_since(start);
        }

        let start = Instant::now();
        let folder = Folder::begin_sparing(path, &self.inputs)?;
        self.write_jobs(path)?;
        let results = self.files.par_iter().map(|(name, content)| folder.stream(name, |file| content.write(file)));
        let report = report_files.par_iter().map(|(name, bytes)| folder.write(name, bytes));
        results.chain(report).with_max_len(1).collect::<Result<(), _>>()?;
        run_json["timings"]["writing"] = seconds_since(start);

        folder.write("run.json", &to_json(&run_json))?;
        Ok(folder.commit()?)
    }

    fn write_jobs(&self, path: &Path) -> Result<(), Error> {
        for job in &self.jobs {
            let target = path.join(JOBS_FOLDER).join(&job.name);
            match &job.state {
                JobState::InMemory(results) => results.write(&target, Report::NONE)?,
                JobState::InFolder(source) if !is_same_folder(source, &target) => {
                    copy_folder(&SavedFolder::open(source)?, &target, Report::NONE)?;
                }
                JobState::InFolder(_) | JobState::Gathered | JobState::Waiting => {}
            }
        }
        Ok(())
    }

    fn write_new_files(&self, path: &Path) -> Result<(), Error> {
        let mut files = Vec::new();
        for (name, _) in &self.files {
            files.extend(self.bytes(name)?.map(|bytes| (name.clone(), bytes)));
        }
        Ok(write_new_files(path, &files)?)
    }
}

/// Writes saved results to another folder. Their report, if it is wanted, is the one that they have.
pub(crate) fn copy_folder(saved: &SavedFolder, path: &Path, report: Report) -> Result<(), Error> {
    if is_same_folder(saved.path(), path) {
        let problem = "the results were read from this very folder";
        return Err(Fault::new(path.display().to_string(), problem, "choose another folder").into());
    }

    let folder = Folder::begin_sparing(path, &InputPaths::default())?;
    for file in saved.files() {
        let is_of_report = file == "report.html" || file == DOCX_FILE || file.starts_with("plots/");
        if is_of_report && report == Report::NONE {
            continue;
        }
        // The copy gets a new checksum, which would vouch for the damage.
        if saved.is_changed(file) {
            let name = saved.path().join(file).display().to_string();
            let remedy = "copy the folder by hand, or run the assessment again";
            return Err(Fault::new(name, "this has been changed since shoal wrote it", remedy).into());
        }
        // With no checksum to vouch for them, the points are read, so that damage to them is an error.
        if file == "points.bin" && !saved.is_intact(file) {
            saved.posterior(&saved.model()?)?;
        }
        folder.write(file, &saved.bytes(file)?)?;
    }
    Ok(folder.commit()?)
}

fn is_same_folder(one: &Path, other: &Path) -> bool {
    one == other || matches!((one.canonicalize(), other.canonicalize()), (Ok(one), Ok(other)) if one == other)
}
