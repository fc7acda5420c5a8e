//! Whether a whole manifest could be installed, as far as can be told without its downloads.

mod kind;
mod misfit;
mod paths;

use manifest_core::words::{list, quote};
use manifest_core::{Report, Rule, declare_rules};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::misfit::{Misfit, report_once};
use crate::{Artifact, Located, Manifest, SourceBuild, consistency, read};

declare_rules! {
    UNKNOWN_BINARY = Rule::error("crosspack/unknown-binary", "`shell_init` runs a command that an artifact lacks.")
        .why("The client refuses the package unless every artifact has a binary of that name.")
        .example(
            "packages/demo.toml",
            "shell_init = [{ binary = \"dm\" }]\n[[artifacts]]\nbinaries = [{ name = \"demo\" }]",
            "shell_init = [{ binary = \"demo\" }]\n[[artifacts]]\nbinaries = [{ name = \"demo\" }]",
        );
}

pub(crate) fn rules() -> Vec<&'static Rule> {
    [RULES, kind::RULES, paths::RULES].concat()
}

/// Works out each artifact's kind, and applies the rules that relate one value to another. A
/// release must have been merged over its template.
pub(crate) fn check(manifest: &mut Manifest, report: &mut Report) {
    for misfit in misfits(manifest, report) {
        misfit.report(report);
    }
}

/// Like [`check`], but gives back the faults that may lie in a template's values.
pub(crate) fn misfits(manifest: &mut Manifest, report: &mut Report) -> Vec<Misfit> {
    let version = manifest.version.as_ref().map(|version| version.as_str());
    let mut misfits = Vec::new();
    for artifact in &mut manifest.artifacts {
        kind::settle(artifact, manifest.dialect, &mut misfits, report);
        paths::check(artifact, manifest.dialect, version, &mut misfits);
    }
    // Two artifacts for one target take the same value from the template, and may need different ones.
    let mut targets = FxHashSet::default();
    let mut written = manifest.artifacts.iter().filter_map(|artifact| artifact.target.as_ref());
    if !misfits.is_empty() && !written.all(|target| targets.insert(target.as_str())) {
        misfits.iter_mut().for_each(|misfit| misfit.fitting = None);
    }
    if !manifest.is_partial
        && let Some(build) = &manifest.source_build
    {
        check_source_build(build, report);
    }
    check_shell_init(manifest, &mut misfits);
    consistency::check(manifest, report);
    misfits
}

fn check_source_build(build: &Located<SourceBuild>, report: &mut Report) {
    let keys = ["url", "archive_sha256", "build_system", "build_commands", "install_commands"];
    for key in keys.into_iter().filter(|key| !build.written.has(key)) {
        (build.report(&read::MISSING_KEY, format!("`source_build` lacks the key `{key}`"), report))
            .hint(format!("add `{key}`, which is required"));
    }
}

fn check_shell_init(manifest: &Manifest, misfits: &mut Vec<Misfit>) {
    if manifest.shell_init.is_empty() {
        return;
    }
    let artifacts: Vec<_> = manifest.artifacts.iter().filter(|at| has_known_commands(at)).collect();
    let mut holders: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for (index, artifact) in artifacts.iter().enumerate() {
        commands(artifact).for_each(|name| holders.entry(name).or_default().push(index));
    }
    for binary in manifest.shell_init.iter().flat_map(|entry| &entry.binary) {
        let holders = holders.get(binary.as_str()).map_or(&[][..], Vec::as_slice);
        let lacks = |index: &usize| holders.binary_search(index).is_err();
        let Some(artifact) = (0..artifacts.len()).find(lacks).map(|index| artifacts[index]) else {
            continue;
        };
        let hint = match commands(artifact).next() {
            Some(_) => format!("add it to `binaries`, or run {}", list(commands(artifact), "or")),
            None => "add it to `binaries`".to_owned(),
        };
        let message = format!("`binary` is {}, which not every artifact has", quote(binary));
        let misfit = Misfit::new(&UNKNOWN_BINARY, binary.location(), message, hint);
        misfits
            .push(misfit.against(artifact.table.location(), "this artifact has no such command"));
    }
}

fn commands(artifact: &Artifact) -> impl Iterator<Item = &str> {
    artifact.binaries.iter().filter_map(|binary| Some(binary.name.as_ref()?.as_str()))
}

/// False if an error elsewhere may be hiding a command.
fn has_known_commands(artifact: &Artifact) -> bool {
    match artifact.binaries[..] {
        [] => {
            !artifact.is_partial
                && artifact.unmatched.is_none()
                && !artifact.written.has("binaries")
                && artifact.asset.is_none()
        }
        _ => artifact.binaries.iter().all(|binary| binary.name.is_some()),
    }
}
