//! A repository with one small new version in it, for `--since`.

use std::ffi::OsStr;
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use super::trees;

/// Commits a copy of `tree` at `root`, and then lets `change` work on it.
pub(super) fn repository(tree: &Path, root: &Path, change: fn(&Path) -> Result<()>) -> Result<()> {
    let tree = std::path::absolute(tree)?;
    for path in trees::files_of(&tree)? {
        trees::write(&root.join(path.strip_prefix(&tree)?), fs::read(&path)?)?;
    }
    commit(root)?;
    change(root)
}

/// Makes `root` a repository, with all its files in one commit.
pub(super) fn commit(root: &Path) -> Result<()> {
    // Git reads each file that is as new as its index, as it could have changed unseen. A checkout's are older.
    std::thread::sleep(std::time::Duration::from_secs(1));
    for arguments in ["init", "add --all", "commit --message Base", "gc"] {
        let identity =
            ["-c", "user.name=Bench", "-c", "user.email=bench@example.com", "-c", "gc.auto=0"];
        let output = Command::new("git")
            .current_dir(root)
            .args(identity)
            .args(arguments.split(' '))
            .output()?;
        ensure!(
            output.status.success(),
            "git {arguments}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
    }
    Ok(())
}

/// The arguments that check all of `root`, those that check only its change, and those that also write
/// the reviewer's page.
pub(super) fn commands<'c>(manifest: &'c Path, root: &'c Path) -> [Vec<&'c OsStr>; 3] {
    let all = vec![manifest.as_os_str(), "check".as_ref(), root.as_os_str()];
    let since = [&all[..], &["--since".as_ref(), "HEAD".as_ref()]].concat();
    let page = [&since[..], &["--format=markdown".as_ref()]].concat();
    [all, since, page]
}
