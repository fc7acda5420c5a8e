//! Runs `driver.py` in a scratch folder, for a limited time, and leaves no process behind.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use super::outcome::RenderOutcome;

const DRIVER: &str = include_str!("driver.py");
/// The driver stops by itself at the limit, so that it can say where. This is its time to do so.
const GRACE: Duration = Duration::from_secs(2);
/// How much is read of what Python prints if it cannot start.
const LONGEST_COMPLAINT: u64 = 4096;

pub(super) struct Job<'j> {
    pub(super) python: &'j Path,
    pub(super) archive: &'j [u8],
    pub(super) data: Option<&'j [u8]>,
    pub(super) time_limit: Duration,
}

pub(super) enum DriverEnding {
    /// With the PDF, if there is one.
    Reported(RenderOutcome, Option<Vec<u8>>),
    /// The package's code was running when the process ended without a report.
    Crashed(ExitStatus),
    /// The program never got as far as that, for this reason.
    NotStarted(String),
}

/// Fails only if the scratch folder cannot be used.
pub(super) fn run(job: &Job<'_>) -> io::Result<DriverEnding> {
    let scratch = tempfile::Builder::new().prefix("manifest-render-").tempdir()?;
    let file = |name: &str| scratch.path().join(name);
    fs::write(file("driver.py"), DRIVER)?;
    fs::write(file("package.typy"), job.archive)?;
    if let Some(data) = job.data {
        fs::write(file("data.json"), data)?;
    }

    let mut command = Command::new(job.python);
    command.arg("-B").arg(file("driver.py")).arg(job.time_limit.as_secs_f64().to_string());
    // The driver learns that this process has ended when its standard input closes.
    command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(File::create(file("complaint"))?);
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    let mut child = match command.spawn() {
        Ok(child) => child,
        Err(why) => return Ok(DriverEnding::NotStarted(why.to_string())),
    };
    let status = wait(&mut child, job.time_limit.saturating_add(GRACE));
    stop_all(&mut child);

    let reported = fs::read(file("outcome.json")).ok();
    Ok(match (reported.and_then(|it| serde_json::from_slice(&it).ok()), status?) {
        (Some(outcome), _) => DriverEnding::Reported(outcome, fs::read(file("output.pdf")).ok()),
        (None, None) => DriverEnding::Reported(RenderOutcome::TooSlow { place: None }, None),
        (None, Some(status)) if file("package").exists() => DriverEnding::Crashed(status),
        (None, Some(status)) => {
            let mut complaint = Vec::new();
            File::open(file("complaint"))?.take(LONGEST_COMPLAINT).read_to_end(&mut complaint)?;
            let complaint = String::from_utf8_lossy(&complaint);
            let last_line = complaint.trim().lines().next_back();
            DriverEnding::NotStarted(
                last_line.map_or_else(|| format!("it ended with {status}"), str::to_owned),
            )
        }
    })
}

/// Gives `None` if `child` is still running after `limit`.
fn wait(child: &mut Child, limit: Duration) -> io::Result<Option<ExitStatus>> {
    let start = Instant::now();
    while start.elapsed() < limit {
        if let Some(status) = child.try_wait()? {
            return Ok(Some(status));
        }
        std::thread::sleep(Duration::from_millis(5));
    }
    Ok(None)
}

/// Ends `child` and whatever it has started. An error only means that they have ended already.
fn stop_all(child: &mut Child) {
    #[cfg(unix)]
    {
        use rustix::process::{Pid, Signal, kill_process_group};
        let _ = kill_process_group(Pid::from_child(child), Signal::KILL);
    }
    #[cfg(windows)]
    if matches!(child.try_wait(), Ok(None)) {
        let _ =
            Command::new("taskkill").args(["/T", "/F", "/PID", &child.id().to_string()]).output();
    }
    let _ = child.kill();
    let _ = child.wait();
}
