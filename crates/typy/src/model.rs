use manifest_core::Spanned;
use serde::Serialize;

/// What `manifest.json` says. A value that is missing or in error is `None`, or left out of its list.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Manifest {
    /// The version of the manifest's schema, which is 1.
    pub manifest_version: Option<u32>,
    /// The name that users install and render.
    pub name: Option<Spanned<String>>,
    /// The package's semantic version.
    pub version: Option<Spanned<String>>,
    /// What the template is for.
    pub description: Option<Spanned<String>>,
    /// Who wrote it, perhaps with an address in angle brackets.
    pub author: Option<Spanned<String>>,
    /// The versions of typy that it works with, as PEP 440 specifiers.
    pub typy_compatibility: Option<Spanned<String>>,
    /// The packages that it needs.
    pub dependencies: Vec<Spanned<Dependency>>,
    /// Its licence.
    pub license: Option<Spanned<String>>,
    /// Its web site.
    pub homepage: Option<Spanned<String>>,
    /// Words to find it by.
    pub keywords: Vec<Spanned<String>>,
}

/// Another package, written `name@specifier`. It serializes as that text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dependency {
    /// The package's name.
    pub name: String,
    /// The versions that will do.
    pub specifier: String,
}

impl Serialize for Dependency {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&format_args!("{}@{}", self.name, self.specifier))
    }
}
