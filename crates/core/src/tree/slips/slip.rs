//! A slip that was found, and the finding that reports it.

use super::guess::Guess;
use super::kind::GuessKind;
use super::lines::line_around;
use crate::fix::{Edit, apply};
use crate::tree::reader::Reader;
use crate::words::quote;
use crate::{Diagnostic, Fix, Rule, Source, Span};

/// One finding to be.
#[derive(Clone)]
pub(super) struct Slip {
    /// The likeliest reading, by which the rest of the file is read.
    pub(super) guess: Guess,
    /// Readings that are as fair.
    pub(super) rivals: Vec<Guess>,
    /// Whether to offer them. Otherwise the slip is only named.
    pub(super) has_fix: bool,
}

impl Slip {
    pub(super) fn only_named(guess: Guess) -> Self {
        Self { guess, rivals: Vec::new(), has_fix: false }
    }

    pub(super) fn readings(&self) -> impl Iterator<Item = &Guess> {
        [&self.guess].into_iter().chain(&self.rivals)
    }

    /// The same slip, with every span passed through `place`.
    pub(super) fn moved(self, place: impl Fn(Span) -> Span) -> Self {
        let rivals = self.rivals.into_iter().map(|rival| rival.moved(&place)).collect();
        Self { guess: self.guess.moved(&place), rivals, ..self }
    }

    /// Makes `other` a part of each of its readings, so that no fix mends only one of the two.
    pub(super) fn join(&mut self, other: Self) {
        self.has_fix &= other.is_clear();
        for guess in [&mut self.guess].into_iter().chain(&mut self.rivals) {
            guess.edits.extend(other.guess.edits.iter().cloned());
        }
    }

    /// Whether its likeliest reading changes what stands before the first word of a line of `text`.
    /// That is how a guess adds a key, or moves one to another table.
    pub(super) fn moves_keys(&self, text: &str) -> bool {
        self.guess.edits.iter().any(|edit| {
            let start = edit.span.start();
            !text[line_around(text, start).start().min(start)..start]
                .contains(char::is_alphanumeric)
        })
    }

    /// Whether it has one fix, which needs no choice.
    pub(super) fn is_clear(&self) -> bool {
        self.has_fix && self.rivals.is_empty()
    }

    pub(super) fn report<'r>(
        self,
        rule: &'static Rule,
        reader: &'r mut Reader<'_>,
    ) -> &'r mut Diagnostic {
        let source = reader.source();
        let mut hint = Vec::from_iter(self.readings().map(|guess| advice(guess, source.text())));
        hint.dedup();
        let found = reader.add(rule, self.guess.span, self.guess.message.clone());
        found.hint(hint.join("; or ")).is_slip = true;
        if self.has_fix {
            for guess in self.readings() {
                found.unsafe_fix(self.title_of(guess, source), Fix::Edits(guess.edits.clone()));
            }
        }
        found
    }

    /// A title that no other reading of this slip has.
    fn title_of(&self, guess: &Guess, source: &Source) -> String {
        let alike = || self.readings().filter(|other| other.title() == guess.title());
        if alike().count() == 1 {
            return guess.title();
        }
        let line = |guess: &Guess| source.position(guess.span.start()).line;
        if alike().filter(|other| line(other) == line(guess)).count() == 1 {
            return format!("{} on line {}", guess.title(), line(guess));
        }
        match mended_line(guess, source.text()) {
            Some(new) => format!("{}: {new}", guess.title()),
            None => {
                let number = alike().take_while(|other| other.edits != guess.edits).count() + 1;
                format!("{} (reading {number})", guess.title())
            }
        }
    }
}

/// Makes one slip of those with the same cure on one line, as in `'name': 'demo'`, and of the two
/// ends of a code fence.
pub(super) fn joined(slips: Vec<Slip>, source: &Source) -> Vec<Slip> {
    let line = |slip: &Slip| source.line_index(slip.guess.span.start());
    let mut joined: Vec<Slip> = Vec::new();
    for slip in slips {
        let earlier = match slip.guess.kind {
            GuessKind::RemoveFence => {
                joined.iter_mut().rfind(|it| it.guess.kind == GuessKind::RemoveFence)
            }
            _ => joined.last_mut().filter(|it| line(it) == line(&slip)),
        };
        match earlier {
            Some(first) if belong_together(first, &slip) && first.is_clear() && slip.is_clear() => {
                first.join(slip);
            }
            _ => joined.push(slip),
        }
    }
    joined
}

/// Two that write at one place must do so in their order, as when a list has lost its `[{`.
fn belong_together(first: &Slip, second: &Slip) -> bool {
    let is_shared = |edit: &Edit| second.guess.edits.iter().any(|other| other.span == edit.span);
    first.guess.is_like(&second.guess) || first.guess.edits.iter().any(is_shared)
}

/// The guess's title as a hint, with the line that it gives.
fn advice(guess: &Guess, text: &str) -> String {
    let mut order = guess.title();
    if let Some(first) = order.get_mut(..1) {
        first.make_ascii_lowercase();
    }
    match mended_line(guess, text) {
        Some(line) => format!("{order}: {line}"),
        None => order,
    }
}

/// The line of `guess` once it is mended, in backticks, if that is short and looks different.
fn mended_line(guess: &Guess, text: &str) -> Option<String> {
    const LONGEST: usize = 100;
    let line = line_around(text, guess.span.start());
    let mut edits = Vec::new();
    for Edit { span, text } in &guess.edits {
        if (line.start()..=line.end()).contains(&span.start()) {
            let span = Span::new(span.start() - line.start(), span.end() - line.start());
            edits.push(Edit { span, text: text.clone() });
        }
    }
    let old = &text[line.range()];
    let new = apply(old, &edits)?;
    let is_telling = new.trim() != old.trim() && !new.trim().is_empty() && !new.contains('\n');
    let rest = if edits.len() < guess.edits.len() { ", and other lines with it" } else { "" };
    (is_telling && new.len() <= LONGEST).then(|| quote(new.trim()) + rest)
}
