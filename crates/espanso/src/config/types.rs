//! The types of options that no match file has.

use manifest_core::keys::{ANY, Key, Table};
use manifest_core::tree::{self, Field, Fields, Reader};
use manifest_core::words::quote;
use manifest_core::{Fix, Report, Source, Spanned};
use serde::Serialize;

use crate::read::values::string;
use crate::read::{WRONG_TYPE, keys, regex};
use crate::yaml::scalar;

/// The keyboard layout that Espanso assumes on Wayland, in the terms of XKB.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct KeyboardLayout {
    /// The set of rules, such as `evdev`.
    pub rules: Option<String>,
    /// The model, such as `pc105`.
    pub model: Option<String>,
    /// The layout, such as `de`.
    pub layout: Option<String>,
    /// The variant, such as `nodeadkeys`.
    pub variant: Option<String>,
    /// More options, joined by commas.
    pub options: Option<String>,
}

pub(super) static LAYOUT: Table = Table::open(&[
    Key::optional("rules", ANY, "The set of rules, such as `evdev`."),
    Key::optional("model", ANY, "The model, such as `pc105`."),
    Key::optional("layout", ANY, "The layout, such as `de`."),
    Key::optional("variant", ANY, "The variant, such as `nodeadkeys`."),
    Key::optional("options", ANY, "More options, joined by commas."),
]);

pub(super) fn layout(field: Field<'_>, reader: &mut Reader<'_>) -> Option<KeyboardLayout> {
    if field.node.as_table().is_none() {
        let hint = format!(
            "write {}",
            quote(format!("{{layout: \"{}\"}}", field.node.as_str().unwrap_or("us")))
        );
        reader.wrong_type(field, "a mapping").hint(hint);
        return None;
    }
    let mut fields = Fields::new(field, reader)?;
    let [rules, model, layout, variant, options] =
        ["rules", "model", "layout", "variant", "options"]
            .map(|key| Some(fields.get(key)?.node.as_str()?.to_owned()));
    keys::finish(fields, &LAYOUT, field.node, keys::Strays::All);
    Some(KeyboardLayout { rules, model, layout, variant, options })
}

pub(super) fn texts(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Vec<Spanned<String>>> {
    tree::list_of(string)(field, reader)
}

pub(super) fn count(field: Field<'_>, reader: &mut Reader<'_>) -> Option<u64> {
    number(field, "a whole number, 0 or more", reader)
}

pub(super) fn whole_number(field: Field<'_>, reader: &mut Reader<'_>) -> Option<i64> {
    number(field, "a whole number", reader)
}

fn number<T: TryFrom<i128>>(
    field: Field<'_>,
    expected: &str,
    reader: &mut Reader<'_>,
) -> Option<T> {
    let parse = |text: &str| {
        let mut prefixes = [("0x", 16), ("0o", 8), ("0b", 2), ("", 10)].into_iter();
        let (digits, radix) =
            prefixes.find_map(|(prefix, radix)| Some((text.strip_prefix(prefix)?, radix)))?;
        if !scalar::is_number(text) {
            return None;
        }
        T::try_from(i128::from_str_radix(digits, radix).ok()?).ok()
    };
    if let Some(value) = scalar::plain(field.node).and_then(parse) {
        return Some(value);
    }
    let written = reader.source().slice(field.span());
    let text = if written.contains('\n') { "" } else { field.node.as_str().unwrap_or_default() };
    let digits = Some(text.trim_end_matches("ms").trim()).filter(|digits| parse(digits).is_some());
    let message = format!("{} must be {expected}, not {}", field.subject(), quote(written));
    let found = reader
        .add(&WRONG_TYPE, field.span(), message)
        .hint("write only digits, with no quotes and no unit");
    let fix = digits.map(|digits| Fix::replace(field.span(), digits));
    found.safe_fix(format!("Write `{}`", digits.unwrap_or_default()), fix);
    None
}

/// Reads a filter, which is a regular expression although people often write a path.
pub(super) fn filter(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Spanned<String>> {
    let (pattern, source) = (string(field, reader)?, reader.source());
    let mut own = Report::default();
    let compiled =
        regex::pattern(pattern.clone(), &mut Reader::new(source, reader.shape(), &mut own));
    let is_path = pattern.contains('\\')
        && (pattern.contains(r":\") || pattern.ends_with(".exe"))
        && !pattern.contains(r"\\");
    reader.report().adopt(own, |found| {
        found.message = format!("in {}, {}", field.subject(), found.message);
        if found.is_error() && is_path {
            found.hint(PATH_HINT).unsafe_fix(PATH_TITLE, path_as_pattern(source, &pattern));
        }
        true
    });
    compiled.map(|_| pattern)
}

pub(super) const PATH_HINT: &str =
    r"a filter is a regular expression: in single quotes, write `\\` for each `\` of a path";
pub(super) const PATH_TITLE: &str = "Write the path as a regular expression";

pub(super) fn path_as_pattern(source: &Source, path: &Spanned<String>) -> Option<Fix> {
    let escaped =
        path.chars().flat_map(|c| r"\()+".contains(c).then_some('\\').into_iter().chain([c]));
    scalar::requote(source, path.span, &escaped.collect::<String>())
}
