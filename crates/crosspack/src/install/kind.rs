//! An artifact's kind, and whether it fits the URL and the target.

use manifest_core::words::quote;
use manifest_core::{Fix, Report, declare_rules};

use super::misfit::Misfit;
use crate::kind::{file_name, has_suffix, without_query};
use crate::located::Text;
use crate::target::{self, System};
use crate::{Artifact, Dialect, Kind};

declare_rules! {
    UNKNOWN_KIND = Rule::error("crosspack/unknown-kind", "The kind of artifact cannot be told from its URL.")
        .why("Without `archive`, the client goes by how the whole URL ends, query included, and \
              takes a last segment without a dot for a program. Anything else it refuses.")
        .example(
            "demo.toml",
            "[[artifacts]]\nurl = \"https://example.com/demo.zip?raw=1\"",
            "[[artifacts]]\nurl = \"https://example.com/demo.zip?raw=1\"\narchive = \"zip\"",
        );
    WRONG_HOST = Rule::error("crosspack/wrong-host", "The kind of artifact is for another system.")
        .why("Only Linux installs `appimage`, only macOS `dmg` and `pkg`, and only Windows `exe`, \
              `msi`, `msix` and `appx`.")
        .example(
            "demo.toml",
            "[[artifacts]]\ntarget = \"aarch64-apple-darwin\"\nurl = \"https://example.com/demo.msi\"",
            "[[artifacts]]\ntarget = \"aarch64-apple-darwin\"\nurl = \"https://example.com/demo.dmg\"",
        );
    KIND_CONTRADICTS_URL = Rule::warning("crosspack/kind-contradicts-url", "`archive` and the URL's suffix disagree.")
        .why("`archive` wins, so the client will try to unpack the download as something it is not.")
        .example(
            "demo.toml",
            "[[artifacts]]\nurl = \"https://example.com/demo.tgz\"\narchive = \"zip\"",
            "[[artifacts]]\nurl = \"https://example.com/demo.tgz\"\narchive = \"tar.gz\"",
        );
}

pub(super) fn settle(
    artifact: &mut Artifact,
    dialect: Dialect,
    misfits: &mut Vec<Misfit>,
    report: &mut Report,
) {
    if artifact.written.has("archive") {
        artifact.kind = artifact.archive.as_deref().copied();
        misfits.extend(contradicted_suffix(artifact));
    } else if !artifact.is_partial
        && let Some(url) = &artifact.url
    {
        artifact.kind = Kind::infer(url, dialect);
        if artifact.kind.is_none() {
            report_unknown(artifact, url, dialect, report);
            artifact.is_refused = true;
        }
    }
    artifact.install_mode = artifact.kind.map(Kind::install_mode);
    if let Some(host) = foreign_host(artifact) {
        misfits.extend(wrong_host(artifact, host));
        artifact.is_refused = true;
    }
}

fn contradicted_suffix(artifact: &Artifact) -> Option<Misfit> {
    let (archive, url) = artifact.archive.as_ref().zip(artifact.url.as_ref())?;
    let implied = Kind::of_suffix(url).or_else(|| Kind::of_suffix(without_query(url)));
    let implied = implied.unwrap_or(archive.value);
    let is_portable = archive.value == Kind::Bin && matches!(implied, Kind::Exe | Kind::AppImage);
    if implied == archive.value || is_portable {
        return None;
    }
    let (written, implied) = (archive.name(), implied.name());
    let message = format!("`archive` is `{written}`, but the URL ends like `{implied}`");
    let hint = "correct whichever of the two is wrong";
    let misfit = Misfit::new(&KIND_CONTRADICTS_URL, archive.location(), message, hint);
    Some(misfit.against(url.location(), format!("this looks like `{implied}`")))
}

fn report_unknown(artifact: &Artifact, url: &Text, dialect: Dialect, report: &mut Report) {
    let name = file_name(url);
    let hidden = Kind::of_suffix(name);
    let (reason, hint) = match hidden {
        Some(kind) if kind.exists_in(dialect) => {
            ("its suffix is not at the very end", format!("add `archive = \"{}\"`", kind.name()))
        }
        Some(_) => (
            "only the split layout has `tar.xz`",
            "link a `zip` or `tar.gz` archive instead".to_owned(),
        ),
        None if has_suffix(name, "deb") || has_suffix(name, "rpm") => (
            "`deb` and `rpm` were removed",
            "link a `zip` or `tar.gz` archive, or the program itself".to_owned(),
        ),
        None => (
            if name.is_empty() { "it ends in `/`" } else { "it has a dot but no known suffix" },
            "set `archive`; for the program itself, that is `archive = \"bin\"`".to_owned(),
        ),
    };
    let fix = hidden.filter(|kind| kind.exists_in(dialect));
    let message = format!("the kind of {} cannot be told: {reason}", quote(url));
    (url.report(&UNKNOWN_KIND, message, report)).hint(hint).safe_fix(
        "Add `archive` with the kind that the file's name gives",
        fix.map(|kind| add_archive(artifact, url, kind)),
    );
}

/// The fix that writes `archive` after `url`.
fn add_archive(artifact: &Artifact, url: &Text, kind: Kind) -> Fix {
    let entry = format!("archive = \"{}\"", kind.name());
    let (place, text) = artifact.table.new_entries(url.span, &[entry]);
    Fix::replace(place, text)
}

/// The system that the artifact's kind needs, if its target is surely another.
fn foreign_host(artifact: &Artifact) -> Option<System> {
    let (host, target) = (artifact.kind?.host()?, artifact.target.as_ref()?);
    (System::of(target) != Some(host) && target::is_triple(target)).then_some(host)
}

fn wrong_host(artifact: &Artifact, host: System) -> Option<Misfit> {
    let (kind, target) = artifact.kind.zip(artifact.target.as_ref())?;
    let (kind, host) = (kind.name(), host.name());
    let message = format!("only {host} installs `{kind}`, but the target is {}", quote(target));
    let hint = "link the download for this target, or correct the target";
    let misfit = Misfit::new(&WRONG_HOST, artifact.kind_location(), message, hint);
    Some(misfit.against(target.location(), format!("this is not {host}")))
}
