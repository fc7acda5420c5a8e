//! Values of the right type that Espanso has no use for.

use manifest_core::tree::Reader;
use manifest_core::words::{list, nearest, quote};
use manifest_core::{Spanned, declare_rules};

use super::options::{BACKENDS, Config, SYSTEMS, TOGGLE_KEYS};
use super::types::{PATH_HINT, PATH_TITLE, path_as_pattern};
use crate::yaml::scalar;

declare_rules! {
    INVALID_OPTION = Rule::warning("espanso/invalid-option", "An option of a config has a value that Espanso cannot use.")
        .why("Espanso starts, and then falls back to another value, has no shortcut, or never picks the config. At most \
              its log says so.")
        .example("espanso/config/default.yml", "backend: Paste", "backend: Clipboard");
}

const MODIFIERS: [&str; 6] = ["ALT", "OPTION", "CTRL", "META", "CMD", "SHIFT"];
const NAMED_KEYS: [&str; 12] = [
    "ENTER", "TAB", "SPACE", "INSERT", "UP", "DOWN", "LEFT", "RIGHT", "HOME", "END", "PAGEUP",
    "PAGEDOWN",
];
/// The keys that only `paste_shortcut` takes.
const PASTE_KEYS: [&str; 5] = ["CAPSLOCK", "NUMLOCK", "ESC", "BACKSPACE", "DELETE"];

pub(super) fn check(config: &Config, reader: &mut Reader<'_>) {
    let mut judge = OptionCheck(reader);
    let lower = |value: &Spanned<String>| value.to_lowercase();
    if let Some(value) = config.backend.as_ref().filter(|it| !BACKENDS.contains(&&*lower(it))) {
        judge.unknown("backend", value, BACKENDS, "uses `auto`");
    }
    if let Some(value) = config.toggle_key.as_ref().filter(|it| !TOGGLE_KEYS.contains(&&*lower(it)))
    {
        judge.unknown("toggle_key", value, TOGGLE_KEYS, "does not toggle with it");
    }
    if let Some(value) = config.filter_os.as_ref().filter(|it| !SYSTEMS.contains(&it.as_str())) {
        judge.unknown("filter_os", value, SYSTEMS, "never picks this config");
    }
    config.search_trigger.iter().for_each(|value| judge.search_trigger(value));
    config.search_shortcut.iter().for_each(|value| judge.search_shortcut(value));
    config.paste_shortcut.iter().for_each(|value| judge.paste_shortcut(value));
    for separator in config.word_separators.iter().flatten().filter(|it| it.chars().count() != 1) {
        let message = format!(
            "{} in `word_separators` is not one character, so it ends no word",
            quote(&**separator)
        );
        judge.warn(
            separator,
            message,
            r#"list each character by itself; a line break is `"\n"`, in double quotes"#,
            None,
        );
    }
    if config.backspace_limit == Some(0) {
        let message = "with `backspace_limit: 0` Espanso forgets each key at once, so no trigger of two keys fires";
        judge.warn_at_key(
            config,
            "backspace_limit",
            message,
            "write `1` or more; Espanso's own value is `5`",
        );
    }
    if config.word_separators.as_ref().is_some_and(Vec::is_empty) {
        let message = "`word_separators` is empty, so no match with `word` or `right_word` fires";
        judge.warn_at_key(
            config,
            "word_separators",
            message,
            "list the keys that end a word, or remove the option",
        );
    }
    let filters = [
        ("filter_title", &config.filter_title),
        ("filter_class", &config.filter_class),
        ("filter_exec", &config.filter_exec),
    ];
    for (key, filter) in
        filters.into_iter().filter_map(|(key, filter)| Some((key, filter.as_ref()?)))
    {
        if matches!(filter.as_bytes(), [drive, b':', b'\\', next, ..] if drive.is_ascii_alphabetic() && next.is_ascii_alphabetic())
        {
            let message = format!(
                "`{key}` reads the path {} as a regular expression, so it never matches",
                quote(&**filter)
            );
            let fix = path_as_pattern(judge.0.source(), filter);
            judge
                .0
                .add(&INVALID_OPTION, filter.span, message)
                .hint(PATH_HINT)
                .unsafe_fix(PATH_TITLE, fix);
        }
    }
}

