//! The commit at which `HEAD` left another branch.

use std::io;

use manifest_core::Refusal;
use manifest_core::words::quote;

use super::repository::{Repository, complaint};

const WHOLE_HISTORY: &str =
    "fetch the whole history: `git fetch --unshallow`, or `fetch-depth: 0` on GitHub";

/// The outer error is git's own, and the inner one says why there is no base.
pub(super) fn merge_base(
    repository: &Repository<'_>,
    revision: &str,
) -> io::Result<Result<String, Refusal>> {
    let shown = quote(revision);
    if revision.is_empty() || revision.starts_with('-') {
        return Ok(Err(Refusal::new(format!("{shown} is not a revision"))
            .hint("name a branch, a tag or a commit, such as `origin/main`")));
    }
    let output = repository.run(&["merge-base", revision, "HEAD"])?;
    if output.status.success() {
        return Ok(Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned()));
    }
    let is_shallow =
        repository.ask(&["rev-parse", "--is-shallow-repository"])?.starts_with(b"true");
    let is_commit = |name: &str| {
        repository.ask(&["rev-parse", "--verify", "--quiet", &format!("{name}^{{commit}}")]).is_ok()
    };
    Ok(Err(match (is_commit(revision), is_shallow) {
        (false, true) => Refusal::new(format!("this shallow clone has no revision {shown}")).hint(WHOLE_HISTORY),
        (false, false) => Refusal::new(format!("the repository has no revision {shown}"))
            .hint("name a branch, a tag or a commit that has been fetched, such as `origin/main`; on GitHub, set `fetch-depth: 0`"),
        (true, _) if !is_commit("HEAD") => Refusal::new("this branch has no commit yet").hint("leave out `--since`"),
        (true, true) => Refusal::new(format!("this clone is too shallow to show where `HEAD` left {shown}")).hint(WHOLE_HISTORY),
        (true, false) if output.stderr.is_empty() => Refusal::new(format!("{shown} and `HEAD` have no commit in common")).hint("name the branch that this one was made from"),
        (true, false) => return Err(complaint(&output)),
    }))
}
