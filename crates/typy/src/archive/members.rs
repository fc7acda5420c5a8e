//! The names and kinds of an archive's members.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::Path;

use manifest_core::words::{list, quote};
use manifest_core::{Diagnostic, Location, Report, Rule, Severity, declare_rules};
use zip::read::OwnedZipFileEntry;

use super::input::UTF8_FLAG;
use crate::file_names::{MANIFEST_FILE, PYTHON_FILE};
use crate::names;

declare_rules! {
    UNSAFE_PATH = Rule::error("PKG_E011", "A member's name is absolute, or has a `..` part.")
        .why("Unpacking it could write outside the package's folder. A folder entry named `/` \
              unpacks to nothing, and is only a warning.");
    BACKSLASH = Rule::warning("typy/backslash-in-name", "A member's name has a backslash.")
        .why("On Linux and macOS it installs as one oddly named file, not in a folder. For a \
              file that every render needs, this is an error.")
        .yields_to_errors();
    LINK = Rule::warning("typy/link-member", "A member is a symbolic link.")
        .why("It installs as a file that holds the name of its target. For the two root files, and \
              a file that every render needs, this is an error.")
        .yields_to_errors();
    FILE_AND_FOLDER = Rule::error("typy/file-and-folder", "One name is both a file and a folder.")
        .why("Installing fails at whichever comes second.");
    NAME_CLASH = Rule::warning("typy/name-clash", "Two members have one name, or differ only in letter case.")
        .why("The later one overwrites the earlier: always for one name, and on Windows and macOS \
              for two cases.");
    NAME_ENCODING = Rule::warning("typy/name-encoding", "A member's name is not marked, or not valid, as UTF-8.")
        .why("An unmarked name is read as code page 437, which garbles it. A marked one that is \
              not valid crashes typy, and is an error.");
    LITTER = Rule::warning("typy/litter", "The archive holds files that a file manager, Python or git left behind.")
        .why("Every user downloads and installs them.");
}

const ROOT_FILES: [&str; 2] = [MANIFEST_FILE, PYTHON_FILE];
const REPACK: &str = "pack the folder with `manifest typy pack`";

pub(crate) struct ZipMember {
    pub(super) entry: OwnedZipFileEntry,
    pub(super) stored_name: String,
    /// Where it lies in the package; a folder's ends in `/`. Empty if that is outside a wrapper.
    name: String,
    /// Whether its data is the file's content.
    pub(super) is_usable: bool,
}

impl ZipMember {
    fn new(entry: OwnedZipFileEntry) -> Self {
        let stored_name = match (str::from_utf8(entry.name_raw()), entry.name()) {
            (Err(_), Ok(legacy)) => legacy.into_owned(),
            _ => String::from_utf8_lossy(entry.name_raw()).into_owned(),
        };
        let name = stored_name.replace('\\', "/");
        Self { is_usable: !entry.is_symlink(), entry, stored_name, name }
    }

    pub(super) fn is_folder(&self) -> bool {
        self.stored_name.ends_with(['/', '\\'])
    }

    /// Reports what keeps the member from installing as the file that it stands for.
    pub(super) fn check_form(&self, severity: Severity, path: &Path, report: &mut Report) {
        if self.stored_name.contains('\\') {
            let fault = "has a backslash, which separates folders only on Windows";
            self.report(&BACKSLASH, fault, path, report)
                .severity(severity)
                .hint(format!("{REPACK}, which writes `/`"));
        }
        if self.entry.is_symlink() {
            self.report(&LINK, "is a symbolic link", path, report)
                .severity(severity)
                .hint(format!("{REPACK}, which stores the target's content"));
        }
    }

    fn report<'r>(
        &self,
        rule: &'static Rule,
        fault: &str,
        path: &Path,
        report: &'r mut Report,
    ) -> &'r mut Diagnostic {
        let message = format!("the member {} {fault}", quote(&self.stored_name));
        report.add(rule, Location::in_archive(path, &self.stored_name), message)
    }
}

/// The members, once each has been judged alone.
pub(super) struct Judged {
    /// Those that belong to the package.
    pub(super) members: Vec<ZipMember>,
    /// Those that are no part of it, but that installing reads all the same.
    pub(super) litter: Vec<ZipMember>,
    /// Those under `/templates/`, by name. They are never read, but are not missing either.
    pub(super) rooted: BTreeMap<String, ZipMember>,
    /// A folder around the whole package, with its `/`.
    pub(super) wrapper: Option<String>,
}

pub(super) fn judge(entries: Vec<OwnedZipFileEntry>, path: &Path, report: &mut Report) -> Judged {
    let (safe, refused): (Vec<_>, Vec<_>) =
        entries.into_iter().map(ZipMember::new).partition(|it| is_safe(it, path, report));
    let rooted = refused.into_iter().filter(|it| !it.is_folder()).filter_map(|member| {
        let name = member.name.strip_prefix('/').filter(|it| names::is_in_templates(it))?;
        Some((name.to_owned(), ZipMember { is_usable: false, ..member }))
    });
    let (litter, mut members): (Vec<_>, Vec<_>) =
        safe.into_iter().partition(|it| names::is_litter(&it.name));
    report_litter(&litter, path, report);
    members.iter_mut().for_each(normalize);
    let wrapper = wrapper(&members);
    for member in &mut members {
        if let Some(wrapper) = &wrapper {
            member.name = member.name.strip_prefix(wrapper).unwrap_or_default().to_owned();
        }
        check_portability(member, path, report);
    }
    Judged { members, litter, rooted: rooted.collect(), wrapper }
}

