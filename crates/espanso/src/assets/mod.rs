//! Images and scripts that matches name by their paths.

mod mention;
mod shells;

use std::cell::LazyCell;
use std::path::Path;

use manifest_core::files::{Files, name_of, normalize};
use manifest_core::words::quote;
use manifest_core::{Report, Source, declare_rules};

use self::mention::{PathMention, PathUse, mentions};
use self::shells::ForeignVariable;
use crate::commands::is_script;
use crate::file_names::{MAIN_FILE, MANIFEST_FILE, README_FILE};
use crate::package_folder::PackageFolder;
use crate::pool::{LoadedFile, Pool};
use crate::render::reference::references;
use crate::{Manifest, Params};

declare_rules! {
    MISSING_ASSET = Rule::warning("espanso/missing-asset", "A match names an image or script that will not be there.")
        .why("The match fails. An image is taken to be written by a command or script that names it, \
              or that is run from the same subfolder. A package is installed as \
              `match/packages/<name>`, without its version folder, and a relative path does not start there. A path \
              into one user's home folder leads nowhere for the others.")
        .example(
            "package.yml",
            "matches:\n  - trigger: \":logo\"\n    image_path: $CONFIG/match/packages/demo/logo.png",
            "matches:\n  - trigger: \":logo\"\n    replace: Logo",
        );
    UNEXPANDED = Rule::warning("espanso/unexpanded-placeholder", "A path holds a placeholder that is not filled in there.")
        .why("The file is not found. Script arguments take `%CONFIG%`, `%PACKAGES%` and `%HOME%`. `image_path` takes \
              only `$CONFIG`, and no variable. In a command, each shell has its own way to read `ESPANSO_NAME`.")
        .example(
            "package.yml",
            "matches:\n  - trigger: \":logo\"\n    image_path: \"%CONFIG%/images/logo.png\"",
            "matches:\n  - trigger: \":logo\"\n    image_path: $CONFIG/images/logo.png",
        );
}

/// Finds the placeholders that reach a program as they are written.
pub(crate) fn check_placeholders(file: &LoadedFile, report: &mut Report) {
    for variable in file.variables() {
        if let Some(ForeignVariable { written, message, cure }) = shells::foreign_variable(variable)
        {
            let place = file.source.at(file.source.narrow(written.span, *written));
            report.add(&UNEXPANDED, place, message).hint(cure);
        }
    }
    for PathMention { role, text } in mentions(file) {
        let (subject, source) = (role.subject(), &file.source);
        if let Some((written, cure)) = role.foreign_placeholder(&text) {
            let message = format!("`{written}` stays as it is written in {subject}");
            report
                .add(&UNEXPANDED, source.at(source.narrow(text.span, written)), message)
                .hint(cure);
        } else if role == PathUse::Image
            && let Some(variable) = references(text).next()
        {
            let message = format!(
                "the variable {} stays as it is written in {subject}",
                quote(variable.written)
            );
            report
                .add(&UNEXPANDED, source.at(variable.span(source)), message)
                .hint("write the path out; only `$CONFIG` is replaced here");
        }
    }
}

/// Compares the paths in a package's matches with the files that it brings.
pub(crate) fn check_package(
    tree: &PackageFolder<'_>,
    manifest: Option<&Manifest>,
    pool: &Pool<'_>,
    report: &mut Report,
) {
    let Some(name) = manifest.and_then(|manifest| manifest.name.as_ref()) else { return };
    let version = manifest.and_then(|manifest| manifest.version.as_deref());
    let version = format!("{}/", version.map_or(name_of(tree.folder), String::as_str));
    let installed = format!("match/packages/{}/", name.value);
    let programs = LazyCell::new(|| all_that_is_run(tree, pool));
    for file in &pool.files {
        for mention in mentions(file) {
            let mut add = |part: &str, message: String, hint: String| {
                let place = file.source.at(file.source.narrow(mention.text.span, part));
                report.add(&MISSING_ASSET, place, message).hint(hint);
            };
            if let Some(folder) = mention.folder_of_one_machine() {
                let message = format!(
                    "{} is on the author's machine, and not on those of other users",
                    quote(folder)
                );
                let path = format!("{}/{installed}…", mention.role.config_placeholder());
                add(
                    folder,
                    message,
                    format!("put the file in the package, and write {}", quote(path)),
                );
            }
            let paths = mention.paths_in_config();
            let own: Vec<_> =
                paths.iter().filter_map(|path| path.strip_prefix(&installed)).collect();
            for inside in &own {
                let path = normalize(&tree.folder.join(inside));
                let may_be_made =
                    || mention.role == PathUse::Image && may_write(&programs, tree, &path);
                if path.starts_with(tree.folder)
                    && tree.files.kind(&path).is_none()
                    && !may_be_made()
                {
                    let hint = match inside.starts_with(&version) {
                        true => format!(
                            "remove `{version}`: a package is installed without its version folder"
                        ),
                        false => "add the file, or correct the path".to_owned(),
                    };
                    add(inside, format!("the package has no file {}", quote(inside)), hint);
                }
            }
            if own.is_empty()
                && let Some(meant) = own_file_elsewhere(tree, mention)
            {
                let written = quote(*mention.text);
                let message = match mention.text.starts_with(['$', '%']) {
                    true => {
                        format!("{written} does not lead to the package's own {}", quote(&meant))
                    }
                    false => format!(
                        "{written} is looked for in Espanso's working folder, not in the package"
                    ),
                };
                let root = mention.role.config_placeholder();
                add(
                    *mention.text,
                    message,
                    format!("write {}", quote(format!("{root}/{installed}{meant}"))),
                );
            }
        }
    }
}

