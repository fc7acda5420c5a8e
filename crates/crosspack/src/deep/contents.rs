//! Whether an archive unpacks, and leaves something to install.

use manifest_core::words::{count, list, quote};
use manifest_core::{Location, Report, Severity, declare_rules, rules};
use manifest_download::archive::{Error, Family};
use manifest_download::{Content, Download, Failure};

use super::copying::{self, UNUSABLE_MEMBER};
use super::exposed;
use super::outcome::{DOWNLOAD_FAILED, UNVERIFIED};
use super::tree::{Unpacked, spelling_among, top_names};
use super::unpacker::Opened;
use crate::{Artifact, Kind, Located, path, target};

declare_rules! {
    UNREADABLE_ARCHIVE = Rule::error("crosspack/unreadable-archive", "A download is not an archive that its target can unpack.")
        .why("The install fails. Often the digest was taken from an error page. Linux also fails on \
              bytes before a ZIP archive or after gzip data, and on ZIP methods that `unzip` lacks.")
        .conditional();
    OTHER_COMPRESSION = Rule::warning("crosspack/other-compression", "An archive is not packed as its kind says.")
        .why("It installs only because the client falls back on `tar`, which works out what it is \
              given. For a ZIP archive under a tar kind, that holds on macOS and Windows alone.")
        .conditional();
    UNSAFE_MEMBER = Rule::error("crosspack/unsafe-member", "A member's path has a `..` part.")
        .why("It could land outside the package, so unpacking fails.")
        .conditional();
    MISSING_ROOT = Rule::error("crosspack/missing-root", "`artifact_root` is not in the archive.")
        .why("The client stops there. The folder often has the version in its name. A path that \
              is absolute or climbs out is looked for outside the archive. Where the system \
              ignores letter case, a match in another case is only a warning.")
        .conditional();
    NOTHING_LEFT = Rule::error("crosspack/nothing-left", "No file is left to install.")
        .why("A file with no more parts in its path than `strip_components` is dropped, and the \
              client fails if that drops them all.")
        .conditional();
}

pub(super) fn check(artifact: &Artifact, kind: Kind, file: &Download, report: &mut Report) {
    let Some((declared, url)) = kind.family().zip(artifact.url.as_ref()) else { return };
    let opened = match Opened::new(file, declared, artifact.target_name()) {
        Ok(opened) => opened,
        Err(Error::Io(why)) => {
            return Failure::unreadable(&why).report(&DOWNLOAD_FAILED, url, url.location(), report);
        }
        Err(error) => return report_unreadable(url.location(), declared, &error, report),
    };
    check_kind(artifact, kind, opened.family, file.content(), report);
    let unpacked = opened.unpacked();
    if !check_members(&opened, &unpacked, url.location(), report) {
        return;
    }
    check_root(artifact, &unpacked, report);
    let Some(tree) = artifact.strip().map(|count| unpacked.strip(count)) else { return };
    let place = artifact.strip_components.as_ref().map_or(url.location(), Located::location);
    if tree.entries.is_empty() {
        return report_nothing_left(place, &unpacked, report);
    }
    if target::is_unix(artifact.target_name()) {
        copying::check_access(&unpacked, &tree, opened.family, url.location(), report);
    }
    if copying::check_collisions(&tree, artifact.target_name(), &place, report) {
        exposed::check(artifact, &opened, &unpacked, &tree, report);
    }
}

fn check_kind(
    artifact: &Artifact,
    kind: Kind,
    family: Family,
    content: Content,
    report: &mut Report,
) {
    let real = if family == Family::Zip { Some(Kind::Zip) } else { Kind::of_content(content) };
    if real == Some(kind) {
        return;
    }
    let what = match (family, content) {
        (Family::Zip, _) => Content::Zip.to_string(),
        (Family::Tar, Content::Tar | Content::Other) => Content::Tar.to_string(),
        (Family::Tar, compressed) => format!("{compressed} with a tar archive inside"),
    };
    let hint = match real.filter(|real| *real != Kind::TarXz) {
        Some(real) => format!("set `archive = \"{}\"`", real.name()),
        None => "link a download of this kind".to_owned(),
    };
    let message = format!("the download is {what}, not `{}`", kind.name());
    report.add(&OTHER_COMPRESSION, artifact.kind_location(), message).hint(hint);
}

