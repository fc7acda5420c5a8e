//! Laying a release over its template.

use std::cell::LazyCell;

use manifest_core::tree::{Entry, Node, Value, peek_toml};
use manifest_core::words::{nearest, quote};
use manifest_core::{Report, Severity, Span, declare_rules};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{Unmatched, Written};
use crate::{Artifact, Dependency, Dialect, Kind, Manifest, SourceBuild, read, target};

declare_rules! {
    TARGET_NOT_IN_TEMPLATE = Rule::warning("crosspack/target-not-in-template", "A release has a target that its template lacks.")
        .why("The artifact gets no `binaries` from the template, so it installs no command. It is an \
              error if the client then fails: `shell_init` needs a command, or only the template \
              names the kind.");
}

/// Gives `$own` the value of `$base` for each named key that it does not write itself.
macro_rules! inherit {
    ($own:expr, $base:expr, $($key:ident),+) => {{
        let written: Written = $own.written;
        $(if !written.has(stringify!($key)) {
            $own.$key.clone_from(&$base.$key);
        })+
        $own.written = written.union($base.written);
    }};
}

/// Completes `release` from its template, or marks it as partial if there is none to read.
pub(crate) fn merge(release: &mut Manifest, template: Option<&Manifest>, report: &mut Report) {
    let Some(template) = template else {
        release.is_partial = true;
        release.artifacts.iter_mut().for_each(|artifact| artifact.is_partial = true);
        return;
    };
    if let Some((own, base)) = release.source_build.as_mut().zip(template.source_build.as_ref()) {
        merge_source_build(&mut own.value, base);
    }
    inherit!(
        release,
        template,
        description,
        license,
        homepage,
        provides,
        source_build,
        services,
        integrations,
        shell_init
    );
    release.source.clone_from(&template.source);
    add_entries(&mut release.dependencies, &template.dependencies);
    add_entries(&mut release.conflicts, &template.conflicts);
    add_entries(&mut release.replaces, &template.replaces);
    merge_artifacts(release, template, report);
}

fn merge_source_build(own: &mut SourceBuild, base: &SourceBuild) {
    inherit!(own, base, url, archive_sha256, build_system, build_commands, install_commands);
}

fn add_entries(own: &mut Vec<Dependency>, base: &[Dependency]) {
    let taken: FxHashSet<_> = own.iter().map(|entry| entry.name.as_str()).collect();
    let inherited = base.iter().filter(|entry| !taken.contains(entry.name.as_str()));
    let inherited: Vec<_> = inherited.cloned().collect();
    own.splice(..0, inherited);
}

fn merge_artifacts(release: &mut Manifest, template: &Manifest, report: &mut Report) {
    // In reverse, so that the first entry for a target is the one that stays.
    let entries = template.artifacts.iter().rev();
    let entries: FxHashMap<_, _> = entries.map(|entry| (entry.target_name(), entry)).collect();
    let is_template_broken = entries.is_empty() || entries.contains_key("");
    let mut unmatched = Vec::new();
    for (index, own) in release.artifacts.iter_mut().enumerate() {
        match (&own.target, entries.get(own.target_name())) {
            (Some(_), Some(base)) => {
                own.is_refused |= base.is_refused && !own.written.has("archive");
                inherit!(
                    own,
                    base,
                    asset,
                    size,
                    signature,
                    archive,
                    strip_components,
                    artifact_root,
                    binaries,
                    completions,
                    gui_apps
                );
            }
            (Some(_), None) if !is_template_broken => {
                unmatched.extend((!own.written.has("binaries")).then_some(index));
            }
            _ => own.is_partial = true,
        }
    }
    if !unmatched.is_empty() {
        let untaken = untaken_entries(&release.artifacts, template);
        let needs_command = release.shell_init.iter().any(|entry| entry.binary.is_some());
        for index in unmatched {
            report_unmatched(&mut release.artifacts[index], &untaken, needs_command, report);
        }
    }
}

/// The template's entries that no artifact is merged over, which a misspelt target may mean.
fn untaken_entries<'t>(artifacts: &[Artifact], template: &'t Manifest) -> Vec<&'t Artifact> {
    /// Each unmatched target is compared with them all.
    const MOST: usize = 64;
    let taken: FxHashSet<_> = artifacts.iter().map(Artifact::target_name).collect();
    let entries = template.artifacts.iter();
    entries.filter(|entry| !taken.contains(entry.target_name())).take(MOST).collect()
}

