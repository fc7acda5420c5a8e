//! The commands and options of downloads.