/// Whether `programs` could make `image`: they name it, or run a script that shares a subfolder with it.
/// Such a script often builds the name, as in `folder + "/tmp." + extension`.
fn may_write(programs: &str, tree: &PackageFolder<'_>, image: &Path) -> bool {
    let is_run_beside = |script: &Path| {
        script.parent() == image.parent()
            && is_script(name_of(script))
            && programs.contains(name_of(script))
    };
    programs.contains(name_of(image))
        || image.parent() != Some(tree.folder)
            && tree.entries.iter().any(|entry| is_run_beside(&entry.path))
}

/// The text of the package's commands and scripts.
fn all_that_is_run(tree: &PackageFolder<'_>, pool: &Pool<'_>) -> String {
    let variables = pool.files.iter().flat_map(|file| file.variables());
    let commands =
        variables.filter(|it| it.is("shell") || it.is("script")).flat_map(|it| &it.params);
    let mut text: String =
        commands.flat_map(Params::strings).flat_map(|it| [it.value, "\n"]).collect();
    for script in tree.entries.iter().filter(|entry| is_script(entry.name())) {
        text.extend(tree.files.peek(&script.path).as_ref().map(Source::text));
    }
    text
}

/// Looks up the paths in a user's own file that start from the folder `root`.
pub(crate) fn check_personal(
    files: &dyn Files,
    root: &Path,
    file: &LoadedFile,
    report: &mut Report,
) {
    for mention in mentions(file).into_iter().filter(|it| it.role != PathUse::Command) {
        // What is hidden, such as `.venv`, is seldom kept with the rest.
        let is_missing = |path: &String| {
            path.split('/').all(|part| !part.starts_with('.'))
                && files.kind(&normalize(&root.join(path))).is_none()
        };
        for path in mention
            .paths_in_config()
            .into_iter()
            .filter(|path| !path.starts_with('/'))
            .filter(is_missing)
        {
            let message =
                format!("your Espanso folder has no file {}, so this match fails", quote(&path));
            let place = file.source.at(file.source.narrow(mention.text.span, &path));
            report.add(&MISSING_ASSET, place, message).hint("add the file, or correct the path");
        }
    }
}

/// The file of the package that a path outside it was meant to name.
fn own_file_elsewhere(
    tree: &PackageFolder<'_>,
    PathMention { role, text }: PathMention<'_>,
) -> Option<String> {
    /// The longest path that Linux takes.
    const LONGEST: usize = 4096;
    if role == PathUse::Command || text.len() > LONGEST || text.contains(['\n', '{']) {
        return None;
    }
    let path = text.replace('\\', "/");
    let is_own = |end: &&str| {
        let path = normalize(&tree.folder.join(end));
        tree.entries.binary_search_by(|entry| entry.path.cmp(&path)).is_ok()
            && ![MAIN_FILE, MANIFEST_FILE, README_FILE].contains(end)
    };
    let found = match role.placeholders().iter().any(|start| path.starts_with(start)) {
        true => path.match_indices('/').map(|(at, _)| &path[at + 1..]).find(is_own),
        false => Some(path.trim_start_matches("./"))
            .filter(|path| !path.starts_with(['/', '.']))
            .filter(is_own),
    };
    found.map(str::to_owned)
}
