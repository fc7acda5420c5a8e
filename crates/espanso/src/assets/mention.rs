//! The values that may hold a path, and the placeholders that work in each.

use manifest_core::Spanned;
use rustc_hash::FxHashSet;

use crate::pool::LoadedFile;
use crate::{EffectKind, Param, Variable};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum PathUse {
    Image,
    Argument,
    Command,
}

#[derive(Clone, Copy)]
pub(super) struct PathMention<'m> {
    pub(super) role: PathUse,
    pub(super) text: Spanned<&'m str>,
}

pub(super) fn mentions(file: &LoadedFile) -> Vec<PathMention<'_>> {
    let effects = file.content.matches.iter().filter_map(|one| one.effect.as_ref());
    let images = effects.filter(|effect| effect.kind == EffectKind::ImagePath);
    let mut all: Vec<_> =
        images.map(|it| PathMention { role: PathUse::Image, text: it.text.borrowed() }).collect();
    for variable in file.variables() {
        if variable.is("shell")
            && let Some(text) = variable.text("cmd")
        {
            all.push(PathMention { role: PathUse::Command, text });
        }
        // What follows `-c` is a program, which expands things itself.
        let starts_program = |text: &str| {
            ["-c", "-lc", "/c", "-command"].iter().any(|it| it.eq_ignore_ascii_case(text))
        };
        let arguments = script_arguments(variable).iter().filter_map(Param::text);
        all.extend(
            arguments
                .take_while(|text| !starts_program(text))
                .map(|text| PathMention { role: PathUse::Argument, text }),
        );
    }
    all
}

fn script_arguments(variable: &Variable) -> &[Spanned<Param>] {
    match variable.params.as_ref().and_then(|params| params.get("args")).map(|args| &args.value) {
        Some(Param::List(arguments)) if variable.is("script") => arguments,
        _ => &[],
    }
}

impl PathUse {
    pub(super) fn subject(self) -> &'static str {
        match self {
            Self::Image => "`image_path`",
            Self::Argument => "a script's `args`",
            Self::Command => "a shell's `cmd`",
        }
    }

    /// The placeholders that work here, first the one for the user's Espanso folder.
    pub(super) fn placeholders(self) -> &'static [&'static str] {
        match self {
            Self::Image => &["$CONFIG"],
            Self::Argument => &["%CONFIG%", "%PACKAGES%", "%HOME%"],
            Self::Command => &["$CONFIG", "${CONFIG}"],
        }
    }

    pub(super) fn config_placeholder(self) -> &'static str {
        self.placeholders()[0]
    }

    /// A placeholder of `text` that does not work here, and what to write instead.
    pub(super) fn foreign_placeholder(self, text: &str) -> Option<(&'static str, &'static str)> {
        const FULL_PATH: &str = "write the full path, or put the image below `$CONFIG`";
        let foreign: &[_] = match self {
            Self::Image => &[
                ("%CONFIG%", "write `$CONFIG`"),
                ("%PACKAGES%", "write `$CONFIG/match/packages`"),
                ("%HOME%", FULL_PATH),
                ("$HOME", FULL_PATH),
                ("~/", FULL_PATH),
            ],
            Self::Argument => &[
                ("$CONFIG", "write `%CONFIG%`"),
                ("$HOME", "write `%HOME%`"),
                ("~/", "write `%HOME%/`"),
            ],
            Self::Command => &[(
                "%PACKAGES%",
                "write `$CONFIG/match/packages`, or `%CONFIG%\\match\\packages` for `cmd`",
            )],
        };
        let has = |written: &str| match text.strip_prefix(written) {
            Some(rest) => {
                written == "~/" || !rest.starts_with(|c: char| c.is_alphanumeric() || c == '_')
            }
            None => written.starts_with('%') && text.contains(written),
        };
        foreign.iter().copied().find(|(written, _)| has(written))
    }
}

impl<'m> PathMention<'m> {
    /// The part of it that only one machine has: a user's home folder, or the full path of an image.
    pub(super) fn folder_of_one_machine(self) -> Option<&'m str> {
        let text = self.text.value;
        let home = ["/Users/", "/home/", r":\Users\"].into_iter().find_map(|homes| {
            let (before, after) = text.split_once(homes)?;
            // In `example.com/home/news` it is no folder at the top of a disk.
            let has_drive = homes.starts_with(':') || before.ends_with(':');
            let is_top = has_drive || before.is_empty() || before.ends_with([' ', '"', '\'', '=']);
            let (user, _) = after.split_once(['/', '\\'])?;
            let is_person = user.chars().all(|c| c.is_alphanumeric() || "._-".contains(c))
                && !["", "Public", "Shared", "linuxbrew"].contains(&user);
            let start = before.len() + usize::from(homes.starts_with(':'));
            (is_top && is_person).then(|| &text[start..before.len() + homes.len() + user.len()])
        });
        let is_absolute = text.starts_with('/') || matches!(text.get(1..3), Some(":/" | r":\"));
        home.or((self.role == PathUse::Image && is_absolute).then_some(text))
    }

    /// The paths that it surely reads, from the user's Espanso folder.
    pub(super) fn paths_in_config(self) -> Vec<String> {
        let text = self.text.value;
        if self.role == PathUse::Command {
            return self
                .role
                .placeholders()
                .iter()
                .flat_map(|root| paths_in_command(text, root))
                .collect();
        }
        let text = text.replace('\\', "/");
        let below = |root: &str| text.strip_prefix(root)?.strip_prefix('/');
        let mut path = below(self.role.config_placeholder()).map(str::to_owned);
        if self.role == PathUse::Argument
            && let Some(inside) = below("%PACKAGES%")
        {
            path = Some(format!("match/packages/{inside}"));
        }
        Vec::from_iter(path.filter(|path| !path.contains("{{")))
    }
}

/// The fixed paths below `root` in a shell's command, less those that it writes to.
fn paths_in_command(command: &str, root: &str) -> Vec<String> {
    let path_at = |(at, _): (usize, &str)| {
        let rest = command[at + root.len()..].trim_start_matches('"').strip_prefix('/')?;
        let is_end = |c: char| c.is_whitespace() || "\"'`;|&)<>".contains(c);
        let (path, after) = rest.split_at(rest.find(is_end).unwrap_or(rest.len()));
        let before = &command[..at];
        // Inside quotes a space may be part of the name.
        let is_cut = before.ends_with('"') && after.starts_with(' ');
        let is_written = before.trim_end_matches([' ', '"']).ends_with('>');
        let is_fixed = !is_cut && !path.contains(['*', '?', '[', '{', '$', '\\']);
        is_fixed.then_some((path, is_written))
    };
    let paths: Vec<_> = command.match_indices(root).filter_map(path_at).collect();
    let written: FxHashSet<_> =
        paths.iter().filter(|(_, is_written)| *is_written).map(|(path, _)| path).collect();
    paths
        .iter()
        .filter(|(path, _)| !written.contains(path))
        .map(|(path, _)| (*path).to_owned())
        .collect()
}
