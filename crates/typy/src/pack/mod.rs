//! Turns a folder into a `.typy` archive.

mod layout;
mod members;

use std::path::{Path, PathBuf};

use manifest_core::files::{Files, Memory};
use manifest_core::fix::Edit;
use manifest_core::{Levels, Location, Report, Rule, Source};

use self::members::{MemberContent, Members};
use crate::contents::Contents;
use crate::file_names::FORMAT;
use crate::package::{self, CheckPurpose};
use crate::{archive, folder};

pub(crate) fn rules() -> Vec<&'static Rule> {
    [layout::RULES, members::RULES].concat()
}

/// The outcome of [`pack`].
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Packed {
    /// The archive's bytes, unless the report has an error.
    pub archive: Option<Vec<u8>>,
    /// The findings in the folder, and any error in the archive made from it.
    pub report: Report,
    /// What the archive holds, in order.
    pub files: Vec<PackedFile>,
    /// The names of the files that were left out because git ignores them.
    pub ignored: Vec<String>,
    /// What `__template_path__` names in the archive, if packing changed it.
    pub entry: Option<String>,
    /// The edits that made it so.
    pub(crate) rewriting: Option<Rewriting>,
}

/// The author's `template.py`, and the edits that gave the archive's.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "render"), expect(dead_code))]
pub(crate) struct Rewriting {
    pub(crate) source: Source,
    pub(crate) edits: Vec<Edit>,
}

/// One member of an archive.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PackedFile {
    /// Its name in the archive.
    pub name: String,
    /// The file that it comes from, unless packing wrote it.
    pub source: Option<PathBuf>,
}

/// Packs folders, under the caller's own settings.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Packer<'p> {
    /// What counts as an error.
    pub levels: &'p Levels,
    /// Whether git ignores a file. By default it ignores none.
    pub is_ignored: &'p dyn Fn(&Path) -> bool,
}

/// Checks `folder` and packs it in memory. The same files always give the same bytes.
///
/// `output` is where the caller will write the archive. It names the archive in findings, and is
/// never packed itself.
///
/// ```
/// use manifest_typy::manifest_core::{Format, files::Memory};
///
/// let new = manifest_typy::Typy::default().scaffold("demo");
/// let files: Memory = new.iter().map(|file| (format!("demo/{}", file.path), &*file.text)).collect();
/// let packed = manifest_typy::pack(&files, "demo".as_ref(), "demo.typy".as_ref());
/// assert!(packed.archive.unwrap().starts_with(b"PK"));
/// ```
pub fn pack(files: &dyn Files, folder: &Path, output: &Path) -> Packed {
    Packer::new(&Levels::default()).pack(files, folder, output)
}

/// Like [`pack`], where `levels` says what is an error. The findings go to `report`, unsettled.
pub fn pack_under(
    files: &dyn Files,
    folder: &Path,
    output: &Path,
    levels: &Levels,
    report: &mut Report,
) -> Option<Vec<u8>> {
    Packer::new(levels).pack_into(files, folder, output, report).archive
}

impl<'p> Packer<'p> {
    /// A packer for which `levels` says what is an error.
    pub fn new(levels: &'p Levels) -> Self {
        Self { levels, is_ignored: &|_| false }
    }

    /// Like [`pack`].
    pub fn pack(self, files: &dyn Files, folder: &Path, output: &Path) -> Packed {
        let mut report = Report::default();
        let packed = self.pack_into(files, folder, output, &mut report);
        report.settle(self.levels, None);
        Packed { report, ..packed }
    }

    fn pack_into(
        self,
        files: &dyn Files,
        folder: &Path,
        output: &Path,
        report: &mut Report,
    ) -> Packed {
        report.add_package(FORMAT, folder);
        let packed = self.build(files, folder, output, report);
        report.attribute(FORMAT);
        if report.has_errors_under(self.levels) {
            Packed::default()
        } else {
            packed.unwrap_or_default()
        }
    }

    fn build(
        self,
        files: &dyn Files,
        root: &Path,
        output: &Path,
        report: &mut Report,
    ) -> Option<Packed> {
        let contents = folder::open(files, root, report)?;
        let checked = package::check(&contents, None, CheckPurpose::Packing, report);
        let (mut members, ignored) =
            members::choose(files, &contents, &checked.needs, output, self.is_ignored, report);
        if report.has_errors_under(self.levels) {
            return None;
        }
        let mut packed = Packed { ignored, ..Packed::default() };
        if let Some(entry) = &checked.entry
            && let Some(home) = layout::new_home(entry)
        {
            members = layout::arrange(members, entry, &home, &checked.needs, report)?;
            packed.rewriting = Some(layout::point_at(&home, entry, &mut members, files, report)?);
            packed.entry = Some(home);
        }
        let bytes = members::write(&members, files);
        let bytes = bytes.map_err(|why| report.unreadable(Location::file(root), &why)).ok()?;
        verify(&bytes, output, report);
        Some(Packed { archive: Some(bytes), files: listing(members), ..packed })
    }
}

fn listing(members: Members) -> Vec<PackedFile> {
    let describe = |(name, content)| match content {
        MemberContent::File(path) | MemberContent::Rewritten(path, _) => {
            PackedFile { name, source: Some(path) }
        }
        MemberContent::Made(_) => PackedFile { name, source: None },
    };
    members.into_iter().map(describe).collect()
}

/// Leaving files out, or moving the entry, can break what worked in the folder.
fn verify(bytes: &[u8], output: &Path, report: &mut Report) {
    let (files, mut own) = (Memory::from_iter([(output, bytes)]), Report::default());
    if let Some(contents) = Contents::of_archive(&files, output, &mut own) {
        package::check(&contents, None, CheckPurpose::Checking, &mut own);
    }
    let of_container = archive::rules();
    report.adopt(own, |found| {
        let is_of_container = of_container.contains(&found.rule);
        if !is_of_container {
            found.message.insert_str(0, "once packed, ");
            found.hint(
                "packing moves the entry, and rewrites no other path: put all that a render \
                 needs in `templates/`, with `main.typ`, and point `__template_path__` at that folder",
            );
        }
        is_of_container || found.is_error()
    });
}
