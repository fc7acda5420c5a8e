//! Rules that compare sources with each other, and versions of one package.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::path::Path;

use manifest_core::files::{Files, name_of};
use manifest_core::release::Respelling;
use manifest_core::words::quote;
use manifest_core::{Report, Spanned, declare_rules};
use url::Url;

use crate::Version;
use crate::file_names::MANIFEST_FILE;
use crate::loaded::Loaded;
use crate::locate::is_version;

declare_rules! {
    INCONSISTENT_HASH = Rule::warning("foton/inconsistent-hash", "One hash has two URLs, or one URL two hashes.")
        .why("Usually a manifest was copied for a new version, and only one of the two was updated.");
    OLD_DOWNLOAD = Rule::warning("foton/old-download", "A version has just the downloads of a lower one, whose address names that.")
        .why("Users are offered an update, and get the fonts that they have.");
    MIXED_NOTATION = Rule::warning("foton/mixed-notation", "A package's versions are written in different ways.")
        .why("foton sorts `2024.5.20` before `2024.05.11`, and `1.2` before `1.2.0-rc`, so users may \
              be offered the wrong version as the newest.");
}

/// Compares each of `checked` with the other versions of its package. Those that the run does not
/// check are read too, and get no finding.
pub(crate) fn check(files: &dyn Files, checked: &[Loaded], report: &mut Report) {
    let paths: HashSet<_> = checked.iter().map(|loaded| loaded.file.path()).collect();
    let homes: BTreeSet<_> =
        paths.iter().filter_map(|path| folder_of_versions(files, path)).collect();
    let entries = homes.into_iter().flat_map(|home| files.list(home).unwrap_or_default());
    let others = entries
        .filter(|it| is_version(it.name()) && !it.is_link)
        .map(|it| it.path.join(MANIFEST_FILE));
    let others = others.filter(|path| !paths.contains(path.as_path()));
    let others: Vec<_> =
        others.filter_map(|path| Loaded::read(files, &path, &mut Report::default())).collect();

    let mut packages: BTreeMap<_, Vec<&Loaded>> = BTreeMap::new();
    for loaded in checked.iter().chain(&others) {
        let home = folder_of_versions(files, loaded.file.path()).unwrap_or(loaded.file.path());
        packages.entry((home, loaded.manifest.name.as_deref())).or_default().push(loaded);
    }
    let mut own = Report::default();
    for mut versions in packages.into_values() {
        versions.sort_by_key(|loaded| (loaded.manifest.version.as_deref(), loaded.file.path()));
        check_versions(&versions, &mut own);
    }
    report.adopt(own, |found| paths.contains(found.location.path()));
}

/// For `sans/1.0/manifest.toml` that is `sans`, unless `1.0` is the root of a repository.
fn folder_of_versions<'p>(files: &dyn Files, manifest: &'p Path) -> Option<&'p Path> {
    let folder = manifest.parent().filter(|folder| is_version(name_of(folder)))?;
    if files.kind(&folder.join(".git")).is_some() { None } else { folder.parent() }
}

/// Compares the versions of one package, which are in order.
fn check_versions(versions: &[&Loaded], report: &mut Report) {
    let (mut by_url, mut by_hash) = (HashMap::new(), HashMap::new());
    for Loaded { file, manifest } in versions {
        for source in &manifest.sources {
            let (Some(url), Some(hash)) = (&source.url, &source.hash) else { continue };
            let (first_file, first_hash) = *by_url.entry(&url.value).or_insert((file, hash));
            let (other_file, first_url) = *by_hash.entry(hash.value).or_insert((file, url));
            if first_hash.value != hash.value {
                let message = format!("{} has two different hashes", quote(url.as_str()));
                report
                    .add(&INCONSISTENT_HASH, file.at(hash.span), message)
                    .label(first_file.at(first_hash.span), "the other hash")
                    .hint("only one can be right; a new version needs a new URL");
            } else if first_url.value != url.value {
                let message = format!("this hash is also that of {}", quote(first_url.as_str()));
                report
                    .add(&INCONSISTENT_HASH, file.at(hash.span), message)
                    .label(other_file.at(first_url.span), "the other download")
                    .hint("if the two are different files, update the hash");
            }
        }
    }
    check_downloads_are_new(versions, report);
    check_notation(versions, report);
}

fn check_downloads_are_new(versions: &[&Loaded], report: &mut Report) {
    let mut first_with = HashMap::new();
    for Loaded { file, manifest } in versions {
        let Some(version) = &manifest.version else { continue };
        let pins = manifest.sources.iter().map(|it| Some((it.url.as_deref()?, it.hash?.value)));
        let Some(pins) = pins.collect::<Option<BTreeSet<_>>>() else { continue };
        let (lower_file, lower) = *first_with.entry(pins).or_insert((file, version));
        let names = |url: &Spanned<Url>, version: &Version| {
            Respelling::is_named_in(version.as_str(), url.as_str())
        };
        let mut urls = manifest.sources.iter().flat_map(|source| &source.url);
        if lower.value != version.value
            && let Some(url) = urls.find(|url| names(url, lower) && !names(url, version))
        {
            let message =
                format!("version `{}` has just the downloads of `{}`", version.value, lower.value);
            report
                .add(&OLD_DOWNLOAD, file.at(url.span), message)
                .label(lower_file.at(lower.span), "the version that the address names")
                .hint("link this version's own download, and write its hash");
        }
    }
}

fn check_notation(versions: &[&Loaded], report: &mut Report) {
    // One version of each notation stands for all, which keeps a long history linear.
    let mut notations: Vec<(&Loaded, &Spanned<Version>)> = Vec::new();
    let mut seen = HashSet::new();
    for loaded in versions {
        let Some(version) = &loaded.manifest.version else { continue };
        let notation: Vec<_> =
            version.numbers().map(|part| (part.len(), is_padded(part))).collect();
        if !seen.insert(notation) {
            continue;
        }
        let clash = notations
            .iter()
            .find_map(|(other, earlier)| Some((other, earlier, difference(earlier, version)?)));
        if let Some((other, earlier, how)) = clash {
            let message =
                format!("versions `{}` and `{}` differ in {how}", earlier.value, version.value);
            report
                .add(&MIXED_NOTATION, loaded.file.at(version.span), message)
                .label(other.file.at(earlier.span), "the other version")
                .hint("write all versions of a package the same way");
        }
        notations.push((loaded, version));
    }
}

fn is_padded(part: &str) -> bool {
    part.len() > 1 && part.starts_with('0')
}

fn difference(a: &Version, b: &Version) -> Option<&'static str> {
    if a.numbers().count() != b.numbers().count() {
        return Some("their number of parts");
    }
    let is_narrower = |short: &str, long: &str| is_padded(long) && short.len() < long.len();
    let mut pairs = a.numbers().zip(b.numbers());
    pairs.any(|(a, b)| is_narrower(a, b) || is_narrower(b, a)).then_some("their leading zeros")
}
