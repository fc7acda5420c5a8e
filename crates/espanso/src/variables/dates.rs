//! Dates that do not come out as they are meant to.

use manifest_core::words::quote;
use manifest_core::{Report, Span, Spanned, declare_rules};

use crate::Params;
use crate::render::date::{self, Offset};
use crate::render::scope::Defined;
use crate::yaml::scalar;

declare_rules! {
    WRONG_DATE = Rule::warning("espanso/wrong-date", "A `date` variable does not give the date that was meant.")
        .why("A `format` needs specifiers with `%`, an `offset` is a whole number of seconds, and a `locale` is written \
              as `de-DE`. Otherwise Espanso inserts the format as it stands, ignores the offset, or uses English. The \
              date library of Espanso 2.4 also crashes on a huge offset, and on `%x` or `%c` in a few locales.")
        .example(
            "package.yml",
            "global_vars:\n  - {name: today, type: date, params: {format: DD/MM/YYYY}}",
            "global_vars:\n  - {name: today, type: date, params: {format: \"%d/%m/%Y\"}}",
        );
}

/// How other programs write the parts of a date.
const FOREIGN_PARTS: [(&str, &str); 17] = [
    ("YYYY", "%Y"),
    ("yyyy", "%Y"),
    ("YY", "%y"),
    ("yy", "%y"),
    ("MMMM", "%B"),
    ("MMM", "%b"),
    ("MM", "%m"),
    ("dddd", "%A"),
    ("EEEE", "%A"),
    ("ddd", "%a"),
    ("DD", "%d"),
    ("dd", "%d"),
    ("HH", "%H"),
    ("hh", "%I"),
    ("mm", "%M"),
    ("ss", "%S"),
    ("SS", "%S"),
];

pub(super) fn check(defined: Defined<'_>, params: &Params, report: &mut Report) {
    let fixed = |key| params.text(key).filter(|text| !defined.is_dynamic(*text));
    let mut warn = |span: Span, message: String, hint: String| {
        report.add(&WRONG_DATE, defined.source.at(span), message).hint(hint);
    };
    let (format, locale) = (fixed("format"), fixed("locale"));
    if let Some(format) = format.filter(|format| !format.is_empty() && !format.contains('%')) {
        let message = format!(
            "the date format {} has no `%`, so it is inserted as it stands",
            quote(*format)
        );
        let hint = match translate(&format) {
            Some(meant) => format!("write {}, in quotes", quote(meant)),
            None => "use strftime's specifiers, such as `%Y-%m-%d %H:%M`, in quotes".to_owned(),
        };
        warn(format.span, message, hint);
    }
    if let Some((format, locale)) = format.zip(locale)
        && let Some(letter) = date::unformattable(&format, &locale)
    {
        let message = format!(
            "Espanso 2.4 crashes on `%{letter}` in the locale {}, which its date library cannot lay out",
            quote(*locale)
        );
        warn(format.span, message, "write the parts out, as in `%d/%m/%Y %H:%M`".to_owned());
    }
    let is_known = params.text("offset").is_none_or(|text| !defined.is_dynamic(text));
    if let Some(Spanned { value, span }) = Offset::of(params)
        && is_known
    {
        let written = quote(defined.source.slice(span).trim_matches(['"', '\'']));
        let hint = "write a whole number of seconds, without quotes: a day is `86400`".to_owned();
        match value {
            Offset::Seconds(_) | Offset::Quoted(_) => {}
            Offset::TooFar => {
                warn(
                    span,
                    format!(
                        "Espanso 2.4 crashes on the `offset` {written}, which leads out of its calendar"
                    ),
                    hint,
                );
            }
            Offset::Words | Offset::Ignored => {
                warn(
                    span,
                    format!(
                        "the `offset` {written} does not move the date, because it is no whole number"
                    ),
                    hint,
                );
            }
        }
    }
    if let Some(locale) = locale {
        check_locale(defined, locale, report);
    }
}

fn check_locale(defined: Defined<'_>, locale: Spanned<&str>, report: &mut Report) {
    let meant = nearest_locale(&locale);
    // American English is what Espanso falls back to.
    if date::locale(&locale).is_some() || meant.as_deref() == Some("en-US") {
        return;
    }
    let message =
        format!("Espanso knows no locale {}, so the date comes out in English", quote(*locale));
    let found = report.add(&WRONG_DATE, defined.source.at(locale.span), message);
    let Some(meant) = meant else {
        found.hint("write a language and a country with `-` between them, such as `de-DE`");
        return;
    };
    found.hint(format!("write `{meant}`"));
    // With a language alone, the country is a guess.
    if locale.len() >= meant.len() {
        found.unsafe_fix(
            format!("Write `{meant}`"),
            scalar::requote(defined.source, locale.span, &meant),
        );
    }
}

/// `de-DE` for `de_DE.UTF-8`, `de-de` or `de`.
fn nearest_locale(name: &str) -> Option<String> {
    let mut parts = name.split(['_', '-', '.']);
    let language = parts.next()?.to_lowercase();
    let country = parts.next().unwrap_or(if language == "en" { "US" } else { &language });
    Some(format!("{language}-{}", country.to_uppercase())).filter(|it| date::locale(it).is_some())
}

/// `format` with strftime's specifiers, if each of its words is a known part.
fn translate(format: &str) -> Option<String> {
    // In `dd/mm/yyyy` there is no hour, so `mm` is the month.
    let has_hour = format.contains(['H', 'h']);
    let (mut translated, mut rest) = (String::new(), format);
    while let Some(next) = rest.chars().next() {
        if !next.is_alphabetic() {
            translated.push(next);
            rest = &rest[next.len_utf8()..];
            continue;
        }
        let (part, specifier) = FOREIGN_PARTS.iter().find(|(part, _)| rest.starts_with(part))?;
        let follows_hour = translated.ends_with("%H:") || translated.ends_with("%I:");
        translated += match *part {
            "mm" if !has_hour => "%m",
            "MM" if follows_hour => "%M",
            _ => specifier,
        };
        rest = &rest[part.len()..];
    }
    translated.contains('%').then_some(translated)
}
