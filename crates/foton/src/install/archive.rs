//! One archive source: whether it opens, and how its rules fit what is in it.

use std::collections::HashMap;

use manifest_core::words::{nearest, quote};
use manifest_core::{Span, Spanned, declare_rules, rules};
use manifest_download::archive::{self, Archive, Family, HeaderFault, Member, MemberKind, Method};
use manifest_download::{Download, Failure};
use url::Url;

use super::inspector::{INFLATED_LIMIT, Inspector, NOT_CHECKED, Stored, TOO_LARGE};
use super::selection::{Choice, choose, is_font_like, last_of_each_name, tidy_path};
use super::{font, listing};
use crate::read::WILDCARD;
use crate::{Dialect, FileRule, Source};

declare_rules! {
    BAD_ARCHIVE = Rule::error("foton/bad-archive", "An archive is not a ZIP file that foton can read.")
        .why("foton opens only ZIP archives, and opens every entry before it looks at the rules. One that \
              is encrypted, has a damaged header or is compressed in an unknown way fails the install.")
        .conditional();
    UNMATCHED_RULE = Rule::warning("foton/unmatched-rule", "A rule selects, or leaves out, no file of the archive.")
        .why("A font that was meant to be installed is missing, or the rule is left over from another version.")
        .conditional();
    OVERLAPPING_RULES = Rule::warning("foton/overlapping-rules", "Two rules select one file.")
        .why("Only the first counts, with its `file-name`.")
        .conditional();
    UNLISTED_FONT = Rule::warning("foton/unlisted-font", "A font in the archive is neither selected nor left out.")
        .why("It may have been forgotten. foton warns about it, and the official registry refuses a manifest \
              with a warning.")
        .conditional();
    SKIPPED_ENTRY = Rule::warning("foton/skipped-entry", "A font in the archive is a link, or lies outside its root.")
        .why("foton passes over such entries, whatever the rules say.")
        .conditional();
}

const MOST_FILES: usize = 1000;

/// Stored, deflate, deflate64, bzip2, LZMA, zstd, xz and PPMd.
const METHODS: [u16; 8] = [0, 8, 9, 12, 14, 93, 95, 98];

