//! A new package, and where its files belong.

mod artifact;
mod text;

use std::path::{Path, PathBuf};

use manifest_core::files::{Files, Memory, name_of, parent_of};
use manifest_core::release::GivenUrl;
use manifest_core::values::name::Kebab;
use manifest_core::words::quote;
use manifest_core::{NewFile, Refusal};
use manifest_download::Downloads;
use url::Url;

pub use self::artifact::ScaffoldError;
use self::text::NewPackage;
use crate::layout::{self, Home, INDEX, PACKAGES, RELEASES};
use crate::located::repeats;
use crate::{Dialect, Version, locate, read};

const FIRST_VERSION: &str = "0.1.0";
const FILL_IN: &str =
    "Replace the address, the digest and the path with those of the real download.";
const GUESSED: &str = "The version and the target are guessed; check them.";

/// A manifest that passes offline, with a download that the author must fill in.
pub(crate) fn placeholder(name: &str) -> Vec<NewFile> {
    lone_file(&unfilled(package_name(name), FIRST_VERSION))
}

/// A manifest for the download at `url`, with its real digest, kind and commands. The version and
/// the target are guessed from the URL, and the target also from the program's header.
pub fn scaffold_from(
    name: &str,
    url: &Url,
    downloads: &Downloads,
) -> Result<Vec<NewFile>, ScaffoldError> {
    let name = package_name(name);
    let artifacts =
        vec![artifact::from_download(&name, &url.clone().into(), Dialect::Index, downloads)?];
    let version = version_in(url).unwrap_or_else(|| FIRST_VERSION.to_owned());
    Ok(lone_file(&NewPackage { name, version, remark: GUESSED, artifacts }))
}

/// The files of a package that is named for `folder`, with one artifact for each of `urls`. In a
/// registry that has no layout yet, it takes the `preferred` one.
pub(crate) fn start(
    files: &dyn Files,
    folder: &Path,
    preferred: Option<Dialect>,
    urls: &[GivenUrl],
    downloads: Option<&Downloads>,
) -> Result<Memory, Refusal> {
    // In a registry, `releases/tool/1.2.0` names the version too.
    let named_version = Version::parse(name_of(folder), Dialect::Split).ok();
    let is_in_registry = registry_around(files, parent_of(folder), preferred).is_some();
    let named_version = if is_in_registry { named_version } else { None };
    let folder = if named_version.is_some() { parent_of(folder) } else { folder };
    let registry = registry_around(files, folder, preferred);
    let version = (named_version.map(|version| version.to_string()))
        .or_else(|| urls.iter().find_map(|given| version_in(&given.url)))
        .unwrap_or_else(|| FIRST_VERSION.to_owned());
    let mut package = unfilled(package_name(name_of(folder)), &version);
    if !urls.is_empty() {
        let dialect = registry.as_ref().map_or(Dialect::Index, |(_, dialect)| *dialect);
        fill_in(&mut package, urls, dialect, Downloads::required(downloads)?)?;
    }

    let Some((root, dialect)) = &registry else {
        return Ok(lone_file(&package)
            .into_iter()
            .map(|it| (folder.join(it.path), it.text))
            .collect());
    };
    let home = Home { root, dialect: *dialect, name: &package.name };
    Ok(match dialect {
        Dialect::Index => Memory::from_iter([(home.version_file(&version), package.whole())]),
        Dialect::Split => Memory::from_iter([
            (home.template(), package.template()),
            (home.version_file(&version), package.release()),
        ]),
    })
}

/// The root and the layout of the registry that a package at `folder` belongs to, if any.
fn registry_around(
    files: &dyn Files,
    folder: &Path,
    preferred: Option<Dialect>,
) -> Option<(PathBuf, Dialect)> {
    let section = parent_of(folder);
    let root = match name_of(section) {
        // Manifests there are in a registry even before it has a key.
        INDEX | RELEASES => parent_of(section).to_owned(),
        _ => locate::root_above(files, folder)?,
    };
    let dialect = match name_of(section) {
        INDEX => Dialect::Index,
        RELEASES | PACKAGES => Dialect::Split,
        _ => layout::dialect_in_use(files, &root).or(preferred).unwrap_or(Dialect::Split),
    };
    Some((root, dialect))
}

fn unfilled(name: String, version: &str) -> NewPackage {
    let artifacts = vec![artifact::placeholder(&name, version)];
    NewPackage { name, version: version.to_owned(), remark: FILL_IN, artifacts }
}

fn fill_in(
    package: &mut NewPackage,
    urls: &[GivenUrl],
    dialect: Dialect,
    downloads: &Downloads,
) -> Result<(), Refusal> {
    let artifacts = urls.iter().map(|given| {
        artifact::from_download(&package.name, given, dialect, downloads)
            .map_err(|why| given.cannot_start(why.into()))
    });
    (package.artifacts, package.remark) = (artifacts.collect::<Result<_, _>>()?, GUESSED);
    if let Some((first, again)) =
        repeats(package.artifacts.iter().map(|it| (&it.target, it))).next()
    {
        let [first, second, target] = [&first.url, &again.url, &again.target].map(quote);
        return Err(Refusal::new(format!("{first} and {second} both seem to be for {target}"))
            .hint("name each one's target, as in `--url aarch64-apple-darwin=URL`"));
    }
    Ok(())
}

fn lone_file(package: &NewPackage) -> Vec<NewFile> {
    vec![NewFile::new(format!("{}.toml", package.name), package.whole())]
}

fn package_name(folder: &str) -> String {
    if read::is_token(folder) {
        folder.to_owned()
    } else {
        Kebab::new().length(1, 64).closest(folder)
    }
}

/// The last run of three numbers in the path of `url`, or else of two.
fn version_in(url: &Url) -> Option<String> {
    let runs = || {
        url.path()
            .rsplit(|c: char| !c.is_ascii_digit() && c != '.')
            .map(|run| run.trim_matches('.'))
    };
    let parse = |text: &str| Some(Version::parse(text, Dialect::Split).ok()?.semver().to_string());
    runs().find_map(parse).or_else(|| runs().find_map(|run| parse(&format!("{run}.0"))))
}
