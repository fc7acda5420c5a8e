//! Artifacts that are each valid, but that no client will get or that cannot all be right.

use manifest_core::values::link;
use manifest_core::words::{list, quote};
use manifest_core::{Report, declare_rules};
use rustc_hash::FxHashSet;

use crate::kind::without_query;
use crate::located::{Text, repeats, report_repeats};
use crate::model::Unmatched;
use crate::{Manifest, target};

declare_rules! {
    REPEATED_TARGET = Rule::warning("crosspack/repeated-target", "Two artifacts have one target.")
        .why("The client uses only the first.")
        .example(
            "demo.toml",
            r#"artifacts = [{ target = "x86_64-apple-darwin" }, { target = "x86_64-apple-darwin" }]"#,
            r#"artifacts = [{ target = "x86_64-apple-darwin" }, { target = "aarch64-apple-darwin" }]"#,
        );
    UNUSUAL_TARGET = Rule::warning("crosspack/unusual-target", "A target is not a Rust triple.")
        .why("Targets are compared as exact text, so no client asks for this one by itself.")
        .example(
            "demo.toml",
            "[[artifacts]]\ntarget = \"macos-arm64\"",
            "[[artifacts]]\ntarget = \"aarch64-apple-darwin\"",
        );
    MUSL_ONLY = Rule::warning("crosspack/musl-only", "A processor has a musl artifact but no gnu one.")
        .why("A client on Linux asks for the gnu target, and does not fall back to musl.")
        .example(
            "demo.toml",
            "[[artifacts]]\ntarget = \"x86_64-unknown-linux-musl\"",
            "[[artifacts]]\ntarget = \"x86_64-unknown-linux-gnu\"",
        );
    MOVING_URL = Rule::warning("crosspack/moving-url", "A URL names a branch, or the latest release.")
        .why("What it gives will change while the digest cannot, and then every install fails.")
        .example(
            "demo.toml",
            "[[artifacts]]\nurl = \"https://example.com/latest/demo.zip\"",
            "[[artifacts]]\nurl = \"https://example.com/1.2.0/demo.zip\"",
        );
    SHARED_DIGEST = Rule::warning("crosspack/shared-digest", "Two different downloads have one digest.")
        .why("It was probably copied from another artifact or an earlier version, and not updated.");
    SHARED_URL = Rule::warning("crosspack/shared-url", "One URL has two digests.")
        .why("It gives one file, so at most one of the two artifacts can be installed.");
    DROPPED_TARGET = Rule::warning("crosspack/dropped-target", "The newest version lacks a target that the one before it has.")
        .why("The client does not fall back to an older version. On that target the package can no \
              longer be installed by name, and `upgrade` then upgrades no package at all.");
}

pub(crate) fn check(manifest: &Manifest, report: &mut Report) {
    check_targets(manifest, report);
    for url in manifest.artifacts.iter().flat_map(|artifact| &artifact.url) {
        check_fixed(url, report);
    }
    let pinned = manifest.artifacts.iter().filter_map(|artifact| {
        let digest = artifact.sha256.as_ref()?;
        Some((digest.value, (digest, artifact.url.as_ref()?)))
    });
    for ((first, first_url), (again, url)) in repeats(pinned) {
        if first_url.value != url.value {
            (again.report(&SHARED_DIGEST, "this `sha256` is also that of another URL", report))
                .label(first.location(), format!("the digest of {}", quote(first_url)))
                .hint("take each digest from its own download");
        }
    }
}

/// Compares the URLs of `versions`, which may be just one, from the lowest up.
pub(crate) fn check_urls(versions: &[&Manifest], report: &mut Report) {
    let artifacts = versions.iter().flat_map(|manifest| &manifest.artifacts);
    let pinned = artifacts.filter_map(|it| it.url.as_ref().zip(it.sha256.as_ref()));
    for ((_, first), (url, again)) in repeats(pinned.map(|pin| (&pin.0.value, pin))) {
        if first.value != again.value {
            let message = format!("{} has two different digests", quote(url));
            (again.report(&SHARED_URL, message, report))
                .label(first.location(), "the other digest")
                .hint("only one can be right; each download needs an address of its own");
        }
    }
}