impl Inspector<'_> {
    pub(super) fn archive(
        &mut self,
        download: &Download,
        source: &Source,
        fonts: Option<&[FileRule]>,
        ignore: &[FileRule],
    ) -> Option<Vec<Stored>> {
        let (address, dialect) = (source.url.as_ref()?, self.loaded.manifest.dialect);
        let url = address.span;
        let archive = Archive::new(download, Family::Zip, INFLATED_LIMIT);
        let members = archive
            .members()
            .map_err(|why| self.report_unreadable(&why, download, address))
            .ok()?;
        let members = last_of_each_name(members);
        if let Some((entry, hint)) = members.iter().find_map(unopenable) {
            self.add(&BAD_ARCHIVE, url, format!("the ZIP archive has {entry}")).hint(hint);
            return None;
        }
        let choices = choose(&members, fonts, ignore, dialect);
        let selected: Vec<_> = choices.iter().filter(|choice| choice.is_selected).collect();
        if selected.len() > MOST_FILES {
            let message =
                format!("{} files are selected, and foton's limit is {MOST_FILES}", selected.len());
            self.add(&TOO_LARGE, url, message).hint("select fewer, or split the package");
            return None;
        }
        let rule_of = |choice: &Choice<'_>| fonts?.get(*choice.selected_by.first()?);
        let span_of = |choice: &Choice<'_>| rule_of(choice).map_or(url, |rule| rule.pattern.span);

        let mut read = HashMap::new();
        let wanted: Vec<_> = selected.iter().map(|choice| choice.member.index).collect();
        let opened = archive.read(
            |member| member.size <= font::SIZE_LIMIT && wanted.binary_search(&member.index).is_ok(),
            |member, content| {
                font::read(content).map(|faces| drop(read.insert(member.index, faces)))
            },
        );
        opened.map_err(|why| self.report_unreadable(&why, download, address)).ok()?;

        self.check_rules(&choices, fonts.unwrap_or_default(), ignore);
        self.check_leftovers(&members, &choices, url);
        for (span, fix) in listing::fixes(self.loaded, source, fonts, &selected) {
            let title = "List the fonts that this selects";
            self.report.supply_fix(&WILDCARD, self.loaded.file.at(span), title, fix);
        }
        let stored = selected.iter().map(|choice| {
            let (path, span) = (choice.path.as_str(), span_of(choice));
            let faces = match read.remove(&choice.member.index) {
                Some(faces) => self.faces(faces, path, span),
                None => self.report_unread(choice, span),
            };
            let name = rule_of(choice)
                .map_or(path.rsplit('/').next().unwrap_or(path), |rule| rule.stored_name(path));
            Stored {
                name: span.with(name.to_owned()),
                origin: path.to_owned(),
                member: Some(choice.member.index),
                faces,
            }
        });
        Some(stored.collect())
    }

    fn report_unreadable(&mut self, why: &archive::Error, download: &Download, url: &Spanned<Url>) {
        if let archive::Error::Io(why) = why {
            return self.report_failure(&Failure::unreadable(why), url);
        }
        let is_limit = matches!(why, archive::Error::TooLarge(_) | archive::Error::TooManyMembers);
        let rule = if is_limit { &rules::LIMIT } else { &BAD_ARCHIVE };
        let (why, hint) = match font::is_likely(download) {
            true => ("it is a font".to_owned(), "write `type = \"font-file\"`"),
            false => {
                (why.to_string(), "foton opens only ZIP archives; link to one, or to each font")
            }
        };
        self.add(rule, url.span, format!("the download is not a readable ZIP archive: {why}"))
            .hint(hint);
    }

    fn report_unread(&mut self, choice: &Choice<'_>, span: Span) -> Vec<font::Face> {
        self.is_complete = false;
        if self.check_size(&choice.path, choice.member.size, span).is_some() {
            let method = choice.member.unsupported_method.as_deref().unwrap_or("an unknown method");
            let message =
                format!("{} was not verified: it is compressed with {method}", quote(&choice.path));
            self.add(&NOT_CHECKED, span, message).hint("try the install with foton itself");
        }
        Vec::new()
    }

    fn check_rules(&mut self, choices: &[Choice<'_>], fonts: &[FileRule], ignore: &[FileRule]) {
        // For each rule: whether it matches a file, and whether that file is installed.
        let (mut selects, mut ignores) = (vec![None; fonts.len()], vec![false; ignore.len()]);
        for choice in choices {
            choice.ignored_by.iter().for_each(|rule| ignores[*rule] = true);
            choice
                .selected_by
                .iter()
                .for_each(|rule| selects[*rule] = selects[*rule].max(Some(choice.is_selected)));
            // A rule that is simply written twice is reported without the download.
            if let [first, second, ..] = choice.selected_by[..]
                && choice.is_selected
                && fonts[first].pattern.identity() != fonts[second].pattern.identity()
            {
                self.add(
                    &OVERLAPPING_RULES,
                    fonts[second].pattern.span,
                    format!("{} is selected twice", quote(&choice.path)),
                )
                .label_here(fonts[first].pattern.span, "this rule selects it first")
                .hint("narrow or remove one of the two");
            }
        }
        let unmatched = fonts
            .iter()
            .zip(&selects)
            .filter(|(_, selects)| selects.is_none())
            .map(|(rule, _)| rule);
        let idle = ignore.iter().zip(ignores).filter(|(_, is_used)| !is_used).map(|(rule, _)| rule);
        for rule in unmatched.chain(idle) {
            let hint = match near_match(rule, choices) {
                Some(path) => {
                    format!("the archive has {}; a rule must match the whole path", quote(path))
                }
                None => "correct it, or remove it".to_owned(),
            };
            let message =
                format!("{} matches no file of the archive", quote(rule.pattern.as_str()));
            self.add(&UNMATCHED_RULE, rule.pattern.span, message).hint(hint);
        }
        for (rule, _) in fonts
            .iter()
            .zip(selects)
            .filter(|(rule, selects)| *selects == Some(false) && rule.pattern.only_path().is_none())
        {
            let message =
                format!("{} matches only files that are left out", quote(rule.pattern.as_str()));
            self.add(&UNMATCHED_RULE, rule.pattern.span, message)
                .hint("remove it, or leave out less");
        }
    }

    fn check_leftovers(&mut self, members: &[Member], choices: &[Choice<'_>], url: Span) {
        let dialect = self.loaded.manifest.dialect;
        let hint = match dialect {
            Dialect::Spec => "list it in `include`, or in `exclude` if it is not wanted",
            Dialect::Current => "list it in `fonts`, or in `ignore` if it is not wanted",
        };
        let unlisted =
            choices.iter().filter(|choice| !choice.is_selected && choice.ignored_by.is_empty());
        for choice in unlisted.filter(|choice| is_font_like(&choice.path, dialect)) {
            self.add(
                &UNLISTED_FONT,
                url,
                format!("the archive's {} is neither selected nor left out", quote(&choice.path)),
            )
            .hint(hint);
        }
        for member in members
            .iter()
            .filter(|member| is_font_like(&member.name, dialect) && tidy_path(member).is_none())
        {
            let why = match member.kind {
                MemberKind::Folder => continue,
                MemberKind::File => "it lies outside the archive's root",
                _ => "it is a link",
            };
            self.add(
                &SKIPPED_ENTRY,
                url,
                format!("foton skips the archive's {}: {why}", quote(&member.name)),
            )
            .hint("if the font is wanted, it needs another source");
        }
    }
}

/// What keeps foton from opening `member`, as words that follow "the archive has", and the hint.
fn unopenable(member: &Member) -> Option<(String, &'static str)> {
    const REPACKED: &str = "link to an archive that is whole, and compressed with deflate";
    let name = quote(&member.name);
    if member.is_encrypted {
        return Some((
            format!("the encrypted entry {name}"),
            "link to an archive without a password",
        ));
    }
    if member.header_fault == Some(HeaderFault::Damaged) {
        return Some((format!("a damaged header at {name}"), REPACKED));
    }
    let method = member.method.filter(|Method(number)| !METHODS.contains(number))?;
    Some((format!("{name} compressed by {method}, which foton cannot open"), REPACKED))
}

/// A file that `rule` was probably meant for: in another folder, or spelt a little differently.
fn near_match<'c>(rule: &FileRule, choices: &'c [Choice<'_>]) -> Option<&'c str> {
    /// Trying every file of a huge archive for each of many rules would be quadratic.
    const TRIED: usize = 2000;
    let base = |path: &'_ str| path.rsplit(['/', '\\']).next().unwrap_or_default().to_owned();
    let paths = || choices.iter().take(TRIED).map(|choice| choice.path.as_str());
    let name = base(rule.pattern.as_str());
    let glob = if rule.pattern.is_glob() && name.contains('.') {
        crate::Pattern::glob(&name).ok()
    } else {
        None
    };
    let has_name = |path: &&str| {
        base(path).eq_ignore_ascii_case(&name)
            || glob.as_ref().is_some_and(|glob| glob.matches(&base(path)))
    };
    paths().find(has_name).or_else(|| nearest(rule.pattern.as_str(), paths()))
}
