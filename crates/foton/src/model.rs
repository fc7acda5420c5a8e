//! The manifest as data. A field is `None` if it is absent or was reported as wrong.

use manifest_core::values::{Digest, link};
use manifest_core::{Span, Spanned};
use serde::{Serialize, Serializer};
use url::Url;

use crate::{Pattern, Version};

/// Which of the two forms a manifest is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Dialect {
    /// Sources have `contents`. Every released foton reads only this.
    Current,
    /// Sources have `include` and `exclude`, as in the published specification.
    Spec,
}

/// One version of one font package.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Manifest {
    /// The form that it is written in.
    #[serde(skip)]
    pub dialect: Dialect,
    /// The name that users install.
    pub name: Option<Spanned<String>>,
    /// The version.
    pub version: Option<Spanned<Version>>,
    /// The name shown to people. Only in the specification's dialect.
    pub display_name: Option<Spanned<String>>,
    /// What the fonts are.
    pub description: Option<Spanned<String>>,
    /// Other names to find it by. Only in the specification's dialect.
    pub aliases: Vec<Spanned<String>>,
    /// The full names of the fonts. Only in the specification's dialect.
    pub faces: Vec<Spanned<String>>,
    /// The fonts' web site.
    pub homepage: Option<Spanned<String>>,
    /// The fonts' source repository.
    pub repository: Option<Spanned<String>>,
    /// The fonts' licence.
    pub license: Option<Spanned<String>>,
    /// The downloads.
    pub sources: Vec<Source>,
}

/// One download, and what to take from it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Source {
    /// Where it is.
    pub url: Option<Spanned<Url>>,
    /// Its digest.
    #[serde(serialize_with = "with_algorithm")]
    pub hash: Option<Spanned<Digest>>,
    /// What it is. The specification's `include` and `exclude` are read into an archive.
    pub contents: Option<Contents>,
    /// Whether `contents` is as it was meant, with no part lost to an error.
    #[serde(skip)]
    pub(crate) is_whole: bool,
    /// The table that holds its rules, and that table's last value.
    #[serde(skip)]
    pub(crate) rules_table: [Span; 2],
}

/// What a download is.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "type", rename_all = "kebab-case", rename_all_fields = "kebab-case")]
#[non_exhaustive]
pub enum Contents {
    /// A ZIP archive.
    #[non_exhaustive]
    Archive {
        /// The files to install; without it, every font file.
        fonts: Option<Vec<FileRule>>,
        /// The files to leave out, whatever `fonts` says.
        ignore: Vec<FileRule>,
    },
    /// A single font.
    #[non_exhaustive]
    FontFile {
        /// The name to store it under; without it, the last segment of the URL.
        file_name: Option<Spanned<String>>,
    },
}

/// Selects files of an archive.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub struct FileRule {
    /// Which files.
    #[serde(flatten)]
    pub pattern: Spanned<Pattern>,
    /// The name to store the file under, in place of its own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file_name: Option<Spanned<String>>,
    /// The whole item of its list.
    #[serde(skip)]
    pub(crate) span: Span,
}

impl Source {
    /// The name under which a single font is stored, and what gives it that name.
    pub(crate) fn font_file_name(&self) -> Option<Spanned<&str>> {
        match self.contents.as_ref()? {
            Contents::FontFile { file_name: Some(name) } => Some(name.borrowed()),
            Contents::FontFile { file_name: None } if self.is_whole => {
                self.url.as_ref().map(|url| url.span.with(link::last_segment(url)))
            }
            _ => None,
        }
    }
}

impl FileRule {
    /// Whether it is written as a `[[…]]` table, so that its span is only that header.
    pub(crate) fn has_header(&self, file: &manifest_core::Source) -> bool {
        file.slice(self.span).starts_with("[[")
    }

    /// The name under which the selected file at `path` is stored.
    pub fn stored_name<'a>(&'a self, path: &'a str) -> &'a str {
        match &self.file_name {
            Some(name) => name,
            None => path.rsplit('/').next().unwrap_or(path),
        }
    }
}

fn with_algorithm<S: Serializer>(hash: &Option<Spanned<Digest>>, to: S) -> Result<S::Ok, S::Error> {
    hash.map(|digest| format!("sha256:{}", digest.value)).serialize(to)
}
