//! Whether a command's file can start on its target.

use manifest_core::words::quote;
use manifest_core::{Location, Report, declare_rules};
use manifest_download::Content;
use manifest_download::archive::{Family, Member};

use super::unpacker::Opened;
use crate::located::Text;
use crate::program::Nature;
use crate::{Artifact, Kind, target};

declare_rules! {
    NOT_A_PROGRAM = Rule::warning("crosspack/not-a-program", "A command's file is no program.")
        .why("It is empty, an archive, a web page or a Git LFS pointer. \
              The client installs it as it is, and the command does not run.")
        .conditional();
    FOREIGN_PROGRAM = Rule::warning("crosspack/foreign-program", "A program is built for another system or processor than its target.")
        .why("It installs, and cannot start. Usually the addresses of two artifacts were swapped. \
              A program that needs musl's loader cannot start on a gnu target either. What macOS and \
              Windows run by emulation is not reported.")
        .conditional();
    CRLF_SCRIPT = Rule::warning("crosspack/crlf-script", "A script's `#!` line ends in CRLF.")
        .why("Linux and macOS take the CR for part of the interpreter's name, so the command cannot start.")
        .conditional();
    NOT_EXECUTABLE = Rule::warning("crosspack/not-executable", "A binary has no execute bit for its owner in its archive.")
        .why("The client changes no mode, so the command does not run. A ZIP archive that was made \
              on Windows has no modes at all.")
        .conditional();
}

/// Checks the download of a kind that is installed as it is.
pub(super) fn check_single(artifact: &Artifact, kind: Kind, nature: &Nature, report: &mut Report) {
    let hint = match (nature.content, Kind::of_content(nature.content)) {
        (Content::Program | Content::Other, _) => {
            let place =
                artifact.url.as_ref().map_or_else(|| artifact.kind_location(), Text::location);
            return check_build(artifact, "the download", nature, place, report);
        }
        (_, Some(real)) => format!("if it is an archive, set `archive = \"{}\"`", real.name()),
        _ => "use the address of the program itself".to_owned(),
    };
    let message = format!(
        "the download is {}, but the kind `{}` is installed as a program",
        nature.content,
        kind.name()
    );
    report.add(&NOT_A_PROGRAM, artifact.kind_location(), message).hint(hint);
}

/// Checks the member that the binary path `written` leads to.
pub(super) fn check_member(
    artifact: &Artifact,
    written: &Text,
    opened: &Opened,
    member: &Member,
    report: &mut Report,
) {
    let subject = format!("the binary {}", quote(written));
    if let Some(nature) = opened.natures.get(&member.index) {
        if !matches!(nature.content, Content::Program | Content::Other) {
            (written.report(&NOT_A_PROGRAM, format!("{subject} is {}", nature.content), report))
                .hint("pack the archive again with the built program, or name another file");
            return;
        }
        check_build(artifact, &subject, nature, written.location(), report);
    }
    let (fault, hint) = match member.mode {
        _ if !target::is_unix(artifact.target_name()) => return,
        Some(mode) if mode & 0o100 == 0 && mode & 0o400 != 0 => (
            format!("has the mode {mode:o}, with no execute bit for its owner"),
            "run `chmod +x` on it, and pack the archive again",
        ),
        None if opened.family == Family::Zip => (
            "gets no execute bit, as its ZIP archive records no modes".to_owned(),
            "pack the archive on Linux or macOS, after `chmod +x`",
        ),
        _ => return,
    };
    written.report(&NOT_EXECUTABLE, format!("{subject} {fault}"), report).hint(hint);
}

fn check_build(
    artifact: &Artifact,
    subject: &str,
    nature: &Nature,
    place: Location,
    report: &mut Report,
) {
    let target = artifact.target_name();
    let (rule, fault, hint) = match &nature.build {
        Some(build) if build.is_foreign_to(target) => (
            &FOREIGN_PROGRAM,
            format!("is {build}"),
            "link the download that is built for this target, or correct `target`",
        ),
        Some(build) if build.needs_musl && target.contains("-linux-gnu") => (
            &FOREIGN_PROGRAM,
            "is a program that needs musl's loader".to_owned(),
            "link a download that is built for glibc, or a static one",
        ),
        None if nature.is_crlf_script && target::is_unix(target) => (
            &CRLF_SCRIPT,
            "is a script with CRLF line ends".to_owned(),
            "save it with LF line ends, and publish the download again",
        ),
        _ => return,
    };
    let message = format!("{subject} {fault}, which cannot start on {}", quote(target));
    let url = artifact.url.as_ref().filter(|url| url.file.path() != place.path());
    let found = report.add(rule, place, message).hint(hint);
    if let Some(url) = url {
        found.label(url.location(), "in this download");
    }
}
