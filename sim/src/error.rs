//! How a simulation fails.

use std::fmt;

/// Why a simulation did not run, or what the design did wrong.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// A tool is missing or failed, or a file could not be written.
    Tool(fanocore_flow::Error),
    /// The stimulus asks for something impossible.
    Stimulus(&'static str),
    /// The design broke a handshake rule or an invariant of its own, or hung.
    Protocol {
        /// When, counting from the first reset, which is clock 0.
        clock: u64,
        /// What it did.
        cause: String,
    },
    /// The design's bytes, or its `error` output, differ from the model's.
    Mismatch(String),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Tool(cause) => cause.fmt(f),
            Self::Stimulus(cause) => f.write_str(cause),
            Self::Protocol { clock, cause } => write!(f, "clock {clock}: {cause}"),
            Self::Mismatch(cause) => write!(f, "mismatch: {cause}"),
        }
    }
}

impl std::error::Error for Error {}

impl From<fanocore_flow::Error> for Error {
    fn from(cause: fanocore_flow::Error) -> Self {
        Self::Tool(cause)
    }
}
