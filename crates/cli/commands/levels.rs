//! `--allow`, `--warn` and `--deny`.

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use manifest_check::{Level, Refusal, Settings};

const FLAGS: [(&str, Level, &str); 3] = [
    ("allow", Level::Allow, "Silence a rule; `foton/*` names many. A later flag wins"),
    ("warn", Level::Warn, "Make a rule a warning, or turn an optional one on"),
    ("deny", Level::Deny, "Make a rule an error"),
];

/// The three flags in the order given, which clap's derive does not keep.
pub(super) struct LevelFlags(Vec<(String, Level)>);

impl LevelFlags {
    pub(super) fn apply(&self, settings: &mut Settings) -> Result<(), Refusal> {
        self.0.iter().try_for_each(|(pattern, level)| settings.set_level(pattern, *level))
    }
}

impl FromArgMatches for LevelFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut given = Vec::new();
        for (flag, level, _) in FLAGS {
            let patterns = matches.get_many::<String>(flag).into_iter().flatten();
            let positions = matches.indices_of(flag).into_iter().flatten();
            given.extend(
                positions.zip(patterns).map(|(at, pattern)| (at, (pattern.clone(), level))),
            );
        }
        given.sort_by_key(|(at, _)| *at);
        Ok(Self(given.into_iter().map(|(_, choice)| choice).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|updated| *self = updated)
    }
}

impl Args for LevelFlags {
    fn augment_args(command: Command) -> Command {
        command.args(FLAGS.map(|(flag, _, help)| {
            let argument = Arg::new(flag).long(flag).value_name("CODE").value_delimiter(',');
            argument.action(ArgAction::Append).help(help).help_heading("Rules")
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}
