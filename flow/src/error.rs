//! What can go wrong when a tool runs.

use crate::Tool;
use std::path::{Path, PathBuf};
use std::{fmt, io};

/// Why the flow gave no result.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// A tool is not installed.
    Missing(Tool),
    /// A tool failed, or wrote a report that cannot be read.
    Failed(Tool, String),
    /// The design does not fit, or misses its clock.
    Design(String),
    /// The options describe nothing that can be built.
    Options(String),
    /// A file or folder could not be read or written.
    File(PathBuf, io::Error),
}

impl Error {
    /// For `map_err` on an operation on `path`.
    #[doc(hidden)]
    pub fn at(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::File(path.to_owned(), cause)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Missing(tool) => {
                let (name, install) = (tool.name(), tool.install());
                write!(f, "{name} is not installed\ninstall it with {install}")
            }
            Self::Failed(tool, cause) => write!(f, "{} failed: {cause}", tool.name()),
            Self::Design(cause) | Self::Options(cause) => f.write_str(cause),
            Self::File(path, cause) => write!(f, "{}: {cause}", path.display()),
        }
    }
}

impl std::error::Error for Error {}

impl From<fanocore::Error> for Error {
    fn from(cause: fanocore::Error) -> Self {
        Self::Options(cause.to_string())
    }
}
