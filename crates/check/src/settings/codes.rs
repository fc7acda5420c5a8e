//! Rule codes as users write them.

use manifest_core::words::{nearest, quote};
use manifest_core::{Refusal, Rule};

use crate::formats;

/// The rules that `pattern` names: a code, or the start of one and `*`.
pub fn rules_named(pattern: &str) -> Result<Vec<&'static Rule>, Refusal> {
    let mut rules = formats::rules();
    if let Some((message, hint)) = unknown_rule(pattern, &rules) {
        return Err(Refusal::new(message).hint(hint));
    }
    rules.retain(|rule| rule.is_named_by(pattern));
    Ok(rules)
}

/// What to tell a user whose `pattern` names no rule, if it names none.
pub(super) fn unknown_rule(pattern: &str, rules: &[&'static Rule]) -> Option<(String, String)> {
    if rules.iter().any(|rule| rule.is_named_by(pattern)) {
        return None;
    }
    let groups: Vec<_> = rules.iter().map(|rule| format!("{}/*", rule.group())).collect();
    let codes = || rules.iter().map(|rule| rule.code);
    let meant = nearest(pattern, codes().chain(groups.iter().map(String::as_str)))
        .or_else(|| codes().find(|code| code.split('/').next_back() == Some(pattern)))
        .or_else(|| codes().find(|code| !pattern.is_empty() && code.starts_with(pattern)));
    let hint = match meant {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => "`manifest explain` lists the rules".to_owned(),
    };
    Some((format!("there is no rule {}", quote(pattern)), hint))
}
