//! `manifest espanso try`.

use std::io::{self, Write};
use std::time::SystemTime;

use anyhow::{Result, ensure};
use clap::Args;
use manifest_check::Status;
use manifest_check::output::json;
use manifest_core::words::{count, printable, quote};
use manifest_espanso::engine::{Clock, Desktop, FailureKind, MissKind, Transcript};
use serde::Serialize;

use super::subject::{AnswerStyle, JsonNote, JsonPlace, Places, SubjectFlags};
use crate::clock::local_offset;
use crate::context::Context;

const EXAMPLES: &str = "\
Examples:
  manifest espanso try :date                    What does it insert?
  manifest espanso try \"teh \"                   A trigger that waits for a space
  manifest espanso try :sig --app outlook       Under the config for one program
  manifest espanso try :hi --set name=Ann       With a value for a form's field
  manifest espanso try --in my-package -- -\\>   In a package, with keys that start with a dash

Exit status: 0 something expanded or a chooser opened; 1 nothing did, or a match failed; 2 bad usage.";

/// How many misses people are shown.
const MOST_MISSES: usize = 8;

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Try {
    /// What is typed, in quotes if it has a space or a mark such as `;`
    keys: String,
    #[command(flatten)]
    subject: SubjectFlags,
    /// The program that is typed in, for a config's `filter_exec` and `filter_class`
    #[arg(long, value_name = "PROGRAM")]
    app: Option<String>,
    /// The title of its window, for `filter_title`
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// A value for a command, script, clipboard, choice or form field; repeatable
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = name_and_value)]
    values: Vec<(String, String)>,
}

impl Try {
    pub(super) fn run(self, context: &Context) -> Result<Status> {
        ensure!(
            !self.keys.is_empty(),
            "there are no keys to type\nhint: write a trigger, as in `manifest espanso try :date`"
        );
        let Some((engine, places)) = self.subject.load(context)? else {
            return Ok(Status::CouldNotRun);
        };
        let mut desktop = Desktop::default();
        desktop.system = Some(std::env::consts::OS.to_owned());
        (desktop.app, desktop.title, desktop.values) = (self.app, self.title, self.values);
        desktop.clock = Some(Clock::new(SystemTime::now(), local_offset));
        let typed = engine.type_keys(&self.keys, &desktop);
        // The process is about to end, and freeing all that was parsed takes a measurable while.
        std::mem::forget(engine);
        context.print(|out| match self.subject.format {
            AnswerStyle::Json => json::write(&to_json(&typed, &places), out),
            AnswerStyle::Human => write_for_people(&typed, &places, context.quiet, out),
        })?;
        Ok(if typed.has_worked() { Status::Passed } else { Status::Faults })
    }
}

fn name_and_value(text: &str) -> Result<(String, String), &'static str> {
    let is_word = |part: &str| {
        !part.is_empty()
            && !part.contains(|c: char| c.is_ascii() && !c.is_alphanumeric() && c != '_')
    };
    match text.split_once('=') {
        Some((name, value)) if name.splitn(2, '.').all(is_word) => {
            Ok((name.to_owned(), value.to_owned()))
        }
        Some(_) => {
            Err("the name must be that of a variable or a field, such as `who` or `form.who`")
        }
        None => Err("write NAME=VALUE, such as `who=Ann`"),
    }
}

fn write_for_people(
    typed: &Transcript,
    places: &Places,
    is_quiet: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    if let Some(config) = &typed.config {
        writeln!(out, "The config {} applies.", quote(places.path(config)))?;
    }
    writeln!(out, "The screen shows:")?;
    for line in typed.text.split('\n') {
        // A tab is shown as one, so that it cannot be taken for the text `\t`.
        writeln!(out, "  | {}", Vec::from_iter(line.split('\t').map(printable)).join("\t"))?;
    }
    match String::from_iter(typed.text.chars().skip(typed.cursor)).as_str() {
        "" => writeln!(out, "The cursor is at the end.\n")?,
        rest => writeln!(out, "The cursor is before {}.\n", quote(rest))?,
    }

    for fired in &typed.expansions {
        let message = format!("fired: {}", quote(&fired.trigger));
        writeln!(out, "{}", places.with_place(&message, fired.location.as_ref()))?;
    }
    if let Some(lines) = &typed.chooser {
        writeln!(out, "Espanso opens a chooser with {}:", count(lines.len(), "line"))?;
        for (line, number) in lines.iter().zip(1..) {
            let message = format!("{number}. {}", quote(&line.text));
            writeln!(out, "{}", places.with_place(&message, line.location.as_ref()))?;
        }
    }
    if let Some(failure) = &typed.failure {
        writeln!(
            out,
            "{}",
            places.with_place(&format!("error: {}", failure.message), Some(&failure.location))
        )?;
    } else if !typed.has_worked() && typed.misses.is_empty() {
        writeln!(
            out,
            "Nothing fires, and no trigger is close. `manifest espanso list WORD` finds a snippet by its text."
        )?;
    } else if !typed.has_worked() {
        writeln!(out, "Nothing fires.")?;
    }
    for miss in typed.misses.iter().take(MOST_MISSES) {
        let message = format!("did not fire: {}: {}", quote(&miss.trigger), miss.reason);
        writeln!(out, "{}", places.with_place(&message, Some(&miss.location)))?;
    }
    if let more @ 1.. = typed.misses.len().saturating_sub(MOST_MISSES) {
        writeln!(out, "... and {}; `--format json` lists all", count(more, "more close trigger"))?;
    }
    if !is_quiet {
        typed
            .caveats
            .iter()
            .try_for_each(|caveat| writeln!(out, "{}", places.show_note(caveat)))?;
    }
    Ok(())
}

#[derive(Serialize)]
struct JsonTranscript<'t> {
    text: &'t str,
    cursor: usize,
    expansions: Vec<JsonExpansion<'t>>,
    chooser: Option<Vec<&'t str>>,
    error: Option<JsonFailure<'t>>,
    misses: Vec<JsonMiss<'t>>,
    config: Option<String>,
    notes: Vec<JsonNote<'t>>,
}

#[derive(Serialize)]
struct JsonExpansion<'t> {
    trigger: &'t str,
    #[serde(flatten)]
    place: JsonPlace,
}

#[derive(Serialize)]
struct JsonFailure<'t> {
    kind: FailureKind,
    message: &'t str,
    #[serde(flatten)]
    place: JsonPlace,
}

#[derive(Serialize)]
struct JsonMiss<'t> {
    trigger: &'t str,
    #[serde(flatten)]
    place: JsonPlace,
    reason: &'t str,
    kind: MissKind,
}

fn to_json<'t>(typed: &'t Transcript, places: &Places) -> JsonTranscript<'t> {
    let expansions = typed
        .expansions
        .iter()
        .map(|it| JsonExpansion { trigger: &it.trigger, place: places.json(&it.location) });
    let misses = typed.misses.iter().map(|it| JsonMiss {
        trigger: &it.trigger,
        place: places.json(&it.location),
        reason: &it.reason,
        kind: it.kind,
    });
    JsonTranscript {
        text: &typed.text,
        cursor: typed.cursor,
        expansions: expansions.collect(),
        chooser: typed.chooser.as_ref().map(|lines| lines.iter().map(|it| &*it.text).collect()),
        error: typed.failure.as_ref().map(|it| JsonFailure {
            kind: it.kind,
            message: &it.message,
            place: places.json(&it.location),
        }),
        misses: misses.collect(),
        config: typed.config.as_ref().map(|config| places.path(config)),
        notes: places.json_notes(&typed.caveats),
    }
}
