//! The commands and options of crosspack.
