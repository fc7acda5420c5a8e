use std::path::{Path, PathBuf};

use serde::Serialize;
use url::Url;

use crate::compat::by_paths;
use crate::editing::{Completion, Draft, Names, Symbol};
use crate::files::Files;
use crate::keys::Document;
use crate::release::Releases;
use crate::{Folder, Location, LoneKind, Place, Reading, Refusal, Report, Rule, Target, rules};

/// One package format. Its options are the fields of the type that implements this.
///
/// A format says which places are its [targets](Target), and checks those. It implements
/// [`identify`](Self::identify), [`stands_for`](Self::stands_for) and
/// [`check_targets`](Self::check_targets), and writes [`path_methods!`](crate::path_methods) for
/// three older methods that take bare paths. A format that implements only those three works too.
pub trait Format: Sync {
    /// The lower-case name, which also starts the codes of its rules.
    fn name(&self) -> &'static str;

    /// Which files it recognises, as a phrase for a user who named some other file.
    fn recognises(&self) -> &'static str;

    /// Every rule that it can raise.
    fn rules(&self) -> Vec<&'static Rule>;

    /// The target that `place` itself is, if any. A walk asks this of each file and folder, and a
    /// named file belongs to the nearest place that is one, so the two always agree.
    fn identify(&self, place: &Place<'_>) -> Option<Target> {
        by_paths::identify(self.name(), place, |folder| self.detect(place.files(), folder))
    }

    /// Folders that may be targets although their path starts with a dot, such as `.config/demo`. A
    /// walk looks for them in each folder that it enters.
    fn hidden_folders(&self) -> &'static [&'static str] {
        &[]
    }

    /// The targets that a named path stands for although they do not hold it, such as the manifest
    /// beside a signature. The path may be that of a deleted file.
    fn stands_for(&self, place: &Place<'_>) -> Vec<Target> {
        let claimed = self.claim(place.files(), place.path, place.reading);
        Vec::from_iter(claimed.map(|path| Target::package(self.name(), path)))
    }

    /// Checks all the targets of a run, which are sorted and distinct, and records each package. It
    /// may read their neighbours, but reports nothing in those.
    fn check_targets(&self, files: &dyn Files, targets: &[Target], report: &mut Report) {
        let paths: Vec<_> = targets.iter().map(|target| target.path.clone()).collect();
        self.check(files, &paths, report);
    }

    /// The paths of the targets in one folder of a walk: the folder, or entries of it.
    #[doc(hidden)]
    fn detect(&self, _files: &dyn Files, _folder: &Folder<'_>) -> Vec<PathBuf> {
        Vec::new()
    }

    /// The path of the target that a named path is, or belongs to.
    #[doc(hidden)]
    fn claim(&self, _files: &dyn Files, _path: &Path, _reading: Reading) -> Option<PathBuf> {
        None
    }

    /// Like [`check_targets`](Self::check_targets), for the paths that those two methods gave.
    #[doc(hidden)]
    fn check(&self, _files: &dyn Files, targets: &[PathBuf], report: &mut Report) {
        for path in targets {
            let message = format!("the format `{}` did not check this", self.name());
            report.add(&rules::INTERNAL_ERROR, Location::file(path), message).hint(
                "its author must implement `Format::check_targets`, and write `path_methods!()`",
            );
        }
    }

    /// The model of one package and what follows from it, unless it cannot be read at all.
    fn describe(&self, files: &dyn Files, package: &Path) -> Option<Description>;

    /// The files of a new package that passes, named as closely to `name` as the format allows.
    fn scaffold(&self, name: &str) -> Vec<NewFile>;

    /// Like [`scaffold`](Self::scaffold), if the format keeps a package in `<name>/<version>/`.
    fn scaffold_version(&self, _name: &str, _version: &str) -> Option<Vec<NewFile>> {
        None
    }

    /// Whether a new package in a folder called `name` is that version of the folder above it.
    fn is_version_folder(&self, name: &str) -> bool {
        let is_part = |c: char| c.is_ascii_alphanumeric() || ".-".contains(c);
        name.starts_with(|c: char| c.is_ascii_digit())
            && name.contains('.')
            && name.chars().all(is_part)
            && self.scaffold_version("demo", name).is_some()
    }

    /// The files of a new package whose digest and paths come from the download at `url`.
    fn scaffold_from(
        &self,
        _name: &str,
        _version: Option<&str>,
        _url: &Url,
    ) -> Result<Vec<NewFile>, Refusal> {
        Err(Refusal::new(format!("{} packages have no downloads", self.name()))
            .hint("leave out `--url`"))
    }

    /// Fills the empty folder `into` with what installing `package` gives. It does not judge the
    /// package: check that first, with the same downloads.
    fn stage(
        &self,
        _files: &dyn Files,
        _package: &Target,
        _into: &Path,
    ) -> Result<Installed, Refusal> {
        Err(Refusal::new(format!("{} packages have no downloads to stage", self.name())))
    }

    /// How its versions are compared and made, if it has any.
    fn releases(&self) -> Option<&dyn Releases> {
        None
    }

    /// The kinds of file that authors edit, with their keys.
    fn documents(&self) -> &'static [&'static Document] {
        &[]
    }

    /// The kinds of file that it can judge without their neighbours. The likelier comes first.
    fn lone_kinds(&self) -> &'static [LoneKind] {
        &[]
    }

    /// Checks the file at `path` as the lone kind called `kind`, with each rule that needs no other
    /// file. The default suits a format whose packages are single files.
    fn check_alone(&self, files: &dyn Files, path: &Path, _kind: &str, report: &mut Report) {
        self.check_targets(files, &[Target::package(self.name(), path)], report);
    }

    /// Which of its [documents](Self::documents) a file is, if any. Keys and fixed values are
    /// completed and explained from that, and only such a file gets the four methods below.
    fn document_of(&self, _draft: &Draft<'_>) -> Option<&'static Document> {
        None
    }

    /// The names that the user has defined and may write at `offset`. The text need not parse.
    fn complete(&self, _draft: &Draft<'_>, _offset: usize) -> Vec<Completion> {
        Vec::new()
    }

    /// Where the name or path at `offset` leads.
    fn definition(&self, _draft: &Draft<'_>, _offset: usize) -> Option<Location> {
        None
    }

    /// What it knows of the names that users define, if its files have any.
    fn names(&self) -> Option<&dyn Names> {
        None
    }

    /// The things that a file lists, in order.
    fn outline(&self, _draft: &Draft<'_>) -> Vec<Symbol> {
        Vec::new()
    }

    /// JSON Schemas for the files that authors edit.
    fn schemas(&self) -> Vec<Schema> {
        self.documents().iter().map(|it| Schema::new(it.kind, it.json_schema())).collect()
    }
}

