//! What the shell and the file modes do for a program elsewhere, and Windows leaves to it.

use std::ffi::OsString;
use std::path::Path;

use clap::Command;
use manifest_core::files::normalize;

/// The program's arguments as the user meant them, with the wildcards in paths expanded.
pub(crate) fn arguments(command: &Command) -> Vec<OsString> {
    let mut words: Vec<_> = std::env::args_os().collect();
    // PowerShell completes a folder as `"my folder\"`, and the usual rules read that `\"` as a quote
    // inside the argument. No path can hold a quote.
    if words.iter().any(|word| word.as_encoded_bytes().contains(&b'"')) {
        words = split(&winsafe::GetCommandLine());
    }
    let mut is_value = false;
    let expanded = words.into_iter().flat_map(|word| {
        let text = word.to_str().unwrap_or_default();
        let is_path = !is_value && !text.starts_with('-');
        is_value = text.strip_prefix("--").is_some_and(|name| takes_value(command, name));
        let matches = if is_path { matches(text) } else { Vec::new() };
        if matches.is_empty() { vec![word] } else { matches }
    });
    expanded.collect()
}

/// Splits at the spaces that are outside quotes. A backslash escapes nothing.
fn split(line: &str) -> Vec<OsString> {
    let mut is_quoted = false;
    let words = line.split(|character| {
        is_quoted ^= character == '"';
        !is_quoted && matches!(character, ' ' | '\t')
    });
    words.filter(|word| !word.is_empty()).map(|word| word.replace('"', "").into()).collect()
}

/// Whether any command has an option `--name VALUE`. A `*` in such a value is the option's to read.
fn takes_value(command: &Command, name: &str) -> bool {
    command.get_arguments().any(|it| it.get_long() == Some(name) && it.get_action().takes_values())
        || command.get_subcommands().any(|it| takes_value(it, name))
}

/// The paths that `word` stands for, if it has a `*` or a `?`. Brackets are a part of many names.
fn matches(word: &str) -> Vec<OsString> {
    let pattern = normalize(word.as_ref()).to_string_lossy().replace('[', "[[]");
    if !pattern.contains(['*', '?']) {
        return Vec::new();
    }
    let options = glob::MatchOptions {
        case_sensitive: false,
        require_literal_separator: true,
        require_literal_leading_dot: true,
    };
    let found = glob::glob_with(&pattern, options).into_iter().flatten().flatten();
    // With `.\` in front, a file called `--fix` is no option.
    let is_like_option = |path: &Path| path.as_os_str().as_encoded_bytes().starts_with(b"-");
    found.map(|it| if is_like_option(&it) { Path::new(".").join(it) } else { it }.into()).collect()
}

/// Lets only its owner open the file at `path`, and says whether that worked.
pub(crate) fn keep_to_owner(path: &Path) -> bool {
    // The name of this group depends on the language of Windows, and its number does not.
    const OWNER_HAS_ALL_RIGHTS: &str = "*S-1-3-4:F";
    let mut icacls = std::process::Command::new("icacls");
    icacls.arg(path).args(["/inheritance:r", "/grant:r", OWNER_HAS_ALL_RIGHTS]);
    icacls.output().is_ok_and(|output| output.status.success())
}
