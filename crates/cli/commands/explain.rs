//! `manifest explain`.

use std::io::{self, Write};

use anyhow::Result;
use clap::Args;
use manifest_check::Status;
use manifest_core::Rule;

use crate::context::Context;

/// The width to which explanations are wrapped.
const WIDTH: usize = 88;

#[derive(Args)]
#[command(after_help = "Examples:\n  manifest explain PKG_E008\n  manifest explain 'espanso/*'")]
pub(crate) struct Explain {
    /// A rule's code, or a pattern such as `foton/*`
    code: Option<String>,
}

impl Explain {
    pub(crate) fn run(self, context: &Context) -> Result<Status> {
        let mut rules = manifest_check::rules_named(self.code.as_deref().unwrap_or("*"))?;
        rules.sort_by_key(|rule| (rule.group(), rule.code));
        context.print(|out| match rules[..] {
            [rule] => explain(rule, out),
            _ => list(&rules, out),
        })?;
        Ok(Status::Passed)
    }
}

fn list(rules: &[&Rule], out: &mut dyn Write) -> io::Result<()> {
    let width = rules.iter().map(|rule| rule.code.len()).max().unwrap_or(0);
    rules.iter().try_for_each(|rule| {
        writeln!(out, "{:width$}  {:7}  {}", rule.code, rule.level(), rule.summary)
    })
}

fn explain(rule: &Rule, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "{} ({})\n\n{}\n\n{}",
        rule.code,
        rule.level(),
        wrap(rule.summary),
        wrap(rule.why)
    )?;
    if rule.opt_in {
        writeln!(out, "\nIt is off by default; `--warn {}` turns it on.", rule.code)?;
    }
    if let Some(example) = &rule.example {
        let indent = |text: &str| text.trim_end().replace('\n', "\n    ");
        writeln!(out, "\nBad, in {}:\n\n    {}", example.file, indent(example.bad))?;
        writeln!(out, "\nGood:\n\n    {}", indent(example.good))?;
    }
    Ok(())
}

fn wrap(text: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut().filter(|line| line.len() + word.len() < WIDTH) {
            Some(line) => line.extend([" ", word]),
            None => lines.push(word.to_owned()),
        }
    }
    lines.join("\n")
}
