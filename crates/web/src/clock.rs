//! The time, which in WebAssembly only the browser knows.

use std::time::SystemTime;

use chrono::{DateTime, Datelike, TimeDelta, Timelike, Utc};

#[cfg(target_family = "wasm")]
pub(crate) fn now() -> SystemTime {
    SystemTime::UNIX_EPOCH + std::time::Duration::from_millis(js_sys::Date::now() as u64)
}

#[cfg(not(target_family = "wasm"))]
pub(crate) fn now() -> SystemTime {
    SystemTime::now()
}

/// How many seconds the local time is ahead of UTC, so many `seconds` after 1970.
#[cfg(target_family = "wasm")]
pub(crate) fn zone(seconds: i64) -> i32 {
    let moment = js_sys::Date::new(&(seconds as f64 * 1000.0).into());
    (moment.get_timezone_offset() * -60.0) as i32
}

/// Outside a browser, the local time is UTC.
#[cfg(not(target_family = "wasm"))]
pub(crate) fn zone(_seconds: i64) -> i32 {
    0
}

/// The local time, as a ZIP archive stores it.
pub(crate) fn for_archive() -> Option<zip::DateTime> {
    let utc = DateTime::<Utc>::from(now());
    let local = utc.checked_add_signed(TimeDelta::seconds(zone(utc.timestamp()).into()))?;
    let [month, day, hour, minute, second] =
        [local.month(), local.day(), local.hour(), local.minute(), local.second()]
            .map(|it| it as u8);
    let year = local.year().try_into().ok()?;
    zip::DateTime::from_date_and_time(year, month, day, hour, minute, second).ok()
}
