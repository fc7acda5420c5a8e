//! Which entries of an archive a source's rules select.

use std::collections::HashSet;

use manifest_download::archive::{Member, MemberKind};

use crate::pattern::{Index, has_font_extension};
use crate::{Dialect, FileRule};

/// What becomes of one file of an archive.
pub(crate) struct Choice<'m> {
    pub(crate) member: &'m Member,
    pub(crate) path: String,
    /// The positions of the `fonts` rules that match it. The first one selects it.
    pub(crate) selected_by: Vec<usize>,
    pub(crate) ignored_by: Vec<usize>,
    pub(crate) is_selected: bool,
}

/// The entries that foton sees: of several with exactly one name, only the last.
pub(crate) fn last_of_each_name(mut members: Vec<Member>) -> Vec<Member> {
    let mut seen = HashSet::new();
    members.reverse();
    members.retain(|member| seen.insert(member.name.clone()));
    members.reverse();
    members
}

pub(crate) fn choose<'m>(
    members: &'m [Member],
    fonts: Option<&[FileRule]>,
    ignore: &[FileRule],
    dialect: Dialect,
) -> Vec<Choice<'m>> {
    let [selecting, ignoring] = [fonts.unwrap_or_default(), ignore]
        .map(|rules| Index::new(rules.iter().map(|rule| &rule.pattern.value)));
    let choose = |member: &'m Member| {
        let path = tidy_path(member)?;
        let (selected_by, ignored_by): (Vec<_>, Vec<_>) =
            (selecting.matching(&path).collect(), ignoring.matching(&path).collect());
        // The default is `**/*.ttf` and the like, and no wildcard matches a leading dot.
        let is_default =
            || is_font_like(&path, dialect) && !path.split('/').any(|part| part.starts_with('.'));
        let is_selected = ignored_by.is_empty()
            && if fonts.is_some() { !selected_by.is_empty() } else { is_default() };
        Some(Choice { member, path, selected_by, ignored_by, is_selected })
    };
    members.iter().filter_map(choose).collect()
}

/// The specification's dialect does not know `.otc`.
pub(crate) fn is_font_like(path: &str, dialect: Dialect) -> bool {
    has_font_extension(path)
        && (dialect == Dialect::Current || !path.to_ascii_lowercase().ends_with(".otc"))
}

/// The path that rules are matched against, unless foton skips the entry.
pub(crate) fn tidy_path(member: &Member) -> Option<String> {
    let name = match member.name.as_bytes() {
        [drive, b':', ..] if drive.is_ascii_alphabetic() => &member.name[2..],
        _ => &member.name,
    };
    let mut parts = Vec::new();
    for part in name.split(['/', '\\']) {
        match part {
            "" | "." => {}
            ".." => drop(parts.pop()?),
            _ => parts.push(part),
        }
    }
    (member.kind == MemberKind::File && !parts.is_empty() && !name.ends_with('\\'))
        .then(|| parts.join("/"))
}
