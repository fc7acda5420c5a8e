//! The manifest of a new package, and where it belongs.

mod source;

use std::path::Path;

use manifest_core::files::{Memory, name_of, parent_of};
use manifest_core::fix::string_literal;
use manifest_core::release::GivenUrl;
use manifest_core::values::version::without_v;
use manifest_core::words::quote;
use manifest_core::{NewFile, Refusal};
use manifest_download::Downloads;
use url::Url;

use self::source::NewSource;
pub use self::source::ScaffoldError;
use crate::file_names::{MANIFEST_FILE, PACKAGES};
use crate::install::license;
use crate::locate::is_version;
use crate::read;

pub(crate) const FIRST_VERSION: &str = "1.0";

/// A manifest that passes offline, with a download that the author must fill in.
pub(crate) fn placeholder(name: &str, version: &str) -> Vec<NewFile> {
    let name = read::NAME.closest(name);
    let zeros = "0".repeat(64);
    let source = format!(
        r#"# Replace the address, the digest and the paths with those of the real download.
[[sources]]
url = "https://example.com/{name}-{version}.zip"
hash = "sha256:{zeros}"

[sources.contents]
type = "archive"
fonts = ["ttf/Regular.ttf"]
"#
    );
    let license = r#"license = "OFL-1.1" # Change this if the fonts have another licence."#;
    manifest(&name, version, "What the fonts are, in one line", license, &source)
}

/// The manifest of a new package whose digest, font paths and licence come from the download at `url`.
/// Without a `version`, that is taken from `url` too.
pub fn scaffold_from(
    name: &str,
    version: Option<&str>,
    url: &Url,
    downloads: &Downloads,
) -> Result<Vec<NewFile>, ScaffoldError> {
    let name = read::NAME.closest(name);
    let source = source::from_download(&name, url, downloads)?;
    Ok(with_sources(&name, version.or(version_in(url)).unwrap_or(FIRST_VERSION), &[source]))
}

/// The files of a package that is named for `folder`, with one source for each of `urls`. `registry` is
/// the root of the one that `folder` lies in.
pub(crate) fn start(
    folder: &Path,
    registry: Option<&Path>,
    urls: &[GivenUrl],
    downloads: Option<&Downloads>,
) -> Result<Memory, Refusal> {
    let named_version = Some(name_of(folder)).filter(|name| is_version(name));
    let named = name_of(if named_version.is_some() { parent_of(folder) } else { folder });
    let version = named_version
        .or_else(|| urls.iter().find_map(|it| version_in(&it.url)))
        .unwrap_or(FIRST_VERSION);
    let (name, mut sources) = (read::NAME.closest(named), Vec::new());
    for given in urls {
        if let Some(label) = &given.label {
            return Err(Refusal::new(format!("foton has no targets, such as {}", quote(label)))
                .hint("write `--url URL` for each source"));
        }
        let source = source::from_download(&name, &given.url, Downloads::required(downloads)?);
        sources.push(source.map_err(|why| given.cannot_start(why.into()))?);
    }
    let new = if urls.is_empty() {
        placeholder(&name, version)
    } else {
        with_sources(&name, version, &sources)
    };
    let home =
        registry.map_or(folder.to_owned(), |root| root.join(PACKAGES).join(named).join(version));
    Ok(new.into_iter().map(|file| (home.join(file.path), file.text)).collect())
}

fn with_sources(name: &str, version: &str, sources: &[NewSource]) -> Vec<NewFile> {
    let faces = || sources.iter().flat_map(|source| &source.faces);
    let family = faces().find_map(|face| face.family.as_deref()).unwrap_or(name);
    let license = match license::expression(faces().filter_map(|face| face.licenses.as_deref())) {
        Some(expression) => format!("license = \"{expression}\" # The fonts themselves say so."),
        None => "# Add `license`, with an SPDX identifier. The fonts do not plainly name one."
            .to_owned(),
    };
    let tables = Vec::from_iter(sources.iter().map(|source| source.text.as_str())).join("\n");
    manifest(name, version, &format!("Fonts of the {} family", family.trim()), &license, &tables)
}

fn manifest(
    name: &str,
    version: &str,
    description: &str,
    license: &str,
    sources: &str,
) -> Vec<NewFile> {
    let description = string_literal(description);
    let text = format!(
        r#"name = "{name}"
version = "{version}"
description = {description}
{license}

{sources}"#
    );
    vec![NewFile::new(MANIFEST_FILE, text)]
}

fn version_in(url: &Url) -> Option<&str> {
    let words = url.path().rsplit(['/', '-', '_']);
    let words = words.map(|word| word.trim_end_matches(|c: char| !c.is_ascii_digit()));
    let mut versions = words.filter(|word| is_version(without_v(word)));
    // A bare number counts only as a tag or a date, since it could be a weight or a size.
    let is_marked =
        |word: &&str| without_v(word) != *word || word.len() == 8 && word.starts_with("20");
    let dotted = versions.clone().find(|word| word.contains('.'));
    dotted.or_else(|| versions.find(is_marked)).map(without_v)
}
