//! `compress`, `decompress` and `train`, run as a user runs them.
#![cfg(unix)]

mod commands;
mod folder;
mod output;
mod pipes;
#[path = "../workplace/mod.rs"]
mod workplace;
