//! Reads many match files side by side, but for those that an earlier check has parsed.

use std::cmp::Reverse;
use std::path::Path;

use manifest_core::files::{Files, Parse};
use manifest_core::{Report, Source};

use super::aliases::{AliasBudget, may_have_aliases};
use super::member::{Member, ParsedFile};

/// Reads a file's text, or reports why not.
pub(crate) type ReadText = fn(&dyn Files, &Path, &mut Report) -> Option<Source>;

/// How far one file has got.
enum ReadingStage {
    Unread,
    /// It may have aliases, and then take 100 MB, so only one such file is parsed at a time.
    Waiting(Source),
    Parsed(Box<Parse<ParsedFile>>),
}

/// A key to sort work by. A few generated files hold most of the text, and must not start last.
pub(crate) fn largest_first(files: &dyn Files, path: &Path) -> Reverse<u64> {
    Reverse(files.open(path).map_or(0, |(_, size)| size))
}

pub(super) fn read_all(
    files: &dyn Files,
    members: &mut [Member],
    read: ReadText,
    aliases: &mut AliasBudget,
    report: &mut Report,
) {
    let stages = start_all(files, members, read, report);
    for (member, stage) in members.iter_mut().zip(stages) {
        let parsed = match stage {
            ReadingStage::Unread => None,
            ReadingStage::Waiting(source) if aliases.refuses(&source, report) => None,
            ReadingStage::Waiting(source) => {
                report.guard(&member.path, |_| parse(files, member, source))
            }
            ReadingStage::Parsed(parsed) if aliases.refuses(&parsed.source, report) => None,
            ReadingStage::Parsed(parsed) => Some(*parsed),
        };
        if let Some(parsed) = parsed
            && aliases.pays_for(&parsed.source, parsed.model.expansion, report)
        {
            member.file = Some(parsed.report_to(report).1);
        }
    }
}

/// Takes each file as far as it can go without knowing the others.
fn start_all(
    files: &dyn Files,
    members: &[Member],
    read: ReadText,
    report: &mut Report,
) -> Vec<ReadingStage> {
    let (mut stages, mut unknown) = (Vec::new(), Vec::new());
    for (index, member) in members.iter().enumerate() {
        match Parse::recall(files, &member.path, member.way()) {
            Some(known) => stages.push(ReadingStage::Parsed(Box::new(known))),
            None => {
                stages.push(ReadingStage::Unread);
                unknown.push((index, member));
            }
        }
    }
    unknown.sort_by_cached_key(|(_, member)| largest_first(files, &member.path));
    let start = |(_, member): &(usize, &Member), report: &mut Report| match read(
        files,
        &member.path,
        report,
    ) {
        None => ReadingStage::Unread,
        Some(source) if may_have_aliases(source.text()) => ReadingStage::Waiting(source),
        Some(source) => ReadingStage::Parsed(Box::new(parse(files, member, source))),
    };
    let started = report.in_parallel(&unknown, |(_, member)| &member.path, start);
    for ((index, _), stage) in unknown.iter().zip(started) {
        stages[*index] = stage.unwrap_or(ReadingStage::Unread);
    }
    stages
}

fn parse(files: &dyn Files, member: &Member, source: Source) -> Parse<ParsedFile> {
    let parsed = Parse::new(source, |source, report| member.parse(source, report));
    parsed.keep(files, member.way(), parsed.model.expansion.size());
    parsed
}
