//! Reads what a failed git wrote. Its exit status is the same for every cause.

use manifest_core::words::printable;

use super::request::{GitFailure, Problem};

pub(super) const OTHER_CACHE: &str =
    "free some space, or choose another cache with `MANIFEST_CACHE_DIR`";
pub(super) const OFFLINE: &str = "check your connection and your proxy, and try again";
const USUAL: &str = "check the address, and that `git clone` works with it";

/// Words of git's, with what they mean and a hint. The first that fits counts.
const SIGNS: [(&[&str], GitFailure, &str); 6] = [
    (
        &[
            "No space left",
            "Read-only file system",
            "quota exceeded",
            "could not create",
            "insufficient permission",
        ],
        GitFailure::Machine,
        OTHER_CACHE,
    ),
    (
        &[
            "Network is unreachable",
            "Temporary failure in name",
            "resolve proxy",
            "CONNECT tunnel",
            "error: 407",
        ],
        GitFailure::Machine,
        OFFLINE,
    ),
    (
        &["couldn't find remote ref", "not our ref", "unadvertised object"],
        GitFailure::Absence,
        USUAL,
    ),
    (
        &[
            ".lock'",
            "cannot lock ref",
            "not a git repository",
            "already exists and is not",
            "bad config",
            "bad object",
            "bad tree",
            "not a tree object",
            "is corrupt",
            "is empty",
            "unable to read",
            "necessary objects",
            "packed-refs",
            "local ref",
        ],
        GitFailure::Cache,
        OTHER_CACHE,
    ),
    (
        &["returned error: 30"],
        GitFailure::Source,
        "write the address that it redirects to, often with `.git` at the end, or pass `--allow-private-hosts`",
    ),
    (
        &["prompts disabled", "Authentication", "Permission denied", "Host key"],
        GitFailure::Source,
        "check the address; a private repository needs a credential helper or an SSH agent, as nothing is asked",
    ),
];

pub(super) fn explain(errors: &str) -> Problem {
    let mut lines = errors.lines().filter(|line| !line.is_empty());
    let line = lines.clone().find_map(|line| {
        line.strip_prefix("fatal: ").filter(|it| !it.starts_with("Could not read"))
    });
    // What a server says of its own troubles is not about this machine.
    let own = Vec::from_iter(lines.clone().filter(|line| !line.starts_with("remote:"))).join("\n");
    let line = line.or_else(|| lines.next()).unwrap_or("git failed");
    let sign = SIGNS.iter().find(|(words, ..)| words.iter().any(|it| own.contains(it)));
    let (cause, hint) = sign.map_or((GitFailure::Source, USUAL), |(_, cause, hint)| (*cause, hint));
    Problem::new(printable(line), hint).caused_by(cause)
}
