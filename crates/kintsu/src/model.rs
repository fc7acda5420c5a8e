use manifest_core::Spanned;
use semver::Version;
use serde::{Serialize, Serializer};

use crate::{Requirement, names};

/// What `schema.toml` says. A value that is missing or in error is `None`, or left out of its list.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Manifest {
    /// The version of the file's format, such as `v1`.
    pub version: Option<Spanned<String>>,
    /// The `[package]` table.
    pub package: Package,
    /// The dependencies, in the order written. They serialize as a map.
    #[serde(serialize_with = "by_name")]
    pub dependencies: Vec<Dependency>,
    /// The `[files]` table.
    pub files: FileSettings,
}

impl Manifest {
    /// The root namespace, by which other packages import this one.
    pub fn namespace(&self) -> Option<String> {
        self.package.name.as_ref().map(|name| names::namespace(name))
    }
}

/// A package's identity and description.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Package {
    /// Its name.
    pub name: Option<Spanned<String>>,
    /// Its version.
    pub version: Option<Spanned<Version>>,
    /// What it is for.
    pub description: Option<Spanned<Text>>,
    /// Who wrote it.
    pub authors: Vec<Author>,
    /// Its source repository.
    pub repository: Option<Spanned<String>>,
    /// Its web site.
    pub homepage: Option<Spanned<String>>,
    /// Words to find it by.
    pub keywords: Vec<Spanned<String>>,
    /// Its licence, usually as an SPDX expression.
    pub license: Option<Spanned<Text>>,
    /// The licence in full.
    pub license_text: Option<Spanned<Text>>,
    /// Its documentation. Inline text that looks like a path stands for that file.
    pub readme: Option<Spanned<Text>>,
}

impl Package {
    /// Each field that holds [`Text`], after its key.
    pub(crate) fn texts(&self) -> impl Iterator<Item = (&'static str, &Spanned<Text>)> {
        let fields = [
            ("description", &self.description),
            ("license", &self.license),
            ("license_text", &self.license_text),
            ("readme", &self.readme),
        ];
        fields.into_iter().filter_map(|(key, text)| Some((key, text.as_ref()?)))
    }
}

/// Text that is written in the manifest, or kept in a file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Text {
    /// The text itself.
    Inline(String),
    /// A file with the text.
    File {
        /// Its path, absolute or from the manifest's folder.
        path: String,
    },
}

/// One author.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Author {
    /// The name.
    pub name: Option<Spanned<String>>,
    /// The email address.
    pub email: Option<Spanned<String>>,
}

/// Which files are compiled.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct FileSettings {
    /// Patterns for the files to leave out.
    pub exclude: Vec<Spanned<String>>,
}

/// A package that this one needs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Dependency {
    /// Its name, as written.
    pub name: Spanned<String>,
    /// Where to get it.
    pub origin: Option<Origin>,
    /// The versions that will do. A path dependency may have this too.
    pub requirement: Option<Spanned<Requirement>>,
    /// The name or URL of its registry, if that is not the default one.
    pub registry: Option<Spanned<String>>,
    /// Whether it is written as a string, not as a table.
    pub(crate) is_shorthand: bool,
}

impl Dependency {
    /// The folder that it is taken from, if that exists.
    pub fn path(&self) -> Option<&Spanned<String>> {
        match &self.origin {
            Some(Origin::Path(path) | Origin::PathOrRegistry(path)) => Some(path),
            _ => None,
        }
    }
}

/// The four kinds of dependency.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Origin {
    /// A folder.
    Path(Spanned<String>),
    /// The root of a git repository.
    Git {
        /// The repository.
        address: Spanned<String>,
        /// Which of its commits.
        reference: Reference,
    },
    /// A registry.
    Registry,
    /// A folder; or a registry where that is missing, and once the package is published.
    PathOrRegistry(Spanned<String>),
}

/// Names a commit.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Reference {
    /// The tip of the default branch.
    DefaultBranch,
    /// The tip of a branch.
    Branch(String),
    /// A tag.
    Tag(String),
    /// A commit's hash.
    Rev(String),
    /// A full `refs/…` name, or else a tag, a branch or a hash.
    Ref(String),
}

/// A dependency as its table would be written.
#[derive(Serialize)]
struct Written<'d> {
    #[serde(skip_serializing_if = "Option::is_none")]
    path: Option<&'d Spanned<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    git: Option<&'d Spanned<String>>,
    #[serde(flatten)]
    reference: Option<&'d Reference>,
    #[serde(skip_serializing_if = "Option::is_none")]
    version: Option<&'d Spanned<Requirement>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    registry: Option<&'d Spanned<String>>,
}

fn by_name<S: Serializer>(dependencies: &[Dependency], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(dependencies.iter().map(|dependency| {
        let (git, reference) = match &dependency.origin {
            Some(Origin::Git { address, reference }) => (Some(address), Some(reference)),
            _ => (None, None),
        };
        let written = Written {
            path: dependency.path(),
            git,
            reference: reference.filter(|it| **it != Reference::DefaultBranch),
            version: dependency.requirement.as_ref(),
            registry: dependency.registry.as_ref(),
        };
        (&dependency.name, written)
    }))
}
