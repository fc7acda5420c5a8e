//! A start from Windows's Explorer, whose user has no terminal to type a command in.

use winsafe::{HPROCESSLIST, co};

/// What a double-click stands for.
pub(crate) const ARGUMENTS: [&str; 4] = ["manifest", "espanso", "doctor", "--interactive"];

/// Whether Explorer has started this program, with no arguments.
pub(crate) fn has_started_this() -> bool {
    std::env::args_os().len() == 1
        && parent_program().is_some_and(|name| name.eq_ignore_ascii_case("explorer.exe"))
}

/// Windows closes the window as soon as the program ends.
pub(crate) fn wait_for_a_key() {
    let window = console::Term::stderr();
    // If the window is already gone, nobody is left to wait for.
    let _ = window.write_line("\nPress any key to close this window.");
    let _ = window.read_key();
}

fn parent_program() -> Option<String> {
    let mut snapshot =
        HPROCESSLIST::CreateToolhelp32Snapshot(co::TH32CS::SNAPPROCESS, None).ok()?;
    let mut find = |id| {
        let mut processes = snapshot.iter_processes().map_while(Result::ok);
        let process = processes.find(|process| process.th32ProcessID == id)?;
        Some((process.th32ParentProcessID, process.szExeFile()))
    };
    let (parent, _) = find(std::process::id())?;
    find(parent).map(|(_, name)| name)
}
