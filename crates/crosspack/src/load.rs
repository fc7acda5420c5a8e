//! Reading one manifest, apart from the rest of a run.

use manifest_core::{Files, Report, Source, Target};

use crate::layout::Home;
use crate::{Manifest, consistency, install, read, registry};

/// Reads and checks a file that is in no registry.
pub(crate) fn loose(file: &Source, report: &mut Report) -> Option<Manifest> {
    let mut manifest = read::manifest(file, None, report)?;
    install::check(&mut manifest, report);
    consistency::check_urls(&[&manifest], report);
    Some(manifest)
}

/// The whole manifest that `target` stands for, whatever is wrong with it.
pub(crate) fn whole(files: &dyn Files, target: &Target) -> Option<Manifest> {
    let report = &mut Report::default();
    let Some((home, role)) = Home::of_target(target) else {
        return loose(&files.peek(&target.path)?, report);
    };
    let template = registry::peek_template(files, home);
    let mut manifest = registry::peek(files, &target.path, role, template.as_ref())?;
    install::check(&mut manifest, report);
    Some(manifest)
}
