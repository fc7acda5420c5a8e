//! `manifest man`.

use std::io::{self, Write};

use anyhow::Result;
use clap::{Args, Command};
use manifest_check::Status;

use crate::context::Context;

#[derive(Args)]
pub(crate) struct Man {}

impl Man {
    pub(crate) fn run(self, command: Command, context: &Context) -> Result<Status> {
        let command = command.disable_help_subcommand(true);
        context.print(|out| {
            let page = clap_mangen::Man::new(command.clone());
            page.render_title(out)?;
            page.render_name_section(out)?;
            page.render_synopsis_section(out)?;
            page.render_options_section(out)?;
            write_examples(&page, out)?;
            write_commands(&command, "MANIFEST", out)
        })?;
        Ok(Status::Passed)
    }
}

/// `clap_mangen` would refer to a page for each command. Here each is a section of the one page.
fn write_commands(parent: &Command, title: &str, out: &mut dyn Write) -> io::Result<()> {
    for command in parent.get_subcommands().filter(|it| !it.is_hide_set()) {
        let title = format!("{title} {}", command.get_name().to_uppercase());
        if command.has_subcommands() {
            write_commands(command, &title, out)?;
            continue;
        }
        let named = command.clone().bin_name(title.to_lowercase()).disable_help_flag(true);
        let (page, mut text) = (clap_mangen::Man::new(named), Vec::new());
        page.render_description_section(&mut text)?;
        page.render_synopsis_section(&mut text)?;
        page.render_options_section(&mut text)?;
        if command.get_after_help().is_some() {
            write_examples(&page, &mut text)?;
        }
        let text = String::from_utf8_lossy(&text).replace("\n.SH ", "\n.SS ");
        write!(out, ".SH {title}\n{}", text.replace(".SS DESCRIPTION\n", ""))?;
    }
    Ok(())
}

/// What follows a command's help starts with a heading of its own, in place of "EXTRA".
fn write_examples(page: &clap_mangen::Man, out: &mut dyn Write) -> io::Result<()> {
    let mut text = Vec::new();
    page.render_extra_section(&mut text)?;
    let text = String::from_utf8_lossy(&text).replace("Example:\n", "Examples:\n");
    out.write_all(text.replace(".SH EXTRA\nExamples:", ".SH EXAMPLES").as_bytes())
}
