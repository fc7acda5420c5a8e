//! Which match files each config selects, and the patterns that do not do what they seem to.

use std::path::{Path, PathBuf};

use manifest_core::files::{Entry, is_hidden_folder, name_of, normalize, parent_of, relative};
use manifest_core::words::quote;
use manifest_core::{Location, Report, Severity, Skipped, Spanned, declare_rules, rules};
use rustc_hash::FxHashMap;

use super::configs::ConfigFile;
use super::detect::{loaded_name, resembles_match_file};
use super::listing::{MOST_ENTRIES, Selected, Unexpanded, UserFolder};
use super::unread;
use crate::config::Config;
use crate::file_names::{CONFIG, MATCH, is_yaml};
use crate::load::Starts;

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

pub(super) struct Patterns<'p, 'l> {
    listing: &'p mut UserFolder<'l>,
    root: &'l Path,
    report: &'p mut Report,
    standard: Starts,
    /// What each pattern selects, by its file and place. It is judged when it is first met.
    known: FxHashMap<(PathBuf, usize), Starts>,
}

impl<'p, 'l> Patterns<'p, 'l> {
    pub(super) fn new(
        listing: &'p mut UserFolder<'l>,
        root: &'l Path,
        report: &'p mut Report,
    ) -> Self {
        let mut patterns = Self {
            listing,
            root,
            report,
            standard: Starts::default(),
            known: FxHashMap::default(),
        };
        let matches = patterns.listing.matches.clone();
        patterns.standard = match patterns.listing.select(&matches, "**/[!_]*.y*ml") {
            Ok(selected) if patterns.listing.is_bare() => patterns.starts_among_others(selected),
            Ok(selected) => patterns.starts(selected),
            Err(_) => {
                let message = format!(
                    "{} holds more than the limit of {MOST_ENTRIES} files, so none was checked",
                    quote(name_of(&matches))
                );
                patterns
                    .report
                    .add(&rules::LIMIT, Location::file(matches), message)
                    .hint("move out what is no match file");
                Starts { has_gaps: true, ..Starts::default() }
            }
        };
        patterns
    }

    /// What the first of `configs` loads. An app's config comes with `default.yml` after it, from
    /// which it inherits each list that it does not set.
    pub(super) fn choose(&mut self, configs: &[&ConfigFile]) -> Starts {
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
        let mut starts =
            Starts { has_gaps: INCLUDES.iter().any(is_ill_typed), ..Starts::default() };
        if setter("use_standard_includes").and_then(|file| file.content.use_standard_includes)
            != Some(false)
        {
            starts.paths = self.standard.paths.clone();
            starts.has_gaps |= self.standard.has_gaps;
        }
        for (key, file, pattern) in patterns(INCLUDES) {
            let own = self.select(key, file, pattern);
            starts.paths.extend(own.paths.iter().cloned());
            starts.has_gaps |= own.has_gaps;
            let excluders: Option<Vec<_>> =
                own.paths.iter().map(|path| excluded.get(path)).collect();
            // An app's config may well exclude what it inherits from `default.yml`.
            let is_inherited = !std::ptr::eq(file, configs[0]);
            if !is_inherited && let Some([list, ..]) = excluders.as_deref() {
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
        starts.paths.retain(|path| !excluded.contains_key(path));
        starts
    }

    fn select(&mut self, key: &str, file: &ConfigFile, pattern: &Spanned<String>) -> &Starts {
        let id = (file.source.path().to_owned(), pattern.span.start());
        let starts = self.known.remove(&id).unwrap_or_else(|| self.judge(key, file, pattern));
        self.known.entry(id).or_insert(starts)
    }

    fn judge(&mut self, key: &str, file: &ConfigFile, pattern: &Spanned<String>) -> Starts {
        let (base, slashed) = (self.root.join(CONFIG), pattern.replace('\\', "/"));
        let (place, subject) =
            (file.source.at(pattern.span), format!("{} in `{key}`", quote(&**pattern)));
        let is_include = key.ends_with("includes");
        let is_foreign = slashed.get(1..3) == Some(":/")
            || !normalize(&base.join(&slashed)).starts_with(self.root);
        let mut starts = Starts { has_gaps: true, ..Starts::default() };
        let (message, hint, may_work_elsewhere) = match self.listing.select(&base, &slashed) {
            Err(Unexpanded::OutOfReach) => {
                unread::report_outside(place, &subject, self.report);
                return starts;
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
                starts = self.starts(selected);
                let Some(unfit) = unfit else { return starts };
                // An exclusion does its job if it selects any match file.
                if !is_include && !starts.paths.is_empty() {
                    return starts;
                }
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
        starts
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

    /// A mere folder of match files may hold the YAML of other tools too.
    fn starts_among_others(&mut self, selected: Selected) -> Starts {
        const FOREIGN: Skipped = Skipped::new(
            "YAML file",
            "no match was seen there; to check one as Espanso's, name it with `--as espanso`",
        );
        let (mut starts, files) = (self.starts(selected), self.listing.files);
        starts.paths.retain(|path| {
            !relative(parent_of(path), self.root)
                .split('/')
                .any(|it| it != "." && is_hidden_folder(it))
        });
        let all = starts.paths.len();
        starts.paths.retain(|path| resembles_match_file(files, path));
        self.report.skip(FOREIGN, all - starts.paths.len());
        starts
    }

    fn starts(&mut self, Selected { entries, unfollowed }: Selected) -> Starts {
        for link in &unfollowed {
            if let Err(why) = self.listing.files.list(link) {
                unread::report_refusal(link, &why, self.report);
            }
        }
        let paths = entries.into_iter().filter(|entry| !entry.is_folder() && is_match_name(entry));
        Starts { paths: paths.map(|entry| entry.path).collect(), has_gaps: !unfollowed.is_empty() }
    }
}

fn is_match_name(entry: &Entry) -> bool {
    is_yaml(loaded_name(entry.name()).0)
}
