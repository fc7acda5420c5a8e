//! Clashes between the names that fonts are stored under.

use std::collections::{HashMap, HashSet};

use manifest_core::tree::Reader;
use manifest_core::words::quote;
use manifest_core::{Location, Report, Severity, Spanned, declare_rules};

use crate::pattern::Index;
use crate::{Contents, Manifest, Source};

declare_rules! {
    NAME_CLASH = Rule::error("foton/name-clash", "Two fonts would be stored under one name.")
        .why("All the fonts of a package go into one folder, where letter case does not count, and \
              the install fails. For files in an archive it is a warning until the download shows \
              that both exist.")
        .example(
            "manifest.toml",
            "[[sources]]\ncontents.fonts = [\"sans/Bold.ttf\", \"mono/Bold.ttf\"]",
            "[[sources]]\ncontents.fonts = [\"sans/Bold.ttf\", { path = \"mono/Bold.ttf\", file-name = \"Mono.ttf\" }]",
        )
        .yields_to_errors();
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