struct OptionCheck<'j, 'r>(&'j mut Reader<'r>);

impl OptionCheck<'_, '_> {
    /// Reports `value`. If it is clear what was `meant`, that is the hint.
    fn warn(&mut self, value: &Spanned<String>, message: String, hint: &str, meant: Option<&str>) {
        let source = self.0.source();
        let found = self.0.add(&INVALID_OPTION, value.span, message).hint(hint);
        if let Some(meant) = meant {
            let fix = scalar::requote(source, value.span, meant);
            found
                .hint(format!("write {}", quote(meant)))
                .unsafe_fix(format!("Write {}", quote(meant)), fix);
        }
    }

    fn warn_at_key(&mut self, config: &Config, key: &str, message: &str, hint: &str) {
        if let Some(span) = config.key(key) {
            self.0.add(&INVALID_OPTION, span, message).hint(hint);
        }
    }

    fn unknown(&mut self, key: &str, value: &Spanned<String>, known: &[&str], outcome: &str) {
        let message = format!("Espanso knows no `{key}` {}, and {outcome}", quote(&**value));
        let meant = nearest(value, known.iter().copied());
        self.warn(value, message, &format!("write {}", list(known, "or")), meant);
    }

    fn search_trigger(&mut self, value: &Spanned<String>) {
        if value.trim().is_empty() || means_off(value) && !is_off(value) {
            let message = format!(
                "`search_trigger` is not off: Espanso takes {} as the trigger",
                quote(&**value)
            );
            self.warn(value, message, "", Some("off"));
        }
    }

    fn search_shortcut(&mut self, value: &Spanned<String>) {
        let upper = value.to_uppercase();
        let keys: Vec<_> = upper.split('+').map(str::trim).collect();
        let fault = match keys.iter().find(|key| !is_key(key)) {
            _ if is_off(value) => return,
            Some(unknown) => format!("it knows no key {}", quote(unknown)),
            None if keys.iter().all(|key| MODIFIERS.contains(key)) => {
                "it needs a key beside the modifiers".to_owned()
            }
            None if !keys.iter().any(|key| MODIFIERS.contains(key)) => {
                "it needs a modifier".to_owned()
            }
            None => return,
        };
        let message =
            format!("Espanso cannot use the `search_shortcut` {}: {fault}", quote(&**value));
        let hint = "join a modifier and a letter, digit or key such as `SPACE` with `+`: `ALT+SPACE`; or write `off`";
        self.warn(value, message, hint, means_off(value).then_some("off"));
    }

    fn paste_shortcut(&mut self, value: &Spanned<String>) {
        let is_sound =
            |text: &str| text.split('+').all(|key| is_key(key) || PASTE_KEYS.contains(&key));
        if !is_sound(value) {
            let message = format!(
                "Espanso cannot read the `paste_shortcut` {}, and pastes in the usual way",
                quote(&**value)
            );
            let tidy = value.to_uppercase().replace(' ', "");
            let hint = "join keys with `+`, in upper case and with no spaces: `CTRL+SHIFT+V`";
            self.warn(value, message, hint, is_sound(&tidy).then_some(&tidy));
        }
    }
}

fn is_off(value: &str) -> bool {
    matches!(value, "off" | "OFF")
}

pub(super) fn means_off(value: &str) -> bool {
    ["off", "false", "no", "none", "disable", "disabled"]
        .iter()
        .any(|it| it.eq_ignore_ascii_case(value))
}

fn is_key(key: &str) -> bool {
    let number_after =
        |start| key.strip_prefix(start).and_then(|rest: &str| rest.parse::<u32>().ok());
    let is_raw = key
        .strip_prefix("RAW(")
        .and_then(|rest| rest.strip_suffix(')'))
        .is_some_and(|code| code.parse::<u32>().is_ok());
    matches!(key.as_bytes(), [b'A'..=b'Z' | b'0'..=b'9'])
        || MODIFIERS.contains(&key)
        || NAMED_KEYS.contains(&key)
        || matches!(number_after("F"), Some(1..=20))
        || matches!(number_after("NUMPAD"), Some(0..=9))
        || is_raw
}
