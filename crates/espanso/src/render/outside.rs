//! The values that come from outside the user's files: from a program, the user, the clock or chance.

use chrono::Locale;
use manifest_core::Spanned;
use manifest_core::words::quote;
use rustc_hash::FxHashSet;

use super::date::{self, Offset};
use super::desktop::Desktop;
use super::failure::{Caveat, FailureKind, TypingFailure};
use super::reference::SHORT_FORM;
use super::scope::Defined;
use super::value::Filled;
use crate::{Param, Params};

pub(crate) struct Outside<'d> {
    desktop: &'d Desktop,
    /// Whether the groups of a regex hold placeholders, because nothing was typed.
    pub(crate) lacks_groups: bool,
    pub(crate) caveats: Vec<Caveat>,
    /// The names of the desktop's values that were asked for.
    pub(crate) used: FxHashSet<&'d str>,
    noted: FxHashSet<String>,
}

impl<'d> Outside<'d> {
    pub(super) fn new(desktop: &'d Desktop) -> Self {
        let (used, noted) = Default::default();
        Self { desktop, lacks_groups: false, caveats: Vec::new(), used, noted }
    }

    /// Adds `caveat`, unless it has been said.
    pub(crate) fn note(&mut self, caveat: Caveat) {
        if self.noted.insert(caveat.message.clone()) {
            self.caveats.push(caveat);
        }
    }

    fn value(&mut self, name: &str) -> Option<Filled> {
        let (name, value) = self.desktop.values.iter().rfind(|(own, _)| own == name)?;
        self.used.insert(name);
        Some(Filled::known(value))
    }

    /// The value that was given for `defined`, or else a placeholder.
    pub(super) fn given(&mut self, kind: &str, defined: Defined<'_>) -> Filled {
        let name = defined.variable.name.as_str();
        self.value(name).unwrap_or_else(|| {
            let (filled, why) = (
                Filled::open(kind, name),
                match kind {
                    "shell" => "no command is run",
                    "script" => "no script is run",
                    "clipboard" => "the clipboard is not read",
                    _ => "Espanso would ask you",
                },
            );
            let message = format!("{why}, so {} stands in; {}", filled.text, how_to_give(name));
            self.note(Caveat::new(defined.name_location(), message));
            filled
        })
    }

    pub(super) fn field(&mut self, form: &str, field: &str) -> Filled {
        let whole = format!("{form}.{field}");
        self.value(&whole).or_else(|| self.value(field)).unwrap_or_else(|| {
            let name = if form == SHORT_FORM { field } else { &whole };
            let filled = Filled::open("field", name);
            let message = format!(
                "Espanso would ask you, so {} stands in; {}",
                filled.text,
                how_to_give(name)
            );
            self.note(Caveat::new(None, message));
            filled
        })
    }

    /// The user picks a label, and gets its `id`.
    pub(super) fn choice(&mut self, defined: Defined<'_>, params: &Params) -> Filled {
        let picked = self.given("choice", defined);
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
        Ok(shown.map(Filled::known).unwrap_or_else(|why| {
            let filled = Filled::open("date", name);
            let message = format!("{why}, so {} stands in; {}", filled.text, how_to_give(name));
            self.note(Caveat::new(defined.name_location(), message));
            filled
        }))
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

fn how_to_give(name: &str) -> String {
    format!("{} gives it a value", quote(format!("--set {name}=TEXT")))
}
