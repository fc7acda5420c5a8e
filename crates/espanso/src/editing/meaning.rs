//! What a trigger expands to, and what a reference stands for.

use manifest_core::editing::{Draft, Gloss, LocalTime, Role, Sketch};
use manifest_core::tree::Syntax;
use manifest_core::words::{list, quote};
use manifest_core::{Location, Span};

use super::names;
use crate::engine::{Clock, Desktop, Engine, Transcript};
use crate::keys::CAUSES;

pub(super) fn at(draft: &Draft<'_>, offset: usize, time: Option<LocalTime>) -> Option<Gloss> {
    if let Some((span, name)) = names::name_at(draft, offset) {
        return Some(Gloss::new(span, name.about + ".", name.lines.as_ref().and_then(unindented)));
    }
    // Loading the files costs as much as a check, so the sketch is asked first.
    let sketch = Sketch::new(draft.source.text(), Syntax::Yaml);
    let part = sketch.at(offset).filter(|part| part.role() == Role::Value)?;
    if !matches!(part.path()[..], ["matches", key] if CAUSES.contains(&key)) {
        return None;
    }
    let engine = Engine::new(draft.files, draft.target);
    let mut samples = engine.samples(draft.path()).into_iter();
    let sample = samples.find(|it| it.location.span().is_some_and(|span| span.touches(offset)))?;
    let desktop = Desktop {
        clock: time.map(|LocalTime { now, zone }| Clock::new(now, zone)),
        shows_questions: true,
        ..Desktop::default()
    };
    Some(describe(&sample.keys, engine.type_keys(&sample.keys, &desktop), part.span()))
}

fn describe(keys: &str, typed: Transcript, span: Span) -> Gloss {
    let typing = format!("Typing {}", quote(keys));
    let miss = typed.misses.iter().find(|miss| keys.starts_with(&miss.trigger));
    let (verdict, sample) = match (&typed.failure, &typed.chooser, miss) {
        (Some(failure), ..) => (format!("{}.", failure.message), None),
        (_, Some(lines), _) => {
            let lines = list(lines.iter().map(|line| &line.text), "and");
            (format!("{typing} opens a chooser with {lines}."), None)
        }
        (.., Some(miss)) if miss.location.span() == Some(span) || !typed.has_worked() => {
            (format!("{} does not fire: {}.", quote(&miss.trigger), miss.reason), None)
        }
        _ if typed.has_worked() => (format!("{typing} gives:"), Some(typed.text)),
        _ => (format!("{typing} sets nothing off."), None),
    };
    let caveats = typed.caveats.iter().map(|caveat| format!("Note: {}.\n\n", caveat.message));
    Gloss::new(span, String::from_iter(caveats) + &verdict, sample)
}

/// Some lines, less the indentation of the first.
fn unindented(lines: &Location) -> Option<String> {
    let text = lines.source()?.slice(lines.span()?);
    let indent = &text[..text.len() - text.trim_start().len()];
    Some(
        Vec::from_iter(text.lines().map(|line| line.strip_prefix(indent).unwrap_or(line)))
            .join("\n"),
    )
}
