use manifest_core::Location;
use manifest_core::values::Digest;
use serde::Serialize;

use super::written::Written;
use crate::located::Text;
use crate::target::System;
use crate::{InstallMode, Kind, Located, kind, path};

/// The download for one target, and what it exposes.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Artifact {
    /// The Rust target triple that it is for.
    pub target: Option<Located<String>>,
    /// Where it is, as written: the kind is inferred from the exact text.
    pub url: Option<Located<String>>,
    /// Its digest.
    pub sha256: Option<Located<Digest>>,
    /// In a template, the file name that the release bot looks for.
    pub asset: Option<Located<String>>,
    /// Its size in bytes.
    pub size: Option<Located<u64>>,
    /// A reference to a signature of the download, which the client never uses.
    pub signature: Option<Located<String>>,
    /// The kind, where it is written.
    pub archive: Option<Located<Kind>>,
    /// The kind, written or inferred.
    pub kind: Option<Kind>,
    /// How that kind is installed.
    pub install_mode: Option<InstallMode>,
    /// How many leading parts of each member's path are dropped.
    pub strip_components: Option<Located<u32>>,
    /// A path that must be in the archive, before stripping.
    pub artifact_root: Option<Located<String>>,
    /// The commands that it exposes.
    pub binaries: Vec<Binary>,
    /// Its shell completions.
    pub completions: Vec<Completion>,
    /// Its desktop applications.
    pub gui_apps: Vec<GuiApp>,
    /// The header, or the whole of an inline table.
    #[serde(skip)]
    pub(crate) table: Located<()>,
    #[serde(skip)]
    pub(crate) written: Written,
    /// Whether it may lack values from a template that could not be read.
    #[serde(skip)]
    pub(crate) is_partial: bool,
    /// Why it got no `binaries` from its template, if that is reported.
    #[serde(skip)]
    pub(crate) unmatched: Option<Unmatched>,
    /// Whether its kind has an error.
    #[serde(skip)]
    pub(crate) is_refused: bool,
}

/// Why a release's artifact has no entry in the template.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unmatched {
    MisspeltTarget,
    NewTarget,
}

impl Artifact {
    /// The name of the one file that a `bin` or `appimage` artifact installs.
    pub fn staged_name(&self) -> Option<&str> {
        match self.kind? {
            Kind::AppImage => Some("artifact.appimage"),
            Kind::Bin => Some(kind::file_name(self.url.as_ref()?)).filter(|name| !name.is_empty()),
            _ => None,
        }
    }

    /// How many parts are stripped, unless that value is wrong.
    pub(crate) fn strip(&self) -> Option<usize> {
        match &self.strip_components {
            Some(count) => Some(count.value as usize),
            None => (!self.written.has("strip_components")).then_some(0),
        }
    }

    /// Whether `archive` is `gz`, the one value that is no kind and no error either.
    pub(crate) fn is_lone_gzip(&self) -> bool {
        self.written.has("archive") && self.archive.is_none() && !self.is_refused
    }

    /// The value that decides the kind.
    pub(crate) fn kind_location(&self) -> Location {
        let written = self.archive.as_ref().map(Located::location);
        written
            .or_else(|| self.url.as_ref().map(Text::location))
            .unwrap_or_else(|| self.table.location())
    }

    pub(crate) fn target_name(&self) -> &str {
        self.target.as_ref().map_or("", Text::as_ref)
    }

    /// A declared path as the target's system reads it.
    pub(crate) fn tidy(&self, path: &str) -> String {
        path::tidy(path, System::of(self.target_name()) == Some(System::Windows))
    }

    /// Whether a declared path ends as only a folder's can. Windows drops a final `.` unseen.
    pub(crate) fn names_folder(&self, path: &str) -> bool {
        match System::of(self.target_name()) {
            Some(System::Windows) => path.ends_with(['/', '\\']),
            _ => path.ends_with('/') || path.ends_with("/."),
        }
    }

    pub(crate) fn binary_paths(&self) -> impl Iterator<Item = &Text> {
        self.binaries.iter().filter_map(|binary| binary.path.as_ref())
    }

    pub(crate) fn completion_paths(&self) -> impl Iterator<Item = &Text> {
        self.completions.iter().filter_map(|completion| completion.path.as_ref())
    }

    pub(crate) fn exec_paths(&self) -> impl Iterator<Item = &Text> {
        self.gui_apps.iter().filter_map(|app| app.exec.as_ref())
    }
}

/// A command on the user's `PATH`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Binary {
    /// What the user types.
    pub name: Option<Located<String>>,
    /// The file, in the stripped tree.
    pub path: Option<Located<String>>,
}

/// A completion script.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Completion {
    /// The shell that it is for.
    pub shell: Option<Shell>,
    /// The file, in the stripped tree.
    pub path: Option<Located<String>>,
}

/// A shell that the client knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Shell {
    /// Bash.
    Bash,
    /// Zsh.
    Zsh,
    /// Fish.
    Fish,
    /// PowerShell.
    PowerShell,
}

impl Shell {
    pub(crate) const ALL: [Self; 4] = [Self::Bash, Self::Zsh, Self::Fish, Self::PowerShell];

    /// The name that a manifest uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Bash => "bash",
            Self::Zsh => "zsh",
            Self::Fish => "fish",
            Self::PowerShell => "powershell",
        }
    }
}

/// An application for the desktop's launcher.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct GuiApp {
    /// Its stable identifier.
    pub app_id: Option<Located<String>>,
    /// Its name in the launcher.
    pub display_name: Option<Located<String>>,
    /// The file or bundle to start, in the stripped tree.
    pub exec: Option<Located<String>>,
    /// Its icon, in the stripped tree.
    pub icon: Option<Located<String>>,
    /// Where the launcher lists it.
    pub categories: Vec<Located<String>>,
    /// The kinds of file that it opens.
    pub file_associations: Vec<FileAssociation>,
    /// The URL schemes that it handles.
    pub protocols: Vec<Protocol>,
}

/// A kind of file that an application opens.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FileAssociation {
    /// Its MIME type.
    pub mime_type: Option<Located<String>>,
    /// Its extensions, with or without the dot.
    pub extensions: Vec<Located<String>>,
}

/// A URL scheme that an application handles.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Protocol {
    /// The scheme, without `://`.
    pub scheme: Option<Located<String>>,
}