fn report_unreadable(place: Location, family: Family, error: &Error, report: &mut Report) {
    let rule = match error {
        Error::TooLarge(_) | Error::TooManyMembers | Error::DictionaryTooLarge(_) => &rules::LIMIT,
        _ => &UNREADABLE_ARCHIVE,
    };
    let hint = match error {
        Error::TooLarge(_) | Error::TooManyMembers => "publish a smaller archive",
        Error::DictionaryTooLarge(_) => "compress it with at most `xz -9` or `zstd -19`",
        Error::Mistaken(content) => &advice(*content),
        Error::NoTarInside(_) => {
            "the client cannot unpack a lone compressed file; link an archive, or the program itself"
        }
        _ => "make the archive again, and update `sha256`",
    };
    let family = if family == Family::Zip { "ZIP" } else { "tar" };
    report
        .add(rule, place, format!("the download cannot be unpacked as a {family} archive: {error}"))
        .hint(hint);
}

fn advice(content: Content) -> String {
    let real = Kind::of_content(content).or((content == Content::Program).then_some(Kind::Bin));
    match real {
        Some(kind) => format!("if that is the right file, set `archive = \"{}\"`", kind.name()),
        None => "use the address of the archive itself, and take `sha256` from that".to_owned(),
    }
}

/// Gives whether the archive can be unpacked at all.
fn check_members(
    opened: &Opened,
    unpacked: &Unpacked<'_>,
    place: Location,
    report: &mut Report,
) -> bool {
    let members = &opened.listing.members;
    let mut climbing =
        members.iter().map(|member| &member.name).filter(|name| path::climbs(name)).peekable();
    if climbing.peek().is_some() {
        let message = format!("the archive has a `..` part in {}", list(climbing, "and"));
        report
            .add(&UNSAFE_MEMBER, place.clone(), message)
            .hint("pack the archive from inside its own folder");
    }
    if let Some(member) = members.iter().find(|member| member.is_encrypted) {
        let message = format!("the archive needs a password for {}", quote(&member.name));
        report.add(&UNREADABLE_ARCHIVE, place, message).hint("make the archive without encryption");
        return false;
    }
    if let Some(obstacle) = opened.obstacle(unpacked) {
        let rule = if obstacle.is_general { &UNREADABLE_ARCHIVE } else { &UNUSABLE_MEMBER };
        report.add(rule, place, obstacle.message).hint(obstacle.hint);
        return false;
    }
    let foreign =
        members.iter().find_map(|member| Some((member, member.unsupported_method.as_ref()?)));
    if let Some((member, method)) = foreign {
        let message = format!(
            "the content of {} was not verified, as it is compressed by {method}",
            quote(&member.name)
        );
        report.add(&UNVERIFIED, place, message).hint("use deflate, which every unpacker reads");
    }
    true
}

fn check_root(artifact: &Artifact, unpacked: &Unpacked<'_>, report: &mut Report) {
    let Some(root) = &artifact.artifact_root else { return };
    let paths = || unpacked.members.iter().map(|(path, _)| path.as_str());
    let tidy = artifact.tidy(root);
    // These name a folder that every machine has.
    if tidy.is_empty() || tidy.split('/').all(|part| part == "..") {
        return;
    }
    let wanted = if path::is_absolute(root) { None } else { path::resolve(&tidy) };
    let Some(wanted) = wanted else {
        let message =
            format!("`artifact_root` is {}, which is looked for outside the archive", quote(root));
        let hint = format!("write a path inside it; at its top it has {}", top_names(paths()));
        root.report(&MISSING_ROOT, message, report).hint(hint);
        return;
    };
    if paths().any(|path| path::is_within(path, &wanted))
        || unpacked.strip(0).find(&wanted).is_some()
    {
        return;
    }
    let message = format!("`artifact_root` is {}, which is not in the archive", quote(root));
    let found = root.report(&MISSING_ROOT, message, report);
    match spelling_among(paths(), &wanted) {
        Some(real) => {
            found.hint(format!("the letter case differs: write {}", quote(real)));
            if target::ignores_case(artifact.target_name()) {
                found.severity(Severity::Warning);
            }
        }
        None => drop(found.hint(format!("at its top the archive has {}", top_names(paths())))),
    }
}

fn report_nothing_left(place: Location, unpacked: &Unpacked<'_>, report: &mut Report) {
    let (message, hint) = match unpacked.files().map(|path| path.matches('/').count()).max() {
        None => ("the archive has no file", "link the right download".to_owned()),
        _ if unpacked.files().any(|path| path.contains('\\')) => {
            ("`strip_components` leaves no file", exposed::NO_SEPARATOR.to_owned())
        }
        Some(0) => (
            "`strip_components` leaves no file",
            "remove `strip_components`: the archive has no folder".to_owned(),
        ),
        Some(depth) => (
            "`strip_components` leaves no file",
            format!(
                "lower `strip_components`: no file is more than {} deep",
                count(depth, "folder")
            ),
        ),
    };
    report.add(&NOTHING_LEFT, place, message).hint(hint);
}
