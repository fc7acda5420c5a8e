//! The shell commands and scripts that matches run.

mod scripts;
mod wiring;

use std::path::Path;

use manifest_core::files::{Files, relative};
use manifest_core::release::Execution;
use manifest_core::{Location, Report, Source};
use serde::Serialize;

pub(crate) use self::scripts::is_script;
use self::wiring::Wiring;
use crate::file_names::{MANIFEST_FILE, is_yaml};
use crate::locate::Layout;
use crate::package_folder::PackageFolder;
use crate::{Cause, Match, MatchFile, Param, Variable, read};

/// One `shell` or `script` variable, as `show` prints it.
#[derive(Serialize)]
pub(crate) struct ShownCommand {
    /// Those of the matches that run it; for a regex, the pattern.
    triggers: Vec<String>,
    #[serde(rename = "type")]
    kind: String,
    variable: String,
    command: String,
    shell: Option<String>,
    /// The other variables whose values reach it, each with its parameters.
    inputs: Vec<String>,
    path: String,
    line: Option<usize>,
    #[serde(skip)]
    place: Location,
}

/// The commands that Espanso reads in `sources`, which are loaded together from the folder `home`.
pub(crate) fn in_files<'s>(
    home: &Path,
    sources: impl Iterator<Item = &'s Source>,
) -> Vec<ShownCommand> {
    in_parsed(home, &Vec::from_iter(sources.filter_map(|it| Some((it, read::as_written(it)?)))))
}

fn in_parsed(home: &Path, files: &[(&Source, MatchFile)]) -> Vec<ShownCommand> {
    let wiring = Wiring::of(files.iter().map(|(_, content)| content));
    let mut all = Vec::new();
    for (source, content) in files {
        let globals = content.global_vars.iter().map(|variable| (variable, None));
        let locals =
            content.matches.iter().flat_map(|one| one.vars.iter().map(move |it| (it, Some(one))));
        for (variable, owner) in globals.chain(locals) {
            let Some(command) = command_of(variable) else { continue };
            let users = owner.map_or_else(|| wiring.users_of(&variable.name), |one| vec![one]);
            let place = source.at(variable.span());
            all.push(ShownCommand {
                triggers: users.into_iter().flat_map(triggers_of).collect(),
                kind: variable.kind.as_deref().cloned().unwrap_or_default(),
                variable: variable.name.value.clone(),
                command,
                shell: variable.text("shell").map(|shell| shell.value.to_owned()),
                inputs: wiring.inputs_of(variable, owner),
                path: relative(source.path(), home),
                line: place.positions().map(|(start, _)| start.line),
                place,
            });
        }
    }
    all
}

/// The commands and script files of the package in `folder`. A file that only the user could import
/// counts too.
pub(crate) fn executions(files: &dyn Files, folder: &Path) -> Vec<Execution> {
    let Some(tree) = PackageFolder::list(files, folder, Layout::Flat, &mut Report::default())
    else {
        return Vec::new();
    };
    let (yaml, others): (Vec<_>, Vec<_>) = tree.entries.iter().partition(|it| is_yaml(it.name()));
    let match_files = yaml.iter().filter(|it| it.path != folder.join(MANIFEST_FILE));
    let sources: Vec<_> = match_files.filter_map(|entry| files.peek(&entry.path)).collect();
    let (mut parsed, mut unparsed) = (Vec::new(), Vec::new());
    for source in &sources {
        match read::as_written(source) {
            Some(content) => parsed.push((source, content)),
            None => unparsed.extend(unreadable(folder, source)),
        }
    }
    let commands = in_parsed(folder, &parsed);
    let mut all: Vec<_> = commands.iter().map(ShownCommand::to_execution).collect();
    all.extend(unparsed);
    all.extend(
        others.iter().filter_map(|entry| scripts::execution(files, folder, entry, &commands)),
    );
    all
}

/// All of a `source` that cannot be parsed here, if it could hold a command. Espanso reads a few forms of
/// YAML that we do not, and those must hide nothing from a reviewer.
fn unreadable(folder: &Path, source: &Source) -> Option<Execution> {
    // An escape can spell either type.
    let may_run = ["shell", "script", "\\"].iter().any(|word| source.text().contains(word));
    if !may_run {
        return None;
    }
    let (name, text) = (relative(source.path(), folder), source.text().replace("\r\n", "\n"));
    let occasion = "whatever commands it holds, if Espanso can read it";
    Some(Execution::new("unreadable file", name, text, source.whole(), occasion))
}

impl ShownCommand {
    fn to_execution(&self) -> Execution {
        let mut text = self.command.trim_end().to_owned();
        text.extend(self.shell.iter().map(|shell| format!("\n(run by {shell})")));
        text.extend(self.inputs.iter().map(|input| format!("\n(with {input})")));
        let kind = if self.kind == "shell" { "shell command" } else { "script command" };
        let occasion = "from the search bar, or when another match uses it";
        let mut execution =
            Execution::new(kind, &self.variable, text, self.place.clone(), occasion);
        execution.triggers.clone_from(&self.triggers);
        execution
    }
}

/// What `variable` runs, if it runs anything.
fn command_of(variable: &Variable) -> Option<String> {
    if variable.is("shell") {
        return Some(variable.text("cmd")?.value.to_owned());
    }
    let Param::List(arguments) = &variable.params.as_ref()?.get("args")?.value else { return None };
    let words = arguments.iter().filter_map(Param::text).map(|word| word.value);
    variable.is("script").then(|| Execution::text_of_words(words))
}

fn triggers_of(one: &Match) -> Vec<String> {
    match &one.cause {
        Some(Cause::Regex { pattern, .. }) => vec![pattern.value.clone()],
        _ => one.triggers().iter().map(|trigger| trigger.value.clone()).collect(),
    }
}
