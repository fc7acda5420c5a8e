//! One source of a new package, from its download.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;
use std::io;

use manifest_core::Refusal;
use manifest_core::fix::string_literal;
use manifest_core::values::link::last_segment;
use manifest_core::words::quote;
use manifest_download::archive::{self, Archive, Family};
use manifest_download::{Download, Downloads, Failure};
use url::Url;

use crate::install::font::{self, Face};
use crate::install::selection::{last_of_each_name, tidy_path};
use crate::install::{DOWNLOAD_LIMIT, INFLATED_LIMIT};
use crate::pattern::has_font_extension;
use crate::read;

/// Why no manifest could be made from a download.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ScaffoldError {
    /// It could not be got.
    #[error("cannot download it: {0}")]
    Download(Failure),
    /// It is neither a font nor a ZIP archive.
    #[error("the download is neither a font nor a readable ZIP archive: {0}")]
    Archive(archive::Error),
    /// It holds no font that foton can install.
    #[error("the download holds no TrueType or OpenType font")]
    NoFont,
    /// A font's path is that of another file too, if letter case is ignored.
    #[error("foton's rules ignore letter case, so none can tell {} from {}", quote(.0), quote(.1))]
    SamePath(String, String),
    /// It could not be read back.
    #[error("cannot read the download: {0}")]
    Io(#[from] io::Error),
}

impl From<ScaffoldError> for Refusal {
    fn from(why: ScaffoldError) -> Self {
        Self::new(&why).hint(match &why {
            ScaffoldError::Download(failure) => &failure.hint,
            ScaffoldError::SamePath(..) => {
                "give the address of each font, or of an archive with only one of the two"
            }
            _ => "give the address of a font, or of a ZIP archive of fonts",
        })
    }
}

/// One source of a new package.
pub(super) struct NewSource {
    /// Its table, as TOML.
    pub(super) text: String,
    /// The faces of all its fonts.
    pub(super) faces: Vec<Face>,
}

/// The source for the download at `url`, in the package `name`.
pub(super) fn from_download(
    name: &str,
    url: &Url,
    downloads: &Downloads,
) -> Result<NewSource, ScaffoldError> {
    let download = downloads.get_unpinned(url, DOWNLOAD_LIMIT).map_err(ScaffoldError::Download)?;
    let (faces, contents) = match font::is_likely(&download) {
        true => single_font(&download, last_segment(url), name)?,
        false => archive(&download)?,
    };
    let (address, digest) = (string_literal(url.as_str()), download.digest());
    let text = format!(
        "[[sources]]\nurl = {address}\nhash = \"sha256:{digest}\"\n\n[sources.contents]\n{contents}"
    );
    Ok(NewSource { text, faces })
}

/// The faces, and the keys of `contents`.
fn single_font(
    download: &Download,
    segment: &str,
    name: &str,
) -> Result<(Vec<Face>, String), ScaffoldError> {
    let faces = font::read(&mut download.reader()?)?.map_err(|_| ScaffoldError::NoFont)?;
    let mut contents = "type = \"font-file\"\n".to_owned();
    if !has_font_extension(segment) || segment.contains(read::is_barred_from_file_names) {
        let _ = writeln!(contents, "file-name = \"{name}.ttf\"");
    }
    Ok((faces, contents))
}

/// Lists the files that bring a face of their own, and leaves out the others that look like fonts.
fn archive(download: &Download) -> Result<(Vec<Face>, String), ScaffoldError> {
    let mut opened: HashMap<usize, Vec<Face>> = HashMap::new();
    let read = Archive::new(download, Family::Zip, INFLATED_LIMIT).read(
        |member| has_font_extension(&member.name),
        |member, content| {
            let faces = font::read(content)?.unwrap_or_default();
            opened.insert(
                member.index,
                if member.size <= font::SIZE_LIMIT { faces } else { Vec::new() },
            );
            Ok(())
        },
    );
    let members = last_of_each_name(read.map_err(ScaffoldError::Archive)?);
    let files = members.iter().filter_map(|it| tidy_path(it).zip(opened.remove(&it.index)));
    let mut files: Vec<_> = files.collect();
    // Windows renders TrueType outlines best, so of two builds of a face that one is taken.
    files.sort_by_cached_key(|(path, _)| {
        (path.to_ascii_lowercase().ends_with(".otf"), path.matches('/').count(), path.clone())
    });

    let [fonts, ignore] = rules_for(&files)?;
    if fonts.is_empty() {
        return Err(ScaffoldError::NoFont);
    }
    let list = |key: &str, items: &[String]| match items {
        [] => String::new(),
        _ => format!("{key} = [\n  {},\n]\n", items.join(",\n  ")),
    };
    Ok((
        files.into_iter().flat_map(|(_, faces)| faces).collect(),
        format!("type = \"archive\"\n{}{}", list("fonts", &fonts), list("ignore", &ignore)),
    ))
}

/// The items of `fonts` and of `ignore`.
fn rules_for(files: &[(String, Vec<Face>)]) -> Result<[Vec<String>; 2], ScaffoldError> {
    let mut matched: HashMap<_, Vec<&String>> = HashMap::new();
    for (path, _) in files {
        matched.entry(path.to_ascii_lowercase()).or_default().push(path);
    }
    // Files that one rule would match together can only be left out, so others get the first turn.
    let mut files: Vec<_> = files
        .iter()
        .map(|(path, faces)| (path, faces, &matched[&path.to_ascii_lowercase()]))
        .collect();
    files.sort_by_key(|(_, _, alike)| alike.len() > 1);

    let (mut fonts, mut ignore) = (Vec::new(), Vec::new());
    let (mut faces_seen, mut names_seen) = (HashSet::new(), HashSet::new());
    let mut rules_seen = HashSet::new();
    for (path, faces, alike) in files {
        let is_listed =
            |face: &Face| face.identity.as_ref().is_some_and(|it| faces_seen.contains(it));
        let (literal, base) = (string_literal(path), path.rsplit('/').next().unwrap_or(path));
        if faces.iter().all(is_listed) {
            ignore.extend(rules_seen.insert(path.to_ascii_lowercase()).then_some(literal));
            continue;
        }
        if let [first, second, ..] = alike[..] {
            return Err(ScaffoldError::SamePath(first.clone(), second.clone()));
        }
        faces_seen.extend(faces.iter().filter_map(|face| face.identity.as_ref()));
        let is_storable = !base.contains(read::is_barred_from_file_names);
        fonts.push(match is_storable && names_seen.insert(base.to_lowercase()) {
            true => literal,
            false => {
                let name = string_literal(&free_name(path, &mut names_seen));
                format!("{{ path = {literal}, file-name = {name} }}")
            }
        });
    }
    Ok([fonts, ignore])
}

/// A file name made from `path` that is not yet `taken`, and takes it.
fn free_name(path: &str, taken: &mut HashSet<String>) -> String {
    let flat = path.replace(read::is_barred_from_file_names, "-");
    let (mut name, mut number) = (flat.clone(), 1);
    while !taken.insert(name.to_lowercase()) {
        number += 1;
        name = format!("{number}-{flat}");
    }
    name
}
