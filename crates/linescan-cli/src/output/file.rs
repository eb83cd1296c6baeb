//! Output files, each written beside its place and then moved there in one step, so that a failure
//! leaves the old file whole.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tempfile::NamedTempFile;

use crate::interrupt;

/// A file that is known to be writable, and that stays as it is until [`commit`](Self::commit).
pub(crate) struct Reserved {
    path: PathBuf,
    /// What cannot be replaced, and is written where it is: a pipe, a device, or a file in a folder
    /// that is read-only.
    in_place: Option<File>,
    draft: Option<NamedTempFile>,
}

impl Reserved {
    pub(crate) fn new(path: &Path) -> Result<Self> {
        let in_place = || match OpenOptions::new().write(true).open(path) {
            Ok(old) => Ok((!old.metadata()?.is_file() || draft(path).is_err()).then_some(old)),
            Err(error) if error.kind() == io::ErrorKind::NotFound => draft(path).map(|_| None),
            Err(error) => Err(error),
        };
        let in_place = in_place().with_context(|| cannot_write(path))?;
        Ok(Self { path: path.into(), in_place, draft: None })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// The empty file to write to.
    pub(crate) fn claim(&mut self) -> io::Result<File> {
        let Some(file) = self.in_place.take() else {
            return self.draft.insert(draft(&self.path)?).as_file().try_clone();
        };
        if file.metadata()?.is_file() {
            file.set_len(0)?;
        }
        Ok(file)
    }

    /// Puts what was written in the old file's place. It can still be added to.
    pub(crate) fn commit(&mut self) -> io::Result<()> {
        let Some(draft) = self.draft.take() else { return Ok(()) };
        if let Ok(old) = fs::metadata(&self.path) {
            // Some file systems have no permissions to set.
            let _ = draft.as_file().set_permissions(old.permissions());
        }
        draft.persist(resolved(&self.path)?)?;
        Ok(())
    }

    /// Writes the whole file, and commits it once it is on the disk.
    pub(crate) fn fill(&mut self, bytes: &[u8]) -> Result<()> {
        let written = self.claim().and_then(|mut file| file.write_all(bytes));
        written.and_then(|()| self.complete()).with_context(|| cannot_write(&self.path))
    }

    /// [`commit`](Self::commit), for a file to which nothing will be added.
    pub(crate) fn complete(&mut self) -> io::Result<()> {
        self.draft.iter().try_for_each(|draft| draft.as_file().sync_all())?;
        self.commit()
    }
}

/// A new file beside `path`, which is removed when it is dropped.
fn draft(path: &Path) -> io::Result<NamedTempFile> {
    let folder = resolved(path)?.with_file_name("");
    let mut drafts = interrupt::drafts();
    // Unlike the usual temporary file, it gets the permissions of any new file.
    let create = |path: &Path| File::create_new(path);
    let draft = tempfile::Builder::new().prefix(".linescan-").make_in(folder, create)?;
    drafts.insert(draft.path().into());
    Ok(draft)
}

/// The file that `path` leads to through any links, whether it exists or not.
fn resolved(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { break };
        path = path.with_file_name("").join(target);
    }
    let name = path.file_name().ok_or(io::ErrorKind::IsADirectory)?;
    Ok(path.with_file_name("").canonicalize()?.join(name))
}

pub(crate) fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

/// Refuses to write over a file that the run also reads or writes.
pub(crate) fn check_distinct<'a>(
    read: impl IntoIterator<Item = &'a PathBuf>,
    written: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<()> {
    let mut taken: Vec<_> = read.into_iter().filter_map(|path| path.canonicalize().ok()).collect();
    for path in written {
        let Ok(real) = path.canonicalize().or_else(|_| resolved(path)) else { continue };
        let name = path.display();
        ensure!(!taken.contains(&real), "{name} is named twice, and would be overwritten");
        taken.push(real);
    }
    Ok(())
}
