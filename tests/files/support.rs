//! Reading a file's content, and seeing the result as clean CSV.

use std::fs;
use std::path::PathBuf;

use edgeskip::files::{ReadOptions, read_table, write_table};
use edgeskip::{Noted, Table};
use tempfile::TempDir;

pub struct Folder(pub TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn file(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.0.path().join(name);
        fs::write(&path, content).unwrap();
        path
    }
}

pub fn options(set: impl FnOnce(&mut ReadOptions)) -> ReadOptions {
    let mut options = ReadOptions::default();
    set(&mut options);
    options
}

pub fn csv(table: &Table) -> String {
    let mut text = Vec::new();
    write_table(table, &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

pub fn warnings<T>(noted: &Noted<T>) -> String {
    noted.warnings.iter().map(|warning| format!("{warning}\n")).collect()
}

/// What became of a file called `bids.csv`.
pub struct Reading {
    content: String,
    result: edgeskip::Result<Noted<Table>>,
}

pub fn read(content: impl AsRef<[u8]>) -> Reading {
    read_with(content, &ReadOptions::default())
}

pub fn read_with(content: impl AsRef<[u8]>, options: &ReadOptions) -> Reading {
    let folder = Folder::new();
    let result = read_table(folder.file("bids.csv", &content), options);
    let content = String::from_utf8_lossy(content.as_ref()).chars().take(200).collect();
    Reading { content, result }
}

impl Reading {
    #[track_caller]
    pub fn noted(&self) -> &Noted<Table> {
        match &self.result {
            Ok(noted) => noted,
            Err(error) => panic!("{:?} was refused: {error}", self.content),
        }
    }

    /// Asserts the table, and that nothing was warned of.
    #[track_caller]
    pub fn gives(&self, clean: &str) {
        assert_eq!(csv(&self.noted().value), clean, "from {:?}", self.content);
        assert_eq!(warnings(self.noted()), "", "from {:?}", self.content);
    }

    #[track_caller]
    pub fn gives_and_warns(&self, clean: &str, warning: &str) {
        assert_eq!(csv(&self.noted().value), clean, "from {:?}", self.content);
        assert_mentions(&warnings(self.noted()), &[warning]);
    }

    #[track_caller]
    pub fn is_refused(&self, mentioning: &[&str]) {
        match &self.result {
            Ok(noted) => panic!("{:?} was read as {:?}", self.content, csv(&noted.value)),
            Err(error) => assert_mentions(&error.to_string(), mentioning),
        }
    }
}

#[track_caller]
pub fn assert_mentions(message: &str, parts: &[&str]) {
    for part in parts {
        assert!(message.contains(part), "{message:?} does not mention {part:?}");
    }
}
