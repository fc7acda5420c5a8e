//! The names that an install takes on a user's machine. The client gives each to one package only.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use crate::located::Text;
use crate::{Dependency, GuiApp, Manifest};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Handle {
    Command,
    App,
    Scheme,
    MimeType,
    Extension,
}

impl Handle {
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Command => "the command",
            Self::App => "the app",
            Self::Scheme => "the scheme",
            Self::MimeType => "the MIME type",
            Self::Extension => "the extension",
        }
    }
}

/// One such name.
#[derive(Clone, Copy)]
pub(crate) struct Exposure<'m> {
    pub(crate) handle: Handle,
    pub(crate) written: &'m Text,
}

impl<'m> Exposure<'m> {
    /// Equal for two that the client takes to be the same.
    pub(crate) fn key(self) -> (Handle, Cow<'m, str>) {
        let text = match self.handle {
            Handle::Command => Cow::from(self.written.as_str()),
            Handle::Extension => bare_extension(self.written).to_lowercase().into(),
            _ => self.written.trim().to_lowercase().into(),
        };
        (self.handle, text)
    }
}

pub(crate) fn bare_extension(text: &str) -> &str {
    text.trim().strip_prefix('.').unwrap_or(text.trim())
}

pub(crate) fn of_apps(apps: &[GuiApp]) -> Vec<Exposure<'_>> {
    let mut all = Vec::new();
    let mut add = |handle, written| all.push(Exposure { handle, written });
    for app in apps {
        app.app_id.iter().for_each(|id| add(Handle::App, id));
        app.protocols.iter().flat_map(|it| &it.scheme).for_each(|it| add(Handle::Scheme, it));
        for files in &app.file_associations {
            files.mime_type.iter().for_each(|it| add(Handle::MimeType, it));
            files.extensions.iter().for_each(|it| add(Handle::Extension, it));
        }
    }
    all
}

impl Manifest {
    /// What it exposes, each with its target.
    pub(crate) fn exposures(&self) -> Vec<(&str, Exposure<'_>)> {
        let (mut all, mut targets) = (Vec::new(), FxHashSet::default());
        for artifact in &self.artifacts {
            // The client takes the first artifact for a target.
            let Some(target) = artifact.target.as_ref().map(Text::as_ref) else { continue };
            if targets.insert(target) {
                let names = artifact.binaries.iter().flat_map(|binary| &binary.name);
                let commands = names.map(|written| Exposure { handle: Handle::Command, written });
                all.extend(commands.chain(of_apps(&artifact.gui_apps)).map(|it| (target, it)));
            }
        }
        all
    }

    /// The commands that it exposes, each with its target.
    pub(crate) fn commands(&self) -> impl Iterator<Item = (&str, &Text)> {
        let commands = self.exposures().into_iter().filter(|(_, it)| it.handle == Handle::Command);
        commands.map(|(target, command)| (target, command.written))
    }

    /// The three tables in which it names other packages.
    pub(crate) fn relations(&self) -> [&[Dependency]; 3] {
        [&self.dependencies, &self.conflicts, &self.replaces]
    }

    /// Whether it is one of the packages that `entries` name, in a version that they mean.
    pub(crate) fn is_among(&self, entries: &[Dependency]) -> bool {
        let Some((name, version)) = self.name.as_ref().zip(self.version.as_ref()) else {
            return false;
        };
        let mut named = entries.iter().filter(|entry| entry.name.value == name.value);
        named.any(|entry| entry.requirement.as_ref().is_none_or(|range| range.matches(version)))
    }
}
