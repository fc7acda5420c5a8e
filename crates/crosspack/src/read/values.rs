//! Readers for the kinds of value that several tables have.

use manifest_core::tree::{self, Field, Node, Reader};
use manifest_core::values::{Digest, Invalid, link};
use manifest_core::words::{list, nearest, quote};
use manifest_core::{Rule, declare_rules};

use super::shape::WRONG_TYPE;
use crate::Located;
use crate::located::Text;

declare_rules! {
    INVALID_URL = Rule::error("crosspack/invalid-url", "A URL is not an HTTP or HTTPS address.")
        .why("The client cannot download from it, and the official registry refuses it.")
        .example("demo.toml", r#"homepage = "example.com""#, r#"homepage = "https://example.com""#);
    INSECURE_URL = Rule::warning("crosspack/insecure-url", "A URL uses plain HTTP.")
        .why("The client downloads it, but the official registry refuses it.")
        .example(
            "demo.toml",
            r#"homepage = "http://example.com""#,
            r#"homepage = "https://example.com""#,
        );
    INVALID_DIGEST = Rule::error("crosspack/invalid-digest", "A digest is not 64 hex digits.")
        .why("No download can match it, so every install fails.")
        .example(
            "demo.toml",
            "[[artifacts]]\nsha256 = \"ca978112\"",
            "[[artifacts]]\nsha256 = \"ca978112ca1bbdcafac231b39a23dc4da786eff8147c4e72b9807785afee48bb\"",
        );
}

/// A reader of one value.
pub(super) trait Read<T>: Fn(Field<'_>, &mut Reader<'_>) -> Option<T> + Copy {}

impl<T, F: Fn(Field<'_>, &mut Reader<'_>) -> Option<T> + Copy> Read<T> for F {}

pub(super) fn string(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Text> {
    Some(Located::new(tree::string(field, reader)?.value, field.span(), reader.source()))
}

/// Reads a string with `parse`, or reports under `rule` that it is not `what`.
pub(super) fn judged<T>(
    field: Field<'_>,
    reader: &mut Reader<'_>,
    rule: &'static Rule,
    what: &str,
    parse: impl FnOnce(&str) -> Result<T, Invalid>,
) -> Option<Located<T>> {
    let value = parse(tree::text(field, reader)?.value).inspect_err(|fault| {
        fault.report(rule, field, what, reader);
    });
    Some(Located::new(value.ok()?, field.span(), reader.source()))
}

/// Reads a string that `check` must accept.
pub(super) fn checked(
    rule: &'static Rule,
    what: &'static str,
    check: impl Fn(&str) -> Result<(), Invalid> + Copy,
) -> impl Read<Text> {
    move |field: Field<'_>, reader: &mut Reader<'_>| {
        judged(field, reader, rule, what, |text| check(text).map(|()| text.to_owned()))
    }
}

/// Reads a string that is not blank.
pub(super) fn filled(rule: &'static Rule) -> impl Read<Text> {
    move |field: Field<'_>, reader: &mut Reader<'_>| {
        let text = string(field, reader)?;
        if text.trim().is_empty() {
            let message = format!("{} is blank", field.subject());
            reader.add(rule, field.span(), message).hint("fill it in");
            return None;
        }
        Some(text)
    }
}

/// Whether `node` is an empty list or table, or text with nothing but white space.
pub(super) fn is_blank(node: &Node<'_>) -> bool {
    node.as_str().is_some_and(|text| text.trim().is_empty())
        || node.as_list().is_some_and(<[_]>::is_empty)
        || node.as_table().is_some_and(<[_]>::is_empty)
}

/// Takes blank text for no value.
pub(super) fn unless_blank<T>(read: impl Read<T>) -> impl Read<T> {
    move |field: Field<'_>, reader: &mut Reader<'_>| {
        let is_absent = field.node.as_str().is_some() && is_blank(field.node);
        if is_absent { None } else { read(field, reader) }
    }
}

/// Reads one of a few words.
pub(super) fn one_of(rule: &'static Rule, words: &'static [&'static str]) -> impl Read<Text> {
    checked(rule, "allowed", move |text| {
        if words.contains(&text) {
            return Ok(());
        }
        let reason = "there is no such choice";
        Err(match nearest(text, words.iter().copied()) {
            Some(meant) if text.len() > 2 => Invalid::likely(reason, meant),
            _ => Invalid::new(reason, format!("write {}", list(words, "or"))),
        })
    })
}

pub(super) fn token(rule: &'static Rule) -> impl Read<Text> {
    checked(rule, "a valid name", check_token)
}

pub(crate) fn is_token(text: &str) -> bool {
    let is_plain = |byte: u8| byte.is_ascii_lowercase() || byte.is_ascii_digit();
    text.len() <= 64
        && text.bytes().next().is_some_and(is_plain)
        && text.bytes().all(|byte| is_plain(byte) || b"._+-".contains(&byte))
}

pub(super) fn check_token(text: &str) -> Result<(), Invalid> {
    if is_token(text) {
        return Ok(());
    }
    let is_foreign = |c: &char| !matches!(c, 'a'..='z' | '0'..='9' | '.' | '_' | '+' | '-');
    let reason = match text.chars().find(is_foreign) {
        Some(' ') => "it has a space".to_owned(),
        Some('A'..='Z') => "it has a capital letter".to_owned(),
        Some(other) => format!("it has {}", quote(other.to_string())),
        None if text.is_empty() => "it is empty".to_owned(),
        None if text.len() > 64 => "it has more than 64 characters".to_owned(),
        None => "it does not start with a letter or digit".to_owned(),
    };
    let rewrite = text.trim().to_ascii_lowercase().replace(' ', "-");
    Err(match is_token(&rewrite) {
        true => Invalid::likely(reason, &rewrite),
        false => Invalid::new(reason, "use lower-case letters and digits, and then also `._+-`"),
    })
}

/// Reads an integer from `least` to `most`.
pub(super) fn integer<T: TryFrom<i64>>(least: i64, most: i64) -> impl Read<Located<T>> {
    move |field: Field<'_>, reader: &mut Reader<'_>| {
        let number = tree::integer(field, reader)?.value;
        let value = if (least..=most).contains(&number) { T::try_from(number).ok() } else { None };
        if value.is_none() {
            let (side, bound) = if number < least { ("least", least) } else { ("most", most) };
            let message = format!("{} is `{number}`, which is out of range", field.subject());
            let hint = format!("write a number of at {side} {bound}");
            reader.add(&WRONG_TYPE, field.span(), message).hint(hint);
        }
        Some(Located::new(value?, field.span(), reader.source()))
    }
}

pub(super) fn digest(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Located<Digest>> {
    judged(field, reader, &INVALID_DIGEST, "a SHA-256 digest", |text| {
        Digest::from_hex(text).map_err(|fault| {
            let labelled =
                text.split_once(':').filter(|(label, _)| label.eq_ignore_ascii_case("sha256"));
            match labelled.filter(|(_, bare)| Digest::from_hex(bare).is_ok()) {
                Some((_, bare)) => Invalid::certain("it starts with `sha256:`", bare),
                None => fault,
            }
        })
    })
}

pub(super) fn web_url(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Text> {
    let url = checked(&INVALID_URL, "a web address", check_web_url)(field, reader)?;
    if url.get(..5).is_some_and(|scheme| scheme.eq_ignore_ascii_case("http:")) {
        let message = format!("{} is {}, which uses plain HTTP", field.subject(), quote(&url));
        reader.add(&INSECURE_URL, field.span(), message).hint("use `https://`");
    }
    Some(url)
}

/// A browser would mend `https:/host` and the like, but the text goes to the client as it is.
pub(super) fn check_web_url(text: &str) -> Result<(), Invalid> {
    let url = link::parse_web(text)?;
    let rest = text.get(url.scheme().len()..).and_then(|rest| rest.strip_prefix("://"));
    match rest {
        Some(rest) if !rest.starts_with(['/', '\\']) => Ok(()),
        _ if text.trim_start() != text => {
            Err(Invalid::likely("it starts with a space", text.trim()))
        }
        _ => Err(Invalid::likely("no host follows `://`", url.as_str())),
    }
}
