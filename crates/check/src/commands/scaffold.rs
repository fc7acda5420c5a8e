//! New packages.

use std::path::Path;

use manifest_core::files::{Memory, Overlay, View, name_of, parent_of};
use manifest_core::values::name::to_kebab;
use manifest_core::words::quote;
use manifest_core::{Format, Refusal, Report};
use url::Url;

use crate::checker::Checker;
use crate::formats::Options;

/// A new package, for the caller to write.
#[derive(Debug)]
#[non_exhaustive]
pub struct Scaffold {
    /// Its files, under their whole paths.
    pub files: Memory,
    /// The errors that it would have in that place. It should be written only if there is none.
    pub errors: Report,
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
        let version = Some(name_of(folder)).filter(|name| format.is_version_folder(name));
        let name = name_of(if version.is_some() { parent_of(folder) } else { folder });
        let new = match url {
            Some(url) => format.scaffold_from(name, version, url).map_err(|mut why| {
                why.reason = format!("cannot start from {}: {}", quote(url), why.reason);
                why
            })?,
            None => (version.and_then(|version| format.scaffold_version(name, version)))
                .unwrap_or_else(|| format.scaffold(name)),
        };
        let files: Memory = new.iter().map(|file| (folder.join(&file.path), &*file.text)).collect();

        let offline = self.with_options(|options| {
            *options = Options { only: Some(format.name().to_owned()), ..Options::default() };
        });
        let format = offline.formats.first().map_or(format, Box::as_ref);
        let around = View::of_package(self.files, folder);
        let mut errors = manifest_core::check(format, &Overlay::new(&*around, &files), folder);
        let is_own = |path: &Path| folder.starts_with(path) || files.get(path).is_some();
        errors.retain(|found| found.is_error() && is_own(found.location.path()));
        let better_name = Some(to_kebab(name)).filter(|it| !it.is_empty() && it != name);
        Ok(Scaffold { files, errors, better_name })
    }
}
