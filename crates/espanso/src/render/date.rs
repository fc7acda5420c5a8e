//! What a variable of type `date` gives.

use std::fmt::Write;
use std::time::UNIX_EPOCH;

use chrono::{DateTime, FixedOffset, Locale, TimeDelta};
use manifest_core::Spanned;

use super::desktop::Clock;
use crate::{Param, Params};

/// Past about this many seconds, a date leaves the calendar of Espanso's date library.
const FARTHEST: u64 = 8_200_000_000_000;

/// The locales whose own layouts have specifiers that the date library lacks.
const WITHOUT_TIME: [&str; 7] = ["az-IR", "fa-IR", "lzh-TW", "mnw-MM", "my-MM", "or-IN", "shn-MM"];
const WITHOUT_DATE: [&str; 2] = ["lo-LA", "th-TH"];

const NUMERIC: &str = "CdefGgHIjklMmqSsUuVWwYy";
const OTHER: &str = "aAbBcDFhnpPrRtTvxXzZ+%";
const LONG: [&str; 10] = [":z", "::z", ":::z", ".f", ".3f", ".6f", ".9f", "3f", "6f", "9f"];

/// The offset and text of the first `%` that starts no specifier.
pub(crate) fn first_invalid_specifier(format: &str) -> Option<(usize, &str)> {
    let mut done = 0;
    while let Some(start) = format[done..].find('%').map(|at| done + at) {
        let rest = &format[start + 1..];
        let padding = usize::from(rest.starts_with(['-', '_', '0']));
        let letter = rest[padding..].chars().next();
        let length = padding + letter.map_or(0, char::len_utf8);
        let is_short =
            letter.is_some_and(|c| NUMERIC.contains(c) || (padding == 0 && OTHER.contains(c)));
        match LONG.iter().find(|long| rest.starts_with(**long)) {
            Some(long) => done = start + 1 + long.len(),
            None if is_short => done = start + 1 + length,
            None => return Some((start, &format[start..start + 1 + length])),
        }
    }
    None
}

/// How Espanso takes an `offset`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Offset {
    Seconds(i64),
    /// A whole number in quotes, which only releases since late 2025 read.
    Quoted(i64),
    /// Other text, such as `2d`.
    Words,
    /// A value such as `1.5`, which Espanso passes over.
    Ignored,
    /// Espanso crashes.
    TooFar,
}

impl Offset {
    pub(crate) fn of(params: &Params) -> Option<Spanned<Self>> {
        let Spanned { value, span } = params.get("offset")?;
        let within = |seconds: i64, fits: fn(i64) -> Self| match seconds.unsigned_abs() > FARTHEST {
            true => Self::TooFar,
            false => fits(seconds),
        };
        Some(span.with(match value {
            Param::Null | Param::Invalid => return None,
            Param::Number(text) => {
                whole(text).map_or(Self::Ignored, |it| within(it, Self::Seconds))
            }
            Param::String(text) => text.parse().map_or(Self::Words, |it| within(it, Self::Quoted)),
            _ => Self::Ignored,
        }))
    }
}

/// The whole number that YAML reads in `text`.
fn whole(text: &str) -> Option<i64> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let mut prefixes = [("0x", 16), ("0o", 8), ("0b", 2), ("", 10)].into_iter();
    let (digits, radix) =
        prefixes.find_map(|(it, radix)| Some((unsigned.strip_prefix(it)?, radix)))?;
    let size = i64::from_str_radix(digits, radix).ok()?;
    Some(if text.starts_with('-') { -size } else { size })
}

/// The locale that Espanso knows as `name`, such as `de-DE`.
pub(crate) fn locale(name: &str) -> Option<Locale> {
    if name.contains('_') {
        return None;
    }
    Locale::try_from(name.replacen('-', "_", 1).replace('-', "@").as_str()).ok()
}

/// The letter of each specifier in `format`.
fn letters(format: &str) -> impl Iterator<Item = char> {
    let mut characters = format.chars();
    std::iter::from_fn(move || {
        characters.find(|character| *character == '%')?;
        characters.next()
    })
}

/// The specifier of `format` on which Espanso crashes in `locale`.
pub(crate) fn unformattable(format: &str, locale: &str) -> Option<char> {
    let lacking = match (WITHOUT_TIME.contains(&locale), WITHOUT_DATE.contains(&locale)) {
        (true, _) => "xcXr",
        (_, true) => "xc",
        _ => return None,
    };
    letters(format).find(|letter| lacking.contains(*letter))
}

/// Whether `format` comes out differently in each language.
pub(super) fn has_language(format: &str) -> bool {
    letters(format).any(|letter| "aAbBchpPrvxX".contains(letter))
}

/// The time `offset` seconds from now. Without a `format` it is that of an email's header.
pub(super) fn show(
    clock: Clock,
    offset: i64,
    format: Option<&str>,
    locale: Locale,
) -> Option<String> {
    let since_1970 = TimeDelta::from_std(clock.now.duration_since(UNIX_EPOCH).ok()?).ok()?;
    let shift = since_1970.checked_add(&TimeDelta::try_seconds(offset)?)?;
    let moment = DateTime::UNIX_EPOCH.checked_add_signed(shift)?;
    let local = moment.with_timezone(&FixedOffset::east_opt((clock.zone)(moment.timestamp()))?);
    let shown = match format {
        Some(format) => local.format_localized(format, locale),
        None => local.format_localized("%a, %-d %b %Y %T %z", Locale::POSIX),
    };
    let mut text = String::new();
    write!(text, "{shown}").ok()?;
    Some(text)
}
