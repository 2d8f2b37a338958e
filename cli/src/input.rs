//! The file, or standard input, that a command reads.

use crate::terminal;
use anyhow::{Context, bail};
use fanocore::Table;
use indicatif::ProgressBar;
use same_file::Handle;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

/// An open input. Errors from its `Read` do not name it; add [`Input::name`] as their context.
#[derive(Debug)]
pub struct Input {
    name: String,
    handle: Handle,
    progress: ProgressBar,
}

impl Input {
    /// Opens `path`, or standard input for `-`.
    pub fn open(path: &Path) -> anyhow::Result<Self> {
        let (name, handle) = if is_standard(path) {
            ("standard input".to_owned(), Handle::stdin())
        } else {
            (
                terminal::name(path),
                File::open(path).and_then(Handle::from_file),
            )
        };
        let handle = handle.context(name.clone())?;
        if handle.as_file().metadata().is_ok_and(|file| file.is_dir()) {
            bail!("{name}: is a folder, not a file");
        }
        let progress = ProgressBar::hidden();
        Ok(Self {
            name,
            handle,
            progress,
        })
    }

    /// Shows how much has been read, until the input is dropped. Not while someone types it.
    pub fn with_progress(mut self) -> Self {
        if !self.file().is_terminal() {
            let file = self.file().metadata().ok().filter(|file| file.is_file());
            self.progress = terminal::progress(&self.name, file.map(|file| file.len()));
        }
        self
    }

    /// The name to print.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn file(&self) -> &File {
        self.handle.as_file()
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file().read(buffer)?;
        self.progress.inc(count as u64);
        Ok(count)
    }
}

/// Whether `path` is `-`, which stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The whole of `path`, or of standard input for `-`.
pub fn read(path: &Path) -> anyhow::Result<Vec<u8>> {
    let (mut input, mut bytes) = (Input::open(path)?, Vec::new());
    input.read_to_end(&mut bytes).context(input.name)?;
    Ok(bytes)
}

/// Loads and checks a table file.
pub fn table(path: &Path) -> anyhow::Result<Table> {
    const LIMIT: usize = 1 << 20;
    let (mut input, mut bytes) = (Input::open(path)?, Vec::new());
    let read = input
        .by_ref()
        .take(LIMIT as u64 + 1)
        .read_to_end(&mut bytes);
    if read.context(input.name.clone())? > LIMIT {
        bail!("{}: not a table file: it is over 1 MiB", input.name);
    }
    Table::from_json(&bytes).context(input.name)
}
