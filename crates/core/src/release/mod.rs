//! Versions of a package over time: what judging a change, and making a release, ask of a format.

mod conduct;
mod given_url;
mod model;
mod renumber;
mod respelling;

use std::cmp::Ordering;
use std::path::{Path, PathBuf};

pub use self::conduct::{Conduct, Declaration, Declared, Execution};
pub use self::given_url::GivenUrl;
#[doc(hidden)]
pub use self::given_url::{OldDownload, assign_urls};
pub use self::model::{Difference, Pin, Release, State};
#[doc(hidden)]
pub use self::renumber::Renumbering;
#[doc(hidden)]
pub use self::respelling::Respelling;
use crate::files::{Files, Memory, name_of};
use crate::{Refusal, Report, Target};

/// How one format's versions are told apart, compared and made.
pub trait Releases: Sync {
    /// The version that the package `target` is, if its name and version are valid.
    fn read(&self, files: &dyn Files, target: &Target) -> Option<Release>;

    /// The new content of each file of `target` that must change for it to be `version`.
    fn renumber(
        &self,
        files: &dyn Files,
        target: &Target,
        version: &str,
    ) -> Result<Memory, Refusal>;

    /// Like [`renumber`](Self::renumber), with the addresses of some of the new downloads.
    fn renumber_with(
        &self,
        files: &dyn Files,
        target: &Target,
        version: &str,
        urls: &[GivenUrl],
    ) -> Result<Memory, Refusal> {
        if !urls.is_empty() {
            return Err(Refusal::new(format!("{} packages have no downloads", target.format))
                .hint("leave out `--url`"));
        }
        self.renumber(files, target, version)
    }

    /// The files of a new package that is named for `folder`, and made from the downloads at `urls`.
    /// In a registry they lie in their right places, which need not be in `folder`. `None` leaves the
    /// work to [`Format::scaffold`](crate::Format::scaffold) and its kin.
    fn start(
        &self,
        _files: &dyn Files,
        _folder: &Path,
        _urls: &[GivenUrl],
    ) -> Result<Option<Memory>, Refusal> {
        Ok(None)
    }

    /// What installing and using a version does.
    fn conduct(&self, _version: &State<'_>) -> Conduct {
        Conduct::default()
    }

    /// Which of two versions is the lower. They are equal only if the real tool takes them for one.
    fn order(&self, a: &str, b: &str) -> Ordering {
        let key = |text| (semver::Version::parse(text).ok(), text);
        key(a).cmp(&key(b))
    }

    /// The folders that hold the versions of `target`'s package, its own first. A package that stands
    /// alone has none.
    fn shelves(&self, files: &dyn Files, target: &Target) -> Vec<PathBuf> {
        Vec::from_iter(shelf_above(files, &target.path, self.read(files, target)))
    }

    /// The folders beside its [shelves](Self::shelves) in which other versions of `target` may lie.
    fn other_homes(&self, _files: &dyn Files, _target: &Target) -> Vec<PathBuf> {
        Vec::new()
    }

    /// Whether packages that stand alone can depend on each other, so that a new version of one may
    /// break its neighbours.
    fn has_dependents_nearby(&self) -> bool {
        false
    }

    /// The other paths at or below which a change may bring a finding, or which a check of those
    /// would read and report on. `touched` holds the changed files, before the change or after it.
    fn reach(&self, _difference: &Difference<'_>, _touched: &[Target]) -> Vec<PathBuf> {
        Vec::new()
    }

    /// Whether a version in a registry has reached its users.
    fn is_published(&self, _version: &State<'_>) -> bool {
        true
    }

    /// Reports what must not differ between two states of one [published](Self::is_published) version.
    fn compare(&self, _before: &State<'_>, _after: &State<'_>, _report: &mut Report) {}

    /// Reports a version that says too little about how it differs from the one `before` it, which
    /// may have the same number. This holds outside a registry too.
    fn compare_step(&self, _before: &State<'_>, _after: &State<'_>, _report: &mut Report) {}

    /// Reports what must not differ in a registry as a whole, given its root before and after.
    fn compare_registry(
        &self,
        _difference: &Difference<'_>,
        _roots: [&Path; 2],
        _report: &mut Report,
    ) {
    }
}

/// The folder above `folder`, if that is named for the version of `release`. A repository's own
/// name proves nothing.
#[doc(hidden)]
pub fn shelf_above(files: &dyn Files, folder: &Path, release: Option<Release>) -> Option<PathBuf> {
    let is_version =
        name_of(folder) == release?.version && files.kind(&folder.join(".git")).is_none();
    if is_version { folder.parent().map(Path::to_owned) } else { None }
}