/// Reports the target, in place of all that the artifact lacks without its entry.
fn report_unmatched(
    own: &mut Artifact,
    untaken: &[&Artifact],
    needs_command: bool,
    report: &mut Report,
) {
    let Some(written) = &own.target else { return };
    let near = nearest(written, untaken.iter().map(|entry| entry.target_name())).map(str::to_owned);
    let meant =
        if near.is_some() || target::is_triple(written) { near } else { target::guess(written) };
    let meant = untaken.iter().find(|entry| Some(entry.target_name()) == meant.as_deref());
    let lacks_kind = meant.is_some_and(|entry| entry.written.has("archive"))
        && !own.written.has("archive")
        && own.url.as_ref().is_some_and(|url| Kind::infer(url, Dialect::Split).is_none());

    let (severity, effect) = match (lacks_kind, needs_command) {
        (true, _) => (Severity::Error, "has no kind"),
        (_, true) => (Severity::Error, "lacks the command that `shell_init` runs"),
        _ => (Severity::Warning, "installs no command"),
    };
    let hint = match meant {
        Some(entry) => format!("did you mean {}?", quote(entry.target_name())),
        None => "add the target to the template, or `binaries` here".to_owned(),
    };
    let message =
        format!("the template has no artifact for {}, so this one {effect}", quote(written));
    written.report(&TARGET_NOT_IN_TEMPLATE, message, report).severity(severity).hint(hint);
    own.unmatched = Some(meant.map_or(Unmatched::NewTarget, |_| Unmatched::MisspeltTarget));
    (own.is_partial, own.is_refused) = (lacks_kind, own.is_refused || lacks_kind);
}

/// Takes over what was `found` in the template. An error becomes a warning where no release takes
/// the value: the client reads only what is merged, so those releases install.
pub(crate) fn excuse_unused(
    template: &Manifest,
    releases: &[&Manifest],
    found: Report,
    report: &mut Report,
) {
    let unused = LazyCell::new(|| {
        // Parsing again is simpler than tracking every value, and only a faulty template needs it.
        let releases: Vec<_> =
            releases.iter().filter_map(|own| peek_toml(own.file.text())).collect();
        let mut unused = FxHashSet::default();
        if let Some(base) = peek_toml(template.file.text()) {
            find_unused(&base, &Vec::from_iter(&releases), &mut unused);
        }
        unused
    });
    report.adopt(found, |found| {
        let is_required = [&read::MISSING_KEY, &read::EMPTY_VALUE].contains(&found.rule);
        if found.is_error()
            && !is_required
            && found.location.path() == template.file.path()
            && found.location.span().is_some_and(|span| unused.contains(&span))
        {
            found.severity(Severity::Warning).message += " (no release uses it)";
        }
        true
    });
}

/// Adds the spans of the table `base` that each of `overlays` hides.
fn find_unused(base: &Node<'_>, overlays: &[&Node<'_>], unused: &mut FxHashSet<Span>) {
    /// The official registry judges these in the template itself.
    const OWN: [&str; 6] = ["name", "license", "homepage", "source", "target", "asset"];
    for entry in base.as_table().unwrap_or_default() {
        let above: Vec<_> = overlays.iter().filter_map(|node| node.get(entry.name())).collect();
        match (entry.name(), &entry.value.value) {
            ("artifacts", _) => find_unused_artifacts(&entry.value, &above, unused),
            (key, _) if OWN.contains(&key) || above.len() < overlays.len() => {}
            (_, Value::Table(_)) if !above.is_empty() => find_unused(&entry.value, &above, unused),
            _ => add_spans(entry, unused),
        }
    }
}

fn find_unused_artifacts(base: &Node<'_>, lists: &[&Node<'_>], unused: &mut FxHashSet<Span>) {
    let mut by_target: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for artifact in lists.iter().flat_map(|list| list.tables()) {
        by_target.entry(artifact.get("target").and_then(Node::as_str)).or_default().push(artifact);
    }
    for artifact in base.tables() {
        let overlays = by_target.remove(&artifact.get("target").and_then(Node::as_str));
        find_unused(artifact, &overlays.unwrap_or_default(), unused);
    }
}

fn add_spans(entry: &Entry<'_>, spans: &mut FxHashSet<Span>) {
    let mut open = vec![&entry.key, &entry.value];
    while let Some(node) = open.pop() {
        spans.insert(node.span);
        open.extend(node.as_list().unwrap_or_default());
        open.extend(node.as_table().unwrap_or_default().iter().flat_map(|e| [&e.key, &e.value]));
    }
}
