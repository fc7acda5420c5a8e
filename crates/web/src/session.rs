//! The files that the page holds, and their last check.

use std::fmt;

use manifest_core::files::Memory;
use manifest_core::fix::proof::Patch;
use manifest_core::{Report, Safety, Target};
use manifest_espanso::engine::Engine;

use crate::batch::Batch;
use crate::subject::{Resolved, Subject};
use crate::tree::Tree;
use crate::typing;
use crate::verdict::PageVerdict;

const OUTDATED: &str = "the text has changed since it was checked";

/// A copy of the page's files. It changes none: a fix gives back new contents, which the page may
/// [put](Session::put) here.
#[cfg_attr(target_family = "wasm", wasm_bindgen::prelude::wasm_bindgen)]
#[derive(Debug, Default)]
pub struct Session {
    tree: Tree,
    /// `None` once a file has changed.
    checked: Option<(Resolved, Report)>,
    /// What that check has found to check.
    targets: Vec<Target>,
    /// `None` until a snippet of the last check is tried.
    loaded: Option<Rehearsal>,
}

/// Espanso as it is for one file, kept so that a key need not load the files again.
struct Rehearsal {
    path: String,
    /// `None` if the file is not among Espanso's.
    engine: Option<Engine>,
}

impl fmt::Debug for Rehearsal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rehearsal").field("path", &self.path).finish_non_exhaustive()
    }
}

#[cfg_attr(target_family = "wasm", wasm_bindgen::prelude::wasm_bindgen)]
impl Session {
    /// A session without files.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file, or replaces it. A path that ends in `/` adds a folder.
    pub fn put(&mut self, path: &str, content: Vec<u8>) {
        self.checked = None;
        self.tree.put(path, content);
    }

    /// Removes what was put at `path`.
    pub fn remove(&mut self, path: &str) {
        self.checked = None;
        self.tree.remove(path);
    }

    /// Checks a subject, and gives the verdict. Both are JSON.
    pub fn check(&mut self, subject: &str) -> Result<String, String> {
        let subject: Subject = crate::from_json(subject)?;
        (self.checked, self.loaded, self.tree.is_loose) = (None, None, subject.is_loose());
        let subject = subject.resolve(&self.tree);
        let (report, coverage, targets) = subject.check(&self.tree)?;
        self.targets = targets;
        let (subject, report) = self.checked.insert((subject, report));
        crate::to_json(&PageVerdict::new(subject, report, &coverage))
    }

    /// The keys that set off each match of the file at `path`, as it was last checked. That is JSON,
    /// and `null` for a file that is not Espanso's.
    pub fn samples(&mut self, path: &str) -> Result<String, String> {
        let (subject, engine) = self.engine(path)?;
        crate::to_json(&engine.map(|engine| typing::samples(engine, subject.checked_path(path))))
    }

    /// What Espanso does with some keys, once it has loaded the file at `path` and its neighbours.
    /// The keys and the outcome are JSON.
    pub fn type_keys(&mut self, path: &str, typed: &str) -> Result<String, String> {
        let (subject, engine) = self.engine(path)?;
        let engine = engine.ok_or("this is no file of Espanso's")?;
        crate::to_json(&typing::type_keys(engine, subject, crate::from_json(typed)?))
    }

    /// What one fix of the last check changes: that finding's `choice`, counted from 0.
    pub fn fix(&self, finding: usize, choice: usize) -> Result<Batch, String> {
        let (subject, report) = self.last_check()?;
        let found = report.diagnostics().get(finding);
        let patch = found.and_then(|it| Patch::of_one(it, it.fixes().nth(choice)?.fix));
        let patch =
            patch.ok_or("the fix cannot be stored in this file; convert it to UTF-8 first")?;
        Ok(batch(subject, &patch.files))
    }

    /// What all the fixes of the last check change, and those that they uncover.
    pub fn fix_all(&self, with_guesses: bool) -> Result<Batch, String> {
        let (subject, _) = self.last_check()?;
        let most = if with_guesses { Safety::Unsafe } else { Safety::Safe };
        Ok(batch(subject, &subject.inspect(&self.tree, |it| it.fix_all(most))))
    }
}

impl Session {
    fn last_check(&self) -> Result<&(Resolved, Report), &'static str> {
        self.checked.as_ref().ok_or(OUTDATED)
    }

    fn engine(&mut self, path: &str) -> Result<(&Resolved, Option<&Engine>), &'static str> {
        let (subject, _) = self.checked.as_ref().ok_or(OUTDATED)?;
        self.loaded.take_if(|loaded| loaded.path != path);
        let loaded = self.loaded.get_or_insert_with(|| {
            let checked = subject.checked_path(path);
            let engine =
                subject.with_files(&self.tree, |files| typing::load(&self.targets, files, checked));
            Rehearsal { path: path.to_owned(), engine }
        });
        Ok((subject, loaded.engine.as_ref()))
    }
}

fn batch(subject: &Resolved, changes: &Memory) -> Batch {
    let files = changes.iter().map(|(path, content)| (subject.path_of(path), content.to_vec()));
    Batch { files: files.collect() }
}
