//! The box in which snippets are tried: Espanso's model, in the shapes that the page shows.

use std::path::Path;

use manifest_core::words::quote;
use manifest_core::{Files, Format, Location, Target};
use manifest_espanso::Espanso;
use manifest_espanso::engine::{
    Clock, Desktop, Engine, FailureKind, Question, QuestionKind, Transcript,
};
use serde::{Deserialize, Serialize};

use crate::clock;
use crate::place::PagePlace;
use crate::subject::Resolved;

/// More reasons than this would only confuse.
const MOST_MISSES: usize = 3;

/// The only lone files that have snippets.
const MATCH_FILE: &str = "espanso-matches";

/// What the user has done in the box.
#[derive(Deserialize)]
pub(crate) struct Typed {
    keys: String,
    picks: Vec<usize>,
    values: Vec<(String, String)>,
    system: Option<String>,
}

/// What came of it.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct PageOutcome {
    /// The text on either side of the cursor.
    before: String,
    after: String,
    /// Whether Espanso would take no further key.
    has_stopped: bool,
    /// The latest match that expanded.
    fired: Option<Remark>,
    chooser: Option<Vec<Remark>>,
    failure: Option<Remark>,
    misses: Vec<Remark>,
    caveats: Vec<Remark>,
    questions: Vec<PageQuestion>,
}

#[derive(Serialize)]
struct Remark {
    text: String,
    place: Option<PagePlace>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct PageQuestion {
    name: String,
    label: String,
    kind: QuestionKind,
    options: Vec<String>,
    default: Option<String>,
    is_multiline: bool,
}

#[derive(Serialize)]
pub(crate) struct PageSample {
    keys: String,
    line: usize,
}

/// Espanso, with the folder, package or lone match file that has the file at `path`.
pub(crate) fn load(targets: &[Target], files: &dyn Files, path: &Path) -> Option<Engine> {
    let own = targets.iter().filter(|it| it.format == Espanso::default().name());
    let holders = own.filter(|target| path.starts_with(target.path()));
    let target = holders.max_by_key(|target| target.path().as_os_str().len())?;
    match target.lone_kind {
        None => Some(Engine::new(files, target)),
        Some(MATCH_FILE) => Some(Engine::open(files, path)),
        Some(_) => None,
    }
}

pub(crate) fn samples(engine: &Engine, path: &Path) -> Vec<PageSample> {
    let all = engine.samples(path).into_iter().filter_map(|sample| {
        Some(PageSample { line: sample.location.positions()?.0.line, keys: sample.keys })
    });
    all.collect()
}

pub(crate) fn type_keys(engine: &Engine, subject: &Resolved, typed: Typed) -> PageOutcome {
    let mut desktop = Desktop::default();
    (desktop.picks, desktop.values, desktop.system) = (typed.picks, typed.values, typed.system);
    desktop.clock = Some(Clock::new(clock::now(), clock::zone));
    desktop.shows_questions = true;
    PageOutcome::new(engine.type_keys(&typed.keys, &desktop), subject)
}

impl PageOutcome {
    fn new(transcript: Transcript, subject: &Resolved) -> Self {
        let remark = |text, place: Option<Location>| Remark {
            text,
            place: place.map(|it| PagePlace::new(subject, &it)),
        };
        let Transcript { text, cursor, mut expansions, chooser, failure, .. } = transcript;
        let mut before = String::from_iter(text.chars().take(cursor));
        let after = text[before.len()..].to_owned();
        // A field would show the keys that a fast typist has pressed since.
        before.extend(transcript.untyped.chars().filter(|key| *key != '\u{8}'));
        // Two matches with one trigger miss for one reason.
        let mut misses = transcript.misses;
        misses.dedup_by(|a, b| (&a.trigger, &a.reason) == (&b.trigger, &b.reason));
        let misses = misses.into_iter().take(MOST_MISSES).map(|miss| {
            let text = format!("{} did not fire: {}", quote(miss.trigger), miss.reason);
            remark(text, Some(miss.location))
        });
        let has_failed = failure.as_ref().is_some_and(|it| it.kind != FailureKind::DoesNotStart);
        Self {
            before,
            after,
            has_stopped: chooser.is_some() || has_failed,
            fired: expansions
                .pop()
                .map(|it| remark(format!("{} fired", quote(it.trigger)), it.location)),
            chooser: chooser
                .map(|all| all.into_iter().map(|it| remark(it.text, it.location)).collect()),
            failure: failure.map(|it| remark(it.message, Some(it.location))),
            misses: misses.collect(),
            caveats: transcript
                .caveats
                .into_iter()
                .map(|it| remark(it.message, it.location))
                .collect(),
            questions: transcript.questions.into_iter().map(PageQuestion::from).collect(),
        }
    }
}

impl From<Question> for PageQuestion {
    fn from(question: Question) -> Self {
        let Question { name, label, kind, options, default, is_multiline, .. } = question;
        Self { name, label, kind, options, default, is_multiline }
    }
}
