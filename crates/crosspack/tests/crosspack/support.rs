//! Small manifests and registries in memory.

use std::path::Path;

use manifest_core::Report;
use manifest_core::files::Memory;
use manifest_crosspack::{Crosspack, SigningKey};
use manifest_download::digest_of;

pub(crate) const LINUX: &str = "x86_64-unknown-linux-gnu";
pub(crate) const MACOS: &str = "aarch64-apple-darwin";
pub(crate) const WINDOWS: &str = "x86_64-pc-windows-msvc";

pub(crate) fn key() -> SigningKey {
    SigningKey::from_seed(&digest_of("tests").0)
}

/// An artifact with a digest of its own. More of its keys may follow.
pub(crate) fn artifact(target: &str, file: &str) -> String {
    let digest = digest_of(file);
    format!(
        "[[artifacts]]\ntarget = '{target}'\nurl = 'https://example.com/{file}'\nsha256 = '{digest}'\n"
    )
}

/// A clean manifest for the `index/` layout, with `extra` on line 3.
pub(crate) fn manifest(name: &str, version: &str, extra: &str, targets: &[&str]) -> String {
    let artifacts = targets.iter().map(|target| {
        artifact(target, &format!("{version}-{target}.zip"))
            + &format!("binaries = [{{ name = '{name}', path = 'a' }}]\n")
    });
    format!(
        "name = '{name}'\nversion = '{version}'\n{extra}\nlicense = 'MIT'\nhomepage = 'https://example.com'\n{}",
        artifacts.collect::<String>()
    )
}

/// A clean template for Linux, with `extra` on line 2. More keys of its artifact may follow.
pub(crate) fn template(name: &str, extra: &str) -> String {
    format!(
        "name = '{name}'\n{extra}\nlicense = 'MIT'\nhomepage = 'https://example.com'\n\
         source = {{ provider = 'github', repo = 'a/b' }}\n\
         [[artifacts]]\ntarget = '{LINUX}'\nasset = 'a'\nbinaries = [{{ name = '{name}', path = 'a' }}]\n"
    )
}

/// A clean release for Linux, with `extra` on line 3. More keys of its artifact may follow.
pub(crate) fn release(name: &str, version: &str, extra: &str) -> String {
    format!(
        "name = '{name}'\nversion = '{version}'\n{extra}\n{}",
        artifact(LINUX, &format!("{version}.zip"))
    )
}

/// A registry at the top of a tree in memory.
pub(crate) struct Registry(pub(crate) Memory);

impl Registry {
    pub(crate) fn new() -> Self {
        Self(Memory::from_iter([("registry.pub", key().public_text())]))
    }

    /// Adds a file, without a sidecar.
    pub(crate) fn with(mut self, path: &str, content: impl Into<Vec<u8>>) -> Self {
        self.0.insert(path, content);
        self
    }

    pub(crate) fn signed(self, path: &str, text: &str) -> Self {
        self.with(path, text).with(&format!("{path}.sig"), key().sidecar_text(text.as_bytes()))
    }

    /// Adds a clean manifest for `targets`. `id` is its name and version.
    pub(crate) fn index_for(self, id: &str, extra: &str, targets: &[&str]) -> Self {
        let (name, version) = id.split_once(' ').unwrap();
        self.with(&format!("index/{name}/{version}.toml"), manifest(name, version, extra, targets))
    }

    pub(crate) fn index(self, id: &str, extra: &str) -> Self {
        self.index_for(id, extra, &[LINUX])
    }

    /// Adds a clean release, and its template.
    pub(crate) fn split(self, id: &str, in_template: &str, in_release: &str) -> Self {
        let (name, version) = id.split_once(' ').unwrap();
        self.with(&format!("packages/{name}.toml"), template(name, in_template))
            .with(&format!("releases/{name}/{version}.toml"), release(name, version, in_release))
    }

    pub(crate) fn report(&self, path: &str) -> Report {
        self.report_under(&lenient(), path)
    }

    /// Every registry with only `index/` has a note about that, which is left out.
    pub(crate) fn report_under(&self, crosspack: &Crosspack, path: &str) -> Report {
        let mut report = manifest_core::check(crosspack, &self.0, Path::new(path));
        report.retain(|found| found.is_error() || found.rule.code != "crosspack/old-layout");
        report
    }

    /// The findings for `path`, which may be empty for the whole registry.
    pub(crate) fn check(&self, path: &str) -> String {
        manifest_core::testing::show(&self.report(path))
    }
}

/// The format, with sidecars optional.
pub(crate) fn lenient() -> Crosspack {
    let mut crosspack = Crosspack::default();
    crosspack.allow_unsigned = true;
    crosspack
}
