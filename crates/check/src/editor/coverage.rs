//! Which files a check has really read.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use manifest_core::files::{Layer, ReadError, Stream};
use manifest_core::{Files, Report, Source};

/// What became of each file that was handed over.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Coverage {
    /// The files that were judged.
    pub checked: BTreeSet<PathBuf>,
    /// Those of them that belong to no package, and were judged without their neighbours.
    pub alone: BTreeSet<PathBuf>,
    /// The files that were not judged, although they may be ours. The rest are pictures and the like.
    pub doubtful: BTreeSet<PathBuf>,
}

/// A layer that notes the files which a check reads. A peek, which only asks what kind of file
/// something is, does not count.
#[derive(Default)]
pub(super) struct Reads(Mutex<BTreeSet<PathBuf>>);

impl Reads {
    fn note(&self, path: &Path) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).insert(path.to_owned());
    }

    /// The files that were read, or in which `report` has an error for some other reason.
    pub(super) fn finish(self, report: &Report) -> BTreeSet<PathBuf> {
        let mut paths = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        let errors = report.diagnostics().iter().filter(|found| found.is_error());
        paths.extend(errors.map(|found| found.location.path().to_owned()));
        paths
    }
}

impl Layer for Reads {
    fn open<'f>(
        &'f self,
        below: &'f dyn Files,
        path: &Path,
    ) -> Result<(Box<dyn Stream + 'f>, u64), ReadError> {
        self.note(path);
        below.open(path)
    }

    fn peek(&self, below: &dyn Files, path: &Path) -> Option<Source> {
        below.peek(path)
    }

    fn still_holds(&self, below: &dyn Files, source: &Source) -> bool {
        self.note(source.path());
        below.still_holds(source)
    }
}
