use anyhow::{Context, Result, bail, ensure};

use super::case::{Body, Case};

pub(super) fn cases(text: &str) -> Result<Vec<Case>> {
    let mut cases: Vec<Case> = Vec::new();
    for block in format!("\n{text}").split("\n=== ").skip(1) {
        let name = block.lines().next().unwrap_or_default().trim();
        ensure!(cases.iter().all(|other| other.name != name), "two cases are called {name}");
        cases.push(case(name, block, &cases).with_context(|| format!("in the case {name}"))?);
    }
    Ok(cases)
}

fn case(name: &str, block: &str, earlier: &[Case]) -> Result<Case> {
    let mut parts = block.split("\n--- ");
    let mut case = Case { name: name.to_owned(), ..Case::default() };
    let (mut base, mut expects_something) = (None, false);
    let keys = parts.next().unwrap_or_default().lines().skip(1);
    for line in keys.filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let (key, value) = line.split_once(':').with_context(|| format!("no key in {line:?}"))?;
        let value = value.trim().to_owned();
        let words = || value.split_whitespace().map(str::to_owned).collect();
        expects_something |= matches!(key, "error" | "warning" | "expect");
        match key {
            "why" => case.why = value,
            "upstream" => {}
            "base" => {
                base =
                    Some(earlier.iter().find(|other| other.name == value).context("unknown base")?)
            }
            "path" => case.paths = words(),
            "args" => case.arguments = words(),
            "error" => case.errors.push(value),
            "warning" => case.warnings.push(value),
            "expect" => case.is_clean = value == "clean",
            other => bail!("unknown key {other:?}"),
        }
    }
    ensure!(expects_something, "it expects nothing");
    if let Some(base) = base {
        case.files.clone_from(&base.files);
        for (own, inherited) in
            [(&mut case.paths, &base.paths), (&mut case.arguments, &base.arguments)]
        {
            if own.is_empty() {
                own.clone_from(inherited);
            }
        }
    }
    for body in parts.map(body) {
        match case.files.iter_mut().find(|old| old.name == body.name) {
            Some(old) => *old = body,
            None => case.files.push(body),
        }
    }
    case.files.retain(|body| !body.has("delete"));
    Ok(case)
}

fn body(part: &str) -> Body {
    const FLAGS: [&str; 9] =
        ["bom", "copy", "cp1252", "crlf", "delete", "hex", "no-eol", "signed", "utf-16"];
    let (mut name, text) = part.split_once('\n').unwrap_or((part, ""));
    let mut flags = Vec::new();
    while let Some((rest, flag)) = name.strip_suffix(']').and_then(|rest| rest.rsplit_once(" ["))
        && FLAGS.contains(&flag)
    {
        flags.push(flag.to_owned());
        name = rest;
    }
    Body { name: name.to_owned(), flags, text: text.trim_end_matches('\n').to_owned() }
}

impl Body {
    pub(super) fn has(&self, flag: &str) -> bool {
        self.flags.iter().any(|own| own == flag)
    }
}
