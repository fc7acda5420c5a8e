//! Whether an archive unpacks, and leaves something to install.

use std::io;

use manifest_core::words::{count, list, quote};
use manifest_core::{Location, Report, Severity, declare_rules, rules};
use manifest_download::archive::{Archive, Error, Family, Member};
use manifest_download::{Content, Download};

use super::exposed;
use super::outcome::{INFLATED_LIMIT, UNVERIFIED};
use super::tree::{Tree, Unpacked, spelling_among, top_names};
use crate::target::{self, System};
use crate::{Artifact, Kind, Located, path};

declare_rules! {
    UNREADABLE_ARCHIVE = Rule::error("crosspack/unreadable-archive", "A download is not an archive of its kind.")
        .why("The client cannot unpack it. Often the digest was taken from an error page.")
        .conditional();
    OTHER_COMPRESSION = Rule::warning("crosspack/other-compression", "A tar archive is not compressed as its kind says.")
        .why("It installs only because `tar` works the compression out by itself.")
        .conditional();
    UNSAFE_MEMBER = Rule::error("crosspack/unsafe-member", "A member's path has a `..` part.")
        .why("It could land outside the package, so unpacking fails.")
        .conditional();
    MISSING_ROOT = Rule::error("crosspack/missing-root", "`artifact_root` is not in the archive.")
        .why("The client stops there. The folder often has the version in its name. Where the \
              system ignores letter case, a match in another case is only a warning.")
        .conditional();
    NOTHING_LEFT = Rule::error("crosspack/nothing-left", "No file is left to install.")
        .why("A file with no more parts in its path than `strip_components` is dropped, and the \
              client fails if that drops them all.")
        .conditional();
    COLLIDING_MEMBERS = Rule::warning("crosspack/colliding-members", "Two members land on one path.")
        .why("Only one of them can be installed.")
        .conditional();
}

pub(super) fn check(artifact: &Artifact, kind: Kind, file: &Download, report: &mut Report) {
    let Some((family, url)) = kind.family().zip(artifact.url.as_ref()) else { return };
    let archive = Archive::new(file, family, INFLATED_LIMIT);
    // Listing a tar archive inflates all of it; a ZIP member's damage shows only when it is read.
    let drain =
        |_: &Member, content: &mut dyn io::Read| io::copy(content, &mut io::sink()).map(drop);
    let members = match archive.read(|_| family == Family::Zip, drain) {
        Ok(members) => members,
        Err(error) => return report_unreadable(url.location(), family, &error, report),
    };
    if family == Family::Tar && Kind::of_content(file.content()) != Some(kind) {
        let message = format!("the download is {}, not `{}`", file.content(), kind.name());
        (report.add(&OTHER_COMPRESSION, artifact.kind_location(), message))
            .hint("name the kind that it really is, or link a download of this kind");
    }
    if !check_members(&members, url.location(), report) {
        return;
    }
    let unpacked = unpack(artifact, family, &members);
    check_root(artifact, &unpacked, report);
    let Some(tree) = artifact.strip().map(|count| unpacked.strip(count)) else { return };
    let place = artifact.strip_components.as_ref().map_or(url.location(), Located::location);
    if tree.entries.is_empty() {
        return report_nothing_left(place, &unpacked, report);
    }
    check_collisions(&tree, place, report);
    exposed::check(artifact, &unpacked, &tree, report);
}

/// ZIP archives made on Windows may have backslashes, which unpackers everywhere follow.
pub(crate) fn unpack<'m>(
    artifact: &Artifact,
    family: Family,
    members: &'m [Member],
) -> Unpacked<'m> {
    let is_windows = System::of(artifact.target_name()) == Some(System::Windows);
    Unpacked::new(members, family == Family::Zip || is_windows)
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
fn check_members(members: &[Member], place: Location, report: &mut Report) -> bool {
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
    let Some(root) = artifact.artifact_root.as_ref().filter(|root| path::check_safe(root).is_ok())
    else {
        return;
    };
    let (wanted, paths) =
        (artifact.tidy(root), || unpacked.members.iter().map(|(path, _)| path.as_str()));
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

fn check_collisions(tree: &Tree<'_>, place: Location, report: &mut Report) {
    let Some([first, second]) = tree.collisions.first() else { return };
    let mut message =
        format!("the members {} and {} land on one path", quote(&first.name), quote(&second.name));
    if let more @ 1.. = tree.collisions.len() - 1 {
        message += &format!(", as do {}", count(more, "more pair"));
    }
    report
        .add(&COLLIDING_MEMBERS, place, message)
        .hint("strip fewer folders, or pack the archive without one of them");
}
