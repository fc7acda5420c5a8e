//! Whether an artifact's paths fit what its kind will put on disk.

use manifest_core::words::quote;
use manifest_core::{Severity, declare_rules};
use rustc_hash::FxHashSet;

use super::misfit::Misfit;
use crate::kind::file_name;
use crate::located::Text;
use crate::target::{self, System};
use crate::{Artifact, Dialect, Kind, path};

declare_rules! {
    NOTHING_TO_STRIP = Rule::error("crosspack/nothing-to-strip", "A single file has `strip_components` or `artifact_root`.")
        .why("A `bin` or `appimage` artifact is not unpacked, and the client refuses both keys.")
        .example(
            "demo.toml",
            "[[artifacts]]\narchive = \"bin\"\nstrip_components = 1",
            "[[artifacts]]\narchive = \"bin\"",
        );
    WRONG_FILE_NAME = Rule::error("crosspack/wrong-file-name", "A path is not the name that a single file gets.")
        .why("A `bin` keeps the last segment of its URL, and an AppImage becomes \
              `artifact.appimage`. For a program it is only a warning for an AppImage and in the \
              split layout, where clients after 0.10.2 may name the file otherwise; unless \
              `oldest-client` in the settings is no later than that.")
        .example(
            "demo.toml",
            "[[artifacts]]\nurl = \"https://example.com/demo-x64\"\nbinaries = [{ path = \"demo\" }]",
            "[[artifacts]]\nurl = \"https://example.com/demo-x64\"\nbinaries = [{ path = \"demo-x64\" }]",
        );
    PORTABLE_EXE = Rule::warning("crosspack/portable-exe", "A program is taken for an installer.")
        .why("The client unpacks an `exe` artifact with 7-Zip, so the file itself is not installed.")
        .example(
            "demo.toml",
            "[[artifacts]]\nurl = \"https://example.com/demo.exe\"\nbinaries = [{ path = \"demo.exe\" }]",
            "[[artifacts]]\nurl = \"https://example.com/demo.exe\"\nbinaries = [{ path = \"demo.exe\" }]\narchive = \"bin\"",
        );
    MISUSED_ROOT = Rule::warning("crosspack/misused-root", "`artifact_root` will not do what it seems meant to.")
        .why("The client only tests that it exists. Paths start at the top of the archive unless \
              `strip_components` drops some folders.")
        .example(
            "demo.toml",
            "[[artifacts]]\nartifact_root = \"demo-1.2\"\nbinaries = [{ path = \"demo\" }]",
            "[[artifacts]]\nartifact_root = \"demo-1.2\"\nbinaries = [{ path = \"demo\" }]\nstrip_components = 1",
        )
        .yields_to_errors();
    BROKEN_BUNDLE = Rule::warning("crosspack/broken-bundle", "A macOS app would lose its bundle.")
        .why("The client registers an app by copying the bundle that `exec` names, and stripping a \
              disk image takes the bundle's own folder away.")
        .example(
            "demo.toml",
            "[[artifacts]]\narchive = \"dmg\"\nstrip_components = 1",
            "[[artifacts]]\narchive = \"dmg\"",
        );
}

pub(super) fn check(
    artifact: &Artifact,
    dialect: Dialect,
    version: Option<&str>,
    misfits: &mut Vec<Misfit>,
) {
    match artifact.kind {
        Some(kind) if kind.is_single_file() => {
            check_no_layout(artifact, kind, misfits);
            check_file_name(artifact, dialect, version, misfits);
        }
        kind => {
            check_root(artifact, misfits);
            check_bundles(artifact, misfits);
            if kind == Some(Kind::Exe) {
                check_portable(artifact, misfits);
            }
        }
    }
}

fn check_no_layout(artifact: &Artifact, kind: Kind, misfits: &mut Vec<Misfit>) {
    let strip = artifact.strip_components.as_ref().filter(|count| count.value > 0);
    let root = artifact.artifact_root.as_ref().filter(|root| !root.is_empty());
    let strip = strip.map(|count| ("strip_components", count.location()));
    for (key, place) in strip.into_iter().chain(root.map(|root| ("artifact_root", root.location())))
    {
        let message = format!("`{key}` cannot apply to the single file of kind `{}`", kind.name());
        let hint = format!("remove `{key}`; or set `archive`, if the download is an archive");
        let misfit = Misfit::new(&NOTHING_TO_STRIP, place, message, hint);
        misfits.push(misfit.against(artifact.kind_location(), "this decides the kind"));
    }
}

