//! The commands and options of kintsu.
