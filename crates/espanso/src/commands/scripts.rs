//! The files of a package that can be run.

use std::path::Path;

use manifest_core::Location;
use manifest_core::files::{Entry, Files, TEXT_LIMIT, relative};
use manifest_core::release::Execution;

use super::ShownCommand;

const EXTENSIONS: [&str; 22] = [
    "applescript",
    "awk",
    "bash",
    "bat",
    "cjs",
    "cmd",
    "dll",
    "exe",
    "fish",
    "jar",
    "js",
    "lua",
    "mjs",
    "nu",
    "php",
    "pl",
    "ps1",
    "py",
    "rb",
    "sh",
    "ts",
    "zsh",
];

/// Whether a file is a script or a program by its name.
pub(crate) fn is_script(name: &str) -> bool {
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    EXTENSIONS.iter().any(|known| known.eq_ignore_ascii_case(extension))
}

/// The file at `entry`, if it is a script by its name or its first line, or one of `commands` names it.
pub(super) fn execution(
    files: &dyn Files,
    folder: &Path,
    entry: &Entry,
    commands: &[ShownCommand],
) -> Option<Execution> {
    let names_it = |it: &&ShownCommand| {
        it.inputs.iter().chain([&it.command]).any(|text| text.contains(entry.name()))
    };
    let callers: Vec<_> = commands.iter().filter(names_it).collect();
    let content = files.read(&entry.path, TEXT_LIMIT);
    let has_interpreter = content.as_ref().is_ok_and(|bytes| bytes.starts_with(b"#!"));
    if callers.is_empty() && !is_script(entry.name()) && !has_interpreter {
        return None;
    }
    let text = match content {
        Ok(bytes) => Execution::text_of_file(&entry.path, bytes),
        Err(why) => format!("(not read: {why})"),
    };
    let (kind, occasion) = ("file", "if a command or another script calls it");
    let mut execution = Execution::new(
        kind,
        relative(&entry.path, folder),
        text,
        Location::file(&entry.path),
        occasion,
    );
    execution.triggers = callers.iter().flat_map(|it| it.triggers.clone()).collect();
    Some(execution)
}
