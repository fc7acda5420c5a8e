//! Checking with one format and the default levels, for a program that uses that crate alone.

use std::path::Path;

use crate::files::{self, Disk, Files};
use crate::{Everything, Format, Levels, Location, Reading, Report, Search};

/// Checks the packages of one format at or below `path`, with the default levels.
pub fn check(format: &dyn Format, files: &dyn Files, path: &Path) -> Report {
    let mut report = check_unsettled(format, files, path);
    report.settle(&Levels::default(), Some(&format.rules()));
    report
}

/// Like [`check`], on disk. The paths in the report are absolute.
pub fn check_on_disk(format: &dyn Format, path: &Path) -> Report {
    let path = files::normalize(&std::path::absolute(path).unwrap_or_else(|_| path.to_owned()));
    let tree = if path.is_dir() { &path } else { files::parent_of(&path) };
    check(format, &Disk::new([tree, &path]), &path)
}

pub(crate) fn check_unsettled(format: &dyn Format, files: &dyn Files, path: &Path) -> Report {
    if files.kind(path).is_none() {
        let mut report = Report::default();
        report.unreadable(Location::file(path), &files::ReadError::NotFound);
        return report;
    }
    let formats = [format];
    let search = Search::new(&formats, Reading::Forced);
    search.check(files, &search.find(files, path, &Everything))
}
