//! What an unquoted scalar means to each reader, and how to write one back.

use manifest_core::fix::string_literal;
use manifest_core::tree::{Node, Value};
use manifest_core::{Fix, Source, Span};

/// The text of `node`, if it is an unquoted scalar.
pub(crate) fn plain<'n>(node: &'n Node<'_>) -> Option<&'n str> {
    match &node.value {
        Value::Plain(text) => Some(text),
        _ => None,
    }
}

/// Whether Espanso takes `node` for no value at all.
pub(crate) fn is_null(node: &Node<'_>) -> bool {
    matches!(plain(node), Some("" | "~" | "null" | "Null" | "NULL"))
}

/// The boolean that Espanso 2.4 reads. Older releases take only the lower-case forms.
pub(crate) fn boolean(plain: &str) -> Option<bool> {
    match plain {
        "true" | "True" | "TRUE" => Some(true),
        "false" | "False" | "FALSE" => Some(false),
        _ => None,
    }
}

/// Whether Espanso reads a number. `007` and `1_000` are text to it.
pub(crate) fn is_number(plain: &str) -> bool {
    let unsigned = plain.strip_prefix(['+', '-']).unwrap_or(plain);
    if unsigned.starts_with(char::is_alphabetic) {
        return false;
    }
    let has_digits =
        |text: &str, radix| !text.is_empty() && text.chars().all(|c| c.is_digit(radix));
    let mut prefixes = [("0x", 16), ("0o", 8), ("0b", 2)].into_iter();
    if prefixes.any(|(prefix, radix)| {
        unsigned.strip_prefix(prefix).is_some_and(|rest| has_digits(rest, radix))
    }) {
        return true;
    }
    if has_digits(unsigned, 10) {
        return unsigned == "0" || !unsigned.starts_with('0');
    }
    matches!(unsigned, ".inf" | ".Inf" | ".INF")
        || matches!(plain, ".nan" | ".NaN" | ".NAN")
        || plain.parse::<f64>().is_ok_and(f64::is_finite)
}

/// What the hub's tools, which follow YAML 1.1, read in place of text.
pub(crate) fn type_on_the_hub(plain: &str) -> Option<&'static str> {
    let is_cased = |word: &str| {
        plain.eq_ignore_ascii_case(word)
            && (plain[1..] == word[1..] || plain == word.to_uppercase())
    };
    if ["true", "false", "yes", "no", "on", "off"].into_iter().any(is_cased) {
        Some("a boolean")
    } else if is_number_in_yaml_1_1(plain) {
        Some("a number")
    } else {
        date(plain).filter(|is_real| *is_real).map(|_| "a date")
    }
}

fn is_number_in_yaml_1_1(plain: &str) -> bool {
    let unsigned = plain.strip_prefix(['+', '-']).unwrap_or(plain);
    let only = |text: &str, radix| text.chars().all(|c| c.is_digit(radix) || c == '_');
    let starts_with_digit = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
    let is_sexagesimal = |text: &str| {
        let mut parts = text.split(':');
        parts.next().is_some_and(|first| starts_with_digit(first) && only(first, 10))
            && parts
                .all(|part| matches!(part.as_bytes(), [b'0'..=b'9'] | [b'0'..=b'5', b'0'..=b'9']))
    };
    if let Some((whole, rest)) = unsigned.split_once('.') {
        let (fraction, exponent) = rest.split_once(['e', 'E']).unwrap_or((rest, "+0"));
        let has_exponent = exponent.starts_with(['+', '-']) && exponent.parse::<i64>().is_ok();
        let has_whole =
            is_sexagesimal(whole) || (plain.starts_with('.') && starts_with_digit(fraction));
        return (has_whole && only(fraction, 10) && has_exponent)
            || matches!(unsigned, ".inf" | ".Inf" | ".INF" | ".nan" | ".NaN" | ".NAN");
    }
    match unsigned.as_bytes() {
        [b'0', b'x', _, ..] => only(&unsigned[2..], 16),
        [b'0', b'b', _, ..] => only(&unsigned[2..], 2),
        [b'0', ..] => only(unsigned, 8),
        _ => is_sexagesimal(unsigned),
    }
}

