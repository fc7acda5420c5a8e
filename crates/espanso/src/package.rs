//! One package as a whole: its required files, and the rules across its match files.

use std::path::Path;
use std::sync::Arc;

use manifest_core::files::{Entry, Files, parse_once, relative};
use manifest_core::tree::Reader;
use manifest_core::words::{nearest, quote};
use manifest_core::{Encoding, Location, Report, Severity, Source, Span, declare_rules};

use crate::file_names::{INSTALL_RECORD, MAIN_FILE, MANIFEST_FILE, README_FILE, is_yaml};
use crate::load::Library;
use crate::locate::Layout;
use crate::package_folder::PackageFolder;
use crate::pool::{LoadedFile, Pool};
use crate::yaml::{self, Audience};
use crate::{assets, layout, read, triggers, variables};

declare_rules! {
    MISSING_FILE = Rule::error("espanso/missing-file", "`_manifest.yml`, `package.yml` or `README.md` is missing.")
        .why("The specification requires all three, in exactly that letter case, and so does the hub.");
    HUB_EXTENSION = Rule::error("espanso/hub-extension", "A version folder of a hub has a `.yaml` file.")
        .why("The hub refuses that extension, which Espanso before 2.3 does not load.");
    BLANK_README = Rule::warning("espanso/blank-readme", "`README.md` is blank.")
        .why("It is the package's page on the hub.")
        .example("README.md", "", "Type `:hello` for a greeting.");
    UNLOADED_FILE = Rule::warning("espanso/unloaded-file", "A YAML file is never loaded.")
        .why("Espanso loads a file whose name starts with `_` only if another imports it. In a user's folder it \
              reads only `match` and the top of `config`. The content is not checked. This is a note where it looks \
              deliberate: `README.md` names the file, or the user has switched it off.");
    EMPTY_PACKAGE = Rule::warning("espanso/empty-package", "The package has no match and no global variable.")
        .why("Installing it does nothing.")
        .example("package.yml", "matches: []", "matches:\n  - {trigger: \":hi\", replace: Hello}");
}

/// What was read of a package.
pub(crate) struct CheckedPackage {
    /// The text of its manifest, if that could be read.
    pub(crate) manifest: Option<Source>,
    pub(crate) library: Library,
}

pub(crate) fn check(
    files: &dyn Files,
    folder: &Path,
    layout: Layout,
    report: &mut Report,
) -> Option<CheckedPackage> {
    let mut tree = PackageFolder::list(files, folder, layout, report)?;
    let [manifest, _, readme] =
        [MANIFEST_FILE, MAIN_FILE, README_FILE].map(|name| required_file(&tree, name, report));

    let manifest = manifest.and_then(|path| {
        let audience = tree.audience(path);
        let parse = |source: &Source, report: &mut Report| read::manifest(source, audience, report);
        let way =
            if audience == Audience::Users { "espanso: manifest" } else { "espanso: hub manifest" };
        let (source, manifest) = parse_once(files, path, way, report, parse)?;
        Some((source, Arc::unwrap_or_clone(manifest)?))
    });
    layout::check_place(files, folder, layout, manifest.as_ref(), report);
    let (manifest_text, manifest) = manifest.unzip();

    let readme = readme.and_then(|path| report.read_text(files, path));
    if let Some(readme) = readme.as_ref().filter(|readme| readme.text().trim().is_empty()) {
        report
            .add(&BLANK_README, readme.whole(), "`README.md` is blank")
            .hint("say what the package does, and list its triggers");
    }

    if let Some(readme) = &readme {
        check_readme_is_own(readme, report);
    }

    let starts = tree.starts();
    let library = tree.load(&starts, report);
    check_other_files(&tree, &library, readme.as_ref().map_or("", Source::text), report);
    let roster = library.roster(&starts);
    let pool = Pool::new(folder, library.files_at(&roster.order), roster.is_complete);
    check_matches(&pool, library.loaded(), report);
    assets::check_package(&tree, manifest.as_ref(), &pool, report);
    let is_empty = pool
        .files
        .iter()
        .all(|file| file.content.matches.is_empty() && file.content.global_vars.is_empty());
    if is_empty
        && pool.has_all_globals()
        && pool.has_all_triggers()
        && let Some(main) = library.loaded().next()
    {
        let found = report.add(
            &EMPTY_PACKAGE,
            main.source.whole(),
            "the package has no match and no global variable",
        );
        found.hint("list some under `matches:`");
    }
    Some(CheckedPackage { manifest: manifest_text, library })
}

