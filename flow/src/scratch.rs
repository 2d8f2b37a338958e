//! The temporary folder in which tools run.
//!
//! Tools see only fixed, relative file names, so no name of the user's reaches a script, and the
//! WebAssembly builds, which cannot leave their working folder, work like the native ones.

use crate::{Error, Tool};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::{env, fs};
use tempfile::TempDir;

/// A folder that is removed when dropped.
#[derive(Debug)]
pub struct Scratch(TempDir);

impl Scratch {
    /// An empty folder.
    pub fn new() -> Result<Self, Error> {
        let folder = TempDir::with_prefix("fanocore-");
        Ok(Self(folder.map_err(Error::at(&env::temp_dir()))?))
    }

    /// Where the file `name` is.
    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes the file `name`.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<(), Error> {
        let path = self.path(name);
        fs::write(&path, contents).map_err(Error::at(&path))
    }

    /// Reads the file `name`.
    pub fn read(&self, name: &str) -> Result<Vec<u8>, Error> {
        let path = self.path(name);
        fs::read(&path).map_err(Error::at(&path))
    }

    /// Runs `tool` here and returns what it printed.
    pub fn run(
        &self,
        tool: Tool,
        arguments: impl IntoIterator<Item = impl AsRef<OsStr>>,
    ) -> Result<String, Error> {
        tool.run(self.0.path(), arguments)
    }

    /// Copies every file to `folder`.
    pub(crate) fn keep(&self, folder: &Path) -> Result<(), Error> {
        let here = self.0.path();
        for entry in here.read_dir().map_err(Error::at(here))? {
            let entry = entry.map_err(Error::at(here))?;
            let copy = folder.join(entry.file_name());
            fs::copy(entry.path(), &copy).map_err(Error::at(&copy))?;
        }
        Ok(())
    }
}
