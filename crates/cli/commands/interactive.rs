//! `--interactive`: shows each fix, and asks. The dialogue is on standard error, so that standard
//! output holds only the report.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use anyhow::{Result, ensure};
use manifest_check::output::changes::{self, ChangedFile};
use manifest_check::{Diagnostic, Fixed, Review, Safety};
use manifest_core::render::Renderer;
use manifest_core::render::termcolor::{Ansi, NoColor};
use manifest_core::words::printable;

use crate::session::Session;

enum Answer {
    /// This fix, counted from 0.
    Take(usize),
    No,
    All,
    Quit,
}

pub(super) fn require_terminal() -> Result<()> {
    ensure!(
        io::stdin().is_terminal() && io::stderr().is_terminal(),
        "`--interactive` needs a terminal to ask on\nhint: `--diff --unsafe-fixes` shows the fixes, and `--fix --unsafe-fixes` applies them"
    );
    Ok(())
}

/// Asks about each fix, and gives those that were taken.
pub(super) fn run(mut review: Review<'_>, session: &Session<'_>) -> Result<Fixed> {
    while let Some(found) = review.finding() {
        show(found, &review, session)?;
        match ask(found.fixes().count())? {
            Answer::Take(choice) => review.accept(choice),
            Answer::No => review.decline(),
            Answer::All => return Ok(review.accept_all()),
            Answer::Quit => break,
        }
    }
    Ok(review.finish())
}

fn show(found: &Diagnostic, review: &Review<'_>, session: &Session<'_>) -> Result<()> {
    let spell = |path: &Path| session.spelling.spell(path);
    let (renderer, mut out) = (Renderer::new(&spell), io::stderr().lock());
    match session.context.color {
        true => renderer.human(found, &mut Ansi::new(&mut out))?,
        false => renderer.human(found, &mut NoColor::new(&mut out))?,
    }
    let is_choice = found.fixes().count() > 1;
    for (choice, offer) in found.fixes().enumerate() {
        let name = match offer.safety {
            _ if is_choice => format!("Reading {}", choice + 1),
            Safety::Safe => "Fix".to_owned(),
            _ => "Fix (a guess)".to_owned(),
        };
        writeln!(out, "{name}: {}", printable(offer.title))?;
        let preview = review.preview(choice).unwrap_or_default();
        let files = preview.iter().map(|(path, new)| {
            ChangedFile::new(path, found.location.source().filter(|it| it.path() == path), new)
        });
        for line in changes::list(&Vec::from_iter(files), &session.spelling) {
            writeln!(out, "{line}")?;
        }
    }
    Ok(())
}

/// Asks until the answer is one of those on offer.
fn ask(choices: usize) -> io::Result<Answer> {
    let question = match choices {
        1 => "Apply it? [y]es, [n]o, [a]ll, [q]uit".to_owned(),
        _ => format!("Which did you mean? [1] to [{choices}], [n]one, [q]uit"),
    };
    loop {
        write!(io::stderr(), "{question}: ")?;
        let mut line = String::new();
        let has_ended = io::stdin().read_line(&mut line)? == 0;
        let number = line.trim().parse().ok().filter(|it| (1..=choices).contains(it));
        let answer = match (&*line.trim().to_lowercase(), number) {
            _ if has_ended => Answer::Quit,
            (_, Some(number)) => Answer::Take(number - 1),
            ("y" | "yes", _) if choices == 1 => Answer::Take(0),
            ("n" | "no" | "none", _) => Answer::No,
            ("a" | "all", _) => Answer::All,
            ("q" | "quit", _) => Answer::Quit,
            _ => {
                writeln!(io::stderr(), "Type one of the characters in brackets, and press Enter.")?;
                continue;
            }
        };
        writeln!(io::stderr())?;
        return Ok(answer);
    }
}
