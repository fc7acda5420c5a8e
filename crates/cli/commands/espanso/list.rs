//! `manifest espanso list`.

use std::io::{self, Write};

use anyhow::Result;
use clap::Args;
use manifest_check::Status;
use manifest_check::output::json;
use manifest_core::words::{count, list, printable, quote};
use manifest_espanso::engine::{Caveat, Snippet};
use serde::Serialize;

use super::subject::{AnswerStyle, JsonNote, JsonPlace, Places, SubjectFlags};
use crate::context::Context;

const EXAMPLES: &str = "\
Examples:
  manifest espanso list             All your snippets
  manifest espanso list work mail   Those that have both words

Exit status: 0 some were found; 1 none was; 2 bad usage.";

/// How many characters of a snippet's text people are shown.
const SHOWN_TEXT: usize = 60;

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct ListMatches {
    /// Words that a snippet must all have, in a trigger, its label or its text
    #[arg(value_name = "WORD")]
    words: Vec<String>,
    #[command(flatten)]
    subject: SubjectFlags,
}

impl ListMatches {
    pub(super) fn run(self, context: &Context) -> Result<Status> {
        let Some((engine, places)) = self.subject.load(context)? else {
            return Ok(Status::CouldNotRun);
        };
        let (snippets, unread) = (engine.list(&self.words), engine.unreadable_files());
        context.print(|out| {
            if self.subject.format == AnswerStyle::Json {
                return json::write(&to_json(&snippets, &unread, &places), out);
            }
            write_snippets(&snippets, &places, out)?;
            unread.iter().try_for_each(|caveat| writeln!(out, "{}", places.show_note(caveat)))?;
            if context.quiet { Ok(()) } else { writeln!(out, "{}", self.summary(&snippets)) }
        })?;
        Ok(if snippets.is_empty() { Status::Faults } else { Status::Passed })
    }

    fn summary(&self, snippets: &[Snippet]) -> String {
        let mut summary = format!("Found {}", count(snippets.len(), "snippet"));
        if !self.words.is_empty() {
            summary += &format!(" with {}", list(&self.words, "and"));
        }
        if let broken @ 1.. = snippets.iter().filter(|it| !it.problems.is_empty()).count() {
            summary += &format!("; {broken} cannot work");
        }
        summary + "."
    }
}

fn write_snippets(snippets: &[Snippet], places: &Places, out: &mut dyn Write) -> io::Result<()> {
    for snippet in snippets {
        let cause = match (&snippet.regex, &snippet.triggers[..]) {
            (Some(regex), _) => format!("regex {}", quote(regex)),
            (None, []) => "no trigger".to_owned(),
            (None, triggers) => list(triggers, "or"),
        };
        let text = snippet.text.as_deref().unwrap_or_default();
        let start = String::from_iter(text.chars().take(SHOWN_TEXT));
        let cut = if start.len() < text.len() { "…" } else { "" };
        let label = snippet.label.as_ref().map(|label| format!(" ({})", printable(label)));
        // A line that starts with `::` is a command to GitHub's runner.
        let place = places.show(&snippet.location);
        let guard = if place.trim_start().starts_with("::") { "./" } else { "" };
        writeln!(
            out,
            "{guard}{place}: {cause}{} -> {}{cut}",
            label.unwrap_or_default(),
            printable(&start)
        )?;
        for problem in &snippet.problems {
            writeln!(out, "    cannot work: {}", printable(problem))?;
        }
        for shared in &snippet.shared {
            writeln!(
                out,
                "    shares {} with {}",
                quote(&shared.trigger),
                places.show(&shared.other)
            )?;
        }
        if let Some(config) = &snippet.config {
            writeln!(out, "    not in every program: {} loads it", quote(places.path(config)))?;
        }
    }
    Ok(())
}

#[derive(Serialize)]
struct JsonList<'s> {
    matches: Vec<JsonSnippet<'s>>,
    notes: Vec<JsonNote<'s>>,
}

#[derive(Serialize)]
struct JsonSnippet<'s> {
    triggers: &'s [String],
    regex: Option<&'s str>,
    label: Option<&'s str>,
    text: Option<&'s str>,
    #[serde(flatten)]
    place: JsonPlace,
    config: Option<String>,
    problems: &'s [String],
    shared: Vec<JsonShared<'s>>,
}

#[derive(Serialize)]
struct JsonShared<'s> {
    trigger: &'s str,
    #[serde(flatten)]
    place: JsonPlace,
}

fn to_json<'s>(snippets: &'s [Snippet], unread: &'s [Caveat], places: &Places) -> JsonList<'s> {
    let one = |it: &'s Snippet| JsonSnippet {
        triggers: &it.triggers,
        regex: it.regex.as_deref(),
        label: it.label.as_deref(),
        text: it.text.as_deref(),
        place: places.json(&it.location),
        config: it.config.as_ref().map(|config| places.path(config)),
        problems: &it.problems,
        shared: it
            .shared
            .iter()
            .map(|own| JsonShared { trigger: &own.trigger, place: places.json(&own.other) })
            .collect(),
    };
    JsonList { matches: snippets.iter().map(one).collect(), notes: places.json_notes(unread) }
}
