//! New packages.

use std::path::Path;

use manifest_core::files::{Memory, View, name_of, parent_of};
use manifest_core::release::GivenUrl;
use manifest_core::values::name::to_kebab;
use manifest_core::{Diagnostic, Format, NewFile, Refusal, Report, Severity};
use url::Url;

use crate::checker::Checker;

/// A new package, for the caller to write.
#[derive(Debug)]
#[non_exhaustive]
pub struct Scaffold {
    /// Its files, under their whole paths.
    pub files: Memory,
    /// The errors that it would have in that place. It should be written only if there is none.
    pub errors: Report,
    /// The warnings that it would have there, with its downloads.
    pub warnings: Report,
    /// A name for its folder under which it is more likely to pass.
    pub better_name: Option<String>,
}

impl Checker<'_> {
    /// Makes a package of `format` for `folder`, which gives it its name and perhaps its version.
    /// With `url`, its digest and paths come from that download.
    pub fn scaffold(
        &self,
        format: &dyn Format,
        folder: &Path,
        url: Option<&Url>,
    ) -> Result<Scaffold, Refusal> {
        self.scaffold_with(format, folder, url.cloned().map(GivenUrl::from).as_slice())
    }

    /// Like [`Checker::scaffold`], with any number of downloads. In a registry, the files lie where that
    /// keeps them, which need not be in `folder`.
    pub fn scaffold_with(
        &self,
        format: &dyn Format,
        folder: &Path,
        urls: &[GivenUrl],
    ) -> Result<Scaffold, Refusal> {
        let around = View::of_package(self.files, folder);
        let version = Some(name_of(folder)).filter(|name| format.is_version_folder(name));
        let name = name_of(if version.is_some() { parent_of(folder) } else { folder });
        let placed =
            format.releases().map(|it| it.start(&*around, folder, urls)).transpose()?.flatten();
        // A file stands for its package, and the last is a release and not its template.
        let package =
            placed.iter().flat_map(Memory::iter).last().map_or(folder, |(path, _)| path).to_owned();
        let files = match placed {
            Some(files) => files,
            None => new_files(format, name, version, urls)?
                .into_iter()
                .map(|it| (folder.join(it.path), it.text))
                .collect(),
        };

        let is_own = |path: &Path| files.iter().any(|(file, _)| file.starts_with(path));
        let mut errors = self.tried(format, &files, &package, &*around);
        errors.retain(|found| is_own(found.location.path()));
        let mut warnings = errors.clone();
        errors.retain(Diagnostic::is_error);
        warnings.retain(|found| found.severity == Severity::Warning);
        let better_name = Some(to_kebab(name)).filter(|it| !it.is_empty() && it != name);
        Ok(Scaffold { files, errors, warnings, better_name })
    }
}

/// The files of a package of a format that has no places of its own for them.
fn new_files(
    format: &dyn Format,
    name: &str,
    version: Option<&str>,
    urls: &[GivenUrl],
) -> Result<Vec<NewFile>, Refusal> {
    match urls.first() {
        Some(given) => {
            format.scaffold_from(name, version, &given.url).map_err(|why| given.cannot_start(why))
        }
        None => Ok((version.and_then(|version| format.scaffold_version(name, version)))
            .unwrap_or_else(|| format.scaffold(name))),
    }
}
