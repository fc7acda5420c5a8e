//! A package's folder, and what an import in it may name.

use std::path::{Path, PathBuf};

use manifest_core::files::{Entry, Files, Kind, normalize, parent_of, relative};
use manifest_core::words::{nearest, quote};
use manifest_core::{Location, Report, Source, Spanned};

use crate::file_names::{MAIN_FILE, is_yaml, loads_by_name};
use crate::load::{BROKEN_IMPORT, Home, Library, Member, ReadText, Starts, UNPORTABLE_IMPORT};
use crate::locate::Layout;
use crate::yaml::Audience;

/// One package's folder and all that is below it.
pub(crate) struct PackageFolder<'t> {
    pub(crate) files: &'t dyn Files,
    pub(crate) folder: &'t Path,
    pub(crate) layout: Layout,
    pub(crate) entries: Vec<Entry>,
    /// Whether its files are read as Espanso reads them, and not past typing slips.
    pub(crate) is_literal: bool,
}

impl<'t> PackageFolder<'t> {
    pub(crate) fn list(
        files: &'t dyn Files,
        folder: &'t Path,
        layout: Layout,
        report: &mut Report,
    ) -> Option<Self> {
        let entries = files.descendants(folder, &|entry| entry.name() != ".git");
        let entries =
            entries.map_err(|(path, why)| report.unreadable(Location::file(path), &why)).ok()?;
        Some(Self { files, folder, layout, entries, is_literal: false })
    }

    pub(crate) fn audience(&self, path: &Path) -> Audience {
        match self.layout {
            _ if self.is_literal => Audience::Program,
            Layout::Hub if parent_of(path) == self.folder => Audience::HubAndUsers,
            Layout::Hub => Audience::OnlyEspanso,
            _ => Audience::Users,
        }
    }

    /// The entry directly in the folder that is called `name`, in exactly that letter case.
    pub(crate) fn top_file(&self, name: &str) -> Option<&Entry> {
        self.top_files().find(|entry| entry.name() == name)
    }

    pub(crate) fn top_files(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(|entry| parent_of(&entry.path) == self.folder)
    }

    /// The files that Espanso loads by their names.
    pub(crate) fn starts(&self) -> Starts {
        let named = self.entries.iter().filter(|entry| loads_by_name(entry.name()));
        let paths = named.map(|entry| entry.path.clone()).collect();
        Starts { paths, has_gaps: self.top_file(MAIN_FILE).is_none() }
    }

    /// Reads `starts` and what they import.
    pub(crate) fn load(&mut self, starts: &Starts, report: &mut Report) -> Library {
        // Of two equal matches the later is reported, so the main file goes first.
        let main = starts.paths.get(&self.folder.join(MAIN_FILE));
        Library::load(self.files, self, main.into_iter().chain(&starts.paths), report)
    }

    /// The package's own name for a file. With a link `again -> .`, `again/again/a.yml` is `a.yml`.
    fn without_links(&self, path: PathBuf) -> PathBuf {
        let is_listed = self.entries.binary_search_by(|entry| entry.path.cmp(&path)).is_ok();
        if !is_listed
            && self.files.kind(&path) == Some(Kind::File)
            && let Some(real) = self.files.canonical(&path)
            && let Some(real_folder) = self.files.canonical(self.folder)
            && let Ok(inside) = real.strip_prefix(real_folder)
        {
            return self.folder.join(inside);
        }
        path
    }
}

impl Home for PackageFolder<'_> {
    const READ: ReadText = |files, path, report| report.read_text(files, path);

    fn root(&self) -> &Path {
        self.folder
    }

    /// A published package has no links, so a link in one stands for a copy of its target.
    fn identity(&mut self, path: &Path) -> PathBuf {
        path.to_owned()
    }

    fn member(&self, path: &Path) -> Member {
        Member::new(path, self.audience(path), None)
    }

    fn resolve(
        &mut self,
        source: &Source,
        import: &Spanned<String>,
        report: &mut Report,
    ) -> Option<PathBuf> {
        let (place, shown) = (source.at(import.span), quote(&**import));
        let slashed = import.replace('\\', "/");
        let home = parent_of(source.path());
        let target = normalize(&home.join(&slashed));
        let is_absolute = slashed.starts_with('/') || slashed.get(1..3) == Some(":/");
        // A package is installed without its version folder, so `../0.1.0/a.yml` is not found there.
        let passes_version = || {
            self.layout != Layout::Flat
                && normalize(&Path::new(&relative(home, self.folder)).join(&slashed))
                    .starts_with("..")
        };
        if is_absolute || !target.starts_with(self.folder) || passes_version() {
            let message = format!("the import {shown} leaves the package, and was not checked");
            report
                .add(&UNPORTABLE_IMPORT, place, message)
                .hint("put the file in the package, and import it by a relative path");
            return None;
        }
        let target = self.without_links(target);
        let (message, hint) = if !self.files.has_file(&target) {
            // Searching a huge package for each of many imports would be quadratic.
            let others: Vec<_> =
                self.entries.iter().take(200).map(|entry| relative(&entry.path, home)).collect();
            let hint = match nearest(&slashed, others.iter().map(String::as_str)) {
                Some(meant) => format!("did you mean {}?", quote(meant)),
                None => "write the path from this file's folder, or remove the import".to_owned(),
            };
            (format!("the import {shown} is not a file of this package"), hint)
        } else if !is_yaml(&slashed) {
            (
                format!("the import {shown} does not end in `.yml` or `.yaml`"),
                "rename the file".to_owned(),
            )
        } else {
            if slashed != import.value {
                let message = format!("the import {shown} is found only on Windows");
                report
                    .add(&UNPORTABLE_IMPORT, place, message)
                    .hint(format!("write {}", quote(slashed)));
            }
            return Some(target);
        };
        report.add(&BROKEN_IMPORT, place, message).hint(hint);
        None
    }
}
