//! Rules that compare sources with each other, and versions of one package.

use std::collections::{HashMap, HashSet};

use manifest_core::tree::Reader;
use manifest_core::words::quote;
use manifest_core::{Location, Report, Severity, Spanned, declare_rules};

use crate::format::Loaded;
use crate::pattern::Index;
use crate::{Contents, Manifest, Source, Version};

declare_rules! {
    NAME_CLASH = Rule::error("foton/name-clash", "Two fonts would be stored under one name.")
        .why("All the fonts of a package go into one folder, where letter case does not count, and \
              the install fails. For files in an archive it is a warning until the download shows \
              that both exist.")
        .example(
            "manifest.toml",
            "[[sources]]\ncontents.fonts = [\"sans/Bold.ttf\", \"mono/Bold.ttf\"]",
            "[[sources]]\ncontents.fonts = [\"sans/Bold.ttf\", { path = \"mono/Bold.ttf\", file-name = \"Mono.ttf\" }]",
        );
    INCONSISTENT_HASH = Rule::warning("foton/inconsistent-hash", "One hash has two URLs, or one URL two hashes.")
        .why("Usually a manifest was copied for a new version, and only one of the two was updated.");
    MIXED_NOTATION = Rule::warning("foton/mixed-notation", "A package's versions are written in different ways.")
        .why("foton sorts `2024.5.20` before `2024.05.11`, and `1.2` before `1.2.0-rc`, so users may \
              be offered the wrong version as the newest.");
}

/// Finds the clashes between stored names that show without a download.
pub(crate) fn check_stored_names(manifest: &Manifest, reader: &mut Reader<'_>) {
    let mut seen = HashMap::new();
    for source in &manifest.sources {
        let is_certain = source.font_file_name().is_some();
        for name in stored_names(source) {
            let (first, was_certain) =
                *seen.entry(name.to_lowercase()).or_insert((name, is_certain));
            if first.span != name.span {
                let severity =
                    if is_certain && was_certain { Severity::Error } else { Severity::Warning };
                let locations = [name, first].map(|name| name.map(str::to_owned));
                let [second, first] =
                    locations.map(|name| (reader.source().at(name.span), name.value));
                report_clash(first, second, reader.report()).severity(severity);
            }
        }
    }
}

pub(crate) fn report_clash(
    first: (Location, String),
    second: (Location, String),
    report: &mut Report,
) -> &mut manifest_core::Diagnostic {
    let message = match first.1 == second.1 {
        true => format!("two fonts would be stored as {}", quote(&first.1)),
        false => {
            format!("{} and {} are one file name on Windows", quote(&first.1), quote(&second.1))
        }
    };
    report
        .add(&NAME_CLASH, second.0, message)
        .label(first.0, "the other one")
        .hint("give one of them a `file-name` of its own, or leave one out")
}

fn stored_names(source: &Source) -> Vec<Spanned<&str>> {
    let Some(Contents::Archive { fonts: Some(fonts), ignore }) = &source.contents else {
        return source.font_file_name().into_iter().filter(|name| !name.is_empty()).collect();
    };
    let ignored = Index::new(ignore.iter().map(|rule| &rule.pattern.value));
    let mut listed = HashSet::new();
    let names = fonts.iter().filter_map(|rule| {
        let path = rule.pattern.only_path().filter(|path| !path.contains(['*', '?']))?;
        let counts = ignored.matching(path).len() == 0 && listed.insert(path.to_ascii_lowercase());
        counts.then(|| rule.pattern.span.with(rule.stored_name(path)))
    });
    names.filter(|name| !name.is_empty()).collect()
}

/// Compares the versions of one package, which are in order.
pub(crate) fn check_versions(versions: &[&Loaded], report: &mut Report) {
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
    check_notation(versions, report);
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
