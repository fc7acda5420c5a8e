//! The values that come from outside the user's files: from a program, the user, the clock or chance.

use chrono::Locale;
use manifest_core::words::quote;
use manifest_core::{Location, Spanned};
use rustc_hash::FxHashSet;

use super::date::{self, Offset};
use super::desktop::Desktop;
use super::failure::{Caveat, FailureKind, TypingFailure};
use super::question::{self, Question, QuestionKind};
use super::reference::SHORT_FORM;
use super::scope::Defined;
use super::value::Filled;
use crate::{Param, Params};

/// No window has room for more.
const MOST_QUESTIONS: usize = 100;

pub(crate) struct Outside<'d> {
    desktop: &'d Desktop,
    /// Whether the groups of a regex hold placeholders, because nothing was typed.
    pub(crate) lacks_groups: bool,
    pub(crate) caveats: Vec<Caveat>,
    /// Those of the latest expansion.
    pub(crate) questions: Vec<Question>,
    /// What the names of its questions start with, so that two forms with a `name` are asked apart.
    occasion: String,
    /// The names of the desktop's values that were asked for.
    pub(crate) used: FxHashSet<&'d str>,
    noted: FxHashSet<String>,
}

impl<'d> Outside<'d> {
    pub(super) fn new(desktop: &'d Desktop) -> Self {
        let (caveats, questions, occasion, used, noted) = Default::default();
        Self { desktop, lacks_groups: false, caveats, questions, occasion, used, noted }
    }

    /// Starts on the expansion of `trigger`, before which there were so many `earlier` ones.
    pub(crate) fn start(&mut self, earlier: usize, trigger: &str) {
        self.questions.clear();
        if self.desktop.shows_questions {
            self.occasion = format!("{earlier} {trigger} ");
        }
    }

    /// Adds `caveat`, unless it has been said.
    pub(crate) fn note(&mut self, caveat: Caveat) {
        if self.noted.insert(caveat.message.clone()) {
            self.caveats.push(caveat);
        }
    }

    fn value(&mut self, name: &str) -> Option<Filled> {
        let is_for_it = |own: &str| own.strip_prefix(&self.occasion) == Some(name);
        let (name, value) = self.desktop.values.iter().rfind(|(own, _)| is_for_it(own))?;
        self.used.insert(name);
        Some(Filled::known(value))
    }

    pub(super) fn ask(&mut self, mut question: Question) {
        question.name.insert_str(0, &self.occasion);
        if self.questions.len() < MOST_QUESTIONS
            && self.questions.iter().all(|known| known.name != question.name)
        {
            self.questions.push(question);
        }
    }

    /// A placeholder for the value `name`, with a caveat that says `why`.
    fn stand_in(&mut self, kind: &str, name: &str, why: &str, place: Option<Location>) -> Filled {
        let filled = Filled::open(kind, name);
        let mut message = format!("{why}, so {} stands in", filled.text);
        if !self.desktop.shows_questions {
            message += &format!("; {} gives it a value", quote(format!("--set {name}=TEXT")));
        }
        self.note(Caveat::new(place, message));
        filled
    }

    /// The value that was given for `defined`, or else a placeholder.
    pub(super) fn given(&mut self, kind: QuestionKind, defined: Defined<'_>) -> Filled {
        let (name, (called, why)) = (defined.variable.name.as_str(), kind.wording());
        self.ask(Question::new(kind, name));
        match self.value(name) {
            Some(given) => given,
            None if self.desktop.shows_questions => Filled::open(called, name),
            None => self.stand_in(called, name, why, Some(defined.name_location())),
        }
    }

    pub(super) fn field(&mut self, form: &str, field: &str) -> Filled {
        let (whole, (called, why)) = (format!("{form}.{field}"), QuestionKind::Field.wording());
        if let Some(given) = self.value(&whole).or_else(|| self.value(field)) {
            return given;
        }
        let name = if form == SHORT_FORM { field } else { &whole };
        if !self.desktop.shows_questions {
            return self.stand_in(called, name, why, None);
        }
        let asked = format!("{}{whole}", self.occasion);
        let question = self.questions.iter().find(|question| question.name == asked);
        let default = question.and_then(|question| question.default.as_deref());
        default.map_or_else(|| Filled::open(called, name), Filled::known)
    }

