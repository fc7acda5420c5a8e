//! The files that the page holds, and their last check.

use manifest_core::files::Memory;
use manifest_core::fix::proof::Patch;
use manifest_core::{Report, Safety};

use crate::batch::Batch;
use crate::subject::{Resolved, Subject};
use crate::tree::Tree;
use crate::verdict::PageVerdict;

/// A copy of the page's files. It changes none: a fix gives back new contents, which the page may
/// [put](Session::put) here.
#[cfg_attr(target_family = "wasm", wasm_bindgen::prelude::wasm_bindgen)]
#[derive(Debug, Default)]
pub struct Session {
    tree: Tree,
    /// `None` once a file has changed.
    checked: Option<(Resolved, Report)>,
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
        let subject: Subject = serde_json::from_str(subject).map_err(|why| why.to_string())?;
        let subject = subject.resolve(&self.tree);
        let report = subject.inspect(&self.tree, |it| it.findings());
        let (subject, report) = self.checked.insert((subject, report));
        crate::to_json(&PageVerdict::new(subject, report))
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
        self.checked.as_ref().ok_or("the text has changed since it was checked")
    }
}

fn batch(subject: &Resolved, changes: &Memory) -> Batch {
    let files = changes.iter().map(|(path, content)| (subject.path_of(path), content.to_vec()));
    Batch { files: files.collect() }
}
