//! Which match files each config selects, and the patterns that do not do what they seem to.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use manifest_core::files::{Entry, normalize, relative};
use manifest_core::words::quote;
use manifest_core::{Location, Report, Severity, Spanned, declare_rules, rules};
use rustc_hash::FxHashMap;

use super::configs::ConfigFile;
use super::detect::loaded_name;
use super::listing::{Listing, MOST_ENTRIES, Selected, Unexpanded};
use super::unread;
use crate::config::Config;
use crate::file_names::{CONFIG, MATCH, is_yaml};

declare_rules! {
    IDLE_PATTERN = Rule::warning("espanso/idle-pattern", "A pattern of a config does not select the match files that it seems to.")
        .why("Patterns start from the `config` folder, and expand neither `~` nor a variable. An exclusion beats an \
              inclusion. For a pattern that leaves the Espanso folder, and may be meant for another machine, this is a note.")
        .example("espanso/config/default.yml", "extra_includes: [match/_work.yml]", "extra_includes: []");
}

type List = (&'static str, fn(&Config) -> &Option<Vec<Spanned<String>>>);

const INCLUDES: [List; 2] =
    [("includes", |it| &it.includes), ("extra_includes", |it| &it.extra_includes)];
const EXCLUDES: [List; 2] =
    [("excludes", |it| &it.excludes), ("extra_excludes", |it| &it.extra_excludes)];

/// The match files that one config loads before any import.
#[derive(Default)]
pub(super) struct Choice {
    pub(super) paths: BTreeSet<PathBuf>,
    /// Whether it may load more, on the user's machine.
    pub(super) has_gaps: bool,
}

pub(super) struct Patterns<'p, 'l> {
    listing: &'p mut Listing<'l>,
    root: &'l Path,
    report: &'p mut Report,
    standard: Choice,
    /// What each pattern selects, by its file and place. It is judged when it is first met.
    known: FxHashMap<(PathBuf, usize), Choice>,
}

impl<'p, 'l> Patterns<'p, 'l> {
    pub(super) fn new(
        listing: &'p mut Listing<'l>,
        root: &'l Path,
        report: &'p mut Report,
    ) -> Self {
        let mut patterns = Self {
            listing,
            root,
            report,
            standard: Choice::default(),
            known: FxHashMap::default(),
        };
        patterns.standard = match patterns.listing.select(root, &format!("{MATCH}/**/[!_]*.y*ml")) {
            Ok(selected) => patterns.choice(selected),
            Err(_) => {
                let message = format!(
                    "`{MATCH}` holds more than the limit of {MOST_ENTRIES} files, so none was checked"
                );
                patterns
                    .report
                    .add(&rules::LIMIT, Location::file(root.join(MATCH)), message)
                    .hint("move out what is no match file");
                Choice { has_gaps: true, ..Choice::default() }
            }
        };
        patterns
    }

    /// What the first of `configs` loads. It inherits from the second each list that it does not set.
    pub(super) fn choose(&mut self, configs: &[&ConfigFile]) -> Choice {
        let setter = |key| configs.iter().copied().find(|file| file.content.key(key).is_some());
        let patterns = |lists: [List; 2]| {
            let set = lists.into_iter().filter_map(|(key, list)| Some((key, list, setter(key)?)));
            set.flat_map(|(key, list, file)| {
                list(&file.content).iter().flatten().map(move |it| (key, file, it))
            })
        };
        let mut excluded = FxHashMap::default();
        for (key, file, pattern) in patterns(EXCLUDES) {
            excluded.extend(
                self.select(key, file, pattern).paths.iter().map(|path| (path.clone(), key)),
            );
        }
        let is_ill_typed =
            |(key, list): &List| setter(key).is_some_and(|file| list(&file.content).is_none());
        let mut choice =
            Choice { has_gaps: INCLUDES.iter().any(is_ill_typed), ..Choice::default() };
        if setter("use_standard_includes").and_then(|file| file.content.use_standard_includes)
            != Some(false)
        {
            choice.paths = self.standard.paths.clone();
            choice.has_gaps |= self.standard.has_gaps;
        }
        for (key, file, pattern) in patterns(INCLUDES) {
            let own = self.select(key, file, pattern);
            choice.add(own);
            let undone =
                own.paths.iter().map(|path| excluded.get(path)).collect::<Option<Vec<_>>>();
            // An inherited pattern may be excluded on purpose.
            if let Some(list) = undone
                .and_then(|lists| lists.first().copied())
                .filter(|_| std::ptr::eq(file, configs[0]))
            {
                let message = format!(
                    "all that {} selects is left out again by `{list}`, so Espanso does not load it",
                    quote(&**pattern)
                );
                let hint = format!(
                    "give this config `{list}` without that file; to switch a file off elsewhere, start its name with `_`"
                );
                self.report.add(&IDLE_PATTERN, file.source.at(pattern.span), message).hint(hint);
            }
        }
        choice.paths.retain(|path| !excluded.contains_key(path));
        choice
    }

    fn select(&mut self, key: &str, file: &ConfigFile, pattern: &Spanned<String>) -> &Choice {
        let id = (file.source.path().to_owned(), pattern.span.start());
        let choice = self.known.remove(&id).unwrap_or_else(|| self.judge(key, file, pattern));
        self.known.entry(id).or_insert(choice)
    }

    fn judge(&mut self, key: &str, file: &ConfigFile, pattern: &Spanned<String>) -> Choice {
        let (base, slashed) = (self.root.join(CONFIG), pattern.replace('\\', "/"));
        let (place, subject) =
            (file.source.at(pattern.span), format!("{} in `{key}`", quote(&**pattern)));
        let is_include = key.ends_with("includes");
        let is_foreign = slashed.get(1..3) == Some(":/")
            || !normalize(&base.join(&slashed)).starts_with(self.root);
        let mut choice = Choice { has_gaps: true, ..Choice::default() };
        let (message, hint, may_work_elsewhere) = match self.listing.select(&base, &slashed) {
            Err(Unexpanded::OutOfReach) => {
                unread::report_outside(place, &subject, self.report);
                return choice;
            }
            Err(Unexpanded::Malformed(why)) => (
                format!("{subject} is no valid pattern: {why}"),
                "write `*` for part of a name, and `**/` for any folders".to_owned(),
                false,
            ),
            Err(Unexpanded::TooWide) => {
                let message = format!(
                    "{subject} searches more than {MOST_ENTRIES} files, which slows each start of Espanso; it was not checked"
                );
                (
                    message,
                    "name the folder that holds the match files, as in `../match/work/*.yml`"
                        .to_owned(),
                    false,
                )
            }
            Ok(selected) if selected.entries.is_empty() && selected.unfollowed.is_empty() => {
                (format!("{subject} selects no file"), self.advice(&slashed), is_foreign)
            }
            Ok(selected) => {
                let is_unfit =
                    |entry: &&Entry| entry.is_folder() || is_include && !is_match_name(entry);
                let unfit = selected.entries.iter().find(is_unfit).cloned();
                choice = self.choice(selected);
                let Some(unfit) = unfit.filter(|_| is_include || choice.paths.is_empty()) else {
                    return choice;
                };
                let what = if unfit.is_folder() { "a folder" } else { "not YAML" };
                let outcome = if is_include {
                    "Espanso shows an error at each start"
                } else {
                    "nothing is left out"
                };
                let message = format!(
                    "{subject} selects {}, which is {what}, so {outcome}",
                    quote(relative(&unfit.path, self.root))
                );
                (
                    message,
                    "end the pattern with `/*.yml`, or with `/**/*.yml` for sub-folders too"
                        .to_owned(),
                    false,
                )
            }
        };
        let severity = if may_work_elsewhere { Severity::Note } else { Severity::Warning };
        self.report.add(&IDLE_PATTERN, place, message).severity(severity).hint(hint);
        choice
    }

    /// What to do about a pattern that selects nothing.
    fn advice(&mut self, pattern: &str) -> String {
        let base = self.root.join(CONFIG);
        let name = pattern.trim_start_matches("../").trim_start_matches("./");
        let mut others =
            [format!("../{name}"), format!("../{MATCH}/{name}"), format!("../{MATCH}/**/{name}")]
                .into_iter();
        match others
            .find(|other| self.listing.select(&base, other).is_ok_and(|it| !it.entries.is_empty()))
        {
            Some(other) => {
                format!("patterns start from the `config` folder: write {}", quote(other))
            }
            None if pattern.contains(['~', '$', '%']) => {
                "Espanso expands neither `~` nor a variable here; write the full path".to_owned()
            }
            None => "correct the name, letter case included, or remove the pattern".to_owned(),
        }
    }

    fn choice(&mut self, Selected { entries, unfollowed }: Selected) -> Choice {
        for link in &unfollowed {
            self.listing
                .files
                .list(link)
                .err()
                .iter()
                .for_each(|why| unread::report_refusal(link, why, self.report));
        }
        let paths = entries.into_iter().filter(|entry| !entry.is_folder() && is_match_name(entry));
        Choice { paths: paths.map(|entry| entry.path).collect(), has_gaps: !unfollowed.is_empty() }
    }
}

impl Choice {
    fn add(&mut self, other: &Self) {
        self.paths.extend(other.paths.iter().cloned());
        self.has_gaps |= other.has_gaps;
    }
}

fn is_match_name(entry: &Entry) -> bool {
    is_yaml(loaded_name(entry.name()).0)
}
