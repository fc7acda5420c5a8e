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
            page.render_extra_section(out)?;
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
        let text = String::from_utf8_lossy(&text).replace("\n.SH ", "\n.SS ");
        write!(out, ".SH {title}\n{}", text.replace(".SS DESCRIPTION\n", ""))?;
    }
    Ok(())
}
