//! The machine's time zone.

use chrono::{DateTime, Local};

/// How many seconds the local time is ahead of UTC, so many `seconds` after 1970.
pub(crate) fn local_offset(seconds: i64) -> i32 {
    let moment = DateTime::from_timestamp(seconds, 0).unwrap_or_default();
    moment.with_timezone(&Local).offset().local_minus_utc()
}