/// What [`Format::stage`] wrote.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Installed {
    /// How many files and links; `None` for a download that only its own system can unpack.
    pub files: Option<usize>,
    /// What was left out, and why.
    pub warnings: Vec<String>,
}

/// What `manifest show` prints about a package: `manifest`, and facts that follow from it.
#[derive(Clone, Debug, Serialize)]
pub struct Description(serde_json::Map<String, serde_json::Value>);

impl Description {
    /// Describes a package by its manifest.
    pub fn new(manifest: &impl Serialize) -> Self {
        Self(serde_json::Map::new()).with("manifest", manifest)
    }

    /// Adds a fact.
    pub fn with(mut self, key: &str, value: &impl Serialize) -> Self {
        self.0.insert(key.to_owned(), serde_json::to_value(value).unwrap_or_default());
        self
    }
}

/// One file of a new package.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NewFile {
    /// Its path inside the package's folder.
    pub path: String,
    /// Its text.
    pub text: String,
}

impl NewFile {
    /// A file at `path` inside the package's folder.
    pub fn new(path: impl Into<String>, text: impl Into<String>) -> Self {
        Self { path: path.into(), text: text.into() }
    }
}

/// A JSON Schema for one kind of file.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Schema {
    /// The name that `manifest schema` takes.
    pub kind: &'static str,
    /// The schema.
    pub json: &'static str,
}

impl Schema {
    /// Names a schema.
    pub const fn new(kind: &'static str, json: &'static str) -> Self {
        Self { kind, json }
    }
}