/// If `plain` has the form of a YAML 1.1 date, whether that day and time exist.
pub(super) fn date(plain: &str) -> Option<bool> {
    plain.as_bytes().get(4).filter(|byte| **byte == b'-')?;
    let (day, time) =
        plain.split_once(['T', 't', ' ']).map_or((plain, None), |(day, time)| (day, Some(time)));
    let [year, month, day_of_month] = three_numbers(day, '-')?;
    let time_exists = match time {
        None => (day.len() == 10).then_some(true)?,
        Some(time) => {
            let time = time.trim_start();
            let (clock, zone) =
                time.split_at(time.find(['.', 'Z', '+', '-', ' ']).unwrap_or(time.len()));
            if clock.len() < "1:00:00".len()
                || !zone.chars().all(|c| c.is_ascii_digit() || ".Z+-: ".contains(c))
            {
                return None;
            }
            let [hour, minute, second] = three_numbers(clock, ':')?;
            hour < 24 && minute < 60 && second < 60
        }
    };
    let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    let days = match month {
        2 => 28 + u32::from(is_leap),
        4 | 6 | 9 | 11 => 30,
        1..=12 => 31,
        _ => 0,
    };
    Some(year > 0 && (1..=days).contains(&day_of_month) && time_exists)
}

/// Three numbers, of which the last two have at most two digits.
fn three_numbers(text: &str, separator: char) -> Option<[u32; 3]> {
    let parts: [&str; 3] = text.splitn(4, separator).collect::<Vec<_>>().try_into().ok()?;
    let is_plain = parts.iter().all(|part| part.bytes().all(|byte| byte.is_ascii_digit()));
    if !is_plain || parts[1].len() > 2 || parts[2].len() > 2 {
        return None;
    }
    let number = |at: usize| parts[at].parse().ok();
    Some([number(0)?, number(1)?, number(2)?])
}

/// The character and length of an escape at the start of `text`, if every reader knows it.
pub(super) fn common_escape(text: &str) -> Option<(char, usize)> {
    let coded = |digits: usize| {
        let hex = text.get(2..2 + digits).filter(|hex| !hex.starts_with('+'))?;
        Some((char::from_u32(u32::from_str_radix(hex, 16).ok()?)?, 2 + digits))
    };
    match text.as_bytes().get(1)? {
        b'n' => Some(('\n', 2)),
        b'r' => Some(('\r', 2)),
        b't' => Some(('\t', 2)),
        own @ (b'"' | b'\\') => Some((char::from(*own), 2)),
        b'x' => coded(2),
        b'u' => coded(4),
        b'U' => coded(8),
        _ => None,
    }
}

/// Writes `value` in quotes in place of the scalar at `span`, unless that takes several lines.
pub(crate) fn requote(source: &Source, span: Span, value: &str) -> Option<Fix> {
    let before = source.text().get(..span.start())?.trim_end_matches([' ', '\t']);
    // What starts its line may be block text, in which quotes would be part of the value.
    if before.ends_with('\n') { None } else { in_quotes(source, span, value) }
}

/// Puts quotes round what is written at `span`, which is no block text.
pub(crate) fn add_quotes(source: &Source, span: Span) -> Option<Fix> {
    in_quotes(source, span, source.slice(span))
}

fn in_quotes(source: &Source, span: Span, value: &str) -> Option<Fix> {
    let written = source.slice(span);
    // A blank line may hold a tab below unquoted text, but not below quoted text.
    let mut later = source.text().get(span.end()..)?.chars().take_while(|c| c.is_whitespace());
    let has_tab_below = later.any(|c| c == '\n') && later.any(|c| c == '\t');
    if written.is_empty() || written.contains('\n') || has_tab_below {
        return None;
    }
    let prefers_single =
        written.starts_with('\'') || (value.contains(['\\', '"']) && !written.starts_with('"'));
    Some(match prefers_single && !value.contains(char::is_control) {
        true => Fix::replace(span, format!("'{}'", value.replace('\'', "''"))),
        false => Fix::replace(span, string_literal(value)),
    })
}

/// Where `part`, at `offset` in the scalar's `value`, is written; else the whole scalar.
pub(crate) fn locate(source: &Source, scalar: Span, offset: usize, part: &str) -> Span {
    /// Searching a longer scalar for each of its references would be quadratic.
    const SEARCHED: usize = 1 << 16;
    let candidates = [0, 1].map(|quote| {
        Span::new(scalar.start() + quote + offset, scalar.start() + quote + offset + part.len())
    });
    match candidates
        .into_iter()
        .find(|span| span.end() <= scalar.end() && source.slice(*span) == part)
    {
        Some(span) => span,
        None if scalar.range().len() <= SEARCHED => source.narrow(scalar, part),
        None => scalar,
    }
}

/// The start of `text` that could be a key.
pub(super) fn first_word(text: &str) -> &str {
    &text[..text.find(|c: char| !c.is_alphanumeric() && !"_$".contains(c)).unwrap_or(text.len())]
}

/// Whether `value` is `|`, `>-` or their like, with at most a comment after it.
pub(super) fn starts_block(value: &str) -> bool {
    let Some(rest) = value.strip_prefix(['|', '>']) else { return false };
    let rest = rest.trim_start_matches(|c: char| c.is_ascii_digit() || "+- \t".contains(c));
    rest.is_empty() || rest.starts_with('#')
}
