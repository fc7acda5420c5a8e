//! The methods over bare paths, for a format that implements those over targets.

use std::path::{Path, PathBuf};

use crate::files::Files;
use crate::{Folder, Format, Place, Reading, Report, Search, Survey, search};

/// Completes an `impl` of [`Format`] with the three older methods that take bare paths. The format
/// needs its own [`Format::identify`], [`Format::check_targets`] and [`Format::stands_for`], if only
/// to give nothing.
#[macro_export]
macro_rules! path_methods {
    () => {
        fn detect(
            &self,
            files: &dyn $crate::Files,
            folder: &$crate::Folder<'_>,
        ) -> Vec<::std::path::PathBuf> {
            $crate::compat::by_targets::detect(self, files, folder)
        }

        fn claim(
            &self,
            files: &dyn $crate::Files,
            path: &::std::path::Path,
            reading: $crate::Reading,
        ) -> Option<::std::path::PathBuf> {
            $crate::compat::by_targets::claim(self, files, path, reading)
        }

        fn check(
            &self,
            files: &dyn $crate::Files,
            targets: &[::std::path::PathBuf],
            report: &mut $crate::Report,
        ) {
            $crate::compat::by_targets::check(self, files, targets, report);
        }
    };
}

/// See [`Format::detect`].
pub fn detect(format: &dyn Format, files: &dyn Files, folder: &Folder<'_>) -> Vec<PathBuf> {
    let survey = Survey::new(files);
    let own = Place { entries: Some(folder.entries), ..survey.place(folder.path, folder.reading) };
    let inner = folder.entries.iter().filter(|entry| !entry.is_folder());
    let places = inner.map(|entry| survey.place(&entry.path, Reading::Strict)).chain([own]);
    places.filter_map(|place| Some(format.identify(&place)?.path)).collect()
}

/// See [`Format::claim`]. A path that stands for several targets is its own answer.
pub fn claim(
    format: &dyn Format,
    files: &dyn Files,
    path: &Path,
    reading: Reading,
) -> Option<PathBuf> {
    match &Search::new(&[format], reading).owners(&Survey::new(files), path)[..] {
        [] => None,
        [only] => Some(only.path.clone()),
        _ => Some(path.to_owned()),
    }
}

/// See [`Format::check`].
pub fn check(format: &dyn Format, files: &dyn Files, paths: &[PathBuf], report: &mut Report) {
    let (formats, survey) = ([format], Survey::new(files));
    let search = Search::new(&formats, Reading::Forced);
    let targets = paths.iter().flat_map(|path| search.owners(&survey, path)).collect();
    format.check_targets(files, &search::in_order(targets), report);
    report.amend();
}
