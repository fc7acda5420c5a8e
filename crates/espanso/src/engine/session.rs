//! Takes keys one by one, and does to the screen what Espanso would.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use manifest_core::words::{quote, size};
use manifest_core::{Location, Subject};

use super::loading::Engine;
use super::misses::{self, Taken};
use super::screen::Screen;
use super::stage::TypingStage;
use super::transcript::{ChooserLine, Fired, Transcript};
use crate::EffectKind;
use crate::matcher::{Checkpoint, Hits, Keyboard, Matcher, RowHit, Trigger};
use crate::render::scope::PoolScope;
use crate::render::{CURSOR_HINT, Caveat, Desktop, FailureKind, Renderer, placeholder};
use crate::sieve::Sieve;
use crate::yaml::UNPORTABLE_YAML;

const BACKSPACE: char = '\u{8}';
const ESCAPE: char = '\u{1B}';

/// How many states Backspace can go back through, unless the default config says otherwise.
const BACKSPACE_LIMIT: u64 = 5;
/// The most bytes that all expansions together may insert.
const MOST_WRITTEN: usize = 64 << 20;

impl Engine {
    /// Types `keys` into an empty text field. Each character is a key; U+0008 is Backspace, and U+001B
    /// is Escape.
    pub fn type_keys(&self, keys: &str, desktop: &Desktop) -> Transcript {
        let mut transcript = Transcript { caveats: self.gaps(), ..Transcript::default() };
        let stage = TypingStage::of_window(self, desktop, &mut transcript.caveats);
        transcript.config = self.app(stage.config).map(|app| app.source.whole());
        // Only a trigger that lies in the keys can fire, unless Backspace joins two parts of them.
        let sieve = if keys.contains(BACKSPACE) { Sieve::Everything } else { Sieve::inside(keys) };
        let (matcher, pool) = (stage.matcher(&sieve), stage.pool());
        transcript.failure = stage.failure_to_start(&matcher);
        if transcript.failure.is_some() {
            transcript.text = remaining(keys).into_iter().collect();
            transcript.cursor = transcript.text.chars().count();
            return transcript;
        }

        let scope = PoolScope::new(&pool);
        let mut run = TypingRun {
            stage: &stage,
            matcher: &matcher,
            keyboard: Keyboard::new(&matcher),
            renderer: Renderer::new(&scope, desktop),
            screen: Screen::default(),
            history: VecDeque::new(),
            undo: None,
            position: 0,
            taken: Vec::new(),
            picks: &desktop.picks,
            transcript,
        };
        let mut untyped = keys.chars();
        _ = untyped.try_for_each(|key| run.press(key));
        run.transcript.untyped = untyped.collect();
        run.finish(keys, desktop)
    }
}

/// The keys that Backspace leaves.
fn remaining(keys: &str) -> Vec<char> {
    let mut left = Vec::new();
    for key in keys.chars().filter(|key| *key != ESCAPE) {
        if key == BACKSPACE { _ = left.pop() } else { left.push(key) }
    }
    left
}

struct TypingRun<'s, 'p> {
    stage: &'s TypingStage<'p>,
    matcher: &'s Matcher<'p>,
    keyboard: Keyboard<'s, 'p>,
    renderer: Renderer<'s, 'p>,
    screen: Screen,
    /// The matchers' state after each of the latest keys.
    history: VecDeque<Checkpoint>,
    /// Straight after a plain expansion: how many characters it inserted, and what Backspace puts back.
    undo: Option<(usize, String)>,
    /// How many keys have been typed and not taken back.
    position: usize,
    taken: Vec<Taken<'p>>,
    /// The picks for the choosers that are still to open.
    picks: &'s [usize],
    transcript: Transcript,
}

/// One match that a key has hit.
struct Hit<'p> {
    trigger: Trigger<'p>,
    /// The trigger as it was typed, or the regex's find.
    typed: String,
    left: Option<char>,
    right: Option<char>,
    groups: Vec<(String, String)>,
}

impl Hit<'_> {
    /// How many characters Espanso erases for it.
    fn length(&self) -> usize {
        self.typed.chars().count() + usize::from(self.right.is_some())
    }

    fn location(&self) -> Option<Location> {
        (!self.trigger.is_built_in()).then(|| self.trigger.location())
    }
}

