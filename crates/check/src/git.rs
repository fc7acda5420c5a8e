//! Questions for the `git` command.

use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// The files that the repository at `root` tracks although a `.gitignore` matches them. It fits
/// [`Settings::tracked_files`](crate::Settings::tracked_files).
pub fn tracked_but_ignored(root: &Path) -> io::Result<BTreeSet<PathBuf>> {
    let list = ["ls-files", "-z", "--cached", "--ignored", "--exclude-per-directory=.gitignore"];
    let output = command(root).args(list).output()?;
    if !output.status.success() {
        return Err(io::Error::other(String::from_utf8_lossy(&output.stderr).into_owned()));
    }
    let names = String::from_utf8_lossy(&output.stdout);
    Ok(names.split_terminator('\0').map(|name| root.join(name)).collect())
}

fn command(root: &Path) -> Command {
    let mut command = Command::new("git");
    // A repository's own settings may name a program to ask about changed files.
    command.current_dir(root).args(["-c", "core.fsmonitor=false"]).stdin(Stdio::null());
    // In a hook these describe the repository being committed to, which need not be this one.
    for variable in ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE"] {
        command.env_remove(variable);
    }
    command
}
