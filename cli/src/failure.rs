//! How a failure is printed, and the exit status that goes with it.

use crate::terminal;
use std::fmt;
use std::process::ExitCode;

/// A command line that asks for something impossible.
#[derive(Debug)]
struct Usage(String);

impl fmt::Display for Usage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Usage {}

/// An error that exits with status 2.
pub fn usage(reason: impl fmt::Display) -> anyhow::Error {
    Usage(reason.to_string()).into()
}

/// Prints the error with its contexts, outermost first. Lines after the first are advice, and
/// are indented.
pub fn report(error: &anyhow::Error) -> ExitCode {
    let lines: Vec<String> = format!("{error:#}").lines().map(terminal::safe).collect();
    terminal::note(format!("error: {}", lines.join("\n  ")));
    let refused = matches!(error.downcast_ref(), Some(fanocore::Error::Options(_)));
    ExitCode::from(if refused || error.is::<Usage>() { 2 } else { 1 })
}
