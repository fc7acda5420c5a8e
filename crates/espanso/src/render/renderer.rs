//! Fills in the variables of a match.

use manifest_core::words::{quote, size};
use manifest_core::{Location, Source, Span, Spanned};
use rustc_hash::{FxHashMap, FxHashSet};

use super::case;
use super::desktop::Desktop;
use super::failure::{Caveat, FailureKind, TypingFailure};
use super::order::MatchScope;
use super::outside::Outside;
use super::params::faults;
use super::question::{Question, QuestionKind};
use super::reference::{Reference, boxes, references, short_form_text};
use super::scope::{Defined, Meaning, PoolScope, Template};
use super::value::{Evaluated, Filled};
use crate::model::UppercaseStyle;
use crate::{EffectKind, Match, Param, Params};

/// The most bytes that the variables of one expansion may add. A text that doubles at each level
/// gets there in twenty steps.
const MOST_BYTES: usize = 4 << 20;
/// What evaluating one variable counts as, so that their number is bounded too.
const VARIABLE_BYTES: usize = 16;
/// The most matches inside each other.
const DEEPEST: usize = 128;

pub(crate) struct Renderer<'r, 'p> {
    scope: &'r PoolScope<'p>,
    pub(crate) outside: Outside<'r>,
    /// The capitals of this expansion. Each match that it includes gets them too.
    casing: Option<UppercaseStyle>,
    /// The matches that are being filled in, from the outermost.
    open: Vec<*const Match>,
    /// The texts of the matches that were included so far.
    included: FxHashMap<*const Match, Filled>,
    spent: usize,
}

/// The variables of one match that have a value so far.
struct Values<'s, 'p> {
    names: MatchScope<'s, 'p>,
    known: FxHashMap<Meaning, Evaluated>,
}

impl<'r, 'p> Renderer<'r, 'p> {
    pub(crate) fn new(scope: &'r PoolScope<'p>, desktop: &'r Desktop) -> Self {
        let (outside, included) = (Outside::new(desktop), FxHashMap::default());
        Self { scope, outside, casing: None, open: Vec::new(), included, spent: 0 }
    }

    /// The text of `owner`, if its trigger is `typed` like this, or its regex finds these `groups`.
    pub(crate) fn render(
        &mut self,
        source: &'p Source,
        owner: &'p Match,
        typed: &str,
        groups: &[(String, String)],
    ) -> Result<String, TypingFailure> {
        (self.casing, self.spent) = (case::casing_of(typed, owner), 0);
        self.open.clear();
        self.included.clear();
        Ok(self.text_of(source, owner, groups)?.text)
    }

    fn text_of(
        &mut self,
        source: &'p Source,
        owner: &'p Match,
        groups: &[(String, String)],
    ) -> Result<Filled, TypingFailure> {
        let Some(effect) = owner.template() else { return Ok(Filled::default()) };
        let written = match effect.kind {
            EffectKind::Form => short_form_text(&effect.text),
            _ => effect.text.value.clone(),
        };
        self.open.push(owner);
        let mut filled = match Template::new(source, owner, self.scope) {
            Some(template) if template.is_evaluated => {
                let values =
                    self.evaluate(MatchScope { pool: self.scope, template: &template, groups })?;
                self.fill(source, effect.text.span.with(&written), &values)?
            }
            _ => Filled::known(unescape(&written)),
        };
        self.open.pop();
        if let Some(style) = self.casing {
            let message = "Espanso crashes, because `propagate_case` cannot start an empty text with a capital";
            filled.text = case::apply(&filled.text, style)
                .ok_or_else(|| FailureKind::Crash.at(source.at(effect.text.span), message))?;
        }
        Ok(filled)
    }

