//! Draws a resolution as a tree.

use std::collections::{HashMap, HashSet, VecDeque};
use std::io::{self, Write};

use manifest_core::words::printable;
use manifest_kintsu::resolve::{Place, Resolution, Resolved};

/// A deeper branch is drawn as a tree of its own, so that a long chain stays narrow.
const DEEPEST: usize = 16;

pub(super) fn write(resolution: &Resolution, out: &mut dyn Write) -> io::Result<()> {
    let by_name =
        resolution.packages.iter().map(|package| (package.name.as_str(), package)).collect();
    let mut drawing = Drawing {
        by_name,
        drawn: HashSet::new(),
        postponed: VecDeque::from([&resolution.root]),
        out,
    };
    while let Some(top) = drawing.postponed.pop_front() {
        let gap = if drawing.drawn.is_empty() { "" } else { "\n" };
        writeln!(drawing.out, "{gap}{} {}", top.name, top.version)?;
        drawing.branches(top, "", 1)?;
    }
    Ok(())
}

struct Drawing<'d> {
    by_name: HashMap<&'d str, &'d Resolved>,
    drawn: HashSet<&'d str>,
    postponed: VecDeque<&'d Resolved>,
    out: &'d mut dyn Write,
}

impl Drawing<'_> {
    fn branches(&mut self, owner: &Resolved, margin: &str, depth: usize) -> io::Result<()> {
        for (index, name) in owner.dependencies.iter().enumerate() {
            let Some(package) = self.by_name.get(name.as_str()).copied() else { continue };
            let is_last = index + 1 == owner.dependencies.len();
            let (twig, rail) =
                if is_last { ("└── ", "    ") } else { ("├── ", "│   ") };
            let is_new = self.drawn.insert(&package.name);
            let is_cut = !package.dependencies.is_empty() && (!is_new || depth == DEEPEST);
            let (source, mark) =
                (printable(&source(&package.source)), if is_cut { " (*)" } else { "" });
            writeln!(self.out, "{margin}{twig}{name} {} ({source}){mark}", package.version)?;
            match (is_cut, is_new) {
                (false, _) => self.branches(package, &format!("{margin}{rail}"), depth + 1)?,
                (true, true) => self.postponed.push_back(package),
                (true, false) => {}
            }
        }
        Ok(())
    }
}

fn source(place: &Place) -> String {
    match place {
        Place::Path { path } => format!("path {path}"),
        Place::Registry { url } => format!("registry {url}"),
        Place::Git { url, rev, .. } => format!("git {url} at {}", rev.get(..8).unwrap_or(rev)),
        _ => "elsewhere".to_owned(),
    }
}