    /// The user picks a label, and gets its `id`.
    pub(super) fn choice(&mut self, defined: Defined<'_>, params: &Params) -> Filled {
        let question = Question::new(QuestionKind::Choice, &defined.variable.name);
        self.ask(Question { options: question::options(params), ..question });
        let picked = self.given(QuestionKind::Choice, defined);
        let id_of = |item: &Spanned<Param>| match &item.value {
            Param::Mapping(it) if *it.text("label")? == picked.text => {
                Some(Filled::known(*it.text("id")?))
            }
            _ => None,
        };
        items(params, "values").iter().find_map(id_of).unwrap_or(picked)
    }

    pub(super) fn random(
        &mut self,
        defined: Defined<'_>,
        params: &Params,
        filled: impl Fn(Spanned<&str>) -> Filled,
    ) -> Filled {
        let name = defined.variable.name.as_str();
        if let Some(given) = self.value(name) {
            return given;
        }
        let choices = Vec::from_iter(items(params, "choices").iter().filter_map(Param::text));
        if choices.len() > 1 {
            let message = format!(
                "Espanso picks one of {} texts for {} at random; this is the first",
                choices.len(),
                quote(name)
            );
            self.note(Caveat::new(defined.name_location(), message));
        }
        choices.first().copied().map(filled).unwrap_or_default()
    }

    /// `is_open` says that some parameter holds a placeholder.
    pub(super) fn date(
        &mut self,
        defined: Defined<'_>,
        params: &Params,
        is_open: bool,
    ) -> Result<Filled, TypingFailure> {
        let (source, name) = (defined.source, defined.variable.name.as_str());
        let (format, locale, offset) =
            (params.text("format"), params.text("locale"), Offset::of(params));
        if let Some(Spanned { value: Offset::TooFar, span }) = offset {
            let message = "Espanso 2.4 crashes, because the `offset` leads out of its calendar";
            return Err(FailureKind::Crash.at(source.at(span), message));
        }
        if let Some((format, locale)) = format.zip(locale)
            && let Some(letter) = date::unformattable(&format, &locale)
        {
            let message =
                format!("Espanso 2.4 crashes on `%{letter}` in the locale {}", quote(*locale));
            return Err(FailureKind::Crash.at(source.at(format.span), message));
        }
        if let Some(given) = self.value(name) {
            return Ok(given);
        }

        let shown = self.show_date(defined, params, is_open);
        let stand_in = |why| self.stand_in("date", name, why, Some(defined.name_location()));
        Ok(shown.map_or_else(stand_in, Filled::known))
    }

    /// The date, or why it cannot be told.
    fn show_date(
        &mut self,
        defined: Defined<'_>,
        params: &Params,
        is_open: bool,
    ) -> Result<String, &'static str> {
        let clock = self.desktop.clock.ok_or("the time is not known")?;
        if is_open {
            return Err("the date depends on another placeholder");
        }
        if params.text("tz").is_some() {
            return Err("`tz` is not modelled");
        }
        let mut say = |message| self.note(Caveat::new(defined.name_location(), message));
        let seconds = match Offset::of(params).map(|offset| offset.value) {
            Some(Offset::Seconds(seconds)) => seconds,
            Some(Offset::Quoted(seconds)) => {
                say(
                    "an `offset` that is text was not measured; Espanso before late 2025 ignores it",
                );
                seconds
            }
            Some(Offset::Words) => return Err("the `offset` is no number of seconds"),
            _ => 0,
        };
        let (format, locale) = (params.text("format").map(|it| it.value), params.text("locale"));
        if locale.is_none() && format.is_some_and(date::has_language) {
            say(
                "this date has no `locale` and is shown in English; Espanso may use your system's language",
            );
        }
        let locale = locale.and_then(|name| date::locale(&name)).unwrap_or(Locale::en_US);
        date::show(clock, seconds, format, locale).ok_or("the date cannot be shown in this format")
    }
}

fn items<'p>(params: &'p Params, key: &str) -> &'p [Spanned<Param>] {
    match params.get(key).map(|list| &list.value) {
        Some(Param::List(items)) => items,
        _ => &[],
    }
}