/// `files` are those of `pool`, in the order in which the later of two equal matches is the repeat.
pub(crate) fn check_matches<'p>(
    pool: &Pool<'_>,
    files: impl Iterator<Item = &'p LoadedFile>,
    report: &mut Report,
) {
    triggers::check_alone(files, report);
    pool.files.iter().for_each(|file| assets::check_placeholders(file, report));
    variables::check(std::slice::from_ref(pool), report);
}

fn check_readme_is_own(readme: &Source, report: &mut Report) {
    if readme.text().contains(read::NO_README) {
        let place = readme.at(readme.narrow(Span::new(0, readme.text().len()), read::NO_README));
        report
            .add(&read::PLACEHOLDER, place, "`README.md` still describes the example snippets")
            .hint("say what the package does, and list its triggers");
    }
}

fn required_file<'t>(
    tree: &'t PackageFolder<'_>,
    name: &str,
    report: &mut Report,
) -> Option<&'t Path> {
    // The disk may ignore letter case, but the hub does not.
    if let Some(entry) = tree.top_file(name) {
        return Some(&entry.path);
    }
    let stem = name.split('.').next().unwrap_or(name);
    let is_near = |other: &&str| {
        nearest(other, [name]).is_some()
            || other.split('.').next().is_some_and(|own| own.eq_ignore_ascii_case(stem))
    };
    let hint = match tree.top_files().map(Entry::name).find(is_near) {
        Some(other) => format!("rename {} to `{name}`", quote(other)),
        None => {
            "add it; `manifest init espanso DIR` writes an example of each required file".to_owned()
        }
    };
    report
        .add(
            &MISSING_FILE,
            Location::file(tree.folder.join(name)),
            format!("the package has no `{name}`"),
        )
        .hint(hint);
    None
}

/// Looks at the YAML files that are neither the manifest nor loaded by their name.
fn check_other_files(
    tree: &PackageFolder<'_>,
    library: &Library,
    readme: &str,
    report: &mut Report,
) {
    let is_all_read = library.is_all_read();
    for entry in &tree.entries {
        let (name, path) = (entry.name(), &entry.path);
        let is_long = name.ends_with(".yaml");
        if !is_yaml(name) || [MANIFEST_FILE, INSTALL_RECORD].contains(&name) {
            continue;
        }
        let hub_reads_it = tree.audience(path) == Audience::HubAndUsers && !name.starts_with('.');
        if is_long && hub_reads_it {
            let hint = format!("rename it to {}", quote(name.replace(".yaml", ".yml")));
            report
                .add(
                    &HUB_EXTENSION,
                    Location::file(path),
                    format!("the hub refuses the extension of {}", quote(name)),
                )
                .hint(hint);
        } else if library.index_of(path).is_none() {
            // Hidden files and folders hold the settings of other tools.
            let is_hidden =
                relative(path, tree.folder).split('/').any(|part| part.starts_with('.'));
            // A file that could not be read may well import this one.
            if !is_hidden && is_all_read {
                report
                    .add(
                        &UNLOADED_FILE,
                        Location::file(path),
                        format!("Espanso never loads {}", quote(name)),
                    )
                    .severity(if readme.contains(name) {
                        Severity::Note
                    } else {
                        Severity::Warning
                    })
                    .hint(
                        "list it under `imports`, or give it a name that does not start with `_`",
                    );
            }
            if hub_reads_it && let Some(source) = report.read_text(tree.files, path) {
                check_as_the_hub_does(&source, report);
            }
        }
    }
}

/// The hub parses even a file that Espanso never loads.
fn check_as_the_hub_does(source: &Source, report: &mut Report) {
    let mut own = Report::default();
    if source.encoding() == Encoding::Legacy {
        own.wrong_encoding(&read::ENCODING, source);
    }
    let reader = &mut Reader::new(source, &read::SHAPE, &mut own);
    yaml::read(reader, Audience::HubAndUsers, |_, _| Some(()));
    report.adopt(own, |found| found.is_error());
}
