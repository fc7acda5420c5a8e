//! Fonts that have another place in the next version's archive.

use std::collections::{HashMap, HashSet};

use manifest_core::words::list;
use manifest_core::{Refusal, Span};
use manifest_download::archive::{Archive, Family, Member};
use manifest_download::{Download, Downloads, Outcome};

use crate::install::selection::{Choice, choose, last_of_each_name};
use crate::install::{INFLATED_LIMIT, request};
use crate::pattern::has_font_extension;
use crate::{Contents, Dialect, FileRule, Source};

/// A source's rules, and the archive that they are to be applied to.
pub(super) struct ArchiveRules<'n> {
    fonts: Option<&'n [FileRule]>,
    ignore: &'n [FileRule],
    members: Vec<Member>,
    dialect: Dialect,
}

impl<'n> ArchiveRules<'n> {
    pub(super) fn open(source: &'n Source, download: &Download, dialect: Dialect) -> Option<Self> {
        let Some(Contents::Archive { fonts, ignore }) = &source.contents else { return None };
        let members = Archive::new(download, Family::Zip, INFLATED_LIMIT).members().ok()?;
        Some(Self { fonts: fonts.as_deref(), ignore, members: last_of_each_name(members), dialect })
    }

    fn choices(&self) -> Vec<Choice<'_>> {
        choose(&self.members, self.fonts, self.ignore, self.dialect)
    }

    /// The new text of each rule whose file has one new place. It fails if a font that the `old` source
    /// installs would be lost.
    pub(super) fn moves(
        &self,
        old: &Source,
        downloads: &Downloads,
    ) -> Result<Vec<(Span, String)>, Refusal> {
        let choices = self.choices();
        let selecting: HashSet<_> = choices.iter().flat_map(|it| &it.selected_by).collect();
        let ignoring: HashSet<_> = choices.iter().flat_map(|it| &it.ignored_by).collect();
        // The files that no rule speaks of, by their names.
        let mut unlisted: HashMap<String, Vec<&str>> = HashMap::new();
        for choice in
            choices.iter().filter(|it| it.selected_by.is_empty() && it.ignored_by.is_empty())
        {
            unlisted.entry(name_of(&choice.path)).or_default().push(&choice.path);
        }

        let (mut moves, mut lost) = (Vec::new(), Vec::new());
        for (index, rule) in self.fonts.unwrap_or_default().iter().enumerate() {
            if !selecting.contains(&index) {
                match new_text(rule, &mut unlisted) {
                    Some(text) => moves.push((rule.pattern.span, text)),
                    None => lost.push(rule.pattern.as_str().to_owned()),
                }
            }
        }
        for (index, rule) in self.ignore.iter().enumerate() {
            if !ignoring.contains(&index) {
                moves.extend(new_text(rule, &mut unlisted).map(|text| (rule.pattern.span, text)));
            }
        }
        if lost.is_empty() {
            lost = self.lost_by_wildcards(&unlisted, old, downloads);
        }
        if lost.is_empty() {
            return Ok(moves);
        }
        let reason = format!(
            "the new archive has no single place for {}, so fonts would be lost",
            list(lost, "or")
        );
        Err(Refusal::new(reason)
            .hint("list the fonts anew, with `manifest init foton NAME/VERSION --url URL`"))
    }

    /// A wildcard may still match some fonts after others have moved away from it. Only the `old`
    /// download can show that, so it is got if a font is `unlisted` now.
    fn lost_by_wildcards(
        &self,
        unlisted: &HashMap<String, Vec<&str>>,
        old: &Source,
        downloads: &Downloads,
    ) -> Vec<String> {
        let has_wildcard =
            self.fonts.unwrap_or_default().iter().any(|it| it.pattern.only_path().is_none());
        let has_unlisted_font =
            unlisted.iter().any(|(name, paths)| has_font_extension(name) && !paths.is_empty());
        if !has_wildcard || !has_unlisted_font {
            return Vec::new();
        }
        let Some(Outcome::Verified(download)) = downloads.get_all(request(old).as_slice()).pop()
        else {
            return Vec::new();
        };
        let Some(before) = ArchiveRules::open(old, &download, self.dialect) else {
            return Vec::new();
        };
        let selected = |archive: &ArchiveRules<'_>| {
            Vec::from_iter(
                archive.choices().into_iter().filter(|it| it.is_selected).map(|it| it.path),
            )
        };
        let kept: HashSet<_> = selected(self).iter().map(|path| name_of(path)).collect();
        let mut lost = selected(&before);
        lost.retain(|path| {
            !kept.contains(&name_of(path))
                && unlisted.get(&name_of(path)).is_some_and(|it| !it.is_empty())
        });
        lost
    }
}

/// What `rule` must say to name its file in its one new place, which is taken from `unlisted`. Of several
/// files with that name, it is the one that has kept more of its folders than any other.
fn new_text(rule: &FileRule, unlisted: &mut HashMap<String, Vec<&str>>) -> Option<String> {
    let old = rule.pattern.only_path()?.replace('\\', "/");
    let places = unlisted.get_mut(&name_of(&old))?;
    let likeness = |path: &str| {
        path.rsplit('/').zip(old.rsplit('/')).take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count()
    };
    let most = places.iter().map(|path| likeness(path)).max()?;
    let [best] = Vec::from_iter((0..places.len()).filter(|at| likeness(places[*at]) == most))[..]
    else {
        return None;
    };
    let path = places.remove(best);
    Some(if rule.pattern.is_glob() { glob::Pattern::escape(path) } else { path.to_owned() })
}

/// The last part of `path`, in the letter case that rules ignore.
fn name_of(path: &str) -> String {
    path.rsplit('/').next().unwrap_or(path).to_ascii_lowercase()
}
