//! Paths inside an installed package.

use manifest_core::values::Invalid;

/// The most bytes in one part of a path.
pub(crate) const LONGEST_NAME: usize = 255;

const RELATIVE: &str = "write the path from the top of the installed files, such as `bin/tool`";

/// Refuses a path that could lead out of the installed files.
pub(crate) fn check_safe(path: &str) -> Result<(), Invalid> {
    let reason = if path.trim().is_empty() {
        "it is blank"
    } else if is_absolute(path) {
        "it is absolute"
    } else if climbs(path) {
        "it has a `..` part"
    } else {
        return Ok(());
    };
    Err(Invalid::new(reason, RELATIVE))
}

/// Refuses a safe path that is not in its simplest form.
pub(crate) fn check_normal(path: &str) -> Result<(), Invalid> {
    let Some(reason) = abnormality(path) else { return Ok(()) };
    let is_valid = |path: &str| check_safe(path).is_ok() && abnormality(path).is_none();
    let (bare, tidied) = (path.trim_start_matches("./"), tidy(path, true));
    Err(if is_valid(bare) {
        Invalid::certain(reason, bare)
    } else if is_valid(&tidied) {
        Invalid::likely(reason, &tidied)
    } else {
        Invalid::new(reason, RELATIVE)
    })
}

fn abnormality(path: &str) -> Option<&'static str> {
    if path.contains('\\') {
        return Some("it has a backslash");
    }
    if path.contains(char::is_control) {
        return Some("it has a control character");
    }
    path.split('/').find_map(|part| match part {
        "" => Some("it has an empty part"),
        "." => Some("it has a `.` part"),
        _ => None,
    })
}

pub(crate) fn is_absolute(path: &str) -> bool {
    let has_drive = matches!(path.as_bytes(), [letter, b':', ..] if letter.is_ascii_alphabetic());
    has_drive || path.starts_with(['/', '\\'])
}

/// A tidy `path` with each `..` worked out, unless it climbs out.
pub(crate) fn resolve(path: &str) -> Option<String> {
    let mut parts = Vec::new();
    for part in path.split('/') {
        match part {
            ".." => _ = parts.pop()?,
            _ => parts.push(part),
        }
    }
    Some(parts.join("/"))
}

pub(crate) fn climbs(path: &str) -> bool {
    path.contains("..") && path.split(['/', '\\']).any(|part| part == "..")
}

/// The parts that count, joined by `/`.
pub(crate) fn tidy(path: &str, backslash_separates: bool) -> String {
    let parts = path.split(|c| c == '/' || (c == '\\' && backslash_separates));
    parts.filter(|part| !matches!(*part, "" | ".")).collect::<Vec<_>>().join("/")
}

/// A tidy `path` without its first `count` parts, if any is left.
pub(crate) fn strip(path: &str, count: usize) -> Option<&str> {
    (0..count).try_fold(path, |rest, _| Some(rest.split_once('/')?.1))
}

/// Whether a tidy `path` is `base`, or lies below it.
pub(crate) fn is_within(path: &str, base: &str) -> bool {
    base.is_empty()
        || path.strip_prefix(base).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}

/// The folders that a tidy `path` lies in, from the top.
pub(crate) fn folders_above(path: &str) -> impl Iterator<Item = &str> {
    path.match_indices('/').map(|(end, _)| &path[..end])
}

/// The last part of a tidy `path`.
pub(crate) fn base_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// Splits a path that points inside a macOS bundle into the bundle and the rest.
pub(crate) fn split_bundle(path: &str) -> Option<(&str, &str)> {
    let end = path.find(".app/")? + ".app".len();
    Some((&path[..end], &path[end + 1..])).filter(|(_, rest)| !rest.is_empty())
}
