//! The temporary file behind an output, which goes away however the program ends.
//!
//! On Linux it has no name until it is complete, so not even SIGKILL or a power cut leaves it.
//! Elsewhere, and on file systems without such files, it is removed on any signal that can be caught.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use tempfile::{NamedTempFile, TempPath};

/// The named files that must go if the program is ended.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// The name of a temporary file, if it has one. Dropping it removes the file.
#[derive(Debug)]
pub struct Temporary(Option<TempPath>);

impl Temporary {
    /// Makes a file that can be renamed to `target`.
    pub fn beside(target: &Path) -> io::Result<(File, Self)> {
        #[cfg(unix)]
        signals::watch();
        if let Some(file) = nameless::create(folder_of(target)) {
            return Ok((file, Self(None)));
        }
        let (file, path) = named(target, |path| File::create_new(path))?.into_parts();
        Ok((file, Self(Some(path))))
    }

    /// Puts `file` on the disk, then gives it the name `target` in one step.
    pub fn rename(self, file: &File, target: &Path, replace: bool) -> io::Result<()> {
        file.sync_all()?;
        let path = match self.0 {
            Some(path) => path,
            None => named(target, |path| nameless::link(file, path))?.into_temp_path(),
        };
        if replace {
            path.persist(target)
        } else {
            path.persist_noclobber(target)
        }?;
        // The name too should be on the disk before anyone deletes the original. Not every system
        // can open a folder to ask.
        let _ = File::open(folder_of(target)).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

fn folder_of(file: &Path) -> &Path {
    let parent = file
        .parent()
        .filter(|parent| !parent.as_os_str().is_empty());
    parent.unwrap_or(Path::new("."))
}

fn named<F>(
    target: &Path,
    make: impl FnMut(&Path) -> io::Result<F>,
) -> io::Result<NamedTempFile<F>> {
    let mut unfinished = unfinished();
    let made = tempfile::Builder::new()
        .prefix(".fanocore-")
        .suffix(".part")
        .make_in(folder_of(target), make)?;
    unfinished.push(made.path().to_owned());
    Ok(made)
}

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes every incomplete file and calls `end`, letting no new one be made in between.
pub fn discard_unfinished_and(end: impl FnOnce()) {
    let unfinished = unfinished();
    for path in unfinished.iter() {
        let _ = fs::remove_file(path);
    }
    end();
}

#[cfg(target_os = "linux")]
mod nameless {
    use super::{File, Path, io};
    use rustix::fs::{AtFlags, CWD, Mode, OFlags};
    use std::os::fd::AsRawFd;

    fn proc_path(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }

    pub fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from(0o666)).ok()?);
        Path::new(&proc_path(&file)).exists().then_some(file)
    }

    pub fn link(file: &File, path: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(
            CWD,
            proc_path(file),
            CWD,
            path,
            AtFlags::SYMLINK_FOLLOW,
        )?)
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use super::{File, Path, io};

    pub fn create(_folder: &Path) -> Option<File> {
        None
    }

    pub fn link(_file: &File, _path: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

#[cfg(unix)]
mod signals {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};
    use signal_hook::iterator::Signals;
    use signal_hook::low_level::emulate_default_handler;
    use std::sync::Once;

    /// From now on, a fatal signal first removes the unfinished files. If the system allows no
    /// further thread, signals are left as they are.
    pub fn watch() {
        static STARTED: Once = Once::new();
        STARTED.call_once(|| {
            let (watching, started) = std::sync::mpsc::channel::<()>();
            let _ = std::thread::Builder::new().spawn(move || {
                let fatal = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ].into_iter();
                let Ok(mut signals) = Signals::new(fatal.filter(|&signal| !is_ignored(signal)))
                else {
                    return;
                };
                drop(watching);
                // Once caught, SIGXFSZ shows as an error from the write that passed the limit.
                for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
                    super::discard_unfinished_and(|| drop(emulate_default_handler(signal)));
                }
            });
            let _ = started.recv();
        });
    }

    /// Whether the caller asked that `signal` do nothing, as `nohup` does.
    fn is_ignored(signal: libc::c_int) -> bool {
        // SAFETY: with no new action, `sigaction` only fills in the old one, a plain C struct for
        // which all zeros is a valid value.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut action) == 0
                && action.sa_sigaction == libc::SIG_IGN
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_named_file_is_renamed_or_removed() {
        let folder = tempfile::tempdir().unwrap();
        let target = folder.path().join("out");
        let make = || {
            named(&target, |path| File::create_new(path))
                .unwrap()
                .into_parts()
        };
        let ((file, path), _unfinished) = (make(), make());
        Temporary(Some(path)).rename(&file, &target, false).unwrap();
        discard_unfinished_and(|| {});
        let left = folder
            .path()
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().path());
        assert_eq!(left.collect::<Vec<_>>(), [target]);
    }
}