fn check_file_name(
    artifact: &Artifact,
    dialect: Dialect,
    version: Option<&str>,
    misfits: &mut Vec<Misfit>,
) {
    let Some(staged) = artifact.staged_name() else { return };
    // Until the placeholder is filled in, the real name is not known.
    if staged.contains("{version}") {
        return;
    }
    let programs = || artifact.binary_paths().chain(artifact.exec_paths());
    // A client that names the file otherwise names it for the program.
    let program_names: FxHashSet<_> = programs().map(|written| artifact.tidy(written)).collect();
    for written in artifact.completion_paths() {
        let name = artifact.tidy(written);
        if name != staged && !program_names.contains(&name) {
            let message = format!(
                "the completion {} cannot be there: the download is the one file {}",
                quote(written),
                quote(staged)
            );
            let hint = "remove the completion; or set `archive`, if the download is an archive";
            misfits.push(Misfit::new(&WRONG_FILE_NAME, written.location(), message, hint));
        }
    }
    for written in programs() {
        let name = artifact.tidy(written);
        if name == staged && !artifact.names_folder(written) {
            continue;
        }
        let works_anyway =
            target::ignores_case(artifact.target_name()) && name.eq_ignore_ascii_case(staged);
        let is_certain =
            artifact.kind == Some(Kind::Bin) && dialect == Dialect::Index && !works_anyway;
        // A template serves every version, so it cannot hold the name of one.
        let is_inherited = written.file.path() != artifact.table.file.path();
        let is_fixable = !is_inherited || version.is_none_or(|version| !staged.contains(version));
        let hint = match is_fixable {
            true if name.contains('/') => format!(
                "if the download is an archive, set `archive`; if not, write {}",
                quote(staged)
            ),
            true => format!("write {}", quote(staged)),
            false => {
                "the name has the version in it, so give each release its own paths".to_owned()
            }
        };
        let message = format!("the file is installed as {}, not {}", quote(staged), quote(written));
        let mut misfit = Misfit::new(&WRONG_FILE_NAME, written.location(), message, hint);
        misfit.severity = if is_certain { Severity::Error } else { Severity::Warning };
        misfit.fails_older_clients = !is_certain && !works_anyway;
        if is_fixable && !name.contains('/') {
            misfit.fitting = Some(staged.to_owned());
        }
        misfits.push(misfit);
    }
}

fn check_portable(artifact: &Artifact, misfits: &mut Vec<Misfit>) {
    let Some(name) = artifact.url.as_ref().map(|url| file_name(url)) else { return };
    let is_download = |path: &&Text| artifact.tidy(path).eq_ignore_ascii_case(name);
    if let Some(path) = artifact.binary_paths().find(is_download) {
        let message =
            format!("{} is the download itself, but that is unpacked as an installer", quote(path));
        let hint = "for a portable program, set `archive = \"bin\"`";
        let misfit = Misfit::new(&PORTABLE_EXE, path.location(), message, hint);
        misfits.push(misfit.against(artifact.kind_location(), "this makes the kind `exe`"));
    }
}

fn check_root(artifact: &Artifact, misfits: &mut Vec<Misfit>) {
    let Some(root) = &artifact.artifact_root else { return };
    if let Err(fault) = path::check_safe(root) {
        let message =
            format!("`artifact_root` is {}, which is not a safe path: {fault}", quote(root));
        let hint = "name the archive's top folder, and drop it with `strip_components`";
        misfits.push(Misfit::new(&MISUSED_ROOT, root.location(), message, hint));
        return;
    }
    let base = artifact.tidy(root);
    let paths =
        artifact.binary_paths().chain(artifact.completion_paths()).chain(artifact.exec_paths());
    let mut outside = paths.filter(|written| !path::is_within(&artifact.tidy(written), &base));
    if artifact.strip() == Some(0)
        && let Some(written) = outside.next()
    {
        let message = format!("`artifact_root` does not make paths start at {}", quote(root));
        let depth = base.split('/').count();
        let hint = format!("set `strip_components = {depth}`, or start each path with that folder");
        let misfit = Misfit::new(&MISUSED_ROOT, root.location(), message, hint);
        misfits.push(
            misfit.against(written.location(), "this is looked for at the top of the archive"),
        );
    }
}

fn check_bundles(artifact: &Artifact, misfits: &mut Vec<Misfit>) {
    if artifact.kind == Some(Kind::Dmg)
        && let Some(count) = &artifact.strip_components
        && count.value > 0
    {
        let message = "`strip_components` takes the bundle's own folder off a disk image";
        misfits.push(Misfit::new(
            &BROKEN_BUNDLE,
            count.location(),
            message,
            "remove `strip_components`",
        ));
    }
    if System::of(artifact.target_name()) != Some(System::MacOs) {
        return;
    }
    for exec in artifact.exec_paths() {
        if let Some((bundle, _)) = path::split_bundle(exec) {
            let message = format!("`exec` is {}, which is inside a bundle", quote(exec));
            let hint = format!("name the bundle: {}", quote(bundle));
            misfits.push(Misfit::new(&BROKEN_BUNDLE, exec.location(), message, hint));
        }
    }
}
