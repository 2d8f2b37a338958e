//! What can go wrong in the model.

use alloc::string::String;
use core::fmt;

/// Why data, a table or a set of options was refused.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The data ends before it is complete.
    Truncated,
    /// The data breaks a rule of its format; the text names the field at fault.
    Corrupt(&'static str),
    /// The data asks for a version or method that this release lacks.
    Unsupported(String),
    /// The input holds a byte that the table has no code for.
    NoCode(u8),
    /// A code table is not valid, or cannot be built as asked.
    Table(String),
    /// The options describe nothing that can be built.
    Options(String),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Truncated => f.write_str("the data is cut short"),
            Self::Corrupt(cause) => f.write_str(cause),
            Self::NoCode(byte) => write!(f, "the table has no code for byte {byte:#04x}"),
            Self::Unsupported(cause) | Self::Table(cause) | Self::Options(cause) => {
                f.write_str(cause)
            }
        }
    }
}

impl core::error::Error for Error {}

impl Error {
    /// The same fault in a body that is all there, where running out is damage and not a cut.
    pub(crate) fn within_whole_body(self) -> Self {
        match self {
            Self::Truncated => Self::Corrupt("the body ends before its last code"),
            other => other,
        }
    }
}