impl<'p> TypingRun<'_, 'p> {
    fn press(&mut self, key: char) -> ControlFlow<()> {
        let undo = self.undo.take();
        if key == ESCAPE {
            self.history.clear();
            self.keyboard.rewind(None);
        } else if key == BACKSPACE {
            let (inserted, trigger) = undo.unwrap_or_default();
            self.screen.erase(inserted.max(1));
            self.screen.insert(&trigger);
            self.history.pop_back();
            self.keyboard.rewind(self.history.back().copied());
            self.position = self.position.saturating_sub(1);
        } else {
            self.screen.insert(key.encode_utf8(&mut [0; 4]));
            self.position += 1;
            let hits = self.keyboard.press(key).map(|hits| self.list(hits));
            self.remember();
            if let Some(hit) = self.choose(hits.unwrap_or_default())? {
                return self.expand(hit);
            }
        }
        ControlFlow::Continue(())
    }

    fn remember(&mut self) {
        let limit = self.stage.engine.configs.defaults().backspace_limit.unwrap_or(BACKSPACE_LIMIT);
        self.history.push_back(self.keyboard.mark());
        if self.history.len() as u64 > limit {
            self.history.pop_front();
        }
        if self.history.is_empty() {
            self.keyboard.rewind(None);
        }
    }

    fn list(&self, Hits { row, regexes }: Hits<'p>) -> Vec<Hit<'p>> {
        let mut hits = Vec::new();
        if let Some(row @ RowHit { index, left, right, .. }) = &row {
            let (typed, left, right) = (self.keyboard.text_of(row), *left, *right);
            let hit =
                |trigger| Hit { trigger, typed: typed.clone(), left, right, groups: Vec::new() };
            hits.extend(self.matcher.members(*index).map(hit));
            // A trigger that one match lists twice is one hit.
            hits.dedup_by(|a, b| a.trigger.is_of(b.trigger.owner));
        }
        for (trigger, find) in regexes {
            hits.push(Hit {
                trigger,
                typed: find.text,
                left: None,
                right: None,
                groups: find.groups,
            });
        }
        hits
    }

    /// The one hit that is active. With more than one, a chooser opens.
    fn choose(&mut self, mut hits: Vec<Hit<'p>>) -> ControlFlow<(), Option<Hit<'p>>> {
        let is_on = self.stage.option(|config| config.enable) != Some(false);
        let is_active = |hit: &Hit<'_>| is_on && self.stage.is_active(&hit.trigger);
        for hit in &hits {
            let keys = self.position.saturating_sub(hit.length())..self.position;
            self.taken.push(Taken { trigger: hit.trigger, keys, is_active: is_active(hit) });
        }
        hits.retain(is_active);
        if hits.len() <= 1 {
            return ControlFlow::Continue(hits.pop());
        }
        if let Some(&pick) = self.picks.split_off_first()
            && pick < hits.len()
        {
            return ControlFlow::Continue(Some(hits.swap_remove(pick)));
        }
        let line = |hit: &Hit<'_>| {
            let text = if hit.trigger.owner.effect.is_some() {
                hit.trigger.owner.title()
            } else {
                hit.trigger.text
            };
            ChooserLine { text: text.to_owned(), location: hit.location() }
        };
        self.transcript.chooser = Some(hits.iter().map(line).collect());
        ControlFlow::Break(())
    }

    fn expand(&mut self, hit: Hit<'p>) -> ControlFlow<()> {
        self.screen.erase(hit.length());
        let fired = Fired { trigger: hit.trigger.text.value.clone(), location: hit.location() };
        let Some(effect) = &hit.trigger.owner.effect else {
            self.note(
                hit.location(),
                format!(
                    "{} opens a window of Espanso's, and inserts nothing",
                    quote(&fired.trigger)
                ),
            );
            self.transcript.expansions.push(fired);
            return ControlFlow::Continue(());
        };
        if effect.kind == EffectKind::ImagePath {
            self.screen.insert(&placeholder("image", &effect.text));
        } else {
            self.insert_text(&hit, effect.kind)?;
        }
        self.transcript.expansions.push(fired);
        self.note_doubts(&hit, effect.kind);

        // What was inserted ends a word. If that completes a trigger, Espanso erases it, and no more.
        let row = self.keyboard.end_expansion();
        let hits = self.list(Hits { row, regexes: Vec::new() });
        self.remember();
        if let Some(late) = self.choose(hits)? {
            self.screen.erase(late.length());
            self.note(
                late.location(),
                format!(
                    "the regex also completes {}, so Espanso erases as many characters",
                    late.trigger.name()
                ),
            );
        }
        ControlFlow::Continue(())
    }

    fn insert_text(&mut self, hit: &Hit<'p>, kind: EffectKind) -> ControlFlow<()> {
        let Trigger { source, owner, .. } = hit.trigger;
        self.renderer.outside.start(self.transcript.expansions.len(), &hit.typed);
        let mut rendered = self.renderer.render(source, owner, &hit.typed, &hit.groups);
        if self.screen.written > MOST_WRITTEN {
            let message = format!(
                "the text grows past {}, so the model stops here",
                size(MOST_WRITTEN as u64)
            );
            rendered = Err(FailureKind::Crash.at(hit.trigger.location(), message));
        }
        let mut text = match rendered {
            Ok(text) => text,
            Err(mut failure) => {
                if failure.kind != FailureKind::Crash {
                    self.screen.insert(&placeholder("error", "Espanso types a notice here"));
                }
                failure.message = format!("{} fails: {}", hit.trigger.name(), failure.message);
                self.transcript.failure = Some(failure);
                return ControlFlow::Break(());
            }
        };
        text.extend(hit.right);
        self.screen.insert_with_hints(&text);
        let is_plain =
            matches!(kind, EffectKind::Replace | EffectKind::Form) && !text.contains(CURSOR_HINT);
        if is_plain && self.stage.option(|config| config.undo_backspace) != Some(false) {
            // Espanso puts the left separator back too, although it never erased that.
            let trigger = hit.left.into_iter().chain(hit.typed.chars()).chain(hit.right);
            self.undo = Some((text.chars().count(), trigger.collect()));
        }
        ControlFlow::Continue(())
    }

    /// Says where the screen may differ from the user's, for a match that has expanded.
    fn note_doubts(&mut self, hit: &Hit<'p>, kind: EffectKind) {
        let pasted = match kind {
            EffectKind::Markdown => Some(
                "Espanso converts Markdown and pastes it as rich text; it is shown here as written",
            ),
            EffectKind::Html => {
                Some("Espanso pastes HTML as rich text; it is shown here as written")
            }
            EffectKind::ImagePath => {
                Some("Espanso pastes an image; whether its file exists was not looked at")
            }
            _ => None,
        };
        if let Some(message) = pasted {
            self.note(hit.location(), message.to_owned());
        }
        let findings = self.stage.engine.findings_in(hit.trigger.source.path());
        if let Some(doubt) = findings.iter().find(|found| found.rule == &UNPORTABLE_YAML) {
            self.note(
                Some(doubt.location.clone()),
                format!("{}, and then skips this whole file", doubt.message),
            );
        }
    }

    fn note(&mut self, location: Option<Location>, message: String) {
        self.renderer.outside.note(Caveat::new(location, message));
    }

    fn finish(self, keys: &str, desktop: &Desktop) -> Transcript {
        let Self { stage, renderer, screen, taken, mut transcript, .. } = self;
        (transcript.text, transcript.cursor) = screen.finish();
        transcript.misses = misses::find(stage, &remaining(keys), &taken);
        transcript.caveats.extend(renderer.outside.caveats);
        transcript.questions = renderer.outside.questions;
        let lacks_a_name = transcript.failure.as_ref().is_some_and(|failure| {
            matches!(failure.kind, FailureKind::UndefinedVariable | FailureKind::UndefinedTrigger)
        });
        if lacks_a_name && stage.engine.subject != Subject::Folder {
            let message = "the other files of an Espanso folder were not read, and may define what is missing";
            transcript.caveats.push(Caveat::new(None, message));
        }
        if desktop.shows_questions {
            return transcript;
        }
        let unused =
            desktop.values.iter().filter(|(name, _)| !renderer.outside.used.contains(&**name));
        for (name, _) in unused {
            let message =
                format!("nothing asked for the value of {}, so it was not used", quote(name));
            transcript.caveats.push(Caveat::new(None, message));
        }
        transcript
    }
}
