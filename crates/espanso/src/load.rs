//! The match files that Espanso loads from a package: by their names, and through imports.

use std::cmp::Reverse;
use std::collections::{BTreeSet, VecDeque};
use std::path::{Path, PathBuf};

use manifest_core::files::{Entry, Files, Kind, normalize, parent_of, relative};
use manifest_core::words::{nearest, quote};
use manifest_core::{Location, Report, Source, Spanned, declare_rules};

use crate::file_names::{MAIN_FILE, is_yaml, loads_by_name};
use crate::locate::Layout;
use crate::pool::Loaded;
use crate::read;
use crate::yaml::Audience;

declare_rules! {
    BROKEN_IMPORT = Rule::error("espanso/broken-import", "An import is not a YAML file that exists.")
        .why("Espanso reports an error and loads nothing from it. The path is relative to the importing file. In a user's \
              folder, a file that is merely missing may be a private one: that is a warning, or a note if the path is absolute.")
        .example("package.yml", "imports: [_more.yml]", "imports: []");
    UNPORTABLE_IMPORT = Rule::warning("espanso/unportable-import", "An import will not be found on every user's machine.")
        .why("It is absolute, leaves the package, or has backslashes. A file outside the package is not \
              opened, so what it defines is unknown.")
        .example("package.yml", "imports: [../common.yml]", "imports: []");
}

/// A key to sort work by. A few generated files hold most of the text, and must not be the last to start.
pub(crate) fn largest_first(files: &dyn Files, path: &Path) -> Reverse<u64> {
    Reverse(files.open(path).map_or(0, |(_, size)| size))
}

/// What loading a package gave.
pub(crate) struct Loading {
    pub(crate) files: Vec<Loaded>,
    /// The paths that Espanso would open.
    pub(crate) tried: BTreeSet<PathBuf>,
    /// Whether all of those were read, and every import was found.
    pub(crate) is_complete: bool,
}

/// One package's folder and all that is below it.
pub(crate) struct Tree<'t> {
    pub(crate) files: &'t dyn Files,
    pub(crate) folder: &'t Path,
    pub(crate) layout: Layout,
    pub(crate) entries: Vec<Entry>,
}

impl<'t> Tree<'t> {
    pub(crate) fn list(
        files: &'t dyn Files,
        folder: &'t Path,
        layout: Layout,
        report: &mut Report,
    ) -> Option<Self> {
        let entries = files.descendants(folder, &|entry| entry.name() != ".git");
        let entries =
            entries.map_err(|(path, why)| report.unreadable(Location::file(path), &why)).ok()?;
        Some(Self { files, folder, layout, entries })
    }

    pub(crate) fn audience(&self, path: &Path) -> Audience {
        match self.layout {
            Layout::Hub if parent_of(path) == self.folder => Audience::HubAndUsers,
            Layout::Hub => Audience::OnlyEspanso,
            _ => Audience::Users,
        }
    }

    /// Reads the files that load.
    pub(crate) fn load(&self, report: &mut Report) -> Loading {
        let loads = |entry: &&Entry| loads_by_name(entry.name());
        let mut queue: VecDeque<_> =
            self.entries.iter().filter(loads).map(|entry| entry.path.clone()).collect();
        // Of two equal matches the later is reported, so the main file goes first.
        let main = self.folder.join(MAIN_FILE);
        queue.make_contiguous().sort_by_key(|path| *path != main);
        let mut tried: BTreeSet<_> = queue.iter().cloned().collect();
        let (mut files, mut is_complete) = (Vec::new(), true);

        while let Some(path) = queue.pop_front() {
            let source = report.read_text(self.files, &path);
            let content = source
                .as_ref()
                .and_then(|source| read::match_file(source, self.audience(&path), report));
            let Some((source, content)) = source.zip(content) else {
                is_complete = false;
                continue;
            };
            for import in &content.imports {
                match self.resolve(&source, import, report) {
                    Some(target) => queue.extend(tried.insert(target.clone()).then_some(target)),
                    None => is_complete = false,
                }
            }
            files.push(Loaded { source, content });
        }
        Loading { files, tried, is_complete }
    }

    fn resolve(
        &self,
        source: &Source,
        import: &Spanned<String>,
        report: &mut Report,
    ) -> Option<PathBuf> {
        let (place, shown) = (source.at(import.span), quote(&**import));
        let slashed = import.replace('\\', "/");
        let home = parent_of(source.path());
        let target = normalize(&home.join(&slashed));
        let is_absolute = slashed.starts_with('/') || slashed.get(1..3) == Some(":/");
        // A package is installed without its version folder, so no path can come back in by that.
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

    /// The package's own name for a file, so that a loop of linked folders cannot give it endless ones.
    fn without_links(&self, path: PathBuf) -> PathBuf {
        let real = || {
            let real = self
                .files
                .canonical(&path)
                .filter(|_| self.files.kind(&path) == Some(Kind::File))?;
            Some(self.folder.join(real.strip_prefix(self.files.canonical(self.folder)?).ok()?))
        };
        if self.entries.binary_search_by(|entry| entry.path.cmp(&path)).is_ok() {
            path
        } else {
            real().unwrap_or(path)
        }
    }
}
