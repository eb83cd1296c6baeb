//! Output files that are left as they were until there is something to put in them.

use std::fs::{self, File, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

/// A file that is known to be writable. If it is new and stays unused, it is removed again.
pub(crate) struct Reserved {
    path: PathBuf,
    file: Option<File>,
    is_new: bool,
}

impl Reserved {
    pub(crate) fn new(path: &Path) -> Result<Self> {
        let is_new = fs::symlink_metadata(path).is_err();
        let file = OpenOptions::new().write(true).create(true).truncate(false).open(path);
        let file = file.with_context(|| cannot_write(path))?;
        Ok(Self { path: path.into(), file: Some(file), is_new })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Empties the file and hands it out.
    pub(crate) fn claim(&mut self) -> io::Result<File> {
        let file = self.file.take().ok_or(io::ErrorKind::AlreadyExists)?;
        // A pipe or a device has no length to set.
        if file.metadata()?.is_file() {
            file.set_len(0)?;
        }
        Ok(file)
    }
}

impl Drop for Reserved {
    fn drop(&mut self) {
        if self.file.take().is_some() && self.is_new {
            let _ = fs::remove_file(&self.path);
        }
    }
}

pub(crate) fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

/// Refuses to write over a file that the run also reads or writes. All of them must exist.
pub(crate) fn check_distinct<'a>(
    read: impl IntoIterator<Item = &'a PathBuf>,
    written: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<()> {
    let mut taken: Vec<_> = read.into_iter().filter_map(|path| path.canonicalize().ok()).collect();
    for path in written {
        let Ok(real) = path.canonicalize() else { continue };
        let name = path.display();
        ensure!(!taken.contains(&real), "{name} is named twice, and would be overwritten");
        taken.push(real);
    }
    Ok(())
}
