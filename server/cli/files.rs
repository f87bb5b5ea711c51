//! Writes files so that a failure loses nothing, and so that only their content changes.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// Gives `path` this content. If that fails, the file is as it was, or does not exist.
///
/// Symbolic links, hard links, the owner and the permissions are preserved. A device, a pipe or an open
/// descriptor such as `/dev/stdout` is appended to.
pub fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let target = follow_links(path)?;
    let old = match fs::metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            return rename(staged(&target, bytes, None)?, &target);
        }
        metadata => metadata?,
    };
    if is_descriptor(&target) || !old.is_file() {
        return append(path, bytes);
    }

    // Renaming needs only the folder's permission, so ask for the file's as well.
    if old.permissions().readonly() {
        return Err(io::Error::other("the file is read-only"));
    }
    let mut file = OpenOptions::new().write(true).open(&target)?;
    match staged(&target, bytes, Some(&old)) {
        Ok(copy) if can_stand_in(copy.as_file(), &old) => rename(copy, &target),
        // The copy has shown that there is room, or else the folder is closed to new files.
        Ok(copy) => copy.close().and_then(|()| overwrite(&mut file, &target, bytes)),
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => overwrite(&mut file, &target, bytes),
        Err(error) => Err(error),
    }
}

/// Whether both paths lead to one regular file.
pub fn are_same(one: &Path, other: &Path) -> bool {
    let id = |path: &Path| platform::id_of_path(path).filter(|_| path.is_file());
    id(one).is_some() && id(one) == id(other)
}

/// Whether standard input is redirected from this regular file.
pub fn is_behind_standard_input(path: &Path) -> bool {
    path.is_file() && platform::is_behind(&io::stdin(), path)
}

fn append(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // Writing through our own descriptor moves the offset that the shell's later commands share.
    if platform::is_behind(&io::stdout(), path) {
        io::stdout().write_all(bytes).and_then(|()| io::stdout().flush())
    } else if platform::is_behind(&io::stderr(), path) {
        io::stderr().write_all(bytes)
    } else {
        OpenOptions::new().append(true).open(path)?.write_all(bytes)
    }
}

/// Like `canonicalize`, but the file need not exist, and an open descriptor is not followed.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    const MAX_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        if is_descriptor(&path) || !path.is_symlink() {
            break;
        }
        path = folder(&path).join(fs::read_link(&path)?);
    }
    Ok(path)
}

fn is_descriptor(path: &Path) -> bool {
    let is_table = |folder: PathBuf| {
        folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
    };
    folder(path).canonicalize().is_ok_and(is_table)
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A temporary file beside `target`, with the whole content on disk.
fn staged(target: &Path, bytes: &[u8], old: Option<&Metadata>) -> io::Result<NamedTempFile> {
    // Past `ulimit -f` the system kills the process. A file without a name meets that first, and leaves nothing.
    if let Ok(unnamed) = tempfile::tempfile_in(folder(target)) {
        unnamed.set_len(bytes.len() as u64)?;
    }
    // Opened like any new file, so that the umask decides its permissions.
    let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
    let mut copy = tempfile::Builder::new().make_in(folder(target), create)?;
    if let Some(old) = old {
        platform::copy_owner(copy.as_file(), old);
        copy.as_file().set_permissions(old.permissions())?;
    }
    copy.as_file_mut().write_all(bytes)?;
    copy.as_file().sync_all()?;
    Ok(copy)
}

fn can_stand_in(copy: &File, old: &Metadata) -> bool {
    copy.metadata().is_ok_and(|new| platform::has_same_owner_and_one_name(old, &new))
}

fn rename(copy: NamedTempFile, target: &Path) -> io::Result<()> {
    copy.persist(target).map(drop).map_err(|failure| failure.error)
}

/// Writes in place, and puts the old content back if that fails.
fn overwrite(file: &mut File, path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut old = Vec::new();
    File::open(path)?.read_to_end(&mut old)?;
    let mut fill = |content: &[u8]| {
        file.rewind()?;
        file.write_all(content)?;
        file.set_len(content.len() as u64)?;
        file.sync_all()
    };
    fill(bytes).inspect_err(|_| _ = fill(&old))
}

#[cfg(unix)]
mod platform {
    use std::fs::{self, File, Metadata};
    use std::os::fd::AsFd;
    use std::os::unix::fs::{MetadataExt, fchown};
    use std::path::Path;

    pub fn id_of_path(path: &Path) -> Option<(u64, u64)> {
        fs::metadata(path).ok().map(id)
    }

    pub fn is_behind(stream: &dyn AsFd, path: &Path) -> bool {
        let metadata =
            stream.as_fd().try_clone_to_owned().and_then(|descriptor| File::from(descriptor).metadata());
        metadata.is_ok_and(|metadata| Some(id(metadata)) == id_of_path(path))
    }

    /// Only root may change a file's owner, so this can fail.
    pub fn copy_owner(file: &File, old: &Metadata) {
        _ = fchown(file, Some(old.uid()), Some(old.gid()));
    }

    pub fn has_same_owner_and_one_name(old: &Metadata, new: &Metadata) -> bool {
        (old.uid(), old.gid(), old.nlink()) == (new.uid(), new.gid(), 1)
    }

    fn id(metadata: Metadata) -> (u64, u64) {
        (metadata.dev(), metadata.ino())
    }
}

/// The standard library tells neither owners nor links here, so files are always written in place.
#[cfg(not(unix))]
mod platform {
    use std::fs::{File, Metadata};
    use std::path::{Path, PathBuf};

    pub fn id_of_path(path: &Path) -> Option<PathBuf> {
        path.canonicalize().ok()
    }

    pub fn is_behind<Stream>(_: &Stream, _: &Path) -> bool {
        false
    }

    pub fn copy_owner(_: &File, _: &Metadata) {}

    pub fn has_same_owner_and_one_name(_: &Metadata, _: &Metadata) -> bool {
        false
    }
}
