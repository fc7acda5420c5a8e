//! The VS Code extension for one platform, with the program in it.

use std::fs;

use anyhow::Result;
use serde_json::Value;

use super::archive::{self, PackedFile};
use super::platform::Platform;
use crate::licenses::bundled_scripts;
use crate::npm::NpmProject;
use crate::tools;

/// What VS Code shows as the extension's licence.
const LICENSE: &str = "\
This extension is under the MIT licence or the Apache License 2.0, at your choice. Their texts are
in LICENSE-MIT and LICENSE-APACHE.

It holds other people's work too. Their notices are in LICENSE-THIRD-PARTY for the program, and in
LICENSE-THIRD-PARTY-SCRIPTS for the JavaScript.
";

/// The part of the extension that is the same on each platform.
pub(super) struct Extension {
    project: NpmProject,
    version: String,
    members: Vec<PackedFile>,
}

impl Extension {
    pub(super) fn build(version: &str) -> Result<Self> {
        let project = NpmProject::installed("crates/lsp/vscode")?;
        project.run("build")?;
        let read = |name: &str| fs::read(project.folder.join(name));
        let mut about: Value = serde_json::from_slice(&read("package.json")?)?;
        about["version"] = version.into();
        let notices = bundled_scripts(&project.folder, "dist/bundle.json")?;
        let members = vec![
            PackedFile::file("package.json", serde_json::to_vec_pretty(&about)?),
            PackedFile::file("README.md", read("README.md")?),
            PackedFile::file("dist/extension.js", read("dist/extension.js")?),
            PackedFile::file("LICENSE.txt", LICENSE),
            PackedFile::file("LICENSE-THIRD-PARTY-SCRIPTS", notices),
        ];
        Ok(Self { project, version: version.to_owned(), members })
    }

    pub(super) fn pack(
        &self,
        platform: &Platform,
        binary: &PackedFile,
        licenses: &[PackedFile],
    ) -> Result<PackedFile> {
        let folder = tempfile::tempdir()?;
        for member in self.members.iter().chain(licenses).chain([&binary.within("bin")]) {
            member.write_into(folder.path())?;
        }
        let name = format!("manifest-{}-{platform}.vsix", self.version);
        let mut vsce = self.project.node();
        vsce.arg(self.project.folder.join("node_modules/@vscode/vsce/vsce"));
        vsce.args(["package", "--no-dependencies", "--allow-missing-repository"]);
        vsce.args(["--target", platform.vscode_target(), "--out", &name]);
        vsce.env("SOURCE_DATE_EPOCH", archive::TIME.to_string()).current_dir(folder.path());
        tools::run(&mut vsce)?;
        let content = fs::read(folder.path().join(&name))?;
        Ok(PackedFile::file(name, content))
    }
}
