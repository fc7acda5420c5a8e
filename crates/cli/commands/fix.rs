//! `--fix` and `--diff`.

use std::io::{self, Write};
use std::path::Path;

use anyhow::Result;
use manifest_check::output::{Style, diff};
use manifest_check::{Checker, Report, Safety, Selection, Status};
use manifest_core::files::{TEXT_LIMIT, write};

use crate::context;
use crate::session::Session;

pub(super) struct Job<'j> {
    pub(super) checker: &'j Checker<'j>,
    pub(super) selection: &'j Selection,
    pub(super) session: &'j Session<'j>,
    pub(super) safety: Safety,
}

pub(super) struct Outcome {
    /// What is wrong with the files as they now are on disk.
    pub(super) report: Report,
    /// How many findings were fixed, if that was asked for.
    pub(super) fixed: Option<usize>,
    pub(super) status: Status,
}

impl Job<'_> {
    pub(super) fn check(&self) -> Outcome {
        Outcome { report: self.checker.check(self.selection), fixed: None, status: Status::Passed }
    }

    /// Given a folder for `copies`, it changes a file only once its old content is there.
    pub(super) fn apply(&self, copies: Option<&Path>) -> Outcome {
        let fixed = self.checker.fix(self.selection, self.safety);
        let mut status = Status::Passed;
        for (path, content) in fixed.changes.iter() {
            let real = self.checker.real_path(path);
            let keep = |folder| {
                let (old, copy) = (
                    self.session.shown(path),
                    self.session.shown(&write::keep_copy(&real, folder)?),
                );
                self.session.context.tell(format_args!("Kept the old {old} as {copy}"));
                io::Result::Ok(())
            };
            if let Err(why) =
                copies.map_or(Ok(()), keep).and_then(|()| write::replace(&real, content))
            {
                status =
                    context::fail(format_args!("cannot write {}: {why}", self.session.shown(path)));
            }
        }
        match status {
            Status::Passed => Outcome { report: fixed.report, fixed: Some(fixed.count), status },
            _ => Outcome { status, ..self.check() },
        }
    }

    pub(super) fn preview(&self, style: Style) -> Result<Outcome> {
        let changes = self.checker.fix(self.selection, self.safety).changes;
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
        Ok(self.check())
    }
}
