//! What `propagate_case` does to a text.

use super::reference::is_word_character;
use crate::Match;
use crate::model::UppercaseStyle;

/// The capitals that `one` gets if its trigger is `typed` like this. The first two letters decide.
pub(crate) fn casing_of(typed: &str, one: &Match) -> Option<UppercaseStyle> {
    let mut letters = typed.chars().filter(|key| key.is_alphabetic());
    if !one.propagate_case || one.pattern.is_some() || !letters.next()?.is_uppercase() {
        return None;
    }
    Some(match (letters.next(), one.uppercase_style) {
        (Some(second), _) if second.is_uppercase() => UppercaseStyle::All,
        (Some(_), Some(UppercaseStyle::FirstOfEachWord)) => UppercaseStyle::FirstOfEachWord,
        (Some(_), _) => UppercaseStyle::First,
        (None, style) => style.unwrap_or(UppercaseStyle::All),
    })
}

/// `None` where Espanso crashes, because an empty text has no first character.
pub(crate) fn apply(text: &str, style: UppercaseStyle) -> Option<String> {
    // Of the two capitals for `ß`, Espanso keeps the first.
    let capital = |character: char| character.to_uppercase().next().unwrap_or(character);
    let mut characters = text.chars();
    match style {
        UppercaseStyle::All => Some(text.to_uppercase()),
        UppercaseStyle::First => {
            let first = capital(characters.next()?);
            Some(format!("{first}{}", characters.as_str()))
        }
        UppercaseStyle::FirstOfEachWord => {
            let (mut cased, mut is_inside_word) = (String::new(), false);
            for character in characters {
                let is_word = is_word_character(character);
                cased.push(if is_word && !is_inside_word { capital(character) } else { character });
                is_inside_word = is_word;
            }
            Some(cased)
        }
    }
}

/// `trigger` as it is typed at the start of a sentence: `:Thx` for `:thx`.
pub(crate) fn with_capital(trigger: &str) -> String {
    let lower = trigger.to_lowercase();
    let (marks, word) = lower.split_at(lower.find(char::is_alphabetic).unwrap_or(lower.len()));
    format!("{marks}{}", apply(word, UppercaseStyle::First).unwrap_or_default())
}
