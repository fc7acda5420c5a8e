//! What `try` and `list` load, and how they show places in it.

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, ValueEnum};
use manifest_check::output::Spelling;
use manifest_check::{Options, Reading};
use manifest_core::Location;
use manifest_core::words::printable;
use manifest_espanso::engine::{Caveat, Engine};
use serde::Serialize;

use super::own_folder;
use crate::context::Context;
use crate::session::Session;

/// The options that `try` and `list` have in common.
#[derive(Args)]
pub(super) struct SubjectFlags {
    /// An Espanso folder, a package or a match file; by default, your own Espanso folder
    #[arg(long = "in", value_name = "PATH")]
    path: Option<PathBuf>,
    /// The form of the answer
    #[arg(long, value_enum, default_value_t)]
    pub(super) format: AnswerStyle,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub(super) enum AnswerStyle {
    /// For people
    #[default]
    Human,
    /// For programs
    Json,
}

/// Shows places in the files that were loaded.
pub(super) struct Places(Spelling);

/// A place in a JSON answer.
#[derive(Serialize)]
pub(super) struct JsonPlace {
    path: Option<String>,
    line: Option<usize>,
}

#[derive(Serialize)]
pub(super) struct JsonNote<'c> {
    message: &'c str,
    #[serde(flatten)]
    place: JsonPlace,
}

impl SubjectFlags {
    /// Loads the files. Gives `None` if the path leads to none, which has then been said.
    pub(super) fn load(&self, context: &Context) -> Result<Option<(Engine, Places)>> {
        let own_context = context.following_links();
        let (path, context, reading) = match &self.path {
            // These are taken whatever they hold, since they may be too broken to be recognised.
            Some(path) if path.is_file() || path.join("match").is_dir() => {
                (path.clone(), context, Reading::Forced)
            }
            Some(path) => (path.clone(), context, Reading::Named),
            None => {
                let folder = own_folder::find(context, "--in")?;
                own_folder::require_files(&folder)?;
                (folder, &own_context, Reading::Forced)
            }
        };
        let (session, mut options) = (Session::new(&[&path], context), Options::default());
        options.only = Some("espanso".to_owned());
        let checker = session.plain_checker(options);
        let selection = checker.find(&[context.absolute(&path)], reading);
        session.account_for(&selection, &checker.formats());
        if selection.has_failures() {
            return Ok(None);
        }
        let engine = Engine::new(&*checker.files_of(&selection), checker.only_package(&selection)?);
        Ok(Some((engine, Places(session.spelling))))
    }
}

impl Places {
    pub(super) fn path(&self, location: &Location) -> String {
        self.0.spell(location.path())
    }

    /// `path:line`, which terminals and editors can follow.
    pub(super) fn show(&self, location: &Location) -> String {
        let path = printable(&self.path(location));
        location.positions().map_or(path.clone(), |(start, _)| format!("{path}:{}", start.line))
    }

    /// `message`, with its place on a line below it.
    pub(super) fn with_place(&self, message: &str, location: Option<&Location>) -> String {
        let place = location.map(|location| format!("\n  --> {}", self.show(location)));
        format!("{}{}", printable(message), place.unwrap_or_default())
    }

    pub(super) fn show_note(&self, caveat: &Caveat) -> String {
        self.with_place(&format!("note: {}", caveat.message), caveat.location.as_ref())
    }

    pub(super) fn json<'l>(&self, location: impl Into<Option<&'l Location>>) -> JsonPlace {
        let location = location.into();
        let line = location.and_then(Location::positions).map(|(start, _)| start.line);
        JsonPlace { path: location.map(|location| self.path(location)), line }
    }

    pub(super) fn json_notes<'c>(&self, caveats: &'c [Caveat]) -> Vec<JsonNote<'c>> {
        let note =
            |it: &'c Caveat| JsonNote { message: &it.message, place: self.json(&it.location) };
        caveats.iter().map(note).collect()
    }
}
