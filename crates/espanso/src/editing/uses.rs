//! Everywhere that a variable is written, and whether it can be renamed there without harm.

use std::collections::{BTreeMap, BTreeSet};

use manifest_core::Subject;
use manifest_core::editing::{Draft, Uses};
use manifest_core::words::quote;

use super::neighbours;
use super::sites::{Site, Sites};
use crate::locate::subject_of;
use crate::render::reference::SHORT_FORM;

/// One file, and those of its sites that mean the variable.
struct Holder<'h> {
    file: &'h Sites,
    meant: Vec<&'h Site>,
    is_installed: bool,
}

pub(super) fn at(draft: &Draft<'_>, offset: usize) -> Option<Uses> {
    let own = Sites::read(draft.source);
    let around = own.all.iter().filter(|it| it.span.touches(offset));
    let asked = around.min_by_key(|site| site.span.range().len())?;
    let others = neighbours::all_others(draft).into_iter();
    let others =
        Vec::from_iter(others.map(|(source, is_installed)| (Sites::read(&source), is_installed)));

    let (mut uses, mut holders) = (Uses::default(), Vec::new());
    uses.span = asked.span;
    for (file, is_installed) in
        [(&own, false)].into_iter().chain(others.iter().map(|(it, is)| (it, *is)))
    {
        let is_in_its_match = |site: &Site| std::ptr::eq(file, &own) && site.owner == asked.owner;
        let is_in_scope =
            |site: &Site| if asked.is_local { is_in_its_match(site) } else { !site.is_local };
        let meant =
            Vec::from_iter(file.all.iter().filter(|it| it.name == asked.name && is_in_scope(it)));
        // A form's layout is also its match's text, so a place can come twice.
        for (span, is_definition) in
            BTreeMap::from_iter(meant.iter().map(|it| (it.span, it.is_definition)))
        {
            let list = if is_definition { &mut uses.definitions } else { &mut uses.references };
            list.push(file.source.at(span));
        }
        // Only the locals of two matches never meet.
        let rivals =
            file.all.iter().filter(|it| !(asked.is_local && it.is_local) || is_in_its_match(it));
        uses.taken.extend(rivals.map(|site| site.name.clone()));
        holders.push(Holder { file, meant, is_installed });
    }

    uses.obstacle = holders.iter().find_map(|holder| holder.obstacle(&asked.name));
    let is_alone = subject_of(draft.files, draft.target) == Subject::File;
    let in_all = if uses.definitions.is_empty() {
        Some("no file that was read defines it")
    } else if is_alone && !asked.is_local {
        Some(
            "it is global, and this file is in no Espanso folder, so its other users are not known",
        )
    } else {
        obstacle_among(&holders, &asked.name)
    };
    uses.obstacle = uses.obstacle.or(in_all.map(str::to_owned));
    Some(uses)
}

impl Holder<'_> {
    fn obstacle(&self, name: &str) -> Option<String> {
        let (source, file) = (&self.file.source, quote(self.file.source.name()));
        if let Some(line) = self.file.error_line
            && source.text().contains(name)
        {
            Some(format!("{file} has an error in line {line}; mend that first"))
        } else if self.meant.is_empty() {
            None
        } else if self.is_installed {
            Some(format!("an installed package has it too, in its {file}"))
        } else if self.file.has_aliases {
            Some(format!(
                "{file} has a YAML alias, which may repeat it where it means something else"
            ))
        } else if self.meant.iter().all(|site| source.slice(site.span) == name) {
            None
        } else if name == SHORT_FORM {
            Some("it is Espanso's own name for the match's `form`".to_owned())
        } else {
            Some(format!(
                "{file} has it in a text with an escape or a comment, where its place is not clear"
            ))
        }
    }
}

/// What only all the files together show.
fn obstacle_among(holders: &[Holder<'_>], name: &str) -> Option<&'static str> {
    let sites = || holders.iter().flat_map(|holder| &holder.file.all);
    let namesakes = || sites().filter(|site| site.name == name);
    // A reference in a global variable means the variable of the match that uses it, if there is one.
    if namesakes().any(|it| it.owner.is_none() && !it.is_definition)
        && namesakes().any(|it| it.is_local)
    {
        return Some(
            "a global variable refers to it, and in some match that means the match's own",
        );
    }
    // Windows ignores the letter case of such a name.
    let in_environment = format!("ESPANSO_{}", name.to_uppercase());
    if holders.iter().any(|it| it.file.source.text().to_uppercase().contains(&in_environment)) {
        return Some("a command reads it from its environment");
    }
    let global_scripts = sites().filter(|site| site.is_script && site.owner.is_none());
    let global_scripts = BTreeSet::from_iter(global_scripts.map(|site| &site.name));
    let runs_script =
        |site: &Site| site.name != name && (site.is_script || global_scripts.contains(&site.name));
    let is_beside_a_script = |holder: &Holder<'_>| {
        let owners = BTreeSet::from_iter(holder.meant.iter().map(|site| site.owner));
        holder.file.all.iter().any(|site| owners.contains(&site.owner) && runs_script(site))
    };
    holders
        .iter()
        .any(is_beside_a_script)
        .then_some("a script beside it may read it from its environment")
}
