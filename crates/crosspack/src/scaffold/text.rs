//! The text of a new package, as one manifest or as a template and a release.

use manifest_core::fix::string_literal;
use manifest_core::release::Respelling;

use super::artifact::NewArtifact;
use crate::kind::file_name;

const OFFICIAL_KEYS: &str = "# The official registry also wants `license` and `homepage`.\n";
const OFFICIAL_TEMPLATE_KEYS: &str =
    "# The official registry also wants `license`, `homepage` and `[source]`.\n";

pub(super) struct NewPackage {
    pub(super) name: String,
    pub(super) version: String,
    /// What the author still has to do.
    pub(super) remark: &'static str,
    pub(super) artifacts: Vec<NewArtifact>,
}

impl NewPackage {
    pub(super) fn whole(&self) -> String {
        let parts = |it: &NewArtifact| download(it) + &unpacking(it) + &binaries(it);
        format!("{}{OFFICIAL_KEYS}\n# {}\n{}", self.identity(), self.remark, self.tables(parts))
    }

    /// What all versions will share.
    pub(super) fn template(&self) -> String {
        let parts = |it: &NewArtifact| {
            let asset = string_literal(&file_name(&it.url).replace(&self.version, "{version}"));
            let binaries = if self.has_version_in_paths(it) { String::new() } else { binaries(it) };
            format!("asset = {asset}\n{}{binaries}", unpacking(it))
        };
        format!("name = \"{}\"\n{OFFICIAL_TEMPLATE_KEYS}\n{}", self.name, self.tables(parts))
    }

    pub(super) fn release(&self) -> String {
        let parts = |it: &NewArtifact| match self.has_version_in_paths(it) {
            true => download(it) + &binaries(it),
            false => download(it),
        };
        format!("{}\n# {}\n{}", self.identity(), self.remark, self.tables(parts))
    }

    fn identity(&self) -> String {
        format!("name = \"{}\"\nversion = \"{}\"\n", self.name, self.version)
    }

    fn tables(&self, parts: impl Fn(&NewArtifact) -> String) -> String {
        let table = |it: &NewArtifact| {
            format!("[[artifacts]]\ntarget = {}\n{}", string_literal(&it.target), parts(it))
        };
        Vec::from_iter(self.artifacts.iter().map(table)).join("\n")
    }

    /// Such paths would be wrong for the next version, so they cannot stand in the template.
    fn has_version_in_paths(&self, artifact: &NewArtifact) -> bool {
        let respelling = Respelling::new(&self.version, "", &artifact.url);
        artifact.binaries.values().any(|path| respelling.apply(path) != *path)
    }
}

fn download(artifact: &NewArtifact) -> String {
    let size = artifact.size.map(|size| format!("size = {size}\n")).unwrap_or_default();
    format!("url = {}\nsha256 = \"{}\"\n{size}", string_literal(&artifact.url), artifact.digest)
}

fn unpacking(artifact: &NewArtifact) -> String {
    artifact.keys.iter().map(|(key, value)| format!("{key} = {value}\n")).collect()
}

fn binaries(artifact: &NewArtifact) -> String {
    if artifact.binaries.is_empty() {
        return "\n# No program was found. Add `[[artifacts.binaries]]`, with `name` and `path`, for each.\n".to_owned();
    }
    let table = |(name, path): (&String, &String)| {
        let [name, path] = [name, path].map(|text| string_literal(text));
        format!("\n[[artifacts.binaries]]\nname = {name}\npath = {path}\n")
    };
    artifact.binaries.iter().map(table).collect()
}
