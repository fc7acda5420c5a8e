//! Files on their way to or from the page.

use std::collections::BTreeMap;

/// Some files, each by its path with `/`. A path that ends in `/` is a folder.
#[cfg_attr(target_family = "wasm", wasm_bindgen::prelude::wasm_bindgen)]
#[derive(Debug, Default)]
pub struct Batch {
    pub(crate) files: BTreeMap<String, Vec<u8>>,
}

#[cfg_attr(target_family = "wasm", wasm_bindgen::prelude::wasm_bindgen)]
impl Batch {
    /// No files.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file.
    pub fn put(&mut self, path: String, content: Vec<u8>) {
        self.files.insert(path, content);
    }

    /// The paths, in order.
    pub fn paths(&self) -> Vec<String> {
        self.files.keys().cloned().collect()
    }

    /// The content of one file.
    pub fn content(&self, path: &str) -> Option<Vec<u8>> {
        self.files.get(path).cloned()
    }
}
