//! Whether the declared paths are among the installed files.

use manifest_core::words::{nearest, quote};
use manifest_core::{Report, Severity, declare_rules};

use super::runnable;
use super::tree::{PathKind, Unpacked, UnpackedTree, top_names};
use super::unpacker::Opened;
use crate::located::Text;
use crate::{Artifact, path, target};

declare_rules! {
    MISSING_FILE = Rule::error("crosspack/missing-file", "A declared path is not among the installed files.")
        .why("The install fails. It is only a warning for an icon, for another letter case on \
              Windows and macOS, and for a binary that the client finds without its `.app` folder.")
        .conditional();
}

pub(super) const NO_SEPARATOR: &str =
    "a backslash in a member's name is no separator on this target; pack the archive with `/`";

/// Each hint goes through every member of the archive.
const MOST_SEARCHES: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Binary,
    Completion,
    Exec,
    Icon,
}

struct Lookup<'l> {
    artifact: &'l Artifact,
    opened: &'l Opened,
    unpacked: &'l Unpacked<'l>,
    tree: &'l UnpackedTree<'l>,
    searches_left: usize,
}

pub(super) fn check(
    artifact: &Artifact,
    opened: &Opened,
    unpacked: &Unpacked<'_>,
    tree: &UnpackedTree<'_>,
    report: &mut Report,
) {
    let mut lookup = Lookup { artifact, opened, unpacked, tree, searches_left: MOST_SEARCHES };
    artifact.binary_paths().for_each(|path| lookup.check(path, Purpose::Binary, report));
    artifact.completion_paths().for_each(|path| lookup.check(path, Purpose::Completion, report));
    artifact.exec_paths().for_each(|path| lookup.check(path, Purpose::Exec, report));
    let icons = artifact.gui_apps.iter().flat_map(|app| &app.icon);
    let icons = icons.filter(|icon| path::check_safe(icon).is_ok());
    icons.for_each(|path| lookup.check(path, Purpose::Icon, report));
}

impl Purpose {
    fn noun(self) -> &'static str {
        match self {
            Self::Binary => "the binary",
            Self::Completion => "the completion",
            Self::Exec => "the app",
            Self::Icon => "the icon",
        }
    }

    fn accepts(self, found: Option<PathKind<'_>>) -> bool {
        found.is_some_and(|found| {
            matches!(found, PathKind::File(_)) || matches!(self, Self::Exec | Self::Icon)
        })
    }
}

impl Lookup<'_> {
    fn check(&mut self, written: &Text, purpose: Purpose, report: &mut Report) {
        let path = self.artifact.tidy(written);
        let found = self.tree.find(&path);
        let (fault, hint, works_anyway) = match found {
            Some(PathKind::File(_)) if self.artifact.names_folder(written) => {
                ("is written as a folder, but is a file", format!("write {}", quote(&path)), false)
            }
            Some(PathKind::File(member)) if purpose == Purpose::Binary => {
                return runnable::check_member(self.artifact, written, self.opened, member, report);
            }
            Some(_) if purpose.accepts(found) => return,
            Some(_) => ("is a folder", "name a file in it".to_owned(), false),
            None => self.explain(&path, purpose),
        };
        let is_mild = works_anyway || purpose == Purpose::Icon;
        let found = written.report(
            &MISSING_FILE,
            format!("{} {} {fault}", purpose.noun(), quote(written)),
            report,
        );
        found.severity(if is_mild { Severity::Warning } else { Severity::Error }).hint(hint);
        if let Some(url) =
            self.artifact.url.as_ref().filter(|url| url.file.path() != written.file.path())
        {
            found.label(url.location(), "in this download");
        }
    }

    /// What is wrong with an absent `path`, what to do, and whether the client gets by.
    fn explain(&mut self, path: &str, purpose: Purpose) -> (&'static str, String, bool) {
        const ABSENT: &str = "is not among the installed files";
        let inner = path::split_bundle(path).map(|(_, inner)| inner);
        let inner = inner
            .filter(|inner| purpose == Purpose::Binary && inner.starts_with("Contents/MacOS/"));
        if let Some(inner) = inner.filter(|inner| purpose.accepts(self.tree.find(inner))) {
            let hint =
                format!("lower `strip_components` to keep the bundle, or write {}", quote(inner));
            return ("is found only without its bundle's folder", hint, true);
        }
        if self.searches_left == 0 {
            return (ABSENT, "correct the path".to_owned(), false);
        }
        self.searches_left -= 1;
        if let Some(real) =
            self.tree.spelling_of(path).filter(|real| purpose.accepts(self.tree.find(real)))
        {
            let works = target::ignores_case(self.artifact.target_name());
            return (
                "is in the archive only in another letter case",
                format!("write {}", quote(real)),
                works,
            );
        }
        if self.tree.entries.contains_key(path) {
            return (
                "is a link that leads to nothing in the archive",
                "name the file itself".to_owned(),
                false,
            );
        }
        (ABSENT, self.advice(path, purpose), false)
    }

    fn advice(&self, wanted: &str, purpose: Purpose) -> String {
        let is_wanted = |rest: &str| {
            rest == wanted || (purpose == Purpose::Exec && path::is_within(rest, wanted))
        };
        let strip_for = |path: &str| {
            let rests = std::iter::successors(Some(path), |rest| path::strip(rest, 1));
            rests.into_iter().position(is_wanted)
        };
        if let Some(count) = self.unpacked.files().filter_map(strip_for).min() {
            return format!("with `strip_components = {count}` it would be found");
        }
        let paths = || self.tree.entries.keys().copied();
        if paths().any(|path| path.contains('\\') && path::tidy(path, true).ends_with(wanted)) {
            return NO_SEPARATOR.to_owned();
        }
        let name = path::base_name(wanted);
        let is_namesake = |path: &&str| {
            let own = path::base_name(path);
            own == name || own.strip_suffix(".exe") == Some(name)
        };
        match paths().find(is_namesake).or_else(|| nearest(wanted, paths())) {
            Some(meant) => format!("did you mean {}?", quote(meant)),
            None => format!("after stripping, the top of the archive has {}", top_names(paths())),
        }
    }
}
