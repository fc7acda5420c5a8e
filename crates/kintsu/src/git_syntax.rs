//! What git takes as the address of a repository, and as the name of a commit.

use manifest_core::values::Invalid;
use manifest_core::words::quote;

/// The transports that are built into git. Any other would run a program called `git-remote-NAME`.
pub(crate) const SCHEMES: [&str; 7] = ["https", "http", "ssh", "git", "file", "git+ssh", "ssh+git"];

/// The address of a repository, split where git splits it.
#[cfg_attr(not(feature = "fetch"), expect(dead_code, reason = "only fetching reads it all"))]
pub(crate) enum Address<'a> {
    /// `scheme://authority/path`, or `[user@]host:path` with the scheme `ssh`.
    Remote {
        scheme: &'a str,
        authority: &'a str,
        path: &'a str,
    },
    Local,
}

impl<'a> Address<'a> {
    pub(crate) fn parse(text: &'a str) -> Result<Self, Invalid> {
        let invalid = |reason: &str| {
            Invalid::new(
                reason,
                "write a URL, `[user@]host:path`, or a path that starts with `/`, `./` or `../`",
            )
        };
        if text.contains(char::is_control) {
            return Err(invalid("it has a control character"));
        }
        if ["/", "./", "../"].iter().any(|start| text.starts_with(start)) {
            return Ok(Self::Local);
        }
        let (scheme, authority, path) = match (text.split_once("://"), text.split_once(':')) {
            (Some((scheme, rest)), _) if is_scheme(scheme) => {
                url::Url::parse(text).map_err(|why| invalid(&why.to_string()))?;
                let (authority, path) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
                (scheme, authority, path)
            }
            (None, Some((authority, path))) if is_short_form(authority, path) => {
                ("ssh", authority, path)
            }
            (None, None)
                if text
                    .split('/')
                    .next()
                    .is_some_and(|host| host.contains('.') && host.len() > 2) =>
            {
                return Err(Invalid::likely("it has no scheme", &format!("https://{text}")));
            }
            _ => {
                return Err(invalid(if text.is_empty() {
                    "it is empty"
                } else {
                    "git would not take it for one"
                }));
            }
        };
        if authority.split('@').any(|part| part.starts_with('-')) || path.starts_with('-') {
            return Err(invalid("a part of it starts with `-`, like an option"));
        }
        if authority.is_empty() && scheme != "file" {
            return Err(invalid("it has no host"));
        }
        Ok(Self::Remote { scheme, authority, path })
    }
}

fn is_scheme(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || "+.-".contains(c))
}

/// Whether `authority:path` is an address for SSH, and no drive, helper or URL that lacks its `//`.
fn is_short_form(authority: &str, path: &str) -> bool {
    let is_host = match authority.split_once('@') {
        Some((user, host)) => !user.is_empty() && !host.is_empty(),
        None if authority.starts_with('[') => path.contains("]:"),
        None => {
            let is_scheme = |name: &str| SCHEMES.contains(&name) || matches!(name, "ftp" | "ftps");
            authority.len() > 1
                && authority.chars().all(|c| c.is_alphanumeric() || "-._".contains(c))
                && !is_scheme(&authority.to_ascii_lowercase())
                && !path.starts_with(':')
        }
    };
    is_host && !authority.contains(['/', ' ']) && !path.is_empty()
}

/// Why a valid address will not fetch what its author means, if it will not.
pub(crate) fn doubt_address(text: &str) -> Option<Invalid> {
    let Ok(Address::Remote { scheme, .. }) = Address::parse(text) else { return None };
    if !SCHEMES.contains(&scheme) {
        let reason = format!("git has no transport {} of its own", quote(scheme));
        let plain = scheme.to_ascii_lowercase();
        return Some(match plain.strip_prefix("git+").unwrap_or(&plain) {
            meant if SCHEMES.contains(&meant) => {
                Invalid::guessed(reason, &format!("{meant}{}", &text[scheme.len()..]))
            }
            _ => Invalid::new(reason, "use `https`, `http`, `ssh`, `git` or a local path"),
        });
    }
    let mark = text.chars().find(|c| matches!(c, '#' | '?'))?;
    Some(Invalid::new(
        format!("git takes what follows `{mark}` for a part of the path"),
        "end the address before it, and choose a commit with `tag`, `branch` or `rev`",
    ))
}

/// The rules of `git check-ref-format --allow-onelevel`, and no `-` at the start.
pub(crate) fn check_reference(name: &str) -> Result<(), Invalid> {
    let forbidden = ["..", "@{", "//", "/.", ".lock/", "~", "^", ":", "?", "*", "[", "\\"];
    let reason = if name.is_empty() {
        "it is empty".to_owned()
    } else if name.contains(|c: char| c == ' ' || c.is_ascii_control()) {
        "it has a space or a control character".to_owned()
    } else if let Some(start) = ["-", "/", "."].into_iter().find(|it| name.starts_with(it)) {
        format!("it starts with `{start}`")
    } else if let Some(end) = ["/", ".", ".lock"].into_iter().find(|it| name.ends_with(it)) {
        format!("it ends in `{end}`")
    } else if let Some(part) = forbidden.into_iter().find(|it| name.contains(it)) {
        format!("it has {}", quote(part))
    } else if name == "@" {
        "git reserves that name".to_owned()
    } else {
        return Ok(());
    };
    Err(Invalid::new(reason, "write a short name such as `main` or `v1.2.0`, or a commit's hash"))
}

/// Whether `text` is a commit's hash, or the start of one.
pub(crate) fn is_hash(text: &str) -> bool {
    (4..=64).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_hexdigit())
}