/// Applies to a template as well, whose second entry for a target is never merged.
pub(crate) fn check_repeated_targets(manifest: &Manifest, report: &mut Report) {
    let targets = manifest.artifacts.iter().flat_map(|artifact| &artifact.target);
    let hint = "only the first is used; remove this artifact, or correct its target";
    let targets = targets.map(|target| (&target.value, target));
    report_repeats(&REPEATED_TARGET, "the target", hint, targets, report);
}

fn check_targets(manifest: &Manifest, report: &mut Report) {
    let targets = || manifest.artifacts.iter().flat_map(|artifact| &artifact.target);
    let with_gnu = targets().filter_map(|target| Some(target.split_once("-unknown-linux-gnu")?.0));
    let with_gnu: FxHashSet<_> = with_gnu.collect();
    let unreported = manifest
        .artifacts
        .iter()
        .filter(|artifact| artifact.unmatched != Some(Unmatched::MisspeltTarget));
    for written in unreported.flat_map(|artifact| &artifact.target) {
        if !target::is_triple(written) {
            let message = format!(
                "the target {} is not a Rust triple, so no client asks for it",
                quote(written)
            );
            written.report(&UNUSUAL_TARGET, message, report).hint(target::advice(written));
        } else if let Some((processor, abi)) = written.split_once("-unknown-linux-musl")
            && !with_gnu.contains(processor)
        {
            let message = format!("clients ask for a gnu target, and never for {}", quote(written));
            let gnu = quote(format!("{processor}-unknown-linux-gnu{abi}"));
            (written.report(&MUSL_ONLY, message, report))
                .hint(format!("list the same download for {gnu} too"));
        }
    }
}

fn check_fixed(url: &Text, report: &mut Report) {
    // The first three parts are the scheme, nothing, and the host.
    if let Some(segment) = without_query(url).split('/').skip(3).find(|part| link::is_moving(part))
    {
        let message = format!("`url` has the segment `{segment}`, so its download will change");
        url.report(&MOVING_URL, message, report).hint("link the file of this very version");
    }
}

/// Compares the versions of one package.
pub(crate) fn check_versions(mut versions: Vec<&Manifest>, report: &mut Report) {
    versions.sort_by_key(|manifest| manifest.version.as_ref().map(|version| version.semver()));
    check_urls(&versions, report);
    check_newest(&versions, report);
    let digests = versions.iter().enumerate().flat_map(|(index, manifest)| {
        let digests = manifest.artifacts.iter().flat_map(|artifact| &artifact.sha256);
        digests.map(move |digest| (digest.value, (index, digest)))
    });
    for ((older, first), (newer, again)) in repeats(digests) {
        if older != newer {
            let message = format!("this `sha256` is also in {}", quote(first.file.name()));
            (again.report(&SHARED_DIGEST, message, report))
                .label(first.location(), "the same digest, for another version")
                .hint("take the digest from this version's download");
        }
    }
}

/// `versions` go from the lowest up.
fn check_newest(versions: &[&Manifest], report: &mut Report) {
    let mut stable = versions
        .iter()
        .rev()
        .filter(|manifest| manifest.version.as_ref().is_some_and(|version| version.is_stable()));
    let Some((newest, before)) = stable.next().zip(stable.next()) else { return };
    let (Some(version), Some(earlier)) = (&newest.version, &before.version) else { return };
    let dropped = before.targets_missing_in(newest);
    if !dropped.is_empty() {
        let message = format!(
            "the newest version has no artifact for {}, though `{}` has",
            list(dropped, "or"),
            earlier.value
        );
        (version.report(&DROPPED_TARGET, message, report))
            .hint("add the artifact; without it, users there can no longer upgrade any package");
    }
}
