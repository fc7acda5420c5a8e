//! The files of one package, alike for an archive and a folder.

use std::collections::BTreeMap;
use std::ops::Bound;
use std::path::{Path, PathBuf};

use manifest_core::files::{Files, Kind, TEXT_LIMIT};
use manifest_core::{Location, Report, Rule, Source, declare_rules, words};

use crate::archive::{self, Archive};
use crate::names;

declare_rules! {
    ENCODING = Rule::error("typy/encoding", "A Python or Typst file is not UTF-8, or declares a wrong encoding.")
        .why("It cannot be loaded. Python also reads a code page that a `coding:` comment names, \
              and foreign bytes in its comments alone are only a warning.");
}

/// Looking for a near miss reads every name, so a larger package gets none.
const NEAR_MISS_LIMIT: usize = 2_000;

/// The files of a package by name. Names compare exactly, also on a disk that ignores case.
pub(crate) struct Contents<'f> {
    /// The archive or the folder.
    pub(crate) path: PathBuf,
    pub(crate) store: Store<'f>,
}

/// A file of the package that the template's code names.
pub(crate) struct NeededFile {
    pub(crate) name: String,
    /// Where the code names it.
    pub(crate) place: Location,
    /// The rule that would be broken without the file.
    pub(crate) rule: &'static Rule,
}

pub(crate) enum Store<'f> {
    Archive(Archive<'f>),
    Folder { files: &'f dyn Files, kinds: BTreeMap<String, Kind> },
}

impl<'f> Contents<'f> {
    /// Opens the archive at `path`, or reports why it is none.
    pub(crate) fn of_archive(
        files: &'f dyn Files,
        path: &Path,
        report: &mut Report,
    ) -> Option<Self> {
        let store = Store::Archive(archive::open(files, path, report)?);
        Some(Self { path: path.to_owned(), store })
    }

    pub(crate) fn is_archive(&self) -> bool {
        matches!(self.store, Store::Archive(_))
    }

    /// The folder that an archive has around the whole package, with its `/`.
    pub(crate) fn wrapper(&self) -> Option<&str> {
        match &self.store {
            Store::Archive(archive) => archive.wrapper.as_deref(),
            Store::Folder { .. } => None,
        }
    }

    /// The names of all files, sorted.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.names_from("")
    }

    /// The names of the files at any depth below `folder`.
    pub(crate) fn names_in(&self, folder: &str) -> impl Iterator<Item = &str> {
        let prefix = names::join(folder, "");
        self.names_from(&prefix).take_while(move |name| name.starts_with(&prefix))
    }

    /// Whether the name of some file starts with `start`.
    pub(crate) fn has_start(&self, start: &str) -> bool {
        self.names_from(start).next().is_some_and(|name| name.starts_with(start))
    }

    fn names_from(&self, first: &str) -> Box<dyn Iterator<Item = &str> + '_> {
        let range = (Bound::Included(first), Bound::Unbounded);
        match &self.store {
            Store::Archive(archive) => {
                Box::new(archive.files.range::<str, _>(range).map(|(name, _)| name.as_str()))
            }
            Store::Folder { kinds, .. } => {
                Box::new(kinds.range::<str, _>(range).map(|(name, _)| name.as_str()))
            }
        }
    }

    /// Whether the file is there, or may be there behind a link that is not followed.
    pub(crate) fn has_file(&self, name: &str) -> bool {
        let is_listed = match &self.store {
            Store::Archive(archive) => archive.files.contains_key(name),
            Store::Folder { kinds, .. } => kinds.contains_key(name),
        };
        is_listed || self.refused_folder_above(name).is_some()
    }

    /// Whether the folder is there, or may be a link that is not followed, or be behind one.
    pub(crate) fn has_folder(&self, name: &str) -> bool {
        self.names_in(name).next().is_some()
            || !names::is_typst(name) && self.refused_folder_above(&names::join(name, "")).is_some()
    }

    /// Whether there may be files behind a link that is not followed.
    pub(crate) fn has_refused(&self) -> bool {
        self.names().any(|name| self.is_refused(name))
    }

    fn is_refused(&self, name: &str) -> bool {
        match &self.store {
            Store::Archive(archive) => archive.is_refused_link(name),
            Store::Folder { kinds, .. } => kinds.get(name) == Some(&Kind::Refused),
        }
    }

    fn refused_folder_above<'n>(&self, name: &'n str) -> Option<&'n str> {
        name.match_indices('/').map(|(end, _)| &name[..end]).find(|it| self.is_refused(it))
    }

    /// The file that `name` is probably a slip for: in case, spelling or folder.
    pub(crate) fn near_miss(&self, name: &str) -> Option<&str> {
        let name = name.replace('\\', "/");
        let names = || self.names().take(NEAR_MISS_LIMIT);
        let same_folder = |other: &&str| names::folder_of(other) == names::folder_of(&name);
        let own = names::last_part(&name);
        names()
            .find(|other| other.eq_ignore_ascii_case(&name))
            .or_else(|| names().find(|other| names::last_part(other).eq_ignore_ascii_case(own)))
            .or_else(|| names().find(|other| other.strip_suffix(".typ") == Some(&name)))
            .or_else(|| words::nearest(&name, names().filter(same_folder)))
    }

    /// The package as a whole.
    pub(crate) fn location(&self) -> Location {
        Location::file(&self.path)
    }

    /// A file's bytes. `None` means that the reason has been reported.
    pub(crate) fn bytes(&self, name: &str, report: &mut Report) -> Option<Vec<u8>> {
        let (bytes, location) = match &self.store {
            Store::Archive(archive) => {
                (archive.read(name)?, Location::in_archive(&self.path, archive.stored_name(name)))
            }
            Store::Folder { files, .. } => {
                let path = self.path.join(self.refused_folder_above(name).unwrap_or(name));
                (files.read(&path, TEXT_LIMIT), Location::file(path))
            }
        };
        bytes.map_err(|why| report.unreadable(location, &why)).ok()
    }

    /// A file's bytes, if they can be had. What is not read is no fault here.
    pub(crate) fn peek(&self, name: &str) -> Option<Vec<u8>> {
        match &self.store {
            Store::Archive(archive) => archive.read(name)?.ok(),
            Store::Folder { files, .. } => files.read(&self.path.join(name), TEXT_LIMIT).ok(),
        }
    }

    /// Reports a file that every render needs, if installing does not give it.
    pub(crate) fn require(&self, name: &str, report: &mut Report) {
        if let Store::Archive(archive) = &self.store {
            archive.require(self.refused_folder_above(name).unwrap_or(name), &self.path, report);
        }
    }

    pub(crate) fn decode(&self, name: &str, bytes: Vec<u8>) -> Source {
        match &self.store {
            Store::Archive(archive) => {
                Source::decode_member(&self.path, archive.stored_name(name), bytes)
            }
            Store::Folder { .. } => Source::decode(self.path.join(name), bytes),
        }
    }

    /// A file's text. `None` means that the reason has been reported.
    pub(crate) fn text(&self, name: &str, report: &mut Report) -> Option<Source> {
        Some(self.decode(name, self.bytes(name, report)?))
    }

    /// The links and special files of a folder that are never read.
    pub(crate) fn refused(&self) -> Vec<(&dyn Files, PathBuf)> {
        let Store::Folder { files, kinds } = &self.store else { return Vec::new() };
        let refused = kinds.iter().filter(|(_, kind)| **kind == Kind::Refused);
        refused.map(|(name, _)| (*files, self.path.join(Path::new(name)))).collect()
    }
}
