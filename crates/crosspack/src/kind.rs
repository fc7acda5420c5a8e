//! The kinds of artifact, and how a URL implies one.

use manifest_download::Content;
use manifest_download::archive::Family;
use serde::{Serialize, Serializer};

use crate::Dialect;
use crate::target::System;

/// What an artifact's download is, which decides how it is installed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A ZIP archive.
    Zip,
    /// A tar archive, compressed with gzip.
    TarGz,
    /// A tar archive, compressed with zstd.
    TarZst,
    /// A tar archive, compressed with xz. Only in the split layout.
    TarXz,
    /// The program itself.
    Bin,
    /// A Linux AppImage.
    AppImage,
    /// A macOS disk image.
    Dmg,
    /// A macOS installer.
    Pkg,
    /// A Windows installer that 7-Zip can unpack.
    Exe,
    /// A Windows Installer package.
    Msi,
    /// A Windows MSIX package.
    Msix,
    /// A Windows AppX package.
    Appx,
}

/// Who puts an artifact's files in place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum InstallMode {
    /// The client alone.
    Managed,
    /// The system's installer tools, which may need elevation.
    Native,
}

/// Each kind's own name comes before its other spelling.
const SPELLINGS: [(&str, Kind); 15] = [
    ("zip", Kind::Zip),
    ("tar.gz", Kind::TarGz),
    ("tar.zst", Kind::TarZst),
    ("tar.xz", Kind::TarXz),
    ("bin", Kind::Bin),
    ("appimage", Kind::AppImage),
    ("dmg", Kind::Dmg),
    ("pkg", Kind::Pkg),
    ("exe", Kind::Exe),
    ("msi", Kind::Msi),
    ("msix", Kind::Msix),
    ("appx", Kind::Appx),
    ("tgz", Kind::TarGz),
    ("tzst", Kind::TarZst),
    ("txz", Kind::TarXz),
];

impl Kind {
    /// The kind that the client infers from `url` when `archive` is absent.
    ///
    /// ```
    /// use manifest_crosspack::{Dialect, Kind};
    ///
    /// assert_eq!(Kind::infer("https://example.com/a.TGZ", Dialect::Index), Some(Kind::TarGz));
    /// assert_eq!(Kind::infer("https://example.com/a.tgz?raw", Dialect::Index), None);
    /// ```
    pub fn infer(url: &str, dialect: Dialect) -> Option<Self> {
        let is_bare = |name: &str| !name.is_empty() && !name.contains('.');
        let suffix = Self::of_suffix(url).filter(|kind| kind.exists_in(dialect));
        suffix.or_else(|| is_bare(file_name(url)).then_some(Self::Bin))
    }

    /// The name that `archive` takes.
    pub fn name(self) -> &'static str {
        SPELLINGS.iter().find(|(_, kind)| *kind == self).map_or("", |(name, _)| name)
    }

    /// How it is installed.
    pub fn install_mode(self) -> InstallMode {
        match self {
            Self::Pkg | Self::Exe | Self::Msi | Self::Msix | Self::Appx => InstallMode::Native,
            _ => InstallMode::Managed,
        }
    }

    pub(crate) fn named(spelling: &str) -> Option<Self> {
        SPELLINGS.iter().find(|(name, _)| *name == spelling).map(|(_, kind)| *kind)
    }

    pub(crate) fn names(dialect: Dialect) -> impl Iterator<Item = &'static str> + Clone {
        let is_listed =
            move |(name, kind): &(_, Self)| kind.exists_in(dialect) && kind.name() == *name;
        SPELLINGS.into_iter().filter(is_listed).map(|(name, _)| name)
    }

    /// The kind, of either dialect, that `text` ends in after a dot.
    pub(crate) fn of_suffix(text: &str) -> Option<Self> {
        SPELLINGS.iter().find(|(name, _)| has_suffix(text, name)).map(|(_, kind)| *kind)
    }

    pub(crate) fn exists_in(self, dialect: Dialect) -> bool {
        self != Self::TarXz || dialect == Dialect::Split
    }

    /// The one system that can install it, if it is bound to one.
    pub(crate) fn host(self) -> Option<System> {
        match self {
            Self::AppImage => Some(System::Linux),
            Self::Dmg | Self::Pkg => Some(System::MacOs),
            Self::Exe | Self::Msi | Self::Msix | Self::Appx => Some(System::Windows),
            _ => None,
        }
    }

    pub(crate) fn is_single_file(self) -> bool {
        matches!(self, Self::Bin | Self::AppImage)
    }

    pub(crate) fn family(self) -> Option<Family> {
        match self {
            Self::Zip => Some(Family::Zip),
            Self::TarGz | Self::TarZst | Self::TarXz => Some(Family::Tar),
            _ => None,
        }
    }

    /// The kind of archive whose bytes start like `content`.
    pub(crate) fn of_content(content: Content) -> Option<Self> {
        match content {
            Content::Zip => Some(Self::Zip),
            Content::Gzip => Some(Self::TarGz),
            Content::Zstd => Some(Self::TarZst),
            Content::Xz => Some(Self::TarXz),
            _ => None,
        }
    }
}

impl Serialize for Kind {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

/// Whether `text` ends in a dot and `suffix`, in any letter case.
pub(crate) fn has_suffix(text: &str, suffix: &str) -> bool {
    let start = text.len().checked_sub(suffix.len() + 1);
    let end = start.and_then(|start| text.get(start..)?.strip_prefix('.'));
    end.is_some_and(|end| end.eq_ignore_ascii_case(suffix))
}

/// `url` up to its query or fragment.
pub(crate) fn without_query(url: &str) -> &str {
    &url[..memchr::memchr2(b'#', b'?', url.as_bytes()).unwrap_or(url.len())]
}

/// The name under which the client saves `url`.
pub(crate) fn file_name(url: &str) -> &str {
    crate::path::base_name(without_query(url))
}
