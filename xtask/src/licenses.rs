//! The licence texts that must go with a binary, or with a bundle of JavaScript.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use manifest_core::files::{name_of, parent_of};
use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::generated;
use crate::metadata::CargoPackage;

const PREFACE: &str = "\
`manifest` holds Rust's standard library (MIT OR Apache-2.0) and the crates below, unchanged.
The source of each is on crates.io, under its name and version.

";

/// How the name of a file with legal terms starts.
const NAMES: [&str; 6] = ["COPYING", "COPYRIGHT", "LICENCE", "LICENSE", "NOTICE", "UNLICENSE"];

/// A list of the packages, and then each text once, under the names of those that have it.
pub(crate) fn third_party(packages: &[&CargoPackage]) -> Result<String> {
    let (mut page, mut users) = (PREFACE.to_owned(), BTreeMap::<_, Vec<_>>::new());
    for package in packages {
        let title = format!("{} {}", package.name, package.version);
        let facts = package.license.iter().chain(&package.authors).chain(&package.repository);
        writeln!(page, "{title}: {}", Vec::from_iter(facts.map(String::as_str)).join("; "))?;
        for text in texts(package).with_context(|| format!("found no licence for {title}"))? {
            users
                .entry(text.replace('\r', "").trim_end().to_owned())
                .or_default()
                .push(title.clone());
        }
    }
    for (text, mut titles) in users {
        titles.dedup();
        write!(page, "\n{:=<80}\n{}\n{:-<80}\n{text}\n", "", titles.join("\n"), "")?;
    }
    Ok(page)
}

/// What esbuild's `metafile` says of a bundle.
#[derive(Deserialize)]
struct Bundle {
    inputs: BTreeMap<String, IgnoredAny>,
}

/// The notice of each npm package in a bundle. Its `metafile` lies in the `project` folder.
pub(crate) fn bundled_scripts(project: &Path, metafile: &str) -> Result<String> {
    let bundle: Bundle = serde_json::from_slice(&fs::read(project.join(metafile))?)?;
    let mut page = String::new();
    for (name, folder) in BTreeSet::from_iter(bundle.inputs.keys().filter_map(|it| package_of(it)))
    {
        let entries = fs::read_dir(project.join(folder))?;
        let mut files = entries.map(|entry| Ok(entry?.path())).collect::<Result<BTreeSet<_>>>()?;
        files.retain(|path| has_terms(path));
        ensure!(!files.is_empty(), "found no licence for {folder}");
        for file in files {
            writeln!(page, "# {name}\n\n{}\n", fs::read_to_string(file)?.trim())?;
        }
    }
    Ok(page)
}

/// For `node_modules/@a/b/lib/c.js`, the name `@a/b` and the folder `node_modules/@a/b`.
fn package_of(input: &str) -> Option<(&str, &str)> {
    let (_, inside) = input.rsplit_once("node_modules/")?;
    let (end, _) = inside.match_indices('/').nth(usize::from(inside.starts_with('@')))?;
    Some((&inside[..end], &input[..input.len() - inside.len() + end]))
}

/// The package's own files, those of the C code in it too, or else the standard texts.
fn texts(package: &CargoPackage) -> Result<Vec<String>> {
    let mut files = generated::existing(parent_of(&package.manifest_path))?;
    files.retain(|path| has_terms(path));
    if !files.is_empty() {
        let read = |path| Ok(String::from_utf8_lossy(&fs::read(path)?).into_owned());
        return files.iter().map(read).collect();
    }
    let declared = package.license.as_deref().context("it declares none")?;
    let expression = spdx::Expression::parse_mode(declared, spdx::ParseMode::LAX)?;
    let ids = expression.requirements().map(|it| it.req.license.id().context("it is not standard"));
    ids.map(|id| Ok(id?.text().to_owned())).collect()
}

fn has_terms(path: &Path) -> bool {
    let name = name_of(path).to_uppercase();
    // The `spdx` crate has a folder of every licence there is.
    NAMES.iter().any(|start| name.starts_with(start))
        && !name.ends_with(".RS")
        && !parent_of(path).ends_with("text/licenses")
}
