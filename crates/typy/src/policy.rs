//! The specification's policy on versions: which number must rise for which change.

use manifest_core::release::State;
use manifest_core::values::version::{self, Step};
use manifest_core::words::quote;
use manifest_core::{Report, Skipped, Source, declare_rules, rules};
use semver::Version;

use crate::contents::Contents;
use crate::file_names::{MANIFEST_FILE, PYTHON_FILE};
use crate::interface::{ChangeKind, FieldChange};
use crate::{folder, names, python};

declare_rules! {
    POLICY = Rule::warning("typy/version-policy", "A template has changed by more than its version says.")
        .why("typy renders with the highest installed version, so its users' data stops working \
              unannounced. A field that is removed, retyped or newly required needs a new MAJOR \
              version, a new optional one MINOR, and any other change PATCH. Below 1.0 each moves \
              one place to the right, as in Cargo. The rule needs `--since`.")
        .judges_change();
}

const UNREAD_MODEL: Skipped = Skipped::new(
    "typy model",
    "its changed fields cannot all be read, so choose its version yourself",
);
/// The most fields that one finding names.
const SHOWN: usize = 6;

pub(crate) fn check(before: &State<'_>, after: &State<'_>, report: &mut Report) {
    let versions = [before, after].map(|it| version::parse(&it.release.version));
    let [Ok(old), Ok(new)] = versions else { return };
    let place = after.release.place.clone();
    if new.cmp_precedence(&old).is_lt() {
        let message =
            format!("the version of {} is now {new}, and was {old}", quote(&after.release.name));
        let hint = format!(
            "write {} or higher; typy renders with the highest version installed",
            Step::Patch.after(&old)
        );
        report.add(&rules::LOWER_VERSION, place, message).hint(hint);
        return;
    }
    if suffices(&old, &new, Step::Major) {
        return;
    }
    let [Some(was), Some(now)] = [before, after]
        .map(|it| folder::open_either(it.files, &it.target.path, &mut Report::default()))
    else {
        return;
    };
    let mut fields = changed_fields(&was, &now, report);
    let step = fields.iter().map(|it| step_for(it.kind)).max().unwrap_or(Step::Patch);
    if suffices(&old, &new, step) {
        return;
    }
    fields.retain(|it| step_for(it.kind) == step);
    let cause = match (&fields[..], first_changed_file([&was, &now], [before, after])) {
        ([], None) => return,
        ([], Some(name)) => format!("{} has changed", quote(name)),
        _ => describe(&fields),
    };
    let least = least_version(&old, step);
    let message = format!("since {old}, {cause}, so the version must be {least}, not {new}");
    let found = report.add(&POLICY, place, message);
    found.hint(format!("write `{least}`, or run `manifest bump PATH {least}`"));
    for field in fields.iter().take(SHOWN) {
        if let Some(place) = &field.place {
            found.label(place.clone(), format!("this {}", happening(field.kind)));
        }
    }
}

fn changed_fields(was: &Contents<'_>, now: &Contents<'_>, report: &mut Report) -> Vec<FieldChange> {
    if is_same(was.peek(PYTHON_FILE), now.peek(PYTHON_FILE)) {
        return Vec::new();
    }
    let Some((old, new)) = python::interface(was).zip(python::interface(now)) else {
        report.skip(UNREAD_MODEL, 1);
        return Vec::new();
    };
    let changes = new.changes_since(&old);
    report.skip(UNREAD_MODEL, usize::from(changes.has_unclear));
    changes.fields
}

fn step_for(kind: ChangeKind) -> Step {
    match kind {
        ChangeKind::AddedAsOptional | ChangeKind::Widened => Step::Minor,
        _ => Step::Major,
    }
}

/// The lowest version after `old` that announces a change of this size.
fn least_version(old: &Version, step: Step) -> Version {
    let step = match (old.major, old.minor, step) {
        _ if !old.pre.is_empty() => Step::Patch,
        (0, 1.., Step::Major) => Step::Minor,
        (0, ..) => Step::Patch,
        _ => step,
    };
    step.after(old)
}

/// A pre-release promises nothing, and `2.0.0-rc.1` announces all that `2.0.0` does.
fn suffices(old: &Version, new: &Version, step: Step) -> bool {
    let numbers = Version::new(new.major, new.minor, new.patch);
    new.cmp_precedence(old).is_gt() && numbers >= least_version(old, step)
}

fn happening(kind: ChangeKind) -> &'static str {
    match kind {
        ChangeKind::Removed => "is gone",
        ChangeKind::Retyped => "has another type",
        ChangeKind::MadeRequired => "has become required",
        ChangeKind::AddedAsRequired => "is new and required",
        ChangeKind::AddedAsOptional => "is new",
        ChangeKind::Widened => "takes more values",
    }
}

fn describe(fields: &[FieldChange]) -> String {
    let each =
        fields.iter().take(SHOWN).map(|it| format!("{} {}", quote(&it.field), happening(it.kind)));
    let mut parts = Vec::from_iter(each);
    if let more @ 1.. = fields.len().saturating_sub(SHOWN) {
        parts.push(format!("{more} more have changed"));
    }
    match parts.split_last() {
        Some((last, others @ [_, ..])) => format!("the field {} and {last}", others.join(", ")),
        _ => format!("the field {}", parts.concat()),
    }
}

/// The first file that would be packed and differs, other than in the version itself.
fn first_changed_file<'c>(
    contents: [&'c Contents<'_>; 2],
    states: [&State<'_>; 2],
) -> Option<&'c str> {
    let [was, now] = contents;
    let mut all = now.names().chain(was.names()).filter(|name| names::is_packed(name));
    all.find(|name| match *name {
        MANIFEST_FILE => {
            let [old, new] = states.map(|it| without_version(it));
            !is_same(old, new)
        }
        _ => was.has_file(name) != now.has_file(name) || !is_same(was.peek(name), now.peek(name)),
    })
}

fn without_version(state: &State<'_>) -> Option<Vec<u8>> {
    let place = &state.release.place;
    let (text, span) = (place.source().map(Source::text)?, place.span()?);
    Some([&text[..span.start()], &text[span.end()..]].concat().into_bytes())
}

/// A checkout may have changed the line ends.
fn is_same(old: Option<Vec<u8>>, new: Option<Vec<u8>>) -> bool {
    let plain = |bytes: Option<Vec<u8>>| bytes.into_iter().flatten().filter(|byte| *byte != b'\r');
    old == new || plain(old).eq(plain(new))
}
