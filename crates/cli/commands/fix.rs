//! `--fix`, `--interactive` and `--diff`.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use anyhow::Result;
use manifest_check::output::changes::ChangedFile;
use manifest_check::output::{Style, diff};
use manifest_check::{Checker, Fixed, Report, Safety, Selection, Status};
use manifest_core::files::{TEXT_LIMIT, write};

use super::backups::Backups;
use super::interactive;
use crate::context;
use crate::session::Session;

pub(super) struct Job<'j> {
    pub(super) checker: &'j Checker<'j>,
    pub(super) selection: &'j Selection,
    pub(super) session: &'j Session<'j>,
    pub(super) safety: Safety,
}

pub(super) struct JobResult {
    /// What is wrong with the files as they now are on disk.
    pub(super) report: Report,
    /// How many findings were fixed, if that was asked for.
    pub(super) fixed: Option<usize>,
    pub(super) changes: Vec<ChangedFile>,
    pub(super) status: Status,
}

impl JobResult {
    fn unchanged(report: Report) -> Self {
        Self { report, fixed: None, changes: Vec::new(), status: Status::Passed }
    }
}

impl Job<'_> {
    pub(super) fn check(&self) -> JobResult {
        JobResult::unchanged(self.checker.check(self.selection))
    }

    pub(super) fn apply(&self, backups: Option<Backups>) -> JobResult {
        self.save(self.checker.fix(self.selection, self.safety), backups)
    }

    pub(super) fn ask(&self, backups: Option<Backups>) -> Result<JobResult> {
        let fixed = interactive::run(self.checker.review(self.selection), self.session)?;
        Ok(self.save(fixed, backups))
    }

    fn save(&self, fixed: Fixed, mut backups: Option<Backups>) -> JobResult {
        let (mut changes, mut status) = (Vec::new(), Status::Passed);
        for (path, content) in fixed.changes.iter() {
            match self.save_file(path, content, &fixed, backups.as_mut()) {
                Ok(()) => changes.push(ChangedFile::new(path, fixed.originals.get(path), content)),
                Err(why) => {
                    let path = self.session.shown(path);
                    status = context::fail(format_args!("cannot write {path}: {why}"));
                }
            }
        }
        if let Some(Err(why)) = backups.map(Backups::finish) {
            status = context::fail(format_args!("cannot note these changes for `--undo`: {why}"));
        }
        match status {
            Status::Passed => {
                JobResult { report: fixed.report, fixed: Some(fixed.count), changes, status }
            }
            _ => JobResult { changes, status, ..self.check() },
        }
    }

    /// Given `backups`, it changes a file only once its old content is there.
    fn save_file(
        &self,
        path: &Path,
        new: &[u8],
        fixed: &Fixed,
        backups: Option<&mut Backups>,
    ) -> io::Result<()> {
        let real = self.checker.real_path(path);
        if !fixed.originals.contains_key(path) {
            return write::create(&real, new);
        }
        let old = fs::read(&real)?;
        if !fixed.was_made_for(path, &old) {
            return Err(write::changed_meanwhile());
        }
        let Some(backups) = backups else { return write::update(&real, &old, new) };
        let copy = backups.update(path, &real, &old, new)?;
        let (path, copy) = (self.session.shown(path), self.session.shown(&copy));
        self.session.context.tell(format_args!("Kept the old {path} as {copy}"));
        Ok(())
    }

    pub(super) fn preview(&self, style: Style) -> Result<JobResult> {
        let (report, changes) = self.checker.preview(self.selection, self.safety);
        let files = self.checker.files_of(self.selection);
        let write_all = |is_read, out: &mut dyn Write| {
            changes.iter().try_for_each(|(path, new)| {
                let old = files.read(path, TEXT_LIMIT).ok();
                diff::write(&self.session.spelling.spell(path), old.as_deref(), new, is_read, out)
            })
        };
        if style.is_for_people() {
            self.session.context.print(|out| write_all(context::is_read(&io::stdout()), out))?;
        } else {
            // Standard output belongs to the report, which a program will parse.
            let _ = write_all(context::is_read(&io::stderr()), &mut io::stderr());
        }
        Ok(JobResult::unchanged(report))
    }
}
