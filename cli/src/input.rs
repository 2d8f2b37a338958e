//! The file, or standard input, that a command reads.

use crate::terminal;
use anyhow::{Context, bail};
use fanocore::Table;
use indicatif::ProgressBar;
use same_file::Handle;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;
use std::sync::mpsc::{Receiver, sync_channel};

/// An open input. Errors from its `Read` do not name it; add [`Input::name`] as their context.
#[derive(Debug)]
pub struct Input {
    name: String,
    handle: Handle,
    progress: ProgressBar,
    ahead: Option<ReadAhead>,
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
            ahead: None,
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

    /// Keeps a pipe or device drained meanwhile, so that a read can return enough for every thread.
    pub fn with_read_ahead(mut self) -> Self {
        if !self.file().metadata().is_ok_and(|file| file.is_file()) {
            self.ahead = self.file().try_clone().and_then(ReadAhead::start).ok();
        }
        self
    }

    /// The bar, to put aside while a note is printed.
    pub fn progress(&self) -> ProgressBar {
        self.progress.clone()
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
        let count = match &mut self.ahead {
            Some(ahead) => ahead.read(buffer)?,
            None => self.file().read(buffer)?,
        };
        self.progress.inc(count as u64);
        Ok(count)
    }
}

/// What a thread has read from a pipe. A read waits for its first byte only, so live data is never
/// held back.
#[derive(Debug)]
struct ReadAhead {
    pieces: Receiver<io::Result<Vec<u8>>>,
    piece: io::Result<io::Cursor<Vec<u8>>>,
}

impl ReadAhead {
    fn start(mut source: File) -> io::Result<Self> {
        const PIECE_BYTES: usize = 1 << 16;
        const PIECES: usize = 64;
        let (sender, pieces) = sync_channel(PIECES);
        std::thread::Builder::new().spawn(move || {
            let mut buffer = vec![0; PIECE_BYTES];
            loop {
                let piece = source
                    .read(&mut buffer)
                    .map(|count| buffer[..count].to_vec());
                if piece.as_ref().is_ok_and(Vec::is_empty) || sender.send(piece).is_err() {
                    break;
                }
            }
        })?;
        Ok(Self {
            pieces,
            piece: Ok(io::Cursor::default()),
        })
    }

    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        while let Ok(piece) = &mut self.piece {
            filled += piece.read(&mut buffer[filled..])?;
            let next = match filled {
                _ if filled == buffer.len() => None,
                0 => self.pieces.recv().ok(),
                _ => self.pieces.try_recv().ok(),
            };
            let Some(next) = next else { return Ok(filled) };
            self.piece = next.map(io::Cursor::new);
        }
        if filled > 0 {
            return Ok(filled);
        }
        std::mem::replace(&mut self.piece, Ok(io::Cursor::default())).map(|_| 0)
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
