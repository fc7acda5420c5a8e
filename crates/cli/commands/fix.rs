//! `--fix` and `--diff`.

use std::io::{self, IsTerminal, Write};

use anyhow::Result;
use manifest_core::files::{Files, TEXT_LIMIT, write};
use manifest_core::fix::plan;
use manifest_core::words::quote;
use manifest_core::{Levels, Report};

use crate::context::{self, Context, Status};
use crate::output::{Style, diff};
use crate::selection::Selection;

pub(super) struct Outcome {
    /// What is wrong with the files as they now are on disk.
    pub(super) report: Report,
    /// How many findings were fixed, if that was asked for.
    pub(super) fixed: Option<usize>,
    pub(super) status: Status,
}

impl Outcome {
    pub(super) fn unfixed(report: Report) -> Self {
        Self { report, fixed: None, status: Status::Passed }
    }
}

pub(super) fn apply(selection: &Selection<'_>, levels: &Levels) -> Outcome {
    let plan = plan(&selection.disk, &|files| selection.check(files, levels));
    let mut status = Status::Passed;
    for (path, content) in plan.changes.iter() {
        if let Err(why) = write::replace(&selection.real_path(path), content) {
            let path = quote(selection.spelling.spell(path));
            status = context::fail(format_args!("cannot write {path}: {why}"));
        }
    }
    match status {
        Status::Passed => Outcome { report: plan.report, fixed: Some(plan.fixed), status },
        _ => Outcome { status, ..Outcome::unfixed(selection.check(&selection.disk, levels)) },
    }
}

pub(super) fn preview(
    selection: &Selection<'_>,
    levels: &Levels,
    style: Style,
    context: &Context,
) -> Result<Outcome> {
    let plan = plan(&selection.disk, &|files| selection.check(files, levels));
    let write_all = |stream: &dyn IsTerminal, out: &mut dyn Write| {
        plan.changes.iter().try_for_each(|(path, new)| {
            let old = selection.disk.read(path, TEXT_LIMIT).ok();
            diff::write(&selection.spelling.spell(path), old.as_deref(), new, stream, out)
        })
    };
    if style.is_for_people() {
        context.print(|out| write_all(&io::stdout(), out))?;
    } else {
        // Standard output belongs to the report, which a program will parse.
        let _ = write_all(&io::stderr(), &mut io::stderr());
    }
    Ok(Outcome::unfixed(selection.check(&selection.disk, levels)))
}