fn is_safe(member: &ZipMember, path: &Path, report: &mut Report) -> bool {
    if member.stored_name == "/" {
        member
            .report(&UNSAFE_PATH, "has an absolute path, but unpacks to nothing", path, report)
            .severity(Severity::Warning)
            .hint(REPACK);
        return false;
    }
    let fault = if names::is_absolute(&member.name) {
        "has an absolute path"
    } else if member.name.split('/').any(|part| part == "..") {
        "has `..` in its path"
    } else {
        return true;
    };
    member
        .report(&UNSAFE_PATH, fault, path, report)
        .hint("store it under its path from the package's root");
    false
}

fn report_litter(litter: &[ZipMember], path: &Path, report: &mut Report) {
    let topmost = litter.iter().filter_map(|member| {
        let name = &member.name;
        let mut ends = name.match_indices('/').map(|(end, _)| end + 1).chain([name.len()]);
        let start_of =
            |end: usize| name[..end].trim_end_matches('/').rfind('/').map_or(0, |at| at + 1);
        ends.find(|end| names::is_litter(&name[start_of(*end)..*end])).map(|end| &name[..end])
    });
    let topmost: BTreeSet<_> = topmost.collect();
    if !topmost.is_empty() {
        let message = format!("the archive holds litter: {}", list(topmost, "and"));
        report
            .add(&LITTER, Location::file(path), message)
            .hint(format!("{REPACK}, which leaves it out"));
    }
}

/// Drops `./` and `//`, but not from a root file: typy looks those up by their exact name.
fn normalize(member: &mut ZipMember) {
    let plain = names::resolve("", &member.name).unwrap_or_default();
    if member.is_folder() {
        member.name = names::join(&plain, "");
    } else if !ROOT_FILES.contains(&plain.as_str()) {
        member.name = plain;
    }
}

/// The folder that holds the root files in place of the root.
fn wrapper(members: &[ZipMember]) -> Option<String> {
    let names: BTreeSet<_> =
        members.iter().filter(|it| !it.is_folder()).map(|it| it.name.as_str()).collect();
    let root_files = names.iter().filter(|name| ROOT_FILES.contains(&names::last_part(name)));
    let folder = root_files.map(|name| names::folder_of(name)).min_by_key(|folder| folder.len())?;
    let has_both = ROOT_FILES.iter().all(|file| names.contains(names::join(folder, file).as_str()));
    let has_all = names.iter().all(|name| names::below(folder, name).is_some());
    let is_root = folder.split('/').all(|part| matches!(part, "" | "."));
    (!is_root && (has_both || has_all)).then(|| format!("{folder}/"))
}

fn check_portability(member: &ZipMember, path: &Path, report: &mut Report) {
    let severity = |is_needed| if is_needed { Severity::Error } else { Severity::Warning };
    let is_root_link = member.entry.is_symlink() && ROOT_FILES.contains(&member.name.as_str());
    member.check_form(severity(is_root_link), path, report);
    let (raw, is_marked) =
        (member.entry.name_raw(), member.entry.flags().as_u16() & UTF8_FLAG != 0);
    let fault = match is_marked {
        true if str::from_utf8(raw).is_err() => "has a name that is marked as UTF-8, but is not",
        false if !raw.is_ascii() => "is not marked as UTF-8, so its name is read as code page 437",
        _ => return,
    };
    member
        .report(&NAME_ENCODING, fault, path, report)
        .severity(severity(is_marked))
        .hint(format!("{REPACK}, or keep names to ASCII"));
}

/// Judges the members against each other, and gives the files as installing would leave them.
pub(super) fn by_name(
    members: Vec<ZipMember>,
    path: &Path,
    report: &mut Report,
) -> BTreeMap<String, ZipMember> {
    let has_python = members.iter().any(|member| member.name == PYTHON_FILE);
    let (mut all, mut installed, mut folded) = (BTreeMap::new(), HashMap::new(), HashMap::new());
    for member in members.into_iter().filter(|member| !member.name.is_empty()) {
        let place = names::resolve("", &member.name).unwrap_or_default();
        if !member.is_folder() {
            let same = installed.insert(place.clone(), member.stored_name.clone());
            let alike = folded.insert(place.to_lowercase(), member.name.clone());
            report_clash(&member, same, alike, path, report);
        }
        // typy validates the manifest of exactly that name, but loads the Python that is unpacked.
        let is_python = has_python && place == PYTHON_FILE && !member.is_folder();
        all.insert(if is_python { place } else { member.name.clone() }, member);
    }
    for (name, member) in all.iter().filter(|(_, member)| !member.is_folder()) {
        let folder = format!("{name}/");
        if let Some((inner, _)) = all.range(folder.clone()..).next()
            && inner.starts_with(&folder)
        {
            let fault = format!("is a file, but {} needs a folder of that name", quote(inner));
            member.report(&FILE_AND_FOLDER, &fault, path, report).hint("rename or remove the file");
        }
    }
    all.retain(|_, member| !member.is_folder());
    all
}

/// `same` is an earlier member that installs in the same place, and `alike` one that does so where
/// letter case is ignored.
fn report_clash(
    member: &ZipMember,
    same: Option<String>,
    alike: Option<String>,
    path: &Path,
    report: &mut Report,
) {
    let (fault, hint) = match (same, alike) {
        (Some(earlier), _) if earlier == member.stored_name => (
            "is stored twice, and the last one counts".to_owned(),
            "make a new archive instead of adding to an old one",
        ),
        (Some(earlier), _) => {
            (format!("overwrites {} when it is unpacked", quote(earlier)), "remove one of them")
        }
        (None, Some(earlier)) => (
            format!("differs from {} only in letter case", quote(earlier)),
            "rename or remove one of them",
        ),
        (None, None) => return,
    };
    member.report(&NAME_CLASH, &fault, path, report).hint(hint);
}
