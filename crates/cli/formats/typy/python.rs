//! Finds the Python that runs the `typy` on the path.

use std::env::{self, consts};
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use manifest_core::files::{name_of, parent_of};
use manifest_core::words::quote;

/// Windows' launchers are small programs, with the line that names Python near their end.
const LONGEST_LAUNCHER: u64 = 1 << 20;

/// Fails with the reason.
pub(super) fn of_typy() -> Result<PathBuf, String> {
    let typy = on_path("typy").ok_or("rendering needs typy, and there is no `typy` on the path")?;
    // pipx and uv link to a launcher in the tool's own environment, and pyenv has a shim for each.
    let real = typy.canonicalize().unwrap_or_else(|_| typy.clone());
    let folders = [parent_of(&real), parent_of(parent_of(&real)), parent_of(&typy)];
    let beside = || {
        folders
            .into_iter()
            .find_map(|it| program_in(it, "python3").or_else(|| program_in(it, "python")))
    };
    named_in(&real)
        .or_else(beside)
        .ok_or_else(|| format!("cannot tell which Python runs {}", quote(typy.to_string_lossy())))
}

fn on_path(name: &str) -> Option<PathBuf> {
    env::split_paths(&env::var_os("PATH")?).find_map(|folder| program_in(&folder, name))
}

fn program_in(folder: &Path, name: &str) -> Option<PathBuf> {
    let path = folder.join(format!("{name}{}", consts::EXE_SUFFIX));
    path.is_file().then_some(path)
}

/// The Python that a launcher names. pip writes `#!/env/bin/python`, or, where that path is long or
/// has a space, a shell script whose second line is `'''exec' "/my env/bin/python" …`.
fn named_in(launcher: &Path) -> Option<PathBuf> {
    let mut bytes = Vec::new();
    File::open(launcher).ok()?.take(LONGEST_LAUNCHER).read_to_end(&mut bytes).ok()?;
    let text = String::from_utf8_lossy(&bytes);
    let starts = text.match_indices("#!").chain(text.match_indices("'''exec'"));
    let mut lines = starts.filter_map(|(at, mark)| text[at + mark.len()..].lines().next());
    lines.find_map(|line| python_in(line.trim()))
}

/// The Python that a command starts with, perhaps in quotes or after `/usr/bin/env`.
fn python_in(command: &str) -> Option<PathBuf> {
    let is_python = |program: &str| {
        ["python", "pypy"].iter().any(|it| name_of(Path::new(program)).starts_with(it))
    };
    let mut words = match command.strip_prefix(['"', '\'']) {
        Some(quoted) => Vec::from_iter(quoted.split(['"', '\'']).next()),
        None => Vec::from_iter(command.split_whitespace()),
    };
    if words.first()?.ends_with("/env") {
        words.retain(|word| is_python(word));
        return on_path(words.first()?);
    }
    let program = words.first()?;
    (is_python(program) && Path::new(program).is_file()).then(|| PathBuf::from(program))
}