    fn evaluate<'s>(&mut self, names: MatchScope<'s, 'p>) -> Result<Values<'s, 'p>, TypingFailure> {
        let order = names.order()?;
        let mut values = Values { names, known: FxHashMap::default() };
        for (meaning, defined) in order {
            self.spend(VARIABLE_BYTES, || defined.name_location())?;
            if let Some(value) = self.value_of(defined, &values)? {
                values.known.insert(meaning, value);
            }
            self.note_rival(meaning, defined);
        }
        Ok(values)
    }

    /// Espanso takes the last global of a name. Only an import puts two files in a known order.
    fn note_rival(&mut self, meaning: Meaning, defined: Defined<'p>) {
        if let Meaning::Global(index) = meaning
            && self.scope.has_rival(index)
        {
            let name = quote(&*defined.variable.name);
            let message = format!("another file defines {name} too, and Espanso may take that one");
            self.outside.note(Caveat::new(defined.name_location(), message));
        }
    }

    /// `None` for a type that gives no value.
    fn value_of(
        &mut self,
        defined: Defined<'p>,
        values: &Values<'_, 'p>,
    ) -> Result<Option<Evaluated>, TypingFailure> {
        let Defined { source, variable } = defined;
        let (mut params, mut open) =
            (variable.params.clone().unwrap_or_default(), FxHashSet::default());
        if variable.inject_vars && !variable.is("match") {
            self.fill_params(source, &mut params, values, &mut open)?;
        }
        let is_open = |text: Spanned<&str>| open.contains(&text.span);
        if let Some(fault) = faults(defined, &params, &is_open).into_iter().next() {
            return Err(FailureKind::InvalidParams.at(source.at(fault.span), fault.message));
        }
        let filled =
            |text: Spanned<&str>| Filled { text: text.value.to_owned(), is_open: is_open(text) };
        let text = match variable.kind.as_ref().map_or("", |kind| kind.as_str()) {
            "echo" | "dummy" => params.text("echo").map(filled),
            "match" => params.text("trigger").map(|it| self.include(source, it)).transpose()?,
            "form" => {
                let layout = params.text("layout").filter(|layout| !is_open(*layout));
                if let Some(layout) = layout {
                    let questions = Question::of_form(&variable.name, layout, &params);
                    questions.into_iter().for_each(|question| self.outside.ask(question));
                }
                let names = |layout| boxes(layout).map(|it| it.name.to_owned()).collect();
                return Ok(Some(Evaluated::Form(layout.map(names))));
            }
            "random" => Some(self.outside.random(defined, &params, filled)),
            "choice" => Some(self.outside.choice(defined, &params)),
            "date" => Some(self.outside.date(defined, &params, !open.is_empty())?),
            "clipboard" => Some(self.outside.given(QuestionKind::Clipboard, defined)),
            "script" => Some(self.outside.given(QuestionKind::Script, defined)),
            "shell" => Some(self.outside.given(QuestionKind::Shell, defined)),
            _ => None,
        };
        Ok(text.map(Evaluated::Plain))
    }

    /// A match that is included has a scope of its own, so its text is the same each time.
    fn include(
        &mut self,
        source: &Source,
        trigger: Spanned<&str>,
    ) -> Result<Filled, TypingFailure> {
        let (place, shown) = (source.at(trigger.span), quote(*trigger));
        let Some(inner) = self.scope.included_by(&trigger).filter(|it| it.owner.effect.is_some())
        else {
            let message = format!("no text match has the trigger {shown}");
            return Err(FailureKind::UndefinedTrigger.at(place, message));
        };
        let id = std::ptr::from_ref(inner.owner);
        if self.open.contains(&id) {
            let message =
                format!("the match {shown} includes itself without end, which crashes Espanso");
            return Err(FailureKind::Crash.at(place, message));
        }
        if self.open.len() >= DEEPEST {
            let message = format!(
                "more than {DEEPEST} matches lie inside each other, so the model stops here"
            );
            return Err(FailureKind::Crash.at(place, message));
        }
        if inner.has_rival {
            let message =
                format!("two files have the trigger {shown}, and Espanso may include the other");
            self.outside.note(Caveat::new(place.clone(), message));
        }
        let text = match self.included.get(&id) {
            Some(known) => known.clone(),
            None => self.text_of(inner.source, inner.owner, &[])?,
        };
        self.spend(text.text.len(), || place)?;
        Ok(self.included.entry(id).or_insert(text).clone())
    }

    /// Fills in each string of `params`, and notes in `open` those that get a placeholder.
    fn fill_params(
        &mut self,
        source: &Source,
        params: &mut Params,
        values: &Values<'_, 'p>,
        open: &mut FxHashSet<Span>,
    ) -> Result<(), TypingFailure> {
        let mut waiting = Vec::from_iter(params.0.iter_mut().map(|(_, value)| value));
        while let Some(Spanned { value, span }) = waiting.pop() {
            match value {
                Param::List(items) => waiting.extend(items),
                Param::Mapping(inner) => waiting.extend(inner.0.iter_mut().map(|(_, it)| it)),
                Param::String(text) => {
                    self.spend(text.len(), || source.at(*span))?;
                    let filled = self.fill(source, span.with(text), values)?;
                    open.extend(filled.is_open.then_some(*span));
                    *text = filled.text;
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// A value is not searched for references again, but its `\{\{` does become `{{`.
    fn fill(
        &mut self,
        source: &Source,
        text: Spanned<&str>,
        values: &Values<'_, 'p>,
    ) -> Result<Filled, TypingFailure> {
        let (mut filled, mut done) = (Filled::default(), 0);
        for reference in references(text) {
            let place = || source.at(reference.span(source));
            let value = self
                .look_up(reference, values)
                .map_err(|message| FailureKind::UndefinedVariable.at(place(), message))?;
            self.spend(value.text.len(), place)?;
            filled.text.extend([&text[done..reference.offset], &value.text]);
            filled.is_open |= value.is_open;
            done = reference.offset + reference.written.len();
        }
        Ok(Filled { text: unescape(&(filled.text + &text[done..])), ..filled })
    }

    fn look_up(
        &mut self,
        reference: Reference<'_>,
        values: &Values<'_, 'p>,
    ) -> Result<Filled, String> {
        let name = reference.name;
        let meaning = values.names.meaning(name);
        if let (Some(Meaning::Group), Some(text)) = (meaning, values.names.group(name)) {
            return Ok(Filled { text: text.to_owned(), is_open: self.outside.lacks_groups });
        }
        match (meaning.and_then(|meaning| values.known.get(&meaning)), reference.field) {
            (Some(Evaluated::Plain(value)), _) => Ok(value.clone()),
            (Some(Evaluated::Form(Some(boxes))), Some(field)) if !boxes.contains(field) => {
                Ok(Filled::default())
            }
            (Some(Evaluated::Form(_)), Some(field)) => Ok(self.outside.field(name, field)),
            (Some(Evaluated::Form(_)), None) => Err(format!(
                "{} is a form, so a reference must name one of its fields",
                quote(name)
            )),
            (None, _) => Err(format!("the type of the variable {} gives it no value", quote(name))),
        }
    }

    fn spend(
        &mut self,
        bytes: usize,
        place: impl FnOnce() -> Location,
    ) -> Result<(), TypingFailure> {
        self.spent += bytes;
        if self.spent <= MOST_BYTES {
            return Ok(());
        }
        let limit = size(MOST_BYTES as u64);
        Err(FailureKind::Crash
            .at(place(), format!("its text grows past {limit}, so the model stops here")))
    }
}

fn unescape(text: &str) -> String {
    text.replace(r"\{\{", "{{").replace(r"\}\}", "}}")
}
