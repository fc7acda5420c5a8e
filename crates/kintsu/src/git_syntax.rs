//! What git takes as the address of a repository, and as the name of a commit.

use manifest_core::values::Invalid;
use manifest_core::words::quote;

/// The address of a repository, split where git splits it.
#[cfg_attr(not(feature = "fetch"), expect(dead_code, reason = "only fetching reads the parts"))]
pub(crate) enum Address<'a> {
    /// `scheme://authority/path`, or `user@host:path` with the scheme `ssh`.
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
                "write a URL, `user@host:path`, or a path that starts with `/`, `./` or `../`",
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
            (None, Some((authority, path))) if is_user_at_host(authority) && !path.is_empty() => {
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

fn is_user_at_host(text: &str) -> bool {
    !text.contains(['/', ' '])
        && text.split_once('@').is_some_and(|(user, host)| !user.is_empty() && !host.is_empty())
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
    Err(Invalid::new(reason, "write the name as `git ls-remote` lists it"))
}

/// Whether `text` is a commit's hash, or the start of one.
pub(crate) fn is_hash(text: &str) -> bool {
    (4..=64).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_hexdigit())
}
